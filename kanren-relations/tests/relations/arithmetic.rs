//! Binary arithmetic against machine integers.

use kanren_core::*;
use kanren_relations::{arithmetic::*, catalog};
use proptest::{prelude::*, test_runner::RngSeed};

use crate::{printed, sorted};

/// Known arguments are below this, and the solutions below it are compared one by one.
const BOUND: u64 = 16;

struct Operation {
    name: &'static str,
    holds: fn(&[u64]) -> bool,
    /// Whether the solutions are finite, given the known arguments.
    is_finite: fn(&[Option<u64>]) -> bool,
}

fn is_log(n: u64, base: u64, exponent: u64, remainder: u64) -> bool {
    let power = |exponent| base.saturating_pow(u32::try_from(exponent).unwrap());
    let fits = match (base, exponent) {
        (0, 0) => false,
        (1, 0) => remainder == 0,
        (0 | 1, _) => true,
        _ => n < power(exponent + 1),
    };
    fits && power(exponent).checked_add(remainder) == Some(n)
}

const OPERATIONS: [Operation; 8] = [
    Operation {
        name: "pluso",
        holds: |a| a[0] + a[1] == a[2],
        is_finite: |a| a[2].or(a[0].and(a[1])).is_some(),
    },
    Operation {
        name: "minuso",
        holds: |a| a[1] + a[2] == a[0],
        is_finite: |a| a[0].or(a[1].and(a[2])).is_some(),
    },
    Operation {
        name: "*o",
        holds: |a| a[0] * a[1] == a[2],
        is_finite: |a| a[2].or(a[0].and(a[1])).is_some(),
    },
    Operation { name: "<o", holds: |a| a[0] < a[1], is_finite: |a| a[0].or(a[1]).is_some() },
    Operation { name: "<=o", holds: |a| a[0] <= a[1], is_finite: |a| a[0].or(a[1]).is_some() },
    Operation {
        name: "/o",
        holds: |a| a[3] < a[1] && a[1] * a[2] + a[3] == a[0],
        is_finite: |a| a[0].or(a[1].and(a[2])).is_some(),
    },
    Operation {
        name: "logo",
        holds: |a| is_log(a[0], a[1], a[2], a[3]),
        is_finite: |a| {
            a[0].is_some()
                || a[1].zip(a[2]).is_some_and(|(base, exponent)| {
                    a[3].is_some() || (base > 1 && base + exponent < 8)
                })
        },
    },
    Operation {
        name: "expo",
        holds: |a| is_log(a[2], a[0], a[1], 0),
        is_finite: |a| a[2].or(a[0].and(a[1])).is_some(),
    },
];

/// Whether `ground` is an instance of an answer's term.
fn is_instance(pattern: &Term, ground: &Term, seen: &mut Vec<(Var, Term)>) -> bool {
    match (pattern.view(), ground.as_pair()) {
        (View::Var(var), _) => {
            seen.push((var, ground.clone()));
            seen.iter().all(|(other, value)| *other != var || value == ground)
        }
        (View::Pair(a, b), Some((c, d))) => is_instance(a, c, seen) && is_instance(b, d, seen),
        _ => pattern == ground,
    }
}

fn tuples(known: &[Option<u64>]) -> Vec<Vec<u64>> {
    known.iter().fold(vec![vec![]], |starts, arg| {
        let values = arg.map_or(0..BOUND, |value| value..value + 1);
        starts
            .iter()
            .flat_map(|start| values.clone().map(move |value| [start, &[value][..]].concat()))
            .collect()
    })
}

fn check(operation: &Operation, known: &[Option<u64>]) {
    let entry = catalog().find(|entry| entry.name() == operation.name).unwrap();
    let args =
        Vec::from_iter(known.iter().map(|arg| arg.map_or_else(|| Var::new().into(), build_num)));
    let is_finite = (operation.is_finite)(known);
    let answers = Solver::default().solve(list(&args), &entry.call(&args));
    // A search without solutions must end by itself. Another may go on after its last one.
    let limit = if is_finite { 2_000_000 } else { 10_000 };
    let (mut terms, mut has_ended) = (Vec::new(), true);
    for answer in answers.with_limits(Limits::new().max_steps(limit)) {
        has_ended = answer.map(|answer| terms.push(answer.term().clone())).is_ok();
    }
    let case = format!("{} {known:?}", operation.name);
    assert!(has_ended || !is_finite, "{case} does not end");
    for term in terms.iter().filter(|term| term.is_ground()) {
        let is_legal =
            |numeral: &Term| numeral.elements().last().is_none_or(|bit| bit.as_int() == Some(1));
        assert!(term.elements().all(is_legal), "{case} gives {term}");
        let numbers: Option<Vec<_>> =
            term.elements().map(|n| read_num(n).filter(|&n| n < 1 << 30)).collect();
        assert!(numbers.is_none_or(|numbers| (operation.holds)(&numbers)), "{case} gives {term}");
    }
    for tuple in tuples(known) {
        let ground = list(tuple.iter().copied().map(build_num));
        let times = terms.iter().filter(|term| is_instance(term, &ground, &mut Vec::new())).count();
        let expected = usize::from((operation.holds)(&tuple));
        assert!(
            times == expected || (times == 0 && !has_ended),
            "{case} gives {tuple:?} {times} times"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: if std::env::var_os("PROPTEST_CASES").is_some() { ProptestConfig::default().cases } else { 24 },
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_mode_gives_each_solution_once(numbers in prop::array::uniform4(prop_oneof![0..4_u64, 0..BOUND])) {
        for operation in &OPERATIONS {
            let arity = catalog().find(|entry| entry.name() == operation.name).unwrap().arity();
            for mode in 1..1 << arity {
                check(operation, &Vec::from_iter((0..arity).map(|i| (mode >> i & 1 == 1).then_some(numbers[i]))));
            }
        }
    }

    #[test]
    fn large_numbers_are_computed(a in 0..1_u64 << 30, b in 2..1_u64 << 14) {
        let results = |query: &dyn Fn([Var; 2]) -> Goal| -> Vec<Vec<u64>> {
            let numbers = |answer: Answer| answer.term().elements().filter_map(read_num).collect();
            let answers = Solver::default().run_many(query).with_limits(Limits::new().max_steps(2_000_000));
answers.map(|answer| numbers(answer.unwrap())).collect()
        };
        let (n, m) = (build_num(a), build_num(b));
        prop_assert_eq!(results(&|[q, _]| pluso(&n, &m, q)), [[a + b]]);
        prop_assert_eq!(results(&|[q, _]| mulo(&n, &m, q)), [[a * b]]);
        prop_assert_eq!(results(&|[q, r]| divo(&n, &m, q, r)), [[a / b, a % b]]);
        let log = a.checked_ilog(b).map(|log| [log.into(), a - b.pow(log)]);
        prop_assert_eq!(results(&|[q, r]| logo(&n, &m, q, r)), Vec::from_iter(log));
    }
}

#[test]
fn with_nothing_known_each_solution_comes_at_most_once() {
    for operation in &OPERATIONS[..5] {
        let arity = catalog().find(|entry| entry.name() == operation.name).unwrap().arity();
        check(operation, &vec![None; arity]);
    }
    for operation in &OPERATIONS[5..] {
        let entry = catalog().find(|entry| entry.name() == operation.name).unwrap();
        let args = Vec::from_iter((0..entry.arity()).map(|_| Term::from(Var::new())));
        let mut answers = printed(Solver::default().solve(list(&args), &entry.call(&args)), 100);
        answers.sort();
        answers.dedup();
        assert_eq!(answers.len(), 100);
    }
}

#[test]
fn goals_without_solutions_fail_finitely() {
    let n = build_num;
    let hopeless: [&dyn Fn([Var; 3]) -> Goal; _] = [
        &|[q, ..]| pluso(n(8), q, n(6)),
        &|[q, ..]| minuso(n(6), q, n(8)),
        &|[q, ..]| mulo(n(2), q, n(3)),
        &|[x, y, _]| mulo(cons(0, x), y, n(45)),
        &|[m, r, _]| divo(n(5), m, n(7), r),
        &|[x, q, r]| divo(x, (), q, r),
        &|[x, q, _]| divo(x, n(3), q, n(3)),
        &|[b, q, r]| logo((), cons(1, b), q, r),
        &|[x, ..]| logo(x, n(5), (), n(4)),
        &|[x, ..]| logo(x, n(3), n(2), n(18)),
        &|[b, ..]| expo(b, n(2), n(50)),
        &|[q, ..]| expo(n(3), q, n(80)),
    ];
    for query in hopeless {
        assert_eq!(sorted(Solver::default().run_many(query)), [""; 0]);
    }
}

#[test]
fn the_logarithms_of_68() {
    let query =
        |[b, q, r]: [Var; 3]| conj([logo(build_num(68), b, q, r), above_oneo(q), above_oneo(b)]);
    let numbers = |answer: Answer| Vec::from_iter(answer.term().elements().filter_map(read_num));
    let mut found =
        Vec::from_iter(Solver::default().run_many(query).map(Result::unwrap).map(numbers));
    found.sort();
    assert_eq!(
        found,
        [[2, 6, 4], [3, 3, 41], [4, 3, 4], [5, 2, 43], [6, 2, 32], [7, 2, 19], [8, 2, 4]]
    );
    assert_eq!(
        sorted(Solver::default().run(|q| expo([1, 1], [1, 0, 1], q))),
        [build_num(243).to_string()]
    );
}

#[test]
fn only_numerals_are_read() {
    assert_eq!(read_num(&build_num(u64::MAX)), Some(u64::MAX));
    for term in [term!((1 0)), term!((2)), term!((1.1)), cons(0, build_num(u64::MAX))] {
        assert_eq!(read_num(&term), None);
    }
}
