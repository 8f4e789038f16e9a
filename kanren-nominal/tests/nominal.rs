//! Nominal unification against the kit, and against the plain unifier of the dissertation's chapter 11.

use std::collections::BTreeSet;

use kanren_check::{Kit, theories};
use kanren_core::*;
use kanren_neq::Neq;
use kanren_nominal::*;
use proptest::prelude::*;

fn solver() -> Solver {
    Solver::new(Nominal).unwrap()
}

#[test]
fn passes_the_kit() {
    Kit::new(solver(), theories::nominal()).check().unwrap();
    let mut known_noms = theories::nominal().only(&[]);
    let noms = kanren_check::Sort::constant([0, 1, 2].map(Term::unique));
    known_noms = known_noms.constraint("hash", [noms, kanren_check::Sort::term()], |_| {
        unreachable!("the first meaning counts")
    });
    Kit::new(solver(), known_noms).check().unwrap();
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(0),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The kit cannot ask this of all answers: a `tie` prints with the binder it was written with.
    #[test]
    fn swaps_and_hashes_print_alike_in_any_order(
        equations in prop::collection::vec(
            (0..3_usize, 0..3_usize, prop::collection::vec((0..4_usize, 0..4_usize), 0..4)), 1..5),
    ) {
        let printed = |is_mirrored: bool| {
            let (noms, mut vars) = ([(); 4].map(|()| Var::new()), [(); 3].map(|()| Var::new()));
            let shown = Term::from((noms, vars));
            let mut goals = Vec::from_iter(equations.iter().map(|(left, right, binders)| {
                let sides = (Term::from(vars[*left]), Term::from(vars[*right]));
                let (left, right) = binders
                    .iter()
                    .fold(sides, |(left, right), &(a, b)| (tie(noms[a], left), tie(noms[b], right)));
                if is_mirrored { eq(right, left) } else { eq(left, right) }
            }));
            if is_mirrored {
                goals.reverse();
                vars.reverse();
            }
            let births = vars.map(|var| fresh!(|x| eq(x, [var])));
            let goals = noms.map(unique).into_iter().chain(births).chain(goals);
            let query = |q| fresh(noms.into_iter().chain(vars), goals.chain([eq(q, shown)]));
            Vec::from_iter(solver().run(query).map(|answer| answer.unwrap().to_string()))
        };
        prop_assert_eq!(printed(false), printed(true));
    }
}

#[test]
fn a_binder_needs_a_nom() {
    let message = |query: fn(Var) -> Goal| {
        Solver::new((Nominal, Neq)).unwrap().run(query).next().unwrap().unwrap_err().to_string()
    };
    assert_eq!(
        message(|_| fresh!(|x| eq(x, tie(5, 1)))),
        "`tie`: its first argument must be a nom, but is 5"
    );
    assert_eq!(
        message(|q| fresh!(|x| eq(q, tie(x, 1)), eq(x, sym("a")))),
        "`tie`: its first argument must be a nom, but is a"
    );
    assert!(message(|q| fresh!(|x| eq(q, tie(x, 1)))).ends_with("an unbound variable"));
    assert!(message(|q| fresh_nom!(|a| eq(tie(q, 1), tie(a, 1)))).ends_with("an unbound variable"));
    assert!(message(|q| fresh_nom!(|a| eq(q, 1), eq(tie(q, 1), tie(a, 1)))).ends_with("but is 1"));
    let late = |q| fresh!(|n| fresh_nom!(|a, b| eq(tie(n, q), tie(a, a)), eq(n, b), eq(q, b)));
    assert_eq!(solver().run(late).into_vec().unwrap().len(), 1);
}

#[test]
fn answers_with_noms_are_stored_and_posted_again() {
    let answer = solver()
        .run(|q| fresh!(|x, y| fresh_nom!(|a, b| eq(q, (a, b, x, y)), eq(tie(a, x), tie(b, y)))))
        .next()
        .unwrap()
        .unwrap();
    let stored = answer.to_string();
    assert_eq!(solver().run(|q| answer.to_goal(q)).next().unwrap().unwrap().to_string(), stored);
    let y_given_x =
        solver().run(|q| fresh!(|a, b, y| answer.to_goal((a, b, [a], y)), eq(q, (a, b, y))));
    assert_eq!(y_given_x.printed().unwrap(), ["(a.0 a.1 (a.1))"]);
}

#[test]
fn many_nested_binders_fit_a_small_stack() {
    let test = || {
        const DEPTH: u32 = 10_000;
        let nest = |first: u32, body: Term| {
            (first..first + DEPTH).rfold(body, |body, nom| tie(Term::unique(nom), body))
        };
        let all = |first: u32| list((first..first + DEPTH).map(Term::unique));
        assert_eq!(
            solver()
                .run(|_| eq(nest(0, all(0)), nest(DEPTH, all(DEPTH))))
                .into_vec()
                .unwrap()
                .len(),
            1
        );
        assert_eq!(
            solver()
                .run(|_| eq(nest(0, all(0)), nest(DEPTH, all(DEPTH + 1))))
                .into_vec()
                .unwrap()
                .len(),
            0
        );
        let open = |_| {
            fresh!(
                |x, y| eq(nest(0, x.into()), nest(DEPTH, y.into())),
                eq(x, all(0)),
                eq(y, all(DEPTH))
            )
        };
        assert_eq!(solver().run(open).into_vec().unwrap().len(), 1);
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

type Swaps = Vec<(u32, u32)>;

#[derive(Clone, Debug, PartialEq)]
enum Tree {
    Constant,
    Nom(u32),
    /// The swaps apply from the last to the first.
    Susp(Swaps, usize),
    Pair(Box<Tree>, Box<Tree>),
    Tie(u32, Box<Tree>),
}

use Tree::*;

fn swap_nom(swaps: &[(u32, u32)], nom: u32) -> u32 {
    swaps.iter().rfold(nom, |nom, &(a, b)| {
        if nom == a {
            b
        } else if nom == b {
            a
        } else {
            nom
        }
    })
}

fn inverse(swaps: &[(u32, u32)]) -> Swaps {
    swaps.iter().rev().copied().collect()
}

impl Tree {
    fn swap(&self, swaps: &[(u32, u32)]) -> Self {
        match self {
            Constant => Constant,
            Nom(nom) => Nom(swap_nom(swaps, *nom)),
            Susp(own, var) => Susp([swaps, own].concat(), *var),
            Pair(a, b) => Pair(a.swap(swaps).into(), b.swap(swaps).into()),
            Tie(nom, body) => Tie(swap_nom(swaps, *nom), body.swap(swaps).into()),
        }
    }

    fn replace(&self, var: usize, value: &Self) -> Self {
        match self {
            Susp(swaps, own) if *own == var => value.swap(swaps),
            Pair(a, b) => Pair(a.replace(var, value).into(), b.replace(var, value).into()),
            Tie(nom, body) => Tie(*nom, body.replace(var, value).into()),
            other => other.clone(),
        }
    }

    fn to_term(&self, vars: &[Var], links: &mut Vec<(Var, Goal)>) -> Term {
        match self {
            Constant => Term::NIL,
            Nom(nom) => Term::unique(*nom),
            Susp(swaps, var) if swaps.is_empty() => vars[*var].into(),
            Susp(swaps, var) => {
                let (image, swaps) =
                    (Var::new(), list(swaps.iter().map(|&(a, b)| [a, b].map(Term::unique))));
                links.push((image, post("susp", [image.into(), swaps, vars[*var].into()])));
                image.into()
            }
            Pair(a, b) => cons(a.to_term(vars, links), b.to_term(vars, links)),
            Tie(nom, body) => tie(Term::unique(*nom), body.to_term(vars, links)),
        }
    }
}

/// The idempotent substitution for three variables, and the noms that are fresh for each.
type Unifier = ([Tree; 3], BTreeSet<(u32, usize)>);

fn plain_unify(mut equations: Vec<(Tree, Tree)>, mut hashes: Vec<(u32, Tree)>) -> Option<Unifier> {
    let mut substitution = [0, 1, 2].map(|var| Susp(Vec::new(), var));
    while let Some(equation) = equations.pop() {
        match equation {
            (Pair(a, b), Pair(c, d)) => equations.extend([(*a, *c), (*b, *d)]),
            (Tie(a, s), Tie(b, t)) => {
                equations.push((*s, t.swap(&[(a, b)])));
                hashes.extend((a != b).then_some((a, *t)));
            }
            (Susp(p, x), Susp(q, y)) if x == y => {
                hashes.extend(
                    (0..3)
                        .filter(|&nom| swap_nom(&p, nom) != swap_nom(&q, nom))
                        .map(|nom| (nom, Susp(Vec::new(), x))),
                );
            }
            (Susp(swaps, var), term) | (term, Susp(swaps, var)) => {
                (term.replace(var, &Constant) == term).then_some(())?;
                let value = term.swap(&inverse(&swaps));
                let sides = equations.iter_mut().flat_map(|(a, b)| [a, b]);
                for tree in
                    sides.chain(hashes.iter_mut().map(|(_, tree)| tree)).chain(&mut substitution)
                {
                    *tree = tree.replace(var, &value);
                }
            }
            (a, b) => (a == b).then_some(())?,
        }
    }
    let mut fresh = BTreeSet::new();
    while let Some((nom, tree)) = hashes.pop() {
        match tree {
            Nom(other) if other == nom => return None,
            Susp(swaps, var) => fresh.extend([(swap_nom(&inverse(&swaps), nom), var)]),
            Pair(a, b) => hashes.extend([(nom, *a), (nom, *b)]),
            Tie(other, body) if other != nom => hashes.push((nom, *body)),
            _ => {}
        }
    }
    Some((substitution, fresh))
}

fn tree() -> impl Strategy<Value = Tree> {
    let leaf = prop_oneof![1 => Just(Constant), 2 => (0..3_u32).prop_map(Nom), 9 => (0..3_usize).prop_map(|var| Susp(Vec::new(), var))];
    leaf.prop_recursive(2, 6, 2, |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| Pair(a.into(), b.into())),
            (0..3_u32, inner).prop_map(|(n, t)| Tie(n, t.into()))
        ]
    })
}

fn under_binders() -> impl Strategy<Value = (Tree, Tree)> {
    let wrap = |(sides, binders): (_, Vec<(u32, u32)>)| {
        binders.into_iter().fold(sides, |(s, t), (a, b)| (Tie(a, Box::new(s)), Tie(b, Box::new(t))))
    };
    ((tree(), tree()), prop::collection::vec((0..3_u32, 0..3_u32), 1..4)).prop_map(wrap)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, cases: ProptestConfig::default().cases * 8, ..Default::default()
    })]


    #[test]
    fn agrees_with_the_plain_unifier(
        equations in prop::collection::vec(under_binders(), 1..3),
        hashes in prop::collection::vec((0..3_u32, tree()), 0..2),
    ) {
        let vars = [(); 3].map(|()| Var::new());
        let run = |goal: Goal| Vec::from_iter(solver().solve(([0, 1, 2].map(Term::unique), vars), &goal).map(|answer| answer.unwrap().to_string()));
        let term = |tree: &Tree| tree.to_term(&vars, &mut Vec::new());
        let goals = equations.iter().map(|(a, b)| eq(term(a), term(b))).chain(hashes.iter().map(|(nom, tree)| hash(Term::unique(*nom), term(tree))));
        let actual = solver().solve((), &exist(vars, conj(goals.clone()))).into_vec().unwrap().len();
        let Some((substitution, fresh)) = plain_unify(equations.clone(), hashes.clone()) else {
            prop_assert_eq!(actual, 0);
            return Ok(());
        };
        let (roots, mut links) = ([(); 3].map(|()| Var::new()), Vec::new());
        let values = Vec::from_iter(substitution.iter().map(|tree| tree.to_term(&roots, &mut links)));
        let (images, links): (Vec<_>, Vec<_>) = links.into_iter().unzip();
        let fresh = fresh.iter().map(|&(nom, var)| hash(Term::unique(nom), roots[var]));
        let solved = exist([&roots[..], &images].concat(), conj(links.into_iter().chain(fresh).chain([eq(vars, values)])));
        // Each is an instance of the other: adding either to the other changes nothing.
        prop_assert_eq!(actual, 1);
        prop_assert_eq!(run(conj([solved.clone(), conj(goals.clone())])), run(solved.clone()));
        prop_assert_eq!(run(conj([conj(goals.clone()), solved])), run(conj(goals)));
    }
}
