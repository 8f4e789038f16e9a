//! The soundness kit on every combination of domains that can be linked.

use kanren::{
    DomainSet,
    check::{Kit, Law, Theory, theories},
    goals::GoalsTree,
    prelude::*,
    violation::Violation,
};

/// `violation` serves names of `neq`, `goals-tree` and `goals`, and `goals-tree` needs `goals`.
fn check_with_the_rest(domains: &str) {
    for rest in ["", "fd", "nominal", "fd nominal"] {
        for table in ["", "table"] {
            check(&Vec::from_iter(
                [domains, rest, table].iter().flat_map(|list| list.split_whitespace()),
            ));
        }
    }
}

fn check(names: &[&str]) {
    let (mut domains, mut theory) = (DomainSet::new(), Theory::new());
    let has_binders = names.contains(&"nominal");
    // `absento` and `presento` are not invariant under the renaming of bound noms.
    let or_only =
        |theory: Theory, names: &[&str]| if has_binders { theory.only(names) } else { theory };
    let trees = || or_only(theories::trees().values([1]), &["=/=", "symbolo", "numbero"]);
    for name in names {
        let mut link = |domain: &dyn Fn(&mut DomainSet), more: Theory| {
            domain(&mut domains);
            theory = theory.clone().and(more);
        };
        match *name {
            "neq" => link(&|set| set.add(Neq), trees()),
            "goals-tree" => link(&|set| set.add(GoalsTree), trees()),
            "violation" => {
                link(&|set| set.add(Violation::standard()), trees().and(theories::shapes()))
            }
            "goals" => link(
                &|set| set.add(Goals),
                or_only(theories::goals(), &["booleano", "pairo", "listo"]),
            ),
            "fd" => link(&|set| set.add(Fd), theories::finite_domains()),
            "nominal" => link(&|set| set.add(Nominal), theories::nominal()),
            _ => link(&|set| set.add(Table), Theory::new()),
        }
    }
    let mut kit = Kit::new(Solver::new(domains).unwrap(), theory).programs(64);
    if has_binders || names.contains(&"goals") {
        kit = kit.waive(
            Law::NonVacuous,
            "an answer may keep constraints that are not proven satisfiable",
        );
    }
    if let Err(failure) = kit.check() {
        panic!("under {names:?}: {failure}");
    }
}

#[test]
fn without_tree_constraints() {
    check_with_the_rest("");
}

#[test]
fn neq_and_the_rest() {
    check_with_the_rest("neq");
}

#[test]
fn violation_and_the_rest() {
    check_with_the_rest("violation");
}

#[test]
fn goals_and_the_rest() {
    check_with_the_rest("goals");
}

#[test]
fn neq_goals_and_the_rest() {
    check_with_the_rest("neq goals");
}

#[test]
fn goals_tree_and_the_rest() {
    check_with_the_rest("goals goals-tree");
}
