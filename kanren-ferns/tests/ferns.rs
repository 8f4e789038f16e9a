//! The examples of chapters 14 and 15 of Byrd's dissertation, and the laws of sharing.

use std::{cell::Cell, rc::Rc};

use kanren_core::*;
use kanren_ferns::*;
use kanren_neq::{Neq, neq};
use kanren_relations::{
    arithmetic::{build_num, pluso},
    lists::{appendo, membero, rembero},
};
use proptest::prelude::*;

/// `None` stands for divergence.
fn value<T: Clone>(future: impl Future<Output = T> + 'static) -> Option<T> {
    Engine::new(future).advance(300_000).cloned()
}

fn take<T: Clone + 'static>(count: usize, fern: &Fern<T>) -> Option<Vec<T>> {
    let fern = fern.clone();
    value(async move { fern.take(count).await })
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

async fn after<T>(ticks: u64, value: T) -> T {
    for _ in 0..ticks {
        tick().await;
    }
    value
}

async fn factorial(n: u64) -> u64 {
    after(4 * n, (1..=n).product()).await
}

fn ints_from(n: u64) -> Fern<u64> {
    Fern::frons(async move { n }, async move { ints_from(n + 1) })
}

fn before<T: 'static>(head: impl Future<Output = T> + 'static, tail: &Fern<T>) -> Fern<T> {
    Fern::frons(head, std::future::ready(tail.clone()))
}

#[test]
fn divergent_elements_and_tails_are_avoided() {
    let first = Fern::frons(factorial(6), bottom());
    let second = Fern::frons(bottom(), async { Fern::frons(factorial(5), bottom()) });
    assert_eq!((take(1, &first), take(1, &second)), (Some(vec![720]), Some(vec![120])));
    assert_eq!((take(2, &first), take(2, &second)), (None, None));
}

#[test]
fn sharers_see_one_order() {
    for (ticks, expected) in [(0, [1, 2, 2]), (9, [2, 1, 2])] {
        let b = fern![async { 2 }];
        let a = before(after(ticks, 1), &b);
        assert_eq!([take(2, &a).unwrap(), take(1, &b).unwrap()].concat(), expected);
    }
}

#[test]
fn promotion_reaches_every_fern_on_the_way() {
    let ferns = || {
        let delta = fern![factorial(6)];
        let gamma = before(factorial(3), &delta);
        let beta = before(factorial(5), &gamma);
        [(3, before(bottom(), &beta)), (3, beta), (2, gamma), (1, delta)]
    };
    let seen = ferns().map(|(count, fern)| take(count, &fern).unwrap());
    assert_eq!(seen, [vec![6, 120, 720], vec![6, 120, 720], vec![6, 720], vec![720]]);
    let seen: Vec<_> =
        ferns().iter().rev().map(|(count, fern)| take(*count, fern).unwrap()).collect();
    assert_eq!(seen, [vec![720], vec![720, 6], vec![720, 6, 120], vec![720, 6, 120]]);
}

#[test]
fn map_or_and_append() {
    let odd_ones_diverge = async |n| if n % 2 == 0 { n + 1 } else { bottom().await };
    assert_eq!(take(3, &ints_from(0).map(odd_ones_diverge)).map(sorted), Some(vec![1, 3, 5]));
    let some = fern![bottom(), async { None }, async { Some(factorial(5).await) }, bottom()];
    assert_eq!(value(async move { some.or().await }), Some(Some(120)));
    assert_eq!(value(async { fern![async { None::<u8> }].or().await }), Some(None));
    assert_eq!(
        take(2, &fern![async { 1 }].append(&fern![bottom(), async { 2 }])),
        Some(vec![1, 2])
    );
    assert_eq!(take(2, &fern![bottom(), async { 1 }].append(&fern![async { 2 }])), None);
}

async fn product(left: Fern<char>, right: Fern<char>) -> Fern<String> {
    if left.is_empty() {
        return Fern::empty();
    }
    let first = left.clone();
    let row = right.map(async move |b| format!("{}{b}", first.head().await.unwrap()));
    let others: std::pin::Pin<Box<dyn Future<Output = _>>> =
        Box::pin(async move { product(left.tail().await, right).await });
    Fern::mplus(async { row }, others).await
}

#[test]
fn the_cartesian_product_computes_each_element_once() {
    let left = fern![bottom(), async { 'a' }, async { 'b' }];
    let right = fern![async { 'x' }, bottom(), async { 'y' }, bottom(), async { 'z' }];
    let pairs = take(6, &value(product(left, right)).unwrap()).unwrap();
    assert_eq!(sorted(pairs), ["ax", "ay", "az", "bx", "by", "bz"]);
    let count = Rc::new(Cell::new(0));
    let counter = count.clone();
    let five = fern![async move {
        counter.set(counter.get() + 1);
        '5'
    }];
    let pairs = value(product(five, fern![async { 'a' }, bottom(), async { 'b' }])).unwrap();
    assert_eq!(
        (sorted(take(2, &pairs).unwrap()), count.get()),
        (vec!["5a".into(), "5b".into()], 1)
    );
}

#[test]
fn bind_is_fair() {
    let all = take(40, &value(ints_from(0).bind(async |n| ints_from(n))).unwrap()).unwrap();
    assert_eq!([0, 1, 2].map(|n| all.iter().filter(|&&it| it == n).count()), [1, 2, 3]);
    let divisors = ints_from(2).bind(async |a| {
        ints_from(2).bind(async move |b| (a * b == 9).then_some((a, b)).into_iter().collect()).await
    });
    assert_eq!(take(1, &value(divisors).unwrap()), Some(vec![(3, 3)]));
}

fn printed(answers: impl Iterator<Item = Result<Answer, Error>>) -> Vec<String> {
    answers.map(|answer| answer.unwrap().to_string()).collect()
}

fn always_five(x: Var) -> FernGoal {
    FernGoal::delay(async move || always_five(x).disj(eq(x, 5)))
}

#[test]
fn goals() {
    let [x, y] = [Var::new(), Var::new()];
    let is = |var: Var, value: i32| FernGoal::from(eq(var, value));
    let first = |count, goal| printed(run(&Solver::default(), (x, y), goal).take(count));
    assert_eq!(first(9, is(x, 1)), ["(1 _.0)"]);
    assert_eq!(first(1, is(y, 3).conj(eq(x, y))), ["(3 3)"]);
    assert_eq!(first(5, FernGoal::from(eq(x, y)).disj(is(y, 3))), ["(_.0 _.0)", "(_.0 3)"]);
    assert_eq!(first(1, is(x, 5).conj(FernGoal::from(eq(x, y)).conj(is(y, 4)))), [""; 0]);
    assert_eq!(first(9, is(x, 5).conj(is(x, 5).disj(is(x, 6)))), ["(5 _.0)"]);
    assert_eq!(first(1, FernGoal::delay(bottom).disj(is(x, 3))), ["(3 _.0)"]);
    assert_eq!(first(1, FernGoal::from(eq([x], x)).disj(is(x, 6))), ["(6 _.0)"]);
    assert_eq!(first(9, FernGoal::fresh(move |[z]| eq((x, y), ([z], z)).into())), ["((_.0) _.0)"]);
    assert_eq!(first(4, always_five(x)), ["(5 _.0)"; 4]);
}

#[test]
fn limits_and_errors_end_a_run() {
    let x = Var::new();
    let last = |goal: FernGoal| {
        let answers = run(&Solver::default(), x, goal).with_limits(Limits::new().max_steps(2_000));
        answers.last().unwrap().unwrap_err().to_string()
    };
    assert!(last(FernGoal::delay(bottom)).contains("step limit"));
    assert!(last(always_five(x)).contains("step limit"));
    assert_eq!(last(neq(x, 1).into()), "no linked domain serves `=/=`");
}

#[test]
fn long_ferns_fit_a_small_stack() {
    let test = || {
        let mut fern = fern![async { 7 }];
        (0..500).for_each(|_| fern = before(bottom(), &fern));
        assert_eq!(take(1, &fern), Some(vec![7]));
        (0..100_000).for_each(|_| fern = before(bottom(), &fern));
        drop(Fern::from_iter(0..1_000_000));
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// Readers of all suffixes take turns at random. Each gets its own elements, and the same again.
    #[test]
    fn an_order_once_seen_stays(delays in prop::collection::vec(prop::option::of(0..9_u64), 1..8), turns in prop::collection::vec(0..8_usize, 0..200)) {
        let mut fern = Fern::empty();
        let (mut readers, mut elements) = (Vec::new(), Vec::new());
        for (element, &delay) in delays.iter().enumerate() {
            let head = async move { after(delay.unwrap_or(u64::MAX), element).await };
            fern = Fern::frons(head, after(delay.unwrap_or(2) % 3, fern));
            elements.extend(delay.map(|_| element));
            let (shared, count) = (fern.clone(), elements.len());
            readers.push((Engine::new(async move { shared.take(count).await }), fern.clone(), elements.clone()));
        }
        for turn in turns {
            readers[turn % readers.len()].0.advance(1);
        }
        let seen: Vec<_> = readers.iter().map(|(reader, ..)| reader.finish()).collect();
        for (seen, (_, fern, elements)) in seen.into_iter().zip(readers) {
            prop_assert_eq!(take(seen.len(), &fern), Some(seen.clone()));
            prop_assert_eq!(sorted(seen), elements);
        }
    }

    #[test]
    fn relations_have_the_answers_of_the_standard_search(items in prop::collection::vec(0..3, 0..4), sum in 0..5_u64) {
        let [x, y, z] = [(); 3].map(|()| Var::new());
        let solver = Solver::new(Neq).unwrap();
        for goal in [
            conj([appendo(x, y, items.clone()), conde!([membero(z, x)], [neq(z, y)])]),
            conj([rembero(x, items.clone(), y), onceo(membero(z, [4, 5]))]),
            pluso(x, y, build_num(sum)),
        ] {
            let expected = sorted(printed(solver.solve((x, y, z), &goal)));
            prop_assert_eq!(sorted(printed(run(&solver, (x, y, z), goal))), expected);
        }
    }
}
