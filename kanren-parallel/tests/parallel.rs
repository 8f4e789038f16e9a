//! Every way of searching finds the same answers.

use std::sync::atomic::{AtomicUsize, Ordering};

use kanren_core::*;
use kanren_fd::{Fd, infd, ltfd, neqfd};
use kanren_neq::{Neq, absento, neq, symbolo};
use kanren_parallel::{Parallel, Shard};
use kanren_relations::lists::{alwayso, appendo, membero, nevero, permuteo};
use kanren_table::{Table, tabled};
use proptest::prelude::*;

use SearchStrategy::{DepthFirst, Interleaving, IterativeDeepening};

const STRATEGIES: [SearchStrategy; 3] = [Interleaving, DepthFirst, IterativeDeepening];

/// A finite program over four variables.
#[derive(Clone, Debug)]
enum Program {
    Leaf(u8, usize, usize),
    All(Vec<Program>),
    Any(Vec<Program>),
    Hide(usize, Box<Program>),
    If(Box<[Program; 3]>),
    /// Succeeds once, and binds nothing, if the program has an answer.
    Possible(Box<Program>),
}

impl Program {
    fn goal(&self, vars: [Var; 4]) -> Goal {
        let goals = |programs: &[Self]| programs.iter().map(|it| it.goal(vars)).collect::<Vec<_>>();
        match self {
            &Self::Leaf(kind, a, b) => {
                let (x, y) = (vars[a], vars[b]);
                match kind {
                    0 => eq(x, y),
                    1 => neq(x, y),
                    2 => membero(x, (0, 1, sym("a"), [y])),
                    3 => conj([infd([x, y], 0..=3), ltfd(x, y)]),
                    4 => conj([infd([x, y], 0..=2), neqfd(x, y)]),
                    5 => fresh!(|rest| appendo([x], rest, (y, 1)), absento(sym("a"), y)),
                    6 => conde!([symbolo(x)], [eq(x, 2)], [neq(y, 1)]),
                    _ => Facts::new("next", 2, (0..3).map(|n| [n, n + 1])).unwrap().call([x, y]),
                }
            }
            Self::All(programs) => fresh([], goals(programs)),
            Self::Any(programs) => suspend(disj(goals(programs))),
            Self::Hide(position, body) => {
                let mut inner = vars;
                inner[*position] = Var::new();
                fresh([inner[*position]], [body.goal(inner)])
            }
            Self::If(parts) => {
                conda!([parts[0].goal(vars), parts[1].goal(vars)], [parts[2].goal(vars)])
            }
            Self::Possible(body) => {
                let inner = [(); 4].map(|()| Var::new());
                onceo(fresh(inner, [body.goal(inner)]))
            }
        }
    }

    fn answers(&self, strategy: SearchStrategy) -> Result<Answers, Error> {
        Ok(Solver::new((Neq, Fd))?.with_strategy(strategy).run_many(|vars| self.goal(vars)))
    }
}

fn programs() -> impl Strategy<Value = Program> {
    let leaf = (0..8_u8, 0..4_usize, 0..4_usize).prop_map(|(kind, a, b)| Program::Leaf(kind, a, b));
    let part = leaf.prop_recursive(3, 12, 3, |inner| {
        prop_oneof![
            2 => prop::collection::vec(inner.clone(), 1..3).prop_map(Program::All),
            4 => prop::collection::vec(inner.clone(), 2..4).prop_map(Program::Any),
            1 => (0..4_usize, inner.clone()).prop_map(|(at, body)| Program::Hide(at, body.into())),
            1 => [inner.clone(), inner.clone(), inner.clone()].prop_map(|parts| Program::If(parts.into())),
            1 => inner.prop_map(|body| Program::Possible(body.into())),
        ]
    });
    prop::collection::vec(part, 1..4).prop_map(Program::All)
}

fn sorted(answers: impl IntoIterator<Item = Result<Answer, Error>>) -> Vec<String> {
    let mut printed: Vec<_> =
        answers.into_iter().map(|answer| answer.unwrap().to_string()).collect();
    printed.sort();
    printed
}

fn sharded(
    threads: usize,
    count: u32,
    query: impl Fn() -> Result<Answers, Error> + Sync,
) -> Vec<String> {
    let shard =
        |index| Parallel::new().with_threads(threads).with_shard(Shard::new(index, count).unwrap());
    sorted((1..=count).flat_map(|index| shard(index).run(None, &query)))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn strategies_threads_and_shards_agree(program in programs(), threads in 1..4_usize, shards in 1..5_u32) {
        let expected = sorted(program.answers(Interleaving).unwrap());
        for strategy in STRATEGIES {
            prop_assert_eq!(&sorted(program.answers(strategy).unwrap()), &expected, "{:?}", strategy);
            prop_assert_eq!(&sharded(threads, shards, || program.answers(strategy)), &expected, "{:?}", strategy);
        }
    }

    #[test]
    fn a_cut_at_any_distance_loses_and_repeats_nothing(program in programs(), distance in 0..40_u16, keep in prop::sample::select(&[Claim::Keep, Claim::Finish])) {
        for strategy in STRATEGIES {
            let third = |which| {
                let claim = move |part: Part| if part.id() % 3 == which { keep } else { Claim::Skip };
                program.answers(strategy).unwrap().with_split(distance, claim)
            };
            prop_assert_eq!(sorted((0..3).flat_map(third)), sorted(program.answers(strategy).unwrap()));
        }
    }
}

fn two() -> Parallel {
    Parallel::new().with_threads(2)
}

/// Far too large to be left unsplit.
fn orders(q: Var) -> Goal {
    permuteo(list(1..=8), q)
}

#[test]
fn a_large_search_is_shared_and_not_repeated() {
    for strategy in [Interleaving, DepthFirst] {
        let query = || Ok(Solver::default().with_strategy(strategy).run(orders));
        let (mut alone, mut together) =
            (query().unwrap(), Parallel::new().with_threads(3).run(None, query));
        assert_eq!(sorted(together.by_ref()), sorted(alone.by_ref()));
        assert!(together.stats().steps < alone.stats().steps * 5 / 4);
    }
}

#[test]
fn labelling_falls_into_even_shards() {
    let query = || Ok(Solver::new(Fd)?.run_many(|vars: [Var; 5]| infd(vars, 1..=8)));
    for index in 1..=4 {
        let count = two()
            .with_shard(Shard::new(index, 4).unwrap())
            .run(None, query)
            .map(Result::unwrap)
            .count();
        assert!((7_000..9_400).contains(&count), "{count} of 32768");
    }
}

#[test]
fn a_few_answers_come_past_endless_branches() {
    for strategy in [Interleaving, IterativeDeepening] {
        let goal =
            |q| conde!([nevero()], [orders(q), eq(q, list((1..=8).rev()))], [alwayso(), fail()]);
        let query = || Ok(Solver::default().with_strategy(strategy).run(goal));
        assert_eq!(sorted(two().run(Some(1), query)), ["(8 7 6 5 4 3 2 1)"]);
    }
    assert_eq!(
        two()
            .run(Some(50_000), || Ok(Solver::default().run(|_| alwayso())))
            .map(Result::unwrap)
            .count(),
        50_000
    );
}

#[test]
fn limits_errors_and_panics_reach_the_caller() {
    let last =
        |answers: kanren_parallel::Gathered| answers.last().unwrap().unwrap_err().to_string();
    let limited = two().with_limits(Limits::new().max_steps(300_000));
    assert!(
        last(limited.run(None, || Ok(Solver::default().run(|q| conj([orders(q), nevero()])))))
            .contains("step limit")
    );
    let large = |effect: fn() -> Goal| {
        let goal = move |q| conj([orders(q), eq(q, list((1..=8).rev())), defer(effect)]);
        move || Ok(Solver::default().run(goal))
    };
    assert_eq!(last(two().run(None, large(|| raise(Error::host("late"))))), "late");
    let panic =
        std::panic::catch_unwind(|| two().run(None, large(|| panic!("in a worker"))).count());
    assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"in a worker"));
}

#[test]
fn a_worker_that_leaves_cancels_the_others() {
    let cancelled = AtomicUsize::new(0);
    let work = |worker: kanren_parallel::Worker| {
        if worker.index() > 0 {
            let last =
                worker.solve(None, &Limits::new(), || Ok(Solver::default().run(orders))).last();
            let is_cancelled = matches!(last, Some(Err(Error::Stopped(StopReason::Cancelled))));
            cancelled.fetch_add(is_cancelled.into(), Ordering::Relaxed);
        }
    };
    Parallel::new().with_threads(3).broadcast(work).unwrap();
    assert_eq!(cancelled.into_inner(), 2);
}

tabled! {
    fn ringo(from, to) {
        conde!([eq(from, to)], [fresh!(|via| ringo(from, via), matche!((via, to); (0 1) => [], (1 2) => [], (2 0) => []))])
    }
}

#[test]
fn tabling_works_or_is_refused() {
    let solver = |strategy| Solver::new(Table).unwrap().with_strategy(strategy);
    let pairs = |[x, y]: [Var; 2]| {
        conj([membero(x, [0, 1, 5]), conda!([succeed(), ringo(x, y)]), ringo(y, x)])
    };
    let expected = sorted(solver(Interleaving).run_many(pairs));
    assert_eq!(expected.len(), 7);
    for strategy in [Interleaving, DepthFirst] {
        assert_eq!(sharded(2, 3, || Ok(solver(strategy).run_many(pairs))), expected);
    }
    let refusal = |answer: Option<Result<Answer, Error>>| answer.unwrap().unwrap_err().to_string();
    assert!(
        refusal(solver(IterativeDeepening).run_many(pairs).next()).contains("cannot use `tabled`")
    );
    let tested = || Ok(solver(Interleaving).run(|q| onceo(ringo(0, q))));
    assert!(
        refusal(two().with_shard(Shard::new(1, 2).unwrap()).run(None, tested).next())
            .contains("split search cannot use `tabled`")
    );
}

#[test]
fn shards_count_from_one() {
    assert!(
        ["0/4", "5/4", "1/0", "1", "a/b", "-1/2"].iter().all(|text| text.parse::<Shard>().is_err())
    );
    assert_eq!("4/4".parse::<Shard>().unwrap().to_string(), "4/4");
}
