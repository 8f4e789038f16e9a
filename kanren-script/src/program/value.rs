//! What expressions evaluate to.

use std::{fmt, mem, rc::Rc};

use kanren_core::{Arity, Goal, Symbol, Term, View, cons, deeper, list};

use super::{Env, Lambda};
use crate::error::{Error, Result};

const LONGEST_RANGE: u64 = 1 << 24;

#[derive(Clone, Default)]
pub(crate) enum Value {
    #[default]
    Unspecified,
    /// All plain data, so that it passes to the solver without a copy.
    Term(Term),
    /// A pair with something in it that is no term, such as a list of goals.
    Pair(Rc<Pair>),
    /// A list of consecutive integers, from the first to the second, that is too long to build.
    Range(i64, i64),
    Goal(Goal),
    Closure(Rc<Lambda>, Env),
    Primitive(Rc<Primitive>),
}

pub(crate) struct Pair(Value, Value);

pub(crate) struct Primitive {
    pub(crate) name: Symbol,
    pub(crate) arity: Arity,
    pub(crate) action: Action,
}

type Function = dyn Fn(&[Value]) -> Result<Value>;

pub(crate) enum Action {
    Host(Box<Function>),
    /// Has no effects, and if it accepts a logic variable it does not look at it.
    Constructor(Box<Function>),
    Goal(GoalMaker),
    /// `apply`, which the evaluator runs itself so that its call is a tail call.
    Apply,
}

pub(crate) struct GoalMaker {
    /// How many of its arguments are terms. The others are goals.
    pub(crate) terms: usize,
    /// The term that it takes some value for, where that is not the usual one.
    pub(crate) coerce: fn(&Value) -> Option<Term>,
    pub(crate) make: Box<dyn Fn(Vec<Term>, Vec<Goal>) -> Goal>,
}

impl GoalMaker {
    pub(crate) fn call(&self, args: &[Value]) -> Result<Goal> {
        let (terms, goals) = args.split_at(self.terms.min(args.len()));
        let terms = terms.iter().map(|arg| (self.coerce)(arg).map_or_else(|| arg.to_term(), Ok));
        Ok((self.make)(
            terms.collect::<Result<_>>()?,
            goals.iter().map(Value::to_goal).collect::<Result<_>>()?,
        ))
    }
}

impl<T: Into<Term>> From<T> for Value {
    fn from(term: T) -> Self {
        Self::Term(term.into())
    }
}

impl Value {
    pub(crate) const NIL: Self = Self::Term(Term::NIL);

    /// The integers from `low` to `high`.
    pub(crate) fn range(low: i64, high: i64) -> Self {
        const SHORT: u64 = 64;
        if high < low || high.abs_diff(low) < SHORT {
            list(low..=high).into()
        } else {
            Self::Range(low, high)
        }
    }

    pub(crate) fn cons(head: Self, tail: Self) -> Self {
        match (head, tail) {
            (Self::Term(head), Self::Term(tail)) => cons(head, tail).into(),
            (head, tail) => Self::Pair(Rc::new(Pair(head, tail))),
        }
    }

    pub(crate) fn list(
        items: impl IntoIterator<Item = Self, IntoIter: DoubleEndedIterator>,
        tail: Self,
    ) -> Self {
        items.into_iter().rfold(tail, |tail, head| Self::cons(head, tail))
    }

    pub(crate) fn proper(
        items: impl IntoIterator<Item = Self, IntoIter: DoubleEndedIterator>,
    ) -> Self {
        Self::list(items, Self::NIL)
    }

    pub(crate) fn as_pair(&self) -> Option<(Self, Self)> {
        match self {
            Self::Term(term) => term.as_pair().map(|(head, tail)| (head.into(), tail.into())),
            Self::Pair(pair) => Some((pair.0.clone(), pair.1.clone())),
            &Self::Range(low, high) => Some((low.into(), Self::range(low + 1, high))),
            _ => None,
        }
    }

    pub(crate) fn view(&self) -> Option<View<'_>> {
        if let Self::Term(term) = self { Some(term.view()) } else { None }
    }

    pub(crate) fn is_nil(&self) -> bool {
        matches!(self.view(), Some(View::Nil))
    }

    fn is_vast(&self) -> bool {
        matches!(*self, Self::Range(low, high) if high.abs_diff(low) >= LONGEST_RANGE)
    }

    pub(crate) fn is_true(&self) -> bool {
        !matches!(self.view(), Some(View::Bool(false)))
    }

    /// An error that says this is not `what` was needed.
    pub(crate) fn is_not(&self, what: &str) -> Error {
        Error::new(format!("expected {what}, but got {}", Abridged(self)))
    }

    pub(crate) fn to_term(&self) -> Result<Term> {
        match *self {
            Self::Term(ref term) => Ok(term.clone()),
            Self::Range(low, high) if !self.is_vast() => Ok(list(low..=high)),
            Self::Range(..) => Err(Error::new(format!(
                "a range of over {LONGEST_RANGE} integers cannot be made a list"
            ))),
            // It may hold nothing worse than a range.
            Self::Pair(ref pair) => deeper(|| Ok(cons(pair.0.to_term()?, pair.1.to_term()?))),
            _ => Err(self.is_not("a term")),
        }
    }

    pub(crate) fn to_goal(&self) -> Result<Goal> {
        if let Self::Goal(goal) = self { Ok(goal.clone()) } else { Err(self.is_not("a goal")) }
    }

    pub(crate) fn to_int(&self) -> Result<i64> {
        if let Some(View::Int(value)) = self.view() {
            Ok(value)
        } else {
            Err(self.is_not("an integer"))
        }
    }

    pub(crate) fn to_str(&self) -> Result<&str> {
        if let Some(View::Str(text)) = self.view() {
            Ok(text)
        } else {
            Err(self.is_not("a string"))
        }
    }

    pub(crate) fn to_count(&self) -> Result<usize> {
        usize::try_from(self.to_int()?).map_err(|_| self.is_not("an integer that is not negative"))
    }

    pub(crate) fn to_vec(&self) -> Result<Vec<Self>> {
        let mut items = Vec::new();
        let mut rest = self.clone();
        while let Some((head, tail)) = rest.as_pair() {
            items.push(head);
            rest = if let Self::Range(..) = tail { tail.to_term()?.into() } else { tail };
        }
        if rest.is_nil() { Ok(items) } else { Err(self.is_not("a list")) }
    }

    /// Scheme's `eqv?`. Strings cannot change, so equal ones count as the same.
    pub(crate) fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Term(a), Self::Term(b)) => match (a.as_pair(), b.as_pair()) {
                (Some((a, _)), Some((b, _))) => std::ptr::eq(a, b),
                _ => a == b,
            },
            (Self::Pair(a), Self::Pair(b)) => Rc::ptr_eq(a, b),
            (Self::Range(..), Self::Range(..)) => self.equals(other),
            _ => self.as_pair().is_none() && self.equals(other),
        }
    }

    /// Scheme's `equal?`.
    pub(crate) fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unspecified, Self::Unspecified) => true,
            (Self::Term(a), Self::Term(b)) => a == b,
            (Self::Range(a, b), Self::Range(c, d)) => (a, b) == (c, d),
            (Self::Goal(a), Self::Goal(b)) => std::ptr::eq(a.view(), b.view()),
            (Self::Closure(a, a_env), Self::Closure(b, b_env)) => {
                Rc::ptr_eq(a, b) && a_env.is(b_env)
            }
            (Self::Primitive(a), Self::Primitive(b)) => Rc::ptr_eq(a, b),
            _ => self
                .as_pair()
                .zip(other.as_pair())
                .is_some_and(|(a, b)| deeper(|| a.0.equals(&b.0) && a.1.equals(&b.1))),
        }
    }
}

impl Drop for Pair {
    fn drop(&mut self) {
        deeper(|| drop((mem::take(&mut self.0), mem::take(&mut self.1))));
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unspecified => f.write_str("#<void>"),
            Self::Term(term) => term.fmt(f),
            Self::Goal(_) => f.write_str("#<goal>"),
            Self::Closure(lambda, _) => match lambda.name {
                Some(name) => write!(f, "#<procedure {name}>"),
                None => f.write_str("#<procedure>"),
            },
            Self::Primitive(primitive) => write!(f, "#<procedure {}>", primitive.name),
            Self::Range(low, high) if self.is_vast() => write!(f, "(range {low} {high})"),
            Self::Pair(_) | Self::Range(..) => {
                let (mut rest, mut separator) = (self.clone(), '(');
                while let Some((head, tail)) = rest.as_pair().filter(|_| !rest.is_vast()) {
                    deeper(|| write!(f, "{separator}{head}"))?;
                    (rest, separator) = (tail, ' ');
                }
                if rest.is_nil() { f.write_str(")") } else { write!(f, " . {rest})") }
            }
        }
    }
}

/// The beginning of a value, for a message.
struct Abridged<'a>(&'a Value);

impl fmt::Display for Abridged<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        struct Capped(String);
        impl fmt::Write for Capped {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.extend(text.chars().take(200));
                if self.0.len() < 200 { Ok(()) } else { Err(fmt::Error) }
            }
        }
        if let Some(View::Var(_)) = self.0.view() {
            return f.write_str("a logic variable");
        }
        let mut text = Capped(String::new());
        let is_whole = fmt::write(&mut text, format_args!("{}", self.0)).is_ok();
        write!(f, "{}{}", text.0, if is_whole { "" } else { " ..." })
    }
}
