use kanren_core::*;

use crate::{error, limits::stop_reason, printed};

/// `(bito x)`: `x` is 0 or 1. `(choseno x)` is the same, but labelled in answers.
pub(crate) struct Bits;

fn choose(x: &Unknown) -> Goal {
    disj([eq(x, 0), eq(x, 1)])
}

impl Domain for Bits {
    type Constraint = bool;
    type Note = bool;
    type Store = ();

    fn declare(&self, names: &mut Names<bool>) {
        names.constraint("bito", 1, false);
        names.constraint("choseno", 1, true);
    }

    fn post(&self, cx: &mut Context<Self>, &labelled: &bool, args: &[Term]) -> Outcome {
        match cx.walk(&args[0]).view() {
            View::Unknown(x) => cx.watch(x, labelled),
            other => Halt::unless(matches!(other, View::Int(0 | 1)))?,
        }
        Ok(())
    }

    fn process_prefix(&self, cx: &mut Context<Self>, bound: &Unknown, labelled: &bool) -> Outcome {
        self.post(cx, labelled, &[bound.into()])
    }

    fn enforce(&self, cx: &mut Context<Self>, answer: &Term) -> Outcome<Option<Goal>> {
        Ok(cx.unknowns(answer).find(|x| cx.notes(x).any(|&labelled| labelled)).map(choose))
    }

    fn witness(&self, cx: &Context<Self>) -> Outcome<Option<Goal>> {
        Ok(cx.watches().next().map(|(x, _)| choose(x)))
    }

    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        Ok(cx.watches().map(|(x, _)| Residual::new("bito", [x])).collect())
    }
}

/// `(aparto x y)`, by trials. It counts its posts in its store, and `(posts n)` reads the count.
struct Apart;

impl Domain for Apart {
    type Constraint = bool;
    type Note = [Term; 2];
    type Store = i64;

    fn declare(&self, names: &mut Names<bool>) {
        names.constraint("aparto", 2, true);
        names.constraint("posts", 1, false);
    }

    fn post(&self, cx: &mut Context<Self>, &is_apart: &bool, args: &[Term]) -> Outcome {
        if !is_apart {
            return cx.unify(&args[0], &cx.store().copied().unwrap_or(0).into());
        }
        *cx.store_mut() += 1;
        let unknowns = match cx.trial(&args[0], &args[1])? {
            Trial::Fails => return Ok(()),
            Trial::Holds => return Err(Halt::Fail),
            Trial::Binds(equations) => equations.iter().map(|(x, _)| x.clone()).collect(),
            Trial::Undecided(unknowns) => unknowns,
        };
        cx.watch_any(&unknowns, [args[0].clone(), args[1].clone()]);
        Ok(())
    }

    fn process_prefix(&self, cx: &mut Context<Self>, _: &Unknown, args: &[Term; 2]) -> Outcome {
        self.post(cx, &true, args)
    }

    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        let shown = cx.watches().filter(|(_, args)| cx.is_shown(&list(*args)));
        Ok(shown.map(|(_, args)| Residual::new("aparto", args)).collect())
    }
}

/// `(parity n)` equals `(parity m)`
/// if both are odd or both even.
pub(crate) struct Parity;

impl Domain for Parity {
    type Constraint = ();
    type Note = [Term; 2];
    type Store = ();

    fn declare(&self, names: &mut Names<()>) {
        names.extension("parity", 1);
        names.constraint("same-parity", 2, ());
    }

    fn post(&self, cx: &mut Context<Self>, _: &(), args: &[Term]) -> Outcome {
        let args = [cx.walk(&args[0]), cx.walk(&args[1])];
        match args.iter().find_map(Term::as_unknown) {
            Some(x) => cx.watch(x, args.clone()),
            None => cx.unify(&parity(&args[0]), &parity(&args[1]))?,
        }
        Ok(())
    }

    fn process_prefix(&self, cx: &mut Context<Self>, _: &Unknown, args: &[Term; 2]) -> Outcome {
        self.post(cx, &(), args)
    }

    fn unify(
        &self,
        unifier: &mut Unifier<'_>,
        _: Symbol,
        left: &[Term],
        right: &[Term],
    ) -> Outcome {
        match (unifier.walk(&left[0]).as_int(), unifier.walk(&right[0]).as_int()) {
            (Some(a), Some(b)) => unifier.equate(&(a % 2).into(), &(b % 2).into()),
            _ => unifier.post("same-parity", [&left[0], &right[0]]),
        }
        Ok(())
    }
}

fn parity(n: impl Into<Term>) -> Term {
    Term::extension("parity", [n])
}

fn aparto(x: impl Into<Term>, y: impl Into<Term>) -> Goal {
    post("aparto", [x.into(), y.into()])
}

fn solver() -> Solver {
    Solver::new((Bits, Some(Apart), (Parity, None::<Bits>))).unwrap()
}

fn bits(name: &str, vars: &[Var]) -> Goal {
    conj(vars.iter().map(|x| post(name, [x])))
}

#[test]
fn linking_checks_names() {
    let conflict = Solver::new((Bits, Apart, Bits)).unwrap_err().to_string();
    assert_eq!(conflict, "`bito` is served by both Bits and Bits; link only one of them");
    assert_eq!(error(solver().run(|q| post("bito", [q, q]))), "`bito` takes 1 argument, but got 2");
    let stranger = |x| Term::extension("stranger", [x]);
    assert_eq!(
        error(solver().run(|q| eq(stranger(q), stranger(q)))),
        "no linked domain serves `stranger`"
    );
}

#[test]
fn labelling_repeats_until_no_domain_has_work() {
    let answers = solver().run_many(|[x, y]| conj([bits("choseno", &[x, y]), aparto(x, y)]));
    assert_eq!(printed(answers), ["(0 1)", "(1 0)"]);
}

#[test]
fn a_witness_rejects_what_cannot_hold_and_shows_nothing() {
    let triangle =
        |_| fresh!(|x, y, z| bits("bito", &[x, y, z]), aparto(x, y), aparto(y, z), aparto(x, z));
    assert_eq!(printed(solver().run(triangle)), [""; 0]);
    let path = |_| fresh!(|x, y, z| bits("bito", &[x, y, z]), aparto(x, y), aparto(y, z));
    assert_eq!(printed(solver().run(path)), ["_.0"]);
}

#[test]
fn hidden_unknowns_are_shown_when_they_restrict_the_answer() {
    let query = |q| {
        fresh!(
            |x, y, free| bits("bito", &[x, y]),
            aparto(x, y),
            aparto(q, y),
            aparto(q, x),
            aparto(q, free)
        )
    };
    let answer = solver().run(query).next().unwrap().unwrap();
    assert_eq!(answer.to_string(), "(_.0 (aparto (_.0 _.1) (_.0 _.2) (_.1 _.2)) (bito _.1 _.2))");
    let allowed = (0..3)
        .filter(|&value| solver().run(|_| answer.to_goal(value)).into_vec().unwrap().len() == 1);
    assert_eq!(allowed.collect::<Vec<_>>(), [2]);
}

#[test]
fn hidden_unknowns_are_numbered_whatever_their_age() {
    let goal = |q, x, y| conj([bits("bito", &[x, y]), aparto(q, x), aparto(q, y), aparto(x, 0)]);
    let older = printed(solver().run(|q| fresh!(|x| fresh!(|y| eq(x, x), goal(q, x, y)))));
    let younger =
        printed(solver().run(|q| fresh!(|y| post("bito", [y]), fresh!(|x| goal(q, x, y)))));
    assert_eq!(older, younger);
}

#[test]
fn stores_fork_with_their_branches() {
    let query = |q| {
        conj([
            aparto(1, 2),
            conde!([aparto(1, 3), aparto(1, 4)], [succeed()], [aparto(1, 5)]),
            post("posts", [q]),
        ])
    };
    assert_eq!(printed(solver().run(query)), ["3", "1", "2"]);
}

#[test]
fn a_group_of_watches_wakes_once() {
    let query = |q| {
        fresh!(|x, y, z| aparto((x, y, z), (1, 2, 3)), eq((x, y, z), (0, 0, 0)), post("posts", [q]))
    };
    assert_eq!(printed(solver().run(query)), ["2"]);
}

#[test]
fn unrelated_constraints_do_not_wake() {
    let many: Vec<_> = (0..1000).map(|_| Var::new()).collect();
    let mut answers = solver().run(|q| {
        fresh(many.clone(), many.iter().map(|x| aparto(x, 0)).chain([eq(many[5], 1), eq(q, 1)]))
    });
    assert_eq!(printed(answers.by_ref()), ["1"]);
    assert_eq!(answers.stats().wakeups, 1);
}

#[test]
fn extension_terms_unify_as_their_domain_says() {
    let digit = |q| disj((0..4).map(move |n| eq(q, n)));
    assert_eq!(
        printed(solver().run(|q| conj([eq([parity(q)], [parity(7)]), digit(q)]))),
        ["1", "3"]
    );
    assert_eq!(printed(solver().run(|q| conj([digit(q), eq(parity(q), parity(7))]))), ["1", "3"]);
    assert_eq!(
        printed(solver().run(|q| conj([aparto(parity(q), parity(7)), digit(q)]))),
        ["0", "2"]
    );
    assert_eq!(printed(solver().run(|_| eq(parity(1), term!((parity 1))))), [""; 0]);
}

/// Binds a new unknown whenever the last one is bound.
struct Restless;

impl Domain for Restless {
    type Constraint = ();
    type Note = ();
    type Store = ();

    fn declare(&self, names: &mut Names<()>) {
        names.constraint("restless", 0, ());
    }

    fn post(&self, cx: &mut Context<Self>, _: &(), _: &[Term]) -> Outcome {
        let x = cx.fresh();
        cx.unify(x.as_term(), &Term::NIL)?;
        cx.watch(&x, ());
        Ok(())
    }

    fn process_prefix(&self, cx: &mut Context<Self>, _: &Unknown, _: &()) -> Outcome {
        self.post(cx, &(), &[])
    }
}

#[test]
fn limits_hold_inside_propagation() {
    let endless = || Solver::new(Restless).unwrap().run(|_| post("restless", [0; 0]));
    assert_eq!(stop_reason(endless(), Limits::new().max_steps(1000)), StopReason::StepLimit);
    assert_eq!(
        stop_reason(endless(), Limits::new().timeout(std::time::Duration::from_millis(5))),
        StopReason::Deadline
    );
}
