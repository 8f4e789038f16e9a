//! Adds `sortedo`, for lists of integers in ascending order, to the standard violation system.

use kanren::{
    constraints,
    prelude::*,
    violation::{Store, Violation},
};

constraints! { fn sortedo(items); }

fn is_unsorted(facts: &Store<'_>, items: &Term) -> bool {
    let pairs =
        std::iter::successors(facts.walk(items).as_pair(), |(_, rest)| facts.walk(rest).as_pair());
    !pairs.filter_map(|(item, _)| facts.walk(item).as_int()).is_sorted()
}

fn main() -> Result<(), kanren::Error> {
    let system = Violation::standard().local_relation("sortedo", 1);
    let system = system
        .violated_if(|facts| facts.posted("sortedo").any(|[items]| is_unsorted(facts, items)));
    let digit = |x: Var| disj((0..10).map(|n| eq(x, n)));
    let mut answers = Solver::new(system)?.run(|x| conj([sortedo((2, x, 6)), neq(x, 4), digit(x)]));
    answers.try_for_each(|answer| answer.map(|x| println!("(2 {x} 6)")))
}
