//! Rust's notation for values, with logic variables in it.

/// A term in Rust's notation for values, as a `Result<Term, Error>`. Its fields hold patterns.
///
/// ```
/// use kanren_core::{Solver, eq};
/// use kanren_serde::{from_answer, pattern};
///
/// #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
/// #[serde(rename_all = "kebab-case")]
/// enum Shape {
///     RoundedBox { width: u32, height: u32 },
/// }
///
/// let side = kanren_core::Var::new();
/// let square = pattern!(Shape::RoundedBox { width: side, height: side })?;
/// assert_eq!(square.to_string(), format!("(rounded-box width {side} height {side})"));
///
/// let goal = eq(&square, pattern!(Shape::RoundedBox { width: 3, height: side })?);
/// let answer = Solver::default().solve(square, &goal).next().unwrap()?;
/// assert_eq!(from_answer::<Shape>(&answer)?, Shape::RoundedBox { width: 3, height: 3 });
/// # Ok::<(), kanren_core::Error>(())
/// ```
///
/// | pattern | stands for |
/// |---|---|
/// | `name` | that Rust variable: a `Var`, a `Term`, or whatever converts to one |
/// | `{ expression }` | likewise |
/// | `1`, `"text"`, `= expression` | the [term](crate::to_term) for that Rust value |
/// | `E::A`, `E::B(p, q)`, `S { x: p, y }` | a variant or struct; `Box` and its kin are not written |
/// | `Some(p)`, `None`, `Ok(p)`, `Err(p)` | the same, for the standard enums |
/// | `(p, q)`, `[p, q]`, `[p, rest @ ..]` | a tuple or sequence |
/// | `_`, `[p, ..]` | anything; only in [`eq_data!`](crate::eq_data!) and [`match_data!`](crate::match_data!) |
///
/// The compiler checks each constructor, and that all its fields are given; there is no `..` for
/// fields. It does not check a pattern against the type of the field that holds it. Name a generic
/// type through an alias, such as `type Numbers = Tree<i64>`.
///
/// ```compile_fail,E0560
/// #[derive(serde::Serialize)]
/// struct Point { x: i32 }
///
/// kanren_serde::pattern!(Point { z: 1 });
/// ```
///
/// # Unusual fields
///
/// A pattern has the layout that the type's own `Serialize` gives to a sample value, so renaming
/// and all four kinds of tagging work. The sample's fields come from their `Deserialize`.
///
/// | field | write |
/// |---|---|
/// | has no `Deserialize`, or one that is hard to please, as `IpAddr` does | `field: p @ sample` |
/// | has `skip`, `flatten` or `serialize_with`, or is in an internally tagged newtype variant | `field = value`; it cannot hold a pattern |
/// | has `skip_serializing_if` | a variable or `_` matches always, and `field = None` the skipped value, which `field: None` does not |
///
/// In a struct with a flattened field, a skipped field has no place, and only `= value` matches it.
///
/// # Errors
/// [`ErrorKind::Pattern`](crate::ErrorKind::Pattern), with the field as its path, if a field needs
/// one of the first two forms.
#[macro_export]
macro_rules! pattern {
    ($($pattern:tt)+) => { $crate::__pattern!([] $($pattern)+) };
}

/// The goal that a term unifies with a [`pattern!`], whose names are variables already in scope.
///
/// An error in the pattern ends the search when it reaches the goal.
///
/// ```
/// use kanren_core::Solver;
/// use kanren_serde::{eq_data, to_term};
///
/// let readings = to_term(&[None, Some(7), Some(8)])?;
/// let mut answers = Solver::default().run(|second| eq_data!(readings, [_, Some(second), ..]));
/// assert_eq!(answers.next().unwrap()?.to_string(), "7");
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[macro_export]
macro_rules! eq_data {
    ($subject:expr, $($pattern:tt)+) => {{
        #[allow(unused_mut)]
        let mut vars = ::std::vec::Vec::new();
        let pattern = $crate::__pattern!([vars] $($pattern)+);
        let subject = $crate::__private::Term::from(&$subject);
        $crate::__private::exist(vars, $crate::__private::equate(&subject, pattern))
    }};
}

/// Tries every clause whose [`pattern!`] unifies with a term, as [`matche!`](kanren_core::matche!)
/// does. Match several terms at once as a tuple.
///
/// As in Rust's `match`, a name in a pattern is a new variable of its clause. Unlike there, it may
/// repeat. Write `{ name }` for a variable that is already in scope. An error in a pattern ends the
/// search when it reaches the clause.
///
/// ```
/// use kanren_core::{Solver, relation};
/// use kanren_serde::{match_data, to_term};
///
/// relation! {
///     fn successo(results, value) {
///         match_data! { results;
///             [Ok({ value }), ..] => [],
///             [_, rest @ ..] => [successo(rest, value)],
///         }
///     }
/// }
///
/// let results = to_term(&[Ok(1), Err("no"), Ok(3)])?;
/// let answers = Solver::default().run(|value| successo(results, value));
/// assert_eq!(answers.printed()?, ["1", "3"]);
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[macro_export]
macro_rules! match_data {
    ($subject:expr; $($clauses:tt)+) => {{
        let subject = $crate::__private::Term::from(&$subject);
        $crate::__data_clauses!(subject [] $($clauses)+)
    }};
    ($($other:tt)*) => {
        compile_error!("write a match as `value; pattern => [goal, ...], pattern => [goal, ...]`")
    };
}
