//! Products, quotients, remainders, absolute values and extremes. The result is the last variable.

use kanren_core::{Halt, Outcome};

use super::{divide_down, divide_up};
use crate::propagator::{Event, Propagator, Status, Vars};

type Bounds = (i128, i128);

fn hull(bounds: impl IntoIterator<Item = Bounds>) -> Outcome<Bounds> {
    bounds.into_iter().reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).ok_or(Halt::Fail)
}

/// The extremes of an operation that is monotonic in each argument while the other is fixed.
fn corners(x: Bounds, y: Bounds, operation: impl Fn(i128, i128) -> Bounds) -> [Bounds; 4] {
    [operation(x.0, y.0), operation(x.0, y.1), operation(x.1, y.0), operation(x.1, y.1)]
}

/// The negative and the positive part of an interval, where it has them.
fn by_sign((low, high): Bounds) -> impl Iterator<Item = Bounds> {
    [(low, high.min(-1)), (low.max(1), high)].into_iter().filter(|(low, high)| low <= high)
}

fn restrict(
    vars: &mut Vars<'_>,
    position: usize,
    bounds: impl IntoIterator<Item = Bounds>,
) -> Outcome {
    let (low, high) = hull(bounds)?;
    vars.restrict(position, low, high)
}

pub(crate) struct Times;

impl Propagator for Times {
    fn propagate(&self, vars: &mut Vars<'_>) -> Outcome<Status> {
        restrict(vars, 2, corners(vars.bounds(0), vars.bounds(1), |x, y| (x * y, x * y)))?;
        if vars.is_same(0, 1) {
            vars.restrict(2, 0, i128::MAX)?;
            let (low, high) = vars.domain(2).bounds().unwrap_or_default();
            let least = if low > 0 { (low - 1).isqrt() + 1 } else { 0 };
            let roots = crate::IntSet::from(least..=high.isqrt());
            vars.intersect(0, &roots.union(&roots.negated()))?;
        }
        for (factor, other) in [(0, 1), (1, 0)] {
            if !vars.domain(2).contains(0) {
                vars.remove(factor, 0)?;
            } else if vars.domain(other).contains(0) {
                continue;
            }
            let divide = |z, y| (divide_up(z, y), divide_down(z, y));
            let product = vars.bounds(2);
            restrict(
                vars,
                factor,
                by_sign(vars.bounds(other)).flat_map(|y| corners(product, y, divide)),
            )?;
        }
        Ok(Status::Active)
    }

    fn event(&self) -> Event {
        Event::Bounds
    }
}

/// Rounds toward zero, as Scheme's `quotient` does.
pub(crate) struct Quotient;

impl Propagator for Quotient {
    fn propagate(&self, vars: &mut Vars<'_>) -> Outcome<Status> {
        vars.remove(1, 0)?;
        let (dividend, divisor) = (vars.bounds(0), vars.bounds(1));
        restrict(
            vars,
            2,
            by_sign(divisor).flat_map(|y| corners(dividend, y, |x, y| (x / y, x / y))),
        )?;
        // The remainder is smaller than the divisor, and has the sign of the dividend.
        let dividends = |z: i128, y: i128| {
            let (product, slack) = (z * y, y.abs() - 1);
            (
                product - if product > 0 { 0 } else { slack },
                product + if product < 0 { 0 } else { slack },
            )
        };
        let quotient = vars.bounds(2);
        restrict(vars, 0, by_sign(divisor).flat_map(|y| corners(quotient, y, dividends)))?;
        Ok(Status::Active)
    }

    fn event(&self) -> Event {
        Event::Bounds
    }
}

/// Has the sign of the divisor, as Scheme's `modulo` does.
pub(crate) struct Modulo;

impl Propagator for Modulo {
    fn propagate(&self, vars: &mut Vars<'_>) -> Outcome<Status> {
        vars.remove(1, 0)?;
        let (low, high) = vars.bounds(1);
        vars.restrict(2, (low + 1).min(0), (high - 1).max(0))?;
        match vars.bounds(2) {
            (low @ 1.., _) => vars.restrict(1, low + 1, i128::MAX)?,
            (_, high @ ..0) => vars.restrict(1, i128::MIN, high - 1)?,
            _ => {}
        }
        let Some(divisor) = vars.value(1).map(i128::from) else { return Ok(Status::Active) };
        let (low, high) = vars.bounds(0);
        if let base = divide_down(low, divisor) * divisor
            && base == divide_down(high, divisor) * divisor
        {
            vars.restrict(2, low - base, high - base)?;
        }
        if let Some(rest) = vars.value(2).map(i128::from) {
            vars.restrict(
                0,
                low + (rest - low).rem_euclid(divisor),
                high - (high - rest).rem_euclid(divisor),
            )?;
        }
        Ok(Status::Active)
    }

    fn event(&self) -> Event {
        Event::Bounds
    }
}

pub(crate) struct Abs;

impl Propagator for Abs {
    fn propagate(&self, vars: &mut Vars<'_>) -> Outcome<Status> {
        vars.restrict(1, 0, i128::MAX)?;
        for (target, source) in [(1, 0), (0, 1)] {
            vars.intersect(target, &vars.domain(source).union(&vars.domain(source).negated()))?;
        }
        Ok(Status::Active)
    }
}

/// The maximum if the sign is 1, and the minimum if it is -1.
pub(crate) struct Extreme(pub(crate) i128);

impl Propagator for Extreme {
    fn propagate(&self, vars: &mut Vars<'_>) -> Outcome<Status> {
        let orient = |(low, high): Bounds| if self.0 > 0 { (low, high) } else { (-high, -low) };
        let (x, y) = (orient(vars.bounds(0)), orient(vars.bounds(1)));
        restrict(vars, 2, [orient((x.0.max(y.0), x.1.max(y.1)))])?;
        let result = orient(vars.bounds(2));
        for (position, own, other) in [(0, x, y), (1, y, x)] {
            let low = if other.1 < result.0 { result.0 } else { own.0 };
            restrict(vars, position, [orient((low, result.1))])?;
        }
        Ok(Status::Active)
    }

    fn event(&self) -> Event {
        Event::Bounds
    }
}
