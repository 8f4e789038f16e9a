//! The meanings of the names that kanren's own domains serve, to test yours beside them.

use kanren_core::{Term, View, list, term};

use crate::{Sort, Theory};

/// `=/=`, `absento`, `symbolo`, `numbero` and `stringo`.
pub fn trees() -> Theory {
    let any = Sort::term;
    Theory::new()
        .constraint("=/=", [any(), any()], |[left, right]| left != right)
        .constraint("absento", [any(), any()], |[absent, term]| {
            term.subterms().all(|part| part != absent)
        })
        .constraint("symbolo", [any()], |[term]| matches!(term.view(), View::Symbol(_)))
        .constraint("numbero", [any()], |[term]| {
            matches!(term.view(), View::Int(_) | View::Float(_))
        })
        .constraint("stringo", [any()], |[term]| matches!(term.view(), View::Str(_)))
}

/// `booleano`, `listo` and `not-pairo`.
pub fn shapes() -> Theory {
    Theory::new()
        .constraint("booleano", [Sort::term()], |[term]| matches!(term.view(), View::Bool(_)))
        .constraint("listo", [Sort::term()], |[term]| term.to_vec().is_some())
        .constraint("not-pairo", [Sort::term()], |[term]| term.as_pair().is_none())
}

/// The [`shapes`], `pairo` and `presento`, and the operators `constraint` and `noto`.
pub fn goals() -> Theory {
    shapes()
        .constraint("pairo", [Sort::term()], |[term]| term.as_pair().is_some())
        .constraint("presento", [Sort::term(), Sort::term()], |[present, term]| {
            term.subterms().any(|part| part == present)
        })
        .operator("constraint")
        .negation("noto")
}

/// `hash`, and `tie` terms over three noms, equal up to the names of bound noms.
pub fn nominal() -> Theory {
    let noms = [0, 1, 2].map(Term::unique);
    let [a, b, c] = &noms;
    let values = term!((,a ,b ,c 1 x (,a ,b) [tie ,a ,a] [tie ,a ,b] [tie ,c (,a ,c)]));
    Theory::new()
        .values(values.elements())
        .extension("tie", [Sort::constant(&noms), Sort::term()], |term| without_bound_names(term).0)
        .constraint("hash", [Sort::of(&noms), Sort::term()], |[nom, term]| {
            nom.as_unique().is_some() && term.subterms().all(|part| part != nom)
        })
}

/// Names each bound nom after how deeply binders nest inside its own, and gives that depth. So a
/// subterm has the same form wherever it is, and none with a bound nom loose in it equals a term.
fn without_bound_names(term: &Term) -> (Term, u32) {
    match term.view() {
        View::Pair(head, tail) => {
            let (head, tail) = (without_bound_names(head), without_bound_names(tail));
            (kanren_core::cons(head.0, tail.0), head.1.max(tail.1))
        }
        View::Extension(tag, args)
            if let [nom, body] = &args.to_vec().unwrap_or_default()[..]
                && tag.as_str() == "tie" =>
        {
            let (body, depth) = without_bound_names(body);
            let name = Term::unique(100 + depth);
            let body = body.rename(|atom| (atom == nom).then(|| name.clone()));
            (Term::extension(tag, [name, body]), depth + 1)
        }
        _ => (term.clone(), 0),
    }
}

/// The constraints of `kanren-fd`, on small signed integers.
pub fn finite_domains() -> Theory {
    let domains = [list(-3..=4), list(-3..=4), list(-3..=4), term!((-3 -1 0 2 4)), list(0..=3)];
    let int = || Sort::declared(-3..=4, "domfd", domains.clone()).finite();
    let ints = || Sort::list(int());
    let pair = || Sort::tuple([int(), int()]);
    let mut theory = Theory::new()
        .optimizers("minimizefd", "maximizefd", "labelfd")
        .values(list((-3..=4).map(Term::from).chain([term!(a)])).elements())
        .constraint("domfd", [int(), Sort::constant(&domains)], |[x, domain]| is_member(x, domain))
        .constraint("absfd", [int(), int()], on_ints(|[x, y]| x.abs() == y))
        .constraint("distinctfd", [ints()], |[items]| {
            integers(items)
                .is_some_and(|items| items.iter().enumerate().all(|(i, x)| !items[..i].contains(x)))
        })
        .constraint("elementfd", [int(), ints(), int()], |[index, items, value]| {
            let item = || integers(items)?.get(usize::try_from(index.as_int()?).ok()?).copied();
            item().is_some_and(|item| value.as_int() == Some(item))
        })
        .constraint(
            "tablefd",
            [pair(), Sort::constant([[[0, 1], [2, 2], [-1, 4], [0, 3], [1, 0]]])],
            |[row, rows]| rows.elements().any(|known| known == row),
        );
    let operators = term!((= < > <= >= ,{kanren_core::sym("=/=")}));
    let factors = Sort::constant([[2, 3], [2, -2], [-1, -1], [0, 4], [1, -1], [-3, 1]]);
    let sorts = [factors, pair(), Sort::constant(operators.elements()), int()];
    theory = theory.constraint("linearfd", sorts, |[factors, vars, operator, total]| {
        let sum = || Some(integers(factors)?.iter().zip(integers(vars)?).map(|(a, x)| a * x).sum());
        sum()
            .zip(total.as_int())
            .is_some_and(|(sum, total)| compare(&operator.to_string(), sum, total))
    });
    for operator in operators.elements().map(Term::to_string) {
        theory = theory.constraint(
            &format!("{operator}fd"),
            [int(), int()],
            on_ints(move |[x, y]| compare(&operator, x, y)),
        );
    }
    let functions: [(_, fn(_, _) -> _); _] = [
        ("plusfd", i64::checked_add),
        ("minusfd", i64::checked_sub),
        ("timesfd", i64::checked_mul),
        ("quotientfd", i64::checked_div),
        ("modulofd", |x, y| (x.checked_rem(y)? + y).checked_rem(y)),
        ("minfd", |x, y| Some(x.min(y))),
        ("maxfd", |x, y| Some(x.max(y))),
    ];
    functions.into_iter().fold(theory, |theory, (name, function)| {
        theory.constraint(
            name,
            [int(), int(), int()],
            on_ints(move |[x, y, z]| function(x, y) == Some(z)),
        )
    })
}

fn integers(items: &Term) -> Option<Vec<i64>> {
    items.to_vec()?.iter().map(Term::as_int).collect()
}

fn on_ints<const N: usize>(holds: impl Fn([i64; N]) -> bool) -> impl Fn(&[Term; N]) -> bool {
    move |args| integers(&list(args)).and_then(|args| args.try_into().ok()).is_some_and(&holds)
}

fn compare(operator: &str, x: i64, y: i64) -> bool {
    let sign = if x < y {
        '<'
    } else if x > y {
        '>'
    } else {
        '='
    };
    if operator == "=/=" { x != y } else { operator.contains(sign) }
}

fn is_member(x: &Term, domain: &Term) -> bool {
    match (x.as_int(), domain.view()) {
        (Some(x), View::Extension(_, bounds)) => {
            matches!(integers(bounds).as_deref(), Some(&[low, high]) if low <= x && x <= high)
        }
        (Some(_), View::Pair(..)) => domain.elements().any(|part| is_member(x, part)),
        (x, part) => matches!(part, View::Int(part) if x == Some(part)),
    }
}
