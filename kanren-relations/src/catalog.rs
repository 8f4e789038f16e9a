//! The relations under the names that Scheme programs know them by.

use kanren_core::{Goal, Term};

use crate::{arithmetic as numbers, interpreters, lists};

/// A relation on terms, for a language that looks relations up by name.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    name: &'static str,
    arity: usize,
    goal: fn(&[Term]) -> Option<Goal>,
}

impl Entry {
    /// Its usual name, such as `*o`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The number of its arguments.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// The goal that it holds of `args`. A wrong number of them ends the search with an error.
    pub fn call(&self, args: &[Term]) -> Goal {
        (self.goal)(args).unwrap_or_else(|| {
            let (name, expected) = (self.name.to_owned(), self.arity.into());
            kanren_core::raise(kanren_core::Error::Arity { name, expected, found: args.len() })
        })
    }
}

macro_rules! entries {
    ($($name:literal => $($function:ident)::+($($arg:ident)*))*) => {
        [$(Entry {
            name: $name,
            arity: <[&str]>::len(&[$(stringify!($arg)),*]),
            goal: |args| if let [$($arg),*] = args { Some($($function)::+($($arg),*)) } else { None },
        }),*]
    };
}

/// Every relation of this crate whose arguments are all terms.
pub fn catalog() -> impl Iterator<Item = Entry> {
    let entries = entries! {
        "conso" => lists::conso(a b c)
        "caro" => lists::caro(a b)
        "cdro" => lists::cdro(a b)
        "nullo" => lists::nullo(a)
        "appendo" => lists::appendo(a b c)
        "membero" => lists::membero(a b)
        "rembero" => lists::rembero(a b c)
        "reverseo" => lists::reverseo(a b)
        "permuteo" => lists::permuteo(a b)
        "all-diffo" => lists::all_diffo(a)
        "alwayso" => lists::alwayso()
        "nevero" => lists::nevero()
        "poso" => numbers::poso(a)
        ">1o" => numbers::above_oneo(a)
        "pluso" => numbers::pluso(a b c)
        "minuso" => numbers::minuso(a b c)
        "*o" => numbers::mulo(a b c)
        "/o" => numbers::divo(a b c d)
        "<o" => numbers::lto(a b)
        "<=o" => numbers::leo(a b)
        "logo" => numbers::logo(a b c d)
        "expo" => numbers::expo(a b c)
        "eval-expo" => interpreters::eval_expo(a b c)
        "evalo" => interpreters::evalo(a b)
    }
    .into_iter();
    #[cfg(feature = "nominal")]
    let entries = entries.chain(entries! {
        "substo" => crate::nominal::substo(a b c d)
        "has-typeo" => crate::nominal::has_typeo(a b c)
        "proveo" => crate::nominal::proveo(a b)
    });
    entries
}
