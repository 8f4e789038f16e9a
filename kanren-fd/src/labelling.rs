//! The orders of labelling, and their names.

use kanren_core::{Error, Term, View, list, sym};

/// Which variable to label next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariableOrder {
    /// The first that has no value: `leftmost` in scripts.
    #[default]
    Leftmost,
    /// The first of those with the fewest values: `first-fail` or `ff`.
    FirstFail,
}

/// Which values to try first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueOrder {
    /// The least: `up` in scripts.
    #[default]
    Up,
    /// The greatest: `down`.
    Down,
    /// The lower half: `bisect`.
    Bisect,
    /// The upper half: `bisect-down`.
    BisectDown,
}

/// How to label. The default is the leftmost variable, from its least value up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Labelling {
    pub(crate) variables: VariableOrder,
    pub(crate) values: ValueOrder,
}

const VALUE_ORDERS: [(&str, ValueOrder); 4] = [
    ("up", ValueOrder::Up),
    ("down", ValueOrder::Down),
    ("bisect", ValueOrder::Bisect),
    ("bisect-down", ValueOrder::BisectDown),
];

impl Labelling {
    /// Combines the two orders.
    pub const fn new(variables: VariableOrder, values: ValueOrder) -> Self {
        Self { variables, values }
    }

    fn with_option(self, option: &str) -> Result<Self, Error> {
        match (option, VALUE_ORDERS.iter().find(|(name, _)| *name == option)) {
            (_, Some(&(_, values))) => Ok(Self { values, ..self }),
            ("leftmost", _) => Ok(Self { variables: VariableOrder::Leftmost, ..self }),
            ("first-fail" | "ff", _) => Ok(Self { variables: VariableOrder::FirstFail, ..self }),
            _ => Err(misuse(format!(
                "`{option}` is not one of leftmost, first-fail, up, down, bisect and bisect-down"
            ))),
        }
    }

    /// `options` is walked at every depth.
    pub(crate) fn from_term(options: &Term) -> Result<Self, Error> {
        let mut elements = options.elements();
        let labelling =
            elements.by_ref().try_fold(Self::default(), |labelling, option| match option.view() {
                View::Symbol(name) => labelling.with_option(name.as_str()),
                _ => labelling.with_option(&option.to_string()),
            });
        if labelling.is_ok() && !elements.rest().is_nil() {
            Err(misuse("the options must be a list"))
        } else {
            labelling
        }
    }
}

/// Reads the names that scripts use, separated by commas, as in `first-fail,down`.
impl std::str::FromStr for Labelling {
    type Err = Error;

    fn from_str(options: &str) -> Result<Self, Error> {
        options.split(',').try_fold(Self::default(), Self::with_option)
    }
}

/// The list of options that `labelfd` takes.
impl From<Labelling> for Term {
    fn from(labelling: Labelling) -> Self {
        let variables = (labelling.variables == VariableOrder::FirstFail).then_some("ff");
        let values = VALUE_ORDERS[1..]
            .iter()
            .find(|(_, order)| *order == labelling.values)
            .map(|(name, _)| *name);
        list(variables.into_iter().chain(values).map(sym))
    }
}

pub(crate) fn misuse(problem: impl std::fmt::Display) -> Error {
    Error::constraint("labelfd", problem)
}
