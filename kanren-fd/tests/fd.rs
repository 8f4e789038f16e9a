//! Finite domains, on examples and against brute force.

use std::collections::BTreeSet;

use kanren_check::{Kit, theories};
use kanren_core::*;
use kanren_fd::*;
use kanren_neq::{Neq, neq, symbolo};
use proptest::prelude::*;

const VAST: i64 = 1_000_000_000_000;
const ALL: std::ops::RangeInclusive<i64> = i64::MIN..=i64::MAX;

fn solver() -> Solver {
    Solver::new((Neq, Fd)).unwrap()
}

/// The first answers, or the error. Few steps are allowed, so that enumeration cannot pass for reasoning.
fn first(answers: Answers) -> String {
    let answers = answers.with_limits(Limits::new().max_steps(20_000)).take(4);
    answers
        .map(|answer| answer.map_or_else(|error| error.to_string(), |answer| answer.to_string()))
        .collect::<Vec<_>>()
        .join(" ")
}

fn run<const N: usize>(query: impl FnOnce([Var; N]) -> Vec<Goal>) -> String {
    first(solver().run_many(|vars| conj(query(vars))))
}

#[test]
fn each_propagator_passes_the_kit() {
    for signature in Solver::new(Fd).unwrap().signatures() {
        let name = signature.name.as_str();
        if !["infd", "all-difffd", "range", "labelfd", "minimizefd", "maximizefd"].contains(&name) {
            let theory = theories::finite_domains().only(&[name]);
            Kit::new(Solver::new(Fd).unwrap(), theory)
                .canonical()
                .programs(96)
                .check()
                .unwrap_or_else(|e| panic!("{name}: {e}"));
        }
    }
}

#[test]
fn the_kit_passes_with_neq_in_each_mode() {
    let theory = theories::finite_domains().and(theories::trees());
    let backwards = Labelling::new(VariableOrder::FirstFail, ValueOrder::BisectDown);
    let residual = Solver::new((Fd.with_residuals(), Neq)).unwrap();
    Kit::new(solver(), theory.clone())
        .agrees_with(Solver::new((Neq, Fd.with_labelling(backwards))).unwrap())
        .check()
        .unwrap();
    Kit::new(residual, theory.clone()).agrees_with(solver()).programs(256).check().unwrap();
    Kit::new(solver(), theory.only(&["domfd", "=/=", "absento"])).programs(256).check().unwrap();
}

#[test]
fn vast_domains_are_reasoned_about() {
    assert_eq!(
        run(|[x]| vec![domfd(x, 0..=VAST), gtfd(x, VAST - 2)]),
        "(999999999999) (1000000000000)"
    );
    assert_eq!(
        run(|[x]| vec![domfd(x, ALL), timesfd(x, x, 1_000_000_000_000_i64)]),
        "(-1000000) (1000000)"
    );
    assert_eq!(
        run(|[x]| vec![domfd(x, 1..=VAST), modulofd(x, 1_000_003, 5)]),
        "(5) (1000008) (2000011) (3000014)"
    );
    assert_eq!(run(|[x, y]| vec![infd([x, y], ALL), eqfd(2 * x, 2 * y + 1)]), "");
    assert_eq!(run(|[x, y]| vec![infd([x, y], ALL), ltfd(x, y), eq(x, y)]), "");
    assert_eq!(run(|[x, y]| vec![infd([x, y], ALL), distinctfd([x, y]), eq(x, y)]), "");
    assert_eq!(run(|[x]| vec![domfd(x, ALL), symbolo(x)]), "");
}

#[test]
fn arithmetic_never_wraps() {
    let (min, max) = (i64::MIN, i64::MAX);
    assert_eq!(run(|[x]| vec![domfd(x, ALL), plusfd(max, 1, x)]), "");
    assert_eq!(run(|[x]| vec![domfd(x, ALL), gtfd(x, max)]), "");
    assert_eq!(run(|[x]| vec![domfd(x, ALL), timesfd(min, -1, x)]), "");
    assert_eq!(run(|[x]| vec![domfd(x, ALL), quotientfd(min, -1, x)]), "");
    assert_eq!(run(|[x]| vec![domfd(x, ALL), absfd(min, x)]), "");
    assert_eq!(run(|[x]| vec![domfd(x, ALL), minusfd(-1, max, x)]), format!("({min})"));
    assert_eq!(
        run(|[x, y]| vec![infd([x, y], ALL), plusfd(x, max, y), gefd(x, 0)]),
        format!("(0 {max})")
    );
    assert!(run(|[x]| vec![domfd(x, ALL), eqfd(max * x, 0)]).contains("could overflow"));
    assert!(run(|[x]| vec![eqfd(max * (2 * x), 0)]).contains("does not fit"));
}

#[test]
fn misuse_names_the_constraint() {
    let never = "`<fd`: one of its variables never gets a domain; give it one with infd";
    assert_eq!(run(|[_]| vec![fresh!(|x, y| ltfd(x, y), ltfd(y, x))]), never);
    assert_eq!(run(|[x, y]| vec![ltfd(x, y), domfd(y, 0..=3)]), never);
    assert!(run(|[x]| vec![distinctfd(x)]).starts_with("`distinctfd`: a list or a domain"));
    assert!(
        run(|[x]| vec![post("domfd", [x.into(), term!((1 a))])])
            .starts_with("`domfd`: a domain is a list of integers")
    );
    assert!(run(|[x]| vec![tablefd([x], [[1, 2]])]).starts_with("`tablefd`: each row"));
    assert!(
        run(|[x]| vec![labelfd(Labelling::default(), [x])])
            .starts_with("`labelfd`: a variable has no domain")
    );
    assert!(
        run(|[x]| vec![labelfd(Labelling::default(), x)])
            .starts_with("`labelfd`: the variables must be a list")
    );
    assert!(
        run(|[x]| vec![post("labelfd", [term!((sideways)), list([x])])])
            .contains("`sideways` is not one of")
    );
    assert!(run(|[x, y]| vec![eqfd(x * y, 1)]).contains("not linear"));
}

#[test]
fn a_non_integer_fails() {
    assert_eq!(run(|[x, y]| vec![ltfd(x, y), eq(x, 1.0)]), "");
    assert_eq!(run(|[x]| vec![distinctfd(x), eq(x, term!((1 a)))]), "");
    assert_eq!(run(|[x]| vec![domfd(x, 0..=1), eq(x, ())]), "");
}

#[test]
fn a_hidden_variable_restricts_only_as_far_as_it_must() {
    let answer = solver().run(|q| fresh!(|h| domfd(h, [0, 1]), neq(q, h))).next().unwrap().unwrap();
    assert_eq!(answer.to_string(), "(_.0 (=/= ((_.0 _.1))) (domfd (_.1 (0 1))))");
    assert_eq!(solver().run(|_| answer.to_goal(0)).into_vec().unwrap().len(), 1);
}

#[test]
fn residuals_show_domains_and_live_constraints() {
    let solver = Solver::new(Fd.with_residuals()).unwrap();
    let query =
        |[x, y]: [Var; 2]| conj([infd([x, y], 0..=VAST), neqfd(x, 2), ltfd(x, y), lefd(x, 7)]);
    let expected =
        "((_.0 _.1) (<fd (_.0 _.1)) (domfd (_.0 (0 1 (range 3 7))) (_.1 (range 1 1000000000000))))";
    assert_eq!(first(solver.run_many(query)), expected);
}

#[test]
fn labelling_orders() {
    let label = |options: &str| {
        run(|[x, y]| {
            vec![domfd(x, 0..=2), domfd(y, [5, 7]), labelfd(options.parse().unwrap(), [x, y])]
        })
    };
    assert_eq!(label("leftmost"), "(0 5) (0 7) (1 5) (1 7)");
    assert_eq!(label("bisect"), label("up"));
    assert_eq!(label("down"), "(2 7) (2 5) (1 7) (1 5)");
    assert_eq!(label("first-fail"), "(0 5) (1 5) (2 5) (0 7)");
}

#[test]
fn limits_hold_inside_propagation() {
    assert!(run(|[x, y]| vec![infd([x, y], ALL), ltfd(x, y), ltfd(y, x)]).contains("step limit"));
}

#[test]
fn optimizing_respects_hidden_variables_and_branches() {
    let hidden = |x| fresh!(|a, b| infd([a, b], 0..=1), neq(a, b), neq(a, x), neq(b, x));
    assert_eq!(run(|[x]| vec![domfd(x, 0..=VAST), hidden(x), minimizefd(x, succeed())]), "(2)");
    assert_eq!(
        run(|[x]| vec![domfd(x, ALL), maximizefd(x, conde!([ltfd(x, 5)], [eq(x, 9)], [eq(x, 7)]))]),
        "(9)"
    );
    assert_eq!(
        run(|[x]| vec![
            domfd(x, 0..=9),
            conde!([gtfd(x, 2)], [gtfd(x, 6)]),
            minimizefd(x, succeed())
        ]),
        "(7) (3)"
    );
    assert_eq!(
        run(|[x, y]| vec![infd([x, y], 0..=9), maximizefd(y, minimizefd(x, gtfd(x, y - 4)))]),
        "(0 3)"
    );
    assert_eq!(run(|[x]| vec![domfd(x, 0..=9), minimizefd(x, fail())]), "");
}

#[test]
fn a_hundred_thousand_variables_fit_a_small_stack() {
    let test = || {
        let vars: Vec<_> = (0..100_000).map(|_| Var::new()).collect();
        let goal =
            conj(vars.windows(2).map(|pair| neqfd(pair[0], pair[1])).chain([infd(&vars, 0..=2)]));
        assert_eq!(
            solver().solve(&vars, &goal).next().unwrap().unwrap().term().elements().nth(99_999),
            Some(&1.into())
        );
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn members() -> impl Strategy<Value = BTreeSet<i64>> {
    let near =
        |base: i64| prop::collection::btree_set((0..150_i64).prop_map(move |n| base + n), 0..90);
    prop_oneof![
        near(-70),
        near(i64::MIN),
        near(i64::MAX - 149),
        (-70..0_i64, 0..70_i64).prop_map(|(a, b)| (a..b).collect())
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn sets_behave_like_sets(a in members(), b in members(), cut in 0..90_usize) {
        let a: BTreeSet<_> = a.into_iter().skip(cut).collect();
        let (x, y) = (IntSet::from_iter(a.iter().copied()), IntSet::from_iter(b.iter().copied()));
        for (set, model) in [(x.union(&y), &a | &b), (x.intersection(&y), &a & &b), (x.difference(&y), &a - &b), (y.difference(&x), &b - &a)] {
            prop_assert_eq!(&set.iter().collect::<BTreeSet<_>>(), &model);
            prop_assert_eq!((set.len(), set.only().is_some()), (model.len() as u128, model.len() == 1));
            prop_assert_eq!(set.bounds(), model.first().copied().zip(model.last().copied()));
            prop_assert!(a.union(&b).all(|&n| set.contains(n) == model.contains(&n)));
            prop_assert_eq!(set, model.into_iter().collect());
        }
    }

    #[test]
    fn arithmetic_is_exact_on_wide_domains(a in members(), b in members(), c in members(), which in 0..7_usize) {
        let floor_mod = |x: i128, y: i128| (y != 0).then(|| (x % y + y) % y);
        let (name, function): (_, fn(_, _) -> _) = [
            ("plusfd", i128::checked_add as fn(_, _) -> _), ("minusfd", i128::checked_sub), ("timesfd", i128::checked_mul),
            ("quotientfd", i128::checked_div), ("modulofd", floor_mod), ("minfd", |x, y| Some(x.min(y))), ("maxfd", |x, y| Some(x.max(y))),
        ][which];
        let a: BTreeSet<_> = a.into_iter().step_by(7).collect();
        let result = |x: i64, y: i64| i64::try_from(function(x.into(), y.into())?).ok().filter(|z| c.contains(z));
        let expected: Vec<Term> = a.iter().flat_map(|&x| b.iter().filter_map(move |&y| Some((x, y, result(x, y)?).into()))).collect();
        let set = |members: &BTreeSet<i64>| IntSet::from_iter(members.iter().copied());
        let answers = solver().run_many(|[x, y, z]| conj([post(name, [x, y, z]), domfd(x, set(&a)), domfd(y, set(&b)), domfd(z, set(&c))]));
        prop_assert_eq!(answers.map(|answer| answer.unwrap().term().clone()).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn branch_and_bound_finds_the_optimum(weights in [1..9_i64, 1..9, 1..9], prices in [-3..9_i64, -3..9, -3..9], capacity in 0..30_i64) {
        let total = |factors: [i64; 3], counts: [i64; 3]| (0..3).map(|i| factors[i] * counts[i]).sum::<i64>();
        let loads = (0..64).map(|n| [n / 16, n / 4 % 4, n % 4]).filter(|&counts| total(weights, counts) <= capacity);
        let best = loads.clone().map(|counts| total(prices, counts)).max().unwrap();
        let expected: Vec<Term> = loads.filter(|&counts| total(prices, counts) == best).map(Term::from).collect();
        let answers = solver().run_many(|[x, y, z]| {
            let sum = |f: [i64; 3]| f[0] * x + f[1] * y + f[2] * z;
            fresh!(|gain| infd([x, y, z], 0..=3), domfd(gain, -99..=99), lefd(sum(weights), capacity), eqfd(gain, sum(prices)),
                maximizefd(gain, labelfd(Labelling::default(), [x, y, z])))
        });
        prop_assert_eq!(answers.map(|answer| answer.unwrap().term().clone()).collect::<Vec<_>>(), expected);
    }
}
