//! The constraints that the domain serves by name.
//!
//! `listo` and `presento` could be recursive relations, as they are in the paper. But no amount of
//! unfolding shows that a list cannot lack `()`. So they are tests of the formula language, which
//! the search for a witness can decide.

use kanren_core::{
    Context, Domain, Error, Goal, Relation, Symbol, Term, conde, cons, eq, relation, sym,
};

use crate::{
    NOTO, constraint,
    formula::{Formula, Test},
    primitive::{TYPEO, Type},
};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Builtin {
    Typeo,
    Pairo,
    NotPairo,
    Listo,
    Presento,
}

impl Builtin {
    pub(crate) const ALL: [Self; 5] =
        [Self::Typeo, Self::Pairo, Self::NotPairo, Self::Listo, Self::Presento];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Typeo => TYPEO,
            Self::Pairo => "pairo",
            Self::NotPairo => "not-pairo",
            Self::Listo => "listo",
            Self::Presento => "presento",
        }
    }

    pub(crate) fn arity(self) -> usize {
        1 + usize::from(matches!(self, Self::Typeo | Self::Presento))
    }

    pub(crate) fn formula(
        self,
        cx: &Context<impl Domain>,
        args: &[Term],
    ) -> Result<Formula, Error> {
        kanren_core::Arity::Exactly(self.arity()).check(self.name(), args.len())?;
        Ok(match self {
            Self::Typeo => {
                let problem = "the type must be symbol, number, string or pair";
                let wanted = Type::from_term(&cx.walk(&args[1]));
                let wanted = wanted.ok_or_else(|| Error::constraint(TYPEO, problem))?;
                Formula::test(Test::Type(wanted), &args[..1])
            }
            Self::Pairo => Formula::test(Test::Type(Type::Pair), args),
            Self::NotPairo => Formula::test(Test::Type(Type::Pair), args).negated(),
            Self::Listo => Formula::test(Test::List { expansions: 0 }, args),
            Self::Presento => Formula::test(Test::Inside, args),
        })
    }
}

/// The names that the domain looks for in goals, interned once.
pub(crate) struct Vocabulary {
    pub(crate) differ: Symbol,
    pub(crate) absento: Symbol,
    builtins: [(Symbol, Builtin); Builtin::ALL.len()],
}

impl Vocabulary {
    pub(crate) fn new() -> Self {
        let builtins = Builtin::ALL.map(|builtin| (builtin.name().into(), builtin));
        Self { differ: "=/=".into(), absento: "absento".into(), builtins }
    }

    pub(crate) fn builtin(&self, name: Symbol) -> Option<Builtin> {
        self.builtins.iter().find(|(known, _)| *known == name).map(|&(_, builtin)| builtin)
    }
}

impl Test {
    /// The name and the arguments of the constraint that posts it.
    pub(crate) fn written(self, args: &[Term]) -> (Symbol, Vec<Term>) {
        match self {
            Self::Type(wanted) => (TYPEO.into(), vec![args[0].clone(), wanted.into()]),
            Self::List { .. } => (Builtin::Listo.name().into(), args.to_vec()),
            Self::Inside => (Builtin::Presento.name().into(), args.to_vec()),
        }
    }
}

relation! {
    pub(crate) fn booleano(term) {
        constraint(conde!([eq(term, true)], [eq(term, false)]))
    }
}

/// Whether posting the name of `relation` calls it, under any solver with this domain.
pub(crate) fn is_served(relation: &Relation) -> bool {
    let call: Goal = booleano(());
    matches!(call.view(), kanren_core::GoalView::Call(known, _) if known == relation)
}

/// The tree constraints that are served only if `GoalsTree` is linked.
pub(crate) const SORTS: [(&str, Type); 3] =
    [("symbolo", Type::Symbol), ("numbero", Type::Number), ("stringo", Type::String)];

/// One of those as a quoted goal, for a solver that does not serve it.
pub(crate) fn spelled_out(name: Symbol, args: &[Term]) -> Term {
    let negation = |name| (sym(NOTO), cons(sym(name), args)).into();
    match SORTS.iter().find(|(sort, _)| *sort == name.as_str()) {
        Some(&(_, kind)) => (sym(TYPEO), &args[0], kind).into(),
        None if name.as_str() == "absento" => negation(Builtin::Presento.name()),
        None => negation("=="),
    }
}
