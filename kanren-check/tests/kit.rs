//! The kit passes what is right, and catches each of many planted faults.

use std::{cell::RefCell, rc::Rc};

use kanren_check::{Counterexample, Failure, Kit, Law, Sort, Theory, theories};
use kanren_core::*;
use kanren_neq::Neq;
use kanren_script::Interpreter;

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    MissesWakeUp,
    LosesOnAliasing,
    OverPrunes,
    DropsResidual,
    SkipsGroundCheck,
    LeaksBetweenBranches,
    RefusesRepeats,
    PrintsAsPosted,
    NeverLooksForWitness,
    OnlyChecksLoneBits,
    Panics,
    Spins,
}

/// `(apart x y)` is `=/=`, and `(bito x)` says that `x` is 1 or 2.
struct Planted(Fault);

type Pair = [Term; 2];

#[derive(Clone, Default)]
struct Store {
    posted: Vec<Pair>,
    shared: Rc<RefCell<Vec<Pair>>>,
}

impl Planted {
    fn apart(&self, cx: &mut Context<Self>, pair: &Pair) -> Outcome {
        match cx.trial(&pair[0], &pair[1])? {
            Trial::Holds => Err(Halt::Fail),
            Trial::Binds(equations) if self.0 == Fault::OverPrunes => {
                equations
                    .iter()
                    .for_each(|(x, value)| cx.watch(x, Some([x.into(), value.clone()])));
                Ok(())
            }
            Trial::Binds(equations) => {
                let first = cx.walk(&pair[0]);
                let watched = if self.0 == Fault::MissesWakeUp {
                    first.as_unknown()
                } else {
                    Some(&equations[0].0)
                };
                watched.into_iter().for_each(|x| cx.watch(x, Some(pair.clone())));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn bit(&self, cx: &mut Context<Self>, term: &Term) -> Outcome {
        match cx.walk(term).view() {
            View::Unknown(x) => cx.watch(x, None),
            View::Pair(..) if self.0 == Fault::Panics => panic!("a pair"),
            other => Halt::unless(matches!(other, View::Int(1 | 2)))?,
        }
        Ok(())
    }
}

impl Domain for Planted {
    type Constraint = ();
    type Note = Option<Pair>;
    type Store = Store;

    fn declare(&self, names: &mut Names<()>) {
        names.constraint("apart", 2, ());
        names.constraint("bito", 1, ());
    }

    fn post(&self, cx: &mut Context<Self>, _: &(), args: &[Term]) -> Outcome {
        let Ok(pair) = <&Pair>::try_from(args) else { return self.bit(cx, &args[0]) };
        match self.0 {
            Fault::SkipsGroundCheck
                if cx.walk_all(&list(args))?.is_ground() && !list(args).is_ground() =>
            {
                return Ok(());
            }
            Fault::RefusesRepeats => Halt::unless(!cx.store_mut().posted.contains(pair))?,
            Fault::LeaksBetweenBranches => cx.store_mut().shared.borrow_mut().push(pair.clone()),
            _ => {}
        }
        cx.store_mut().posted.push(pair.clone());
        self.apart(cx, pair)
    }

    fn process_prefix(
        &self,
        cx: &mut Context<Self>,
        bound: &Unknown,
        note: &Option<Pair>,
    ) -> Outcome {
        let is_alias = cx.walk(bound.as_term()).as_unknown().is_some();
        for pair in cx.store().map(|store| store.shared.borrow().clone()).unwrap_or_default() {
            Halt::unless(!matches!(cx.trial(&pair[0], &pair[1])?, Trial::Holds))?;
        }
        match note {
            None if is_alias && self.0 == Fault::LosesOnAliasing => {}
            None if is_alias && self.0 == Fault::Spins => cx.watch(bound, None),
            None => self.bit(cx, bound.as_term())?,
            Some(pair) => self.apart(cx, pair)?,
        }
        Ok(())
    }

    fn witness(&self, cx: &Context<Self>) -> Outcome<Option<Goal>> {
        let bits: Vec<_> =
            cx.watches().filter(|(_, note)| note.is_none()).map(|(x, _)| x).collect();
        let is_skipped = self.0 == Fault::NeverLooksForWitness
            || (self.0 == Fault::OnlyChecksLoneBits && bits.len() > 1);
        Ok(bits.first().filter(|_| !is_skipped).map(|&x| disj([eq(x, 1), eq(x, 2)])))
    }

    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        let mut residuals = Vec::new();
        for (x, note) in cx.watches() {
            residuals.extend(match note {
                None if self.0 == Fault::DropsResidual => None,
                None => Some(Residual::new("bito", [x])),
                Some([left, right]) => match cx.solve(left, right)? {
                    Trial::Binds(solved)
                        if solved.iter().all(|equation| cx.is_shown(&equation.into())) =>
                    {
                        let sides = [
                            list(solved.iter().map(|(x, _)| x)),
                            list(solved.iter().map(|(_, value)| value)),
                        ];
                        let posted_on =
                            (self.0 == Fault::PrintsAsPosted).then(|| sym(&x.to_string()));
                        Some(
                            Residual::new("apart", &sides)
                                .printed_as(cons(&sides, posted_on.unwrap_or_default())),
                        )
                    }
                    _ => None,
                },
            });
        }
        Ok(residuals)
    }
}

fn theory() -> Theory {
    Theory::new()
        .values(term!((1 2 a (1 2))).to_vec().unwrap())
        .constraint("apart", [Sort::term(), Sort::term()], |[left, right]| left != right)
        .constraint("bito", [Sort::term()], |[term]| matches!(term.as_int(), Some(1 | 2)))
}

/// Few constraints on few bits, so that some programs pin a bit between both of its values.
fn crowded() -> Theory {
    let bit = || Sort::declared([1, 2], "apart", [1, 2]);
    theory()
        .only(&[])
        .constraint("apart", [bit(), bit()], |[left, right]| left != right)
        .constraint("bito", [bit()], |_| true)
}

fn solver(fault: Fault) -> Solver {
    Solver::new(Planted(fault)).unwrap()
}

fn counterexample(kit: Kit) -> Counterexample {
    match kit.check() {
        Err(Failure::Broken(found)) => *found,
        other => panic!("not caught: {other:?}"),
    }
}

/// `law` alone catches the fault, with a short script whose test fails.
#[track_caller]
fn catches(fault: Fault, theory: Theory, law: Law) {
    use Law::*;
    let laws = [
        Sound,
        Complete,
        Indirect,
        OrderIndependent,
        Canonical,
        Idempotent,
        Monotonic,
        Isolated,
        Replayable,
        NonVacuous,
    ];
    let others = laws
        .into_iter()
        .filter(|&other| other != law && (law, other) != (Canonical, OrderIndependent));
    let kit = Kit::new(solver(fault), theory).canonical().seed(0);
    let found =
        counterexample(others.fold(kit, |kit, other| kit.waive(other, "one law is under test")));
    let script = found.to_string();
    assert_eq!(found.law, law, "{script}");
    assert!(
        found.query.matches("(apart").count() + found.query.matches("(bito").count() <= 5,
        "{script}"
    );
    let mut interpreter = Interpreter::new(solver(fault), std::io::sink());
    interpreter.run("counterexample", &script).unwrap();
    assert_eq!(interpreter.tally().failed, 1, "{script}");
}

#[test]
fn the_core_passes() {
    Kit::new(Solver::default(), Theory::new()).canonical().check().unwrap();
}

#[test]
fn the_domain_without_faults_passes_alone_and_composed() {
    Kit::new(solver(Fault::None), theory()).canonical().check().unwrap();
    Kit::new(solver(Fault::None), crowded()).canonical().check().unwrap();
    let both = Solver::new((Neq, Planted(Fault::None))).unwrap();
    let report = Kit::new(both, theory().and(theories::trees())).check().unwrap();
    assert!(report.satisfiable > report.programs / 5, "{report}");
}

#[test]
fn a_missed_wake_up() {
    catches(Fault::MissesWakeUp, theory(), Law::Sound);
}

#[test]
fn a_constraint_lost_on_aliasing() {
    catches(Fault::LosesOnAliasing, theory(), Law::Indirect);
}

#[test]
fn over_pruning() {
    catches(Fault::OverPrunes, theory(), Law::Complete);
}

#[test]
fn a_dropped_residual() {
    catches(Fault::DropsResidual, theory(), Law::Replayable);
}

#[test]
fn a_skipped_check() {
    catches(Fault::SkipsGroundCheck, theory(), Law::OrderIndependent);
}

#[test]
fn a_leak_between_branches() {
    catches(Fault::LeaksBetweenBranches, theory(), Law::Isolated);
}

#[test]
fn a_refused_repeat() {
    catches(Fault::RefusesRepeats, theory(), Law::Idempotent);
}

#[test]
fn printing_that_depends_on_order() {
    catches(Fault::PrintsAsPosted, theory(), Law::Canonical);
}

#[test]
fn a_vacuous_answer() {
    catches(Fault::NeverLooksForWitness, crowded(), Law::NonVacuous);
}

#[test]
fn a_revived_failure() {
    let kit = Kit::new(solver(Fault::OnlyChecksLoneBits), crowded())
        .waive(Law::NonVacuous, "planted")
        .programs(5000);
    assert_eq!(counterexample(kit).law, Law::Monotonic);
}

#[test]
fn panics_and_endless_propagation() {
    for (fault, actual) in [
        (Fault::Panics, "panic: a pair"),
        (Fault::Spins, "error: search stopped: the step limit was reached"),
    ] {
        let found = counterexample(Kit::new(solver(fault), theory()));
        assert_eq!((found.law, &*found.actual), (Law::Total, actual));
    }
}

#[test]
fn a_solver_that_disagrees() {
    let kit =
        Kit::new(solver(Fault::None), theory()).agrees_with(solver(Fault::OverPrunes)).seed(7);
    let found = counterexample(kit.clone());
    assert_eq!(found.law, Law::Agreement);
    assert_eq!(counterexample(kit).to_string(), found.to_string());
}

#[test]
fn opting_out_is_reported() {
    let kit = Kit::new(solver(Fault::NeverLooksForWitness), theory().only(&["apart"]));
    let report = kit.waive(Law::NonVacuous, "bits are not tried").check().unwrap();
    assert!(
        report
            .to_string()
            .ends_with("not checked that every answer can be satisfied: bits are not tried")
    );
}

#[test]
fn a_run_that_tests_too_little_is_refused() {
    let never = theory().only(&[]).constraint("bito", [Sort::constant([sym("a")])], |_| false);
    let always = theory().only(&[]).constraint("bito", [Sort::constant([1])], |_| true);
    for theory in [never, always] {
        let failure = Kit::new(solver(Fault::None), theory).check().unwrap_err();
        assert!(matches!(failure, Failure::Lopsided(_) | Failure::Idle(_)), "{failure}");
    }
}

#[test]
fn an_unusable_theory_is_refused() {
    for (theory, cause) in [
        (theories::trees(), "does not serve `=/=`"),
        (Theory::new().constraint("bito", [], |_| true), "takes 1 argument"),
        (Theory::new().constraint("bito", [Sort::of([0; 0])], |_| true), "without values"),
        (
            Theory::new().constraint("bito", [Sort::declared([0], "in", [0])], |_| true),
            "has no meaning",
        ),
        (Theory::new().constraint("bito", [Sort::term()], |_| panic!("oops")), "oops"),
    ] {
        let failure = Kit::new(solver(Fault::None), theory).check().unwrap_err().to_string();
        assert!(failure.contains(cause), "{failure}");
    }
}
