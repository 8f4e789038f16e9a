//! What is not proven says so, and domains from outside take part in what the others know.

use kanren::{
    Answer, Context, Domain, Error, Halt, Kinds, Names, Outcome, Reifier, Residual, Symbol,
    Unifier, Unknown, View, post, prelude::*,
};

use crate::command::run;

const ENDLESS: &str = "(defrel (streamo l) (fresh (h t) (== l (cons h t)) (streamo t)))
                       (define (doubtful) (fresh (l) (constraint (streamo l))))";

#[test]
fn the_command_notes_unproven_answers_once() {
    let ran =
        run(&[], &[ENDLESS, "(run* (q) (membero q '(1 2)) (doubtful)) (run* (q) (doubtful))"]);
    assert_eq!(
        ran.stderr,
        "note: 3 answers are unproven: their constraints may have no solution\n"
    );
    let ran = run(&["--json"], &[ENDLESS, "(run* (q) (conde [(== q 1)] [(doubtful)]))"]);
    let lines = ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap());
    let proven = |line: serde_json::Value| {
        let stored: Answer = serde_json::from_value(line["answer"].clone()).unwrap();
        (line["proven"].as_bool().unwrap(), stored.is_proven())
    };
    assert_eq!(lines.map(proven).collect::<Vec<_>>(), [(true, true), (false, false)]);
    let ran = run(&["--threads", "2"], &[ENDLESS, "(run* (q) (doubtful))"]);
    assert!(ran.stderr.starts_with("note: 1 answer is unproven"), "{}", ran.stderr);
}

#[test]
fn nothing_takes_an_unproven_answer_for_a_solution_silently() {
    let stderr = |query| run(&[], &[ENDLESS, query]).stderr;
    assert!(stderr("(run* (q) (conda [(doubtful) fail] [succeed]))").contains("may be missing"));
    let negated = "(run* (q) (conda [(conda [(doubtful) fail] [succeed]) (== q 1)] [(== q 2)]))";
    assert!(stderr(negated).contains("1 answer is unproven"));
    assert!(stderr("(run* (q) ((tabled (x) (doubtful)) q))").contains("1 answer is unproven"));
    let late = "(run* (x y) (minimizefd x (infd x (range 0 9)) (<fd y x)) (infd y (range 3 9)))";
    assert!(stderr(late).contains("`minimizefd`: its best value, 0, is not proven"));
    // Later goals prove what the test could not.

    assert_eq!(stderr("(run* (q) (fresh (l) (conda [(distinctfd l)]) (== l (list 1 2))))"), "");
}

/// `(positiveo n)`. It knows nothing of kinds, and drops a hidden unknown that is its alone.
struct Positive;

impl Domain for Positive {
    type Constraint = ();
    type Note = ();
    type Store = ();

    fn declare(&self, names: &mut Names<()>) {
        names.constraint("positiveo", 1, ());
    }

    fn post(&self, cx: &mut Context<Self>, (): &(), args: &[Term]) -> Outcome {
        match cx.walk(&args[0]).view() {
            View::Unknown(x) => cx.watch(x, ()),
            other => Halt::unless(matches!(other, View::Int(1..)))?,
        }
        Ok(())
    }

    fn process_prefix(&self, cx: &mut Context<Self>, bound: &Unknown, (): &()) -> Outcome {
        self.post(cx, &(), &[bound.into()])
    }

    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        let needed = cx.watches().filter(|(x, ())| !cx.is_private(x));
        Ok(needed.map(|(x, ())| Residual::new("positiveo", [x])).collect())
    }
}

fn answers(domains: impl kanren::Domains, query: impl FnOnce(Var) -> Goal) -> Vec<(String, bool)> {
    let answers = Solver::new(domains).unwrap().run(query).map(Result::unwrap);
    answers.map(|answer| (answer.to_string(), answer.is_proven())).collect()
}

#[test]
fn a_hidden_unknown_that_a_disequality_mentions_is_not_private() {
    let beside = |r| fresh!(|h| post("positiveo", [h]), neq(r, [h]));
    assert_eq!(answers((Neq, Positive), beside)[0].0, "(_.0 (=/= ((_.0 (_.1)))) (positiveo _.1))");
    assert_eq!(answers((Neq, Positive), |_| fresh!(|h| post("positiveo", [h])))[0].0, "_.0");
}

#[test]
fn a_domain_that_knows_no_kinds_is_not_trusted_beside_a_type() {
    let with = |sort: fn(Var) -> Goal| {
        answers((Neq, Positive), |q| conj([post("positiveo", [q]), sort(q)]))
    };
    assert!(with(numbero)[0].1);
    assert!(!with(symbolo)[0].1);
}

/// Unordered pairs of ground terms, without a normal form, and the type `(bago x)` of them.
struct Bags;

impl Domain for Bags {
    type Constraint = ();
    type Note = ();
    type Store = ();

    fn declare(&self, names: &mut Names<()>) {
        names.extension("bag", 2);
        names.constraint("bago", 1, ());
    }

    fn post(&self, cx: &mut Context<Self>, (): &(), args: &[Term]) -> Outcome {
        cx.restrict(&args[0], cx.kind_of_tag("bag").unwrap_or(Kinds::NONE))
    }

    fn unify(
        &self,
        unifier: &mut Unifier<'_>,
        _: Symbol,
        left: &[Term],
        right: &[Term],
    ) -> Outcome {
        let sorted = |args: &[Term]| {
            let mut args =
                args.iter().map(|it| unifier.walk_all(it)).collect::<Result<Vec<_>, Error>>()?;
            args.sort();
            Ok::<_, Error>(args)
        };
        Halt::unless(sorted(left)? == sorted(right)?)
    }
}

#[test]
fn a_table_sees_equal_extension_terms_as_one_without_help_from_their_domain() {
    let bag = |a, b| Term::extension("bag", [a, b]);
    let bags =
        kanren::table::tabled("bags", move |_, [x]| disj([1, 2].map(|n| eq(x, bag(n, 3 - n)))));
    assert_eq!(answers((Table, Bags), |q| bags.call([q])).len(), 1);
}

#[test]
fn the_tag_of_an_outside_domain_is_a_kind() {
    assert_eq!(answers((Goals, Bags), |q| conj([post("bago", [q]), listo(q)])), []);
}
