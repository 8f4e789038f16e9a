//! The soundness kit on domains together.

use kanren::{
    check::{Kit, Law, Theory, theories},
    goals::GoalsTree,
    prelude::*,
    violation::Violation,
};

const UNDECIDED: &str = "an answer may keep constraints that are not proven satisfiable";

/// `absento` is not invariant under the renaming of bound noms.
fn nominal_and(other: Theory, names: &[&str]) -> Theory {
    theories::nominal().and(other.only(names))
}

fn check(domains: impl kanren::Domains, theory: Theory) {
    Kit::new(Solver::new(domains).unwrap(), theory)
        .waive(Law::NonVacuous, UNDECIDED)
        .programs(160)
        .check()
        .unwrap();
}

#[test]
fn nominal_with_trees() {
    let theory = || nominal_and(theories::trees().values([1]), &["=/=", "symbolo", "numbero"]);
    check((Nominal, Neq), theory());
    check((Violation::standard(), Nominal), theory());
    check((Nominal, Goals, GoalsTree), theory());
}

#[test]
fn nominal_with_finite_domains() {
    check((Fd, Nominal), nominal_and(theories::finite_domains(), &["domfd", "<fd", "plusfd"]));
}

#[test]
fn nominal_with_goals() {
    check((Neq, Nominal, Goals), nominal_and(theories::goals(), &["booleano", "pairo", "listo"]));
}

#[test]
fn finite_domains_with_goals_or_violation() {
    check((Neq, Fd, Goals), theories::finite_domains().and(theories::goals().only(&["booleano"])));
    check(
        (Fd, Violation::standard()),
        theories::finite_domains().and(theories::trees()).and(theories::shapes()),
    );
}

#[test]
fn the_default_domains() {
    let others = theories::finite_domains().and(theories::goals()).and(theories::trees());
    check(
        (Neq, Fd, Nominal, Table, Goals),
        nominal_and(others, &["=/=", "symbolo", "<fd", "distinctfd", "booleano", "listo"]),
    );
}
