//! Values as terms and back, and patterns over them.

use std::collections::{BTreeMap, HashMap};

use kanren_core::{Solver, Term, Var, conj, eq, term};
use kanren_serde::{ErrorKind, eq_data, from_answer, from_term, match_data, pattern, to_term};
use proptest::{prelude::*, test_runner::RngSeed};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Data {
    Unit,
    Empty(),
    Wide(i128, u64),
    Text(String, char),
    Maybe(Option<Option<()>>),
    List(Vec<Data>),
    #[serde(rename = "map")]
    Map(BTreeMap<(bool, i8), Data>),
    Record {
        point: Point,
        next: Box<Data>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Point {
    x: i32,
    y: i32,
}

fn data() -> impl Strategy<Value = Data> {
    let leaf = prop_oneof![
        Just(Data::Unit),
        Just(Data::Empty()),
        any::<(i128, u64)>().prop_map(|(a, b)| Data::Wide(a, b)),
        any::<(String, char)>().prop_map(|(a, b)| Data::Text(a, b)),
        any::<Option<Option<()>>>().prop_map(Data::Maybe),
    ];
    leaf.prop_recursive(4, 24, 3, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..3).prop_map(Data::List),
            prop::collection::btree_map(any::<(bool, i8)>(), inner.clone(), 0..3)
                .prop_map(Data::Map),
            (0..2, inner).prop_map(|(x, next)| Data::Record {
                point: Point { x, y: -1 },
                next: next.into()
            }),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn values_come_back_from_a_search(value in data()) {
        let term = to_term(&value).unwrap();
        let answer = Solver::default().run(|q| eq(q, term)).next().unwrap().unwrap();
        prop_assert_eq!(from_answer::<Data>(&answer).unwrap(), value);
    }

    #[test]
    fn values_unify_just_when_they_are_equal(a in data(), b in data()) {
        let goal = eq(to_term(&a).unwrap(), to_term(&b).unwrap());
        prop_assert_eq!(Solver::default().solve((), &goal).into_vec().unwrap().len(), usize::from(a == b));
    }
}

#[track_caller]
fn encodes<T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(value: T, printed: &str) {
    let term = to_term(&value).unwrap();
    assert_eq!(term.to_string(), printed);
    assert_eq!(from_term::<T>(&term).unwrap(), value);
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "t")]
enum Internal {
    Line { from: u8, to: u8 },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    Circle(u8),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Number(u8),
    Place(Point),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Sparse {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    note: Option<u8>,
    #[serde(skip)]
    cache: u8,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Flat {
    #[serde(flatten)]
    point: Point,
    z: u8,
}

#[test]
fn the_documented_encodings_hold() {
    encodes((true, -1, 'c', "text".to_owned(), 1.5, ()), r#"(#t -1 #\c "text" 1.5 (unit))"#);
    encodes(u64::MAX, r#"(bigint "18446744073709551615")"#);
    encodes(c"a".to_owned(), "(bytes 97)");
    encodes(Some(None::<u8>), "(some (none))");
    encodes(HashMap::from([(2, 0), (1, 0), (3, 0)]), "(map (1 . 0) (2 . 0) (3 . 0))");
    encodes(Data::Map(BTreeMap::new()), "(variant map (map))");
    encodes(Internal::Line { from: 1, to: 2 }, r#"(struct t "Line" from 1 to 2)"#);
    encodes(Adjacent::Circle(1), "(struct t (Circle) c 1)");
    encodes([Untagged::Number(1), Untagged::Place(Point { x: 1, y: 2 })], "(1 (struct x 1 y 2))");
    encodes(Sparse { note: None, cache: 0 }, "(struct note (skipped))");
    encodes(Flat { point: Point { x: 1, y: 2 }, z: 3 }, r#"(map ("x" . 1) ("y" . 2) ("z" . 3))"#);
}

#[test]
fn errors_name_the_path() {
    let open = Var::new();
    for (term, message) in [
        (
            term!((List ((Unit) (Record point (struct x 1 y ,open) next (Unit))))),
            "at `List[1].point.y`: the term is not ground",
        ),
        (term!((List ((Unit) . ,open))), "at `List[1]`: the term is not ground"),
        (
            term!((Record point (struct x #t y 1) next (Unit))),
            "at `point.x`: expected i32, found a Boolean",
        ),
        (term!((Record point (struct x 1) next (Unit))), "at `point`: missing field `y`"),
        (term!((Wide 1 -1)), "at `Wide[1]`: invalid value: integer `-1`, expected u64"),
        (term!((Wide 1 2 3)), "at `Wide[2]`: expected the end of the list, found more elements"),
    ] {
        assert_eq!(from_term::<Data>(&term).unwrap_err().to_string(), message);
    }
}

#[test]
fn patterns_hold_variables_in_fields() {
    let record =
        to_term(&Data::Record { point: Point { x: 3, y: 4 }, next: Data::Unit.into() }).unwrap();
    let (line, circle) = (
        to_term(&Internal::Line { from: 1, to: 2 }).unwrap(),
        to_term(&Adjacent::Circle(9)).unwrap(),
    );
    let mut answers = Solver::default().run_many(|[y, next, to, radius]| {
        conj([
            eq_data!(record, Data::Record { point: Point { x: 3, y }, next }),
            eq_data!(line, Internal::Line { from: _, to }),
            match_data! { circle; Adjacent::Circle(0) => [], Adjacent::Circle(r) => [eq(r, radius)] },
        ])
    });
    assert_eq!(from_answer(&answers.next().unwrap().unwrap()), Ok((4, Data::Unit, 2, 9)));
    assert!(answers.next().is_none());

    let hidden = Var::new();
    let error = pattern!(Sparse { note: hidden, cache: hidden }).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Pattern(_)));
    assert_eq!(error.path(), "Sparse.cache");
}

#[test]
fn long_and_deep_values_fit_a_small_stack() {
    #[derive(Serialize, Deserialize)]
    struct Nest(Vec<Nest>);

    let test = || {
        let long = Vec::from_iter(0..1_000_000);
        assert_eq!(from_term::<Vec<i32>>(&to_term(&long).unwrap()).unwrap(), long);
        let nested = |depth| (0..depth).fold(Term::NIL, |inner, _| [inner].into());
        let mut deep = from_term::<Nest>(&nested(100_000)).unwrap();
        assert_eq!(to_term(&deep).unwrap(), nested(100_000));
        while let Some(inner) = deep.0.pop() {
            deep = inner;
        }
        let error = from_term::<Nest>(&nested(300_000)).err().unwrap();
        assert!(matches!(error.kind(), ErrorKind::TooDeep(_)));
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}
