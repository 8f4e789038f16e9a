//! Linear equations, inequalities and disequalities.

use std::rc::Rc;

use kanren_core::{Halt, Outcome};

use super::{divide_down, divide_up};
use crate::propagator::{Event, Propagator, Status, Vars};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    pub(crate) const ALL: [Self; 6] =
        [Self::Equal, Self::Unequal, Self::Less, Self::AtMost, Self::Greater, Self::AtLeast];

    /// The name of the binary constraint.
    pub(crate) fn constraint(self) -> &'static str {
        match self {
            Self::Equal => "=fd",
            Self::Unequal => "=/=fd",
            Self::Less => "<fd",
            Self::AtMost => "<=fd",
            Self::Greater => ">fd",
            Self::AtLeast => ">=fd",
        }
    }

    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
        }
    }

    /// Whether it holds between each number within these bounds and zero.
    pub(crate) fn holds_throughout(self, (least, most): (i128, i128)) -> bool {
        match self {
            Self::Equal => least == 0 && most == 0,
            Self::Unequal => least > 0 || most < 0,
            Self::Less => most < 0,
            Self::AtMost => most <= 0,
            Self::Greater => least > 0,
            Self::AtLeast => least >= 0,
        }
    }

    /// Its name in `linearfd`.
    pub(crate) fn operator(self) -> &'static str {
        self.constraint().trim_end_matches("fd")
    }
}

/// No sum of products and the constant may pass this, so that the arithmetic below cannot overflow.
pub(crate) const MAX_MAGNITUDE: i128 = i128::MAX / 4;

/// The propagator for `Σ coefficients[i] * vars[i]` compared with `constant`.
/// The variables are different, and no coefficient is zero.
pub(crate) fn propagator(
    mut coefficients: Vec<i128>,
    comparison: Comparison,
    constant: i128,
) -> Rc<dyn Propagator> {
    // Without the common divisor, `2x = 2y + 1` would be refuted one value at a time.
    let divisor =
        coefficients.iter().fold(0, |divisor, coefficient| gcd(divisor, coefficient.abs())).max(1);
    coefficients.iter_mut().for_each(|coefficient| *coefficient /= divisor);
    let exact = (constant % divisor == 0).then_some(constant / divisor);
    let (low, high) = match (comparison, exact, &coefficients[..]) {
        (Comparison::Unequal, None, _) => (-MAX_MAGNITUDE, MAX_MAGNITUDE),
        (Comparison::Unequal, Some(constant), [sign, other]) if sign + other == 0 => {
            return Rc::new(Apart(sign * constant));
        }
        (Comparison::Unequal, Some(constant), _) => {
            return Rc::new(Unequal { coefficients, constant });
        }
        (Comparison::Equal, Some(constant), [sign, other]) if sign + other == 0 => {
            return Rc::new(Offset(sign * constant));
        }
        (Comparison::Equal, ..) => (divide_up(constant, divisor), divide_down(constant, divisor)),
        (Comparison::Less, ..) => (-MAX_MAGNITUDE, divide_down(constant - 1, divisor)),
        (Comparison::AtMost, ..) => (-MAX_MAGNITUDE, divide_down(constant, divisor)),
        (Comparison::Greater, ..) => (divide_up(constant + 1, divisor), MAX_MAGNITUDE),
        (Comparison::AtLeast, ..) => (divide_up(constant, divisor), MAX_MAGNITUDE),
    };
    Rc::new(Between { coefficients, low, high })
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The sum is from `low` to `high`.
struct Between {
    coefficients: Vec<i128>,
    low: i128,
    high: i128,
}

impl Between {
    #[inline]
    fn product_bounds(&self, vars: &Vars<'_>, position: usize) -> (i128, i128) {
        let (coefficient, (low, high)) = (self.coefficients[position], vars.bounds(position));
        if coefficient > 0 {
            (coefficient * low, coefficient * high)
        } else {
            (coefficient * high, coefficient * low)
        }
    }
}

impl Propagator for Between {
    fn propagate(&self, vars: &mut Vars<'_>) -> Outcome<Status> {
        let products = (0..vars.count()).map(|position| self.product_bounds(vars, position));
        let (least, most) =
            products.fold((0, 0), |(least, most), (low, high)| (least + low, most + high));
        Halt::unless(least.max(self.low) <= most.min(self.high))?;
        if self.low <= least && most <= self.high {
            return Ok(Status::Entailed);
        }
        for (position, &coefficient) in self.coefficients.iter().enumerate() {
            let own = self.product_bounds(vars, position);
            let (low, high) = (self.low - (most - own.1), self.high - (least - own.0));
            if own.0 < low || high < own.1 {
                let (low, high) = if coefficient > 0 { (low, high) } else { (high, low) };
                vars.restrict(
                    position,
                    divide_up(low, coefficient),
                    divide_down(high, coefficient),
                )?;
            }
        }
        Ok(Status::Active)
    }

    fn event(&self) -> Event {
        Event::Bounds
    }
}

/// The sum is not `constant`.
struct Unequal {
    coefficients: Vec<i128>,
    constant: i128,
}

impl Propagator for Unequal {
    fn propagate(&self, vars: &mut Vars<'_>) -> Outcome<Status> {
        let (mut rest, mut open) = (self.constant, None);
        for (position, &coefficient) in self.coefficients.iter().enumerate() {
            match vars.value(position) {
                Some(value) => rest -= coefficient * i128::from(value),
                None if open.replace((position, coefficient)).is_some() => {
                    return Ok(Status::Active);
                }
                None => {}
            }
        }
        match open {
            Some((position, coefficient)) if rest % coefficient == 0 => {
                vars.remove(position, rest / coefficient)?
            }
            Some(_) => {}
            None => Halt::unless(rest != 0)?,
        }
        Ok(Status::Entailed)
    }

    fn event(&self) -> Event {
        Event::Fixed
    }
}

/// `x ≠ y + offset`, the commonest disequality.
struct Apart(i128);

impl Propagator for Apart {
    fn propagate(&self, vars: &mut Vars<'_>) -> Outcome<Status> {
        if let Some(x) = vars.value(0) {
            vars.remove(1, i128::from(x) - self.0)?;
        } else if let Some(y) = vars.value(1) {
            vars.remove(0, i128::from(y) + self.0)?;
        } else {
            return Ok(Status::Active);
        }
        Ok(Status::Entailed)
    }

    fn event(&self) -> Event {
        Event::Fixed
    }
}

/// `x = y + offset`, which passes on holes as well as bounds.
struct Offset(i128);

impl Propagator for Offset {
    fn propagate(&self, vars: &mut Vars<'_>) -> Outcome<Status> {
        vars.intersect(0, &vars.domain(1).shifted(self.0))?;
        vars.intersect(1, &vars.domain(0).shifted(-self.0))?;
        Status::entailed_if(vars.value(0).is_some())
    }
}
