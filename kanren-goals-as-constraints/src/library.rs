//! The constraints that are written as goals.

use kanren_core::{Goal, Relation, Symbol, Term, conde, conj, cons, eq, fresh, relation, sym};

use crate::{
    NOTO, constraint, noto,
    primitive::{TYPEO, Type, typeo},
};

relation! {
    pub(crate) fn booleano(term) {
        constraint(conde!([eq(term, true)], [eq(term, false)]))
    }

    pub(crate) fn listo(term) {
        constraint(conde!([eq(term, ())], [fresh!(|head, tail| eq(term, cons(head, tail)), listo(tail))]))
    }

    pub(crate) fn presento(present, term) {
        constraint(conde! {
            [eq(term, present)],
            [fresh!(|head, tail| eq(term, cons(head, tail)), conde!([presento(present, head)], [presento(present, tail)]))],
        })
    }

    pub(crate) fn absento(absent, term) {
        constraint(conj([noto(eq(term, absent)), absent_inside(absent, term)]))
    }

    /// It is a negated pattern and not a `conde`, so that on a variable it only waits.
    fn absent_inside(absent, term) {
        noto(fresh!(|head, tail| eq(term, cons(head, tail)), noto(conj([absento(absent, head), absento(absent, tail)]))))
    }
}

fn relation_of(call: &Goal) -> Option<&Relation> {
    if let kanren_core::GoalView::Call(relation, _) = call.view() { Some(relation) } else { None }
}

pub(crate) fn is_absent_inside(relation: &Relation) -> bool {
    relation_of(&absent_inside((), ())) == Some(relation)
}

/// Whether posting the name of `relation` calls it, under any solver with this domain.
pub(crate) fn is_served(relation: &Relation) -> bool {
    [booleano(()), listo(()), presento((), ())]
        .iter()
        .any(|call| relation_of(call) == Some(relation))
}

/// The tree constraints that are served only if `GoalsTree` is linked.
pub(crate) const SORTS: [(&str, Type); 3] =
    [("symbolo", Type::Symbol), ("numbero", Type::Number), ("stringo", Type::String)];

/// One of those as a quoted goal, for a solver that does not serve it.
pub(crate) fn spelled_out(name: Symbol, args: &[Term]) -> Term {
    match SORTS.iter().find(|(sort, _)| *sort == name.as_str()) {
        Some(&(_, kind)) => (sym(TYPEO), &args[0], kind).into(),
        None => (sym(NOTO), cons(sym("=="), args)).into(),
    }
}

pub(crate) fn pairo(term: &Term) -> Goal {
    typeo(term, Type::Pair)
}
