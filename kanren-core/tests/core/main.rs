//! Tests of the core through its public interface.

mod depth;
mod domains;
mod events;
mod goals;
mod limits;
mod order;
mod strategies;
mod terms;

use kanren_core::*;

fn printed(answers: impl Iterator<Item = Result<Answer, Error>>) -> Vec<String> {
    answers.map(|answer| answer.unwrap().to_string()).collect()
}

fn run(query: impl FnOnce(Var) -> Goal) -> Vec<String> {
    printed(Solver::default().run(query))
}

fn error(mut answers: Answers) -> String {
    let error = answers.find_map(Result::err).expect("an error");
    assert!(answers.next().is_none());
    error.to_string()
}

fn seeded() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { rng_seed, failure_persistence: None, ..Default::default() }
}

relation! {
    fn appendo(front, back, whole) {
        conde! {
            [eq(front, ()), eq(back, whole)],
            [fresh!(|x, xs, rest|
                eq(front, cons(x, xs)), eq(whole, cons(x, rest)), appendo(xs, back, rest))],
        }
    }

    fn nevero() { nevero() }

    fn alwayso() { conde!([succeed()], [alwayso()]) }
}
