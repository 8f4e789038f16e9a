use kanren_core::{SearchStrategy::*, *};

use crate::{alwayso, appendo, limits::stop_reason, nevero, printed};

fn solver(strategy: SearchStrategy) -> Solver {
    Solver::default().with_strategy(strategy)
}

relation! {
    fn bitso(bits) {
        conde!([fresh!(|bit, rest| eq(bits, cons(bit, rest)), bitso(rest), disj([eq(bit, 0), eq(bit, 1)]))], [eq(bits, ())])
    }
}

#[test]
fn depth_first_is_prologs_order() {
    let digit = |x| conde!([fresh!(|| fresh!(|| eq(x, 0)))], [eq(x, 1)]);
    let pairs = solver(DepthFirst).run_many(|[x, y]| conj([digit(x), digit(y)]));
    assert_eq!(printed(pairs), ["(0 0)", "(0 1)", "(1 0)", "(1 1)"]);
    assert_eq!(printed(solver(DepthFirst).run(|q| onceo(digit(q)))), ["0"]);
    let hidden = solver(DepthFirst).run(|_| disj([nevero(), succeed()]));
    assert_eq!(stop_reason(hidden, Limits::new().max_steps(9_999)), StopReason::StepLimit);
}

#[test]
fn iterative_deepening_is_complete_and_repeats_nothing() {
    let first = |count, goal: fn(Var) -> Goal| {
        let answers =
            solver(IterativeDeepening).run(goal).with_limits(Limits::new().max_steps(3_000_000));
        printed(answers.take(count))
    };
    let mut lists = first(200, bitso);
    lists.sort();
    lists.dedup();
    assert!(lists.len() == 200 && lists.contains(&"(1 0 1 1)".to_owned()));
    assert_eq!(first(1, |q| disj([nevero(), conj([alwayso(), fail()]), eq(q, 1)])), ["1"]);
    // A long, narrow start must not make the bound overshoot where the search widens.
    let narrow_then_wide =
        |q| fresh!(|x| appendo(list(0..3_000), (), x), bitso(q), eq(q, [1, 0, 1]));
    assert_eq!(first(1, narrow_then_wide), ["(1 0 1)"]);
    // A test that is cut off has not failed.
    let deep_test = |q| conda!([appendo(list(0..50), (), list(0..50)), eq(q, 1)], [eq(q, 2)]);
    assert_eq!(first(9, deep_test), ["1"]);
    assert_eq!(first(9, |q| conda!([appendo(list(0..50), (), list(0..49))], [eq(q, 2)])), ["2"]);
}

#[test]
fn deep_searches_fit_a_small_stack() {
    let test = || {
        for strategy in [DepthFirst, IterativeDeepening] {
            let last = |q| fresh!(|front| appendo(front, [q], list(0..100_000)));
            assert_eq!(printed(solver(strategy).run(last)), ["99999"]);
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn an_error_waits_for_its_turn() {
    let late_error =
        fresh!(|| fresh!(|| fresh!(
            || Relation::new("unserved", |_, []| post("nonesuch", [1])).call([0; 0])
        )));
    let mut answers = Solver::default().run(|q| disj([late_error, suspend(eq(q, 1))]));
    assert_eq!(answers.next().unwrap().unwrap().to_string(), "1");
    assert!(matches!(answers.next(), Some(Err(Error::Unserved { .. }))));
}

#[test]
fn a_search_can_pause() {
    for strategy in [Interleaving, DepthFirst, IterativeDeepening] {
        let mut answers = solver(strategy).run(|_| nevero());
        assert!(answers.next_within(1_000).is_pending());
        assert!((1_000..1_300).contains(&answers.stats().steps));
        assert!(crate::error(answers.with_split(4, |_| Claim::Keep)).contains("has begun"));
    }
}
