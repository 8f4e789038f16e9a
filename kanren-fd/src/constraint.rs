//! The constraints by name, and how their arguments become variables and a propagator.

use std::{fmt, rc::Rc};

use kanren_core::{Arity, Error, Goal, Halt, Outcome, Symbol, Term, list, post, sym};

use crate::{
    propagator::Propagator,
    propagators::{
        global::{Element, Table},
        linear::Comparison,
        nonlinear::{Abs, Extreme, Modulo, Quotient, Times},
    },
    set::IntSet,
};

#[derive(Clone)]
pub struct Constraint {
    pub(crate) name: Symbol,
    pub(crate) arity: Arity,
    form: Form,
}

#[derive(Clone)]
enum Form {
    /// Any number of variables, then a domain.
    Member,
    /// The arguments with these coefficients, compared with zero.
    Sum(&'static [i128], Comparison),
    Linear,
    Distinct,
    Element,
    Table,
    /// Each argument is a variable of the propagator.
    Flat(Rc<dyn Propagator>),
}

/// What a constraint asks of its operands.
pub(crate) enum Demand {
    Member(IntSet),
    /// The sum of the operands with these coefficients, compared with zero.
    Linear(Vec<i128>, Comparison),
    Distinct,
    Other(Rc<dyn Propagator>),
}

impl Constraint {
    pub(crate) fn standard() -> impl Iterator<Item = Self> {
        let flat = |name, arity, propagator| (name, arity, Form::Flat(propagator));
        let comparisons = Comparison::ALL
            .map(|comparison| (comparison.constraint(), 2, Form::Sum(&[1, -1], comparison)));
        let others = [
            ("domfd", 2, Form::Member),
            ("plusfd", 3, Form::Sum(&[1, 1, -1], Comparison::Equal)),
            ("minusfd", 3, Form::Sum(&[1, -1, -1], Comparison::Equal)),
            ("linearfd", 4, Form::Linear),
            ("distinctfd", 1, Form::Distinct),
            ("all-difffd", 1, Form::Distinct),
            ("elementfd", 3, Form::Element),
            ("tablefd", 2, Form::Table),
            flat("timesfd", 3, Rc::new(Times)),
            flat("quotientfd", 3, Rc::new(Quotient)),
            flat("modulofd", 3, Rc::new(Modulo)),
            flat("absfd", 2, Rc::new(Abs)),
            flat("minfd", 3, Rc::new(Extreme(-1))),
            flat("maxfd", 3, Rc::new(Extreme(1))),
        ];
        let fixed = comparisons.into_iter().chain(others);
        let infd = Self { name: "infd".into(), arity: Arity::AtLeast(1), form: Form::Member };
        fixed
            .map(|(name, arity, form)| Self {
                name: name.into(),
                arity: Arity::Exactly(arity),
                form,
            })
            .chain([infd])
    }

    pub(crate) fn custom(name: &str, arity: Arity, propagator: Rc<dyn Propagator>) -> Self {
        Self { name: name.into(), arity, form: Form::Flat(propagator) }
    }

    pub(crate) fn error(&self, problem: impl fmt::Display) -> Halt {
        Error::constraint(self.name, problem).into()
    }

    /// The opposite of a comparison, a sum or a difference of integers.
    pub(crate) fn negated(&self, args: &[Term]) -> Option<Goal> {
        let Form::Sum(coefficients, comparison) = self.form else { return None };
        let coefficients: Term =
            coefficients.iter().map(|&c| Term::try_from(c).ok()).collect::<Option<_>>()?;
        Some(post(
            "linearfd",
            [coefficients, list(args), sym(comparison.opposite().operator()), 0.into()],
        ))
    }

    /// Whether all values in the domains of the walked `args` satisfy a membership, a comparison, a
    /// sum or a difference. For other constraints it is false.
    pub(crate) fn is_entailed(
        &self,
        args: &[Term],
        domain: impl Fn(&Term) -> Option<IntSet>,
    ) -> bool {
        match (&self.form, args.split_last()) {
            (Form::Member, Some((set, vars))) => IntSet::from_term(set).is_some_and(|set| {
                vars.iter()
                    .all(|var| domain(var).is_some_and(|own| own.difference(&set).is_empty()))
            }),
            (&Form::Sum(coefficients, comparison), _) => {
                let add = |(least, most), (arg, &sign): (&Term, &i128)| {
                    let (low, high) = domain(arg)?.bounds()?;
                    let (a, b) = (sign * i128::from(low), sign * i128::from(high));
                    Some((least + a.min(b), most + a.max(b)))
                };
                let bounds = args.iter().zip(coefficients).try_fold((0, 0), add);
                bounds.is_some_and(|bounds| comparison.holds_throughout(bounds))
            }
            _ => false,
        }
    }

    /// A part of the walked `args` that must be known before they can be [read](Self::read).
    pub(crate) fn unknown_shape<'a>(&self, args: &'a [Term]) -> Option<&'a Term> {
        let end = |list: &'a Term| {
            let mut elements = list.elements();
            elements.by_ref().for_each(drop);
            Some(elements.rest()).filter(|end| end.as_unknown().is_some())
        };
        let hole = |term: &'a Term| term.variables().next();
        match self.form {
            Form::Member => hole(args.last()?),
            Form::Linear => hole(&args[0]).or_else(|| end(&args[1])).or_else(|| hole(&args[2])),
            Form::Distinct => end(&args[0]),
            Form::Element => end(&args[1]),
            Form::Table => end(&args[0]).or_else(|| hole(&args[1])),
            Form::Sum(..) | Form::Flat(_) => None,
        }
    }

    /// The operands, each an integer or an unknown if the constraint is to hold, and the demand.
    pub(crate) fn read(&self, args: &[Term]) -> Outcome<(Vec<Term>, Demand)> {
        Ok(match &self.form {
            Form::Member => {
                let (vars, domain) = args.split_at(args.len() - 1);
                let set = IntSet::from_term(&domain[0]);
                let set = set.ok_or_else(|| {
                    self.error(format!(
                        "a domain is a list of integers or a range, not {}",
                        domain[0]
                    ))
                })?;
                (vars.to_vec(), Demand::Member(set))
            }
            Form::Sum(coefficients, comparison) => {
                (args.to_vec(), Demand::Linear(coefficients.to_vec(), *comparison))
            }
            Form::Linear => self.read_linear(args)?,
            Form::Distinct => (self.items(&args[0])?, Demand::Distinct),
            Form::Element => {
                let operands =
                    [vec![args[0].clone(), args[2].clone()], self.items(&args[1])?].concat();
                (operands, Demand::Other(Rc::new(Element)))
            }
            Form::Table => {
                let operands = self.items(&args[0])?;
                let rows = args[1].to_vec().ok_or_else(|| self.error("the rows must be a list"))?;
                let rows = rows.iter().map(|row| self.integers(row, operands.len(), "each row"));
                (operands.clone(), Demand::Other(Rc::new(Table(rows.collect::<Outcome<_>>()?))))
            }
            Form::Flat(propagator) => (args.to_vec(), Demand::Other(propagator.clone())),
        })
    }

    fn read_linear(&self, args: &[Term]) -> Outcome<(Vec<Term>, Demand)> {
        let mut operands = self.items(&args[1])?;
        let coefficients = self.integers(&args[0], operands.len(), "the coefficients")?;
        let is_named = |comparison: &Comparison| {
            args[2].as_symbol().is_some_and(|name| name.as_str() == comparison.operator())
        };
        let comparison = Comparison::ALL.into_iter().find(is_named).ok_or_else(|| {
            let operators =
                list(Comparison::ALL.map(|comparison| Symbol::new(comparison.operator())));
            self.error(format!("the comparison must be one of {operators}, not {}", args[2]))
        })?;
        operands.push(args[3].clone());
        Ok((
            operands,
            Demand::Linear(
                coefficients.into_iter().map(i128::from).chain([-1]).collect(),
                comparison,
            ),
        ))
    }

    /// The elements of a list, which a script may give as a `range` term.
    fn items(&self, term: &Term) -> Outcome<Vec<Term>> {
        const LONGEST_RANGE: u64 = 1 << 24;
        match crate::set::as_range(term) {
            Some((low, high)) if high.abs_diff(low) < LONGEST_RANGE => {
                Ok((low..=high).map(Term::from).collect())
            }
            Some(_) => Err(self.error(format!("{term} is too long to use as a list"))),
            None => term.to_vec().ok_or(Halt::Fail),
        }
    }

    fn integers(&self, term: &Term, count: usize, what: &str) -> Outcome<Vec<i64>> {
        let integers = self
            .items(term)
            .ok()
            .and_then(|items| items.iter().map(Term::as_int).collect::<Option<Vec<_>>>());
        let problem = || {
            self.error(format!(
                "{what} must be a list of one integer for each of {count} variables, not {term}"
            ))
        };
        integers.filter(|integers| integers.len() == count).ok_or_else(problem)
    }
}

impl fmt::Debug for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}
