//! The soundness kit on every combination of domains that can be linked.

use kanren::{
    DomainSet,
    check::{Kit, Report, Theory, theories},
    goals::GoalsTree,
    prelude::*,
    violation::Violation,
};

/// `violation` serves names of `neq`, `goals-tree` and `goals`, and `goals-tree` needs `goals`.
fn check_with_the_rest(domains: &str) {
    let (mut answers, mut unproven) = (0, 0);
    for rest in ["", "fd", "nominal", "fd nominal"] {
        for table in ["", "table"] {
            let names = [domains, rest, table];
            let report =
                check(&Vec::from_iter(names.iter().flat_map(|list| list.split_whitespace())));
            println!("{names:?}: {report}");
            (answers, unproven) = (answers + report.answers, unproven + report.unproven);
        }
    }
    assert!(unproven * 1000 < answers, "{unproven} of {answers} answers are unproven");
}

fn check(names: &[&str]) -> Report {
    let (mut domains, mut theory) = (DomainSet::new(), Theory::new());
    let trees = || theories::trees().values([1]);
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
            "goals" => link(&|set| set.add(Goals), theories::goals()),
            "fd" => link(&|set| set.add(Fd), theories::finite_domains()),
            "nominal" => link(&|set| set.add(Nominal), theories::nominal()),
            _ => link(&|set| set.add(Table), Theory::new()),
        }
    }
    // A table alone changes nothing, so those runs at least try other programs.
    let seed = std::env::var("PROPTEST_RNG_SEED").map_or(0, |seed| seed.parse().unwrap());
    let solver = Solver::new(domains).unwrap();
    let micro = solver.clone().with_strategy(kanren::SearchStrategy::Micro);
    let kit = Kit::new(solver, theory).in_the_order_of(micro).programs(64);
    let kit = kit.seed(2 * seed + u64::from(names.contains(&"table")));
    kit.check().unwrap_or_else(|failure| panic!("under {names:?}: {failure}"))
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
