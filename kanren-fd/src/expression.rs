//! Reads the terms that `+`, `-` and `*` build as a sum of multiples of variables.

use kanren_core::Term;

/// A term with its coefficient, for each part of the sum. Constants are parts too.
pub(crate) fn linear(expression: &Term) -> Result<Vec<(i64, Term)>, String> {
    let overflow = || "a coefficient does not fit in 64 bits".to_owned();
    let mut parts = Vec::new();
    let mut pending = vec![(1_i64, expression.clone())];
    while let Some((factor, term)) = pending.pop() {
        let items = term.to_vec().unwrap_or_default();
        let operator = items.first().and_then(Term::as_symbol).map(|name| name.as_str());
        let scaled = |by: i64, term: &Term| {
            Ok::<_, String>((factor.checked_mul(by).ok_or_else(overflow)?, term.clone()))
        };
        match (operator, items.get(1..).unwrap_or_default()) {
            (Some("+"), summands) => {
                pending.extend(summands.iter().rev().map(|summand| (factor, summand.clone())))
            }
            (Some("-"), [negated]) => pending.push(scaled(-1, negated)?),
            (Some("-"), [left, right]) => pending.extend([scaled(-1, right)?, scaled(1, left)?]),
            (Some("*"), [left, right]) => pending.push(match (left.as_int(), right.as_int()) {
                (Some(by), _) => scaled(by, right)?,
                (_, Some(by)) => scaled(by, left)?,
                _ => return Err(format!("{term} is not linear; use timesfd")),
            }),
            _ => parts.push((factor, term)),
        }
    }
    Ok(parts)
}
