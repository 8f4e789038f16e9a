//! The constraints of the paper's sections 6 and 7, with `numbero` and `stringo`.

use kanren_core::{Kinds, Outcome, Reifier, Residual, Term, View};
use kanren_tree::{Sort, TreeResiduals};

use crate::{Store, Violation};

/// The relations that ask for a kind of atom. No two allow the same.
const TYPES: [&str; 4] = ["symbolo", "numbero", "stringo", "booleano"];

impl Violation {
    /// `=/=`, `absento`, `symbolo`, `numbero`, `stringo`, `not-pairo`, `booleano` and `listo`.
    pub fn standard() -> Self {
        let binary = Self::new().local_relation("=/=", 2).local_relation("absento", 2);
        let names = TYPES.into_iter().chain(["not-pairo", "listo"]);
        let system = names.fold(binary, |system, name| system.local_relation(name, 1));
        let system = with_kinds(Self { has_trees: true, ..system }).violated_if(is_excluded);
        with_printing(with_lists(with_booleans(with_types(system))))
    }
}

/// Tells other domains of the types. The predicates below do not rely on it.
fn with_kinds(system: Violation) -> Violation {
    let sorts = Sort::ALL.iter().map(|sort| (sort.constraint(), sort.kinds()));
    let types = sorts.chain([("booleano", Kinds::BOOL), ("not-pairo", !Kinds::PAIR)]);
    let system = types.fold(system, |system, (name, kinds)| {
        system.restricts(name, move |_, [term]| (term.clone(), kinds))
    });
    system.restricts("listo", |facts, [list]| {
        (facts.walk_to_end(list).clone(), Kinds::NIL | Kinds::PAIR)
    })
}

/// Some `=/=` or `absento` is violated.
fn is_excluded(facts: &Store<'_>) -> bool {
    facts.posted("=/=").any(|[left, right]| facts.same(left, right))
        || facts.posted("absento").any(|[absent, term]| facts.is_inside(absent, term))
}

/// The term cannot take this value.
fn rules_out(facts: &Store<'_>, term: &Term, value: Term) -> bool {
    facts.suppose(term, &value).is_none_or(|supposed| is_excluded(&supposed))
}

fn has_type(facts: &Store<'_>, types: &[&str], term: &Term) -> bool {
    types.iter().any(|name| facts.is_posted_on(name, term))
}

fn unbound<'a>(facts: &'a Store<'_>, term: &'a Term) -> Option<&'a Term> {
    Some(facts.walk(term)).filter(|term| term.as_unknown().is_some())
}

fn with_types(system: Violation) -> Violation {
    let wrong_value = |system: Violation, &sort: &Sort| {
        system.violated_if(move |facts| {
            facts
                .posted(sort.constraint())
                .any(|[term]| facts.is_bound_but_not(term, |value| Sort::of(value) == Some(sort)))
        })
    };
    let two_types = |system: Violation, position: usize| {
        system.violated_if(move |facts| {
            facts.posted(TYPES[position]).any(|[term]| has_type(facts, &TYPES[..position], term))
        })
    };
    (1..TYPES.len()).fold(Sort::ALL.iter().fold(system, wrong_value), two_types).violated_if(
        |facts| facts.posted("not-pairo").any(|[term]| facts.walk(term).as_pair().is_some()),
    )
}

fn with_booleans(system: Violation) -> Violation {
    let is_boolean = |term: &Term| matches!(term.view(), View::Bool(_));
    system
        .violated_if(move |facts| {
            facts.posted("booleano").any(|[term]| facts.is_bound_but_not(term, is_boolean))
        })
        .violated_if(|facts| {
            let mut open = facts.posted("booleano").filter_map(|[term]| unbound(facts, term));
            open.any(|term| {
                rules_out(facts, term, true.into()) && rules_out(facts, term, false.into())
            })
        })
        .with_cases(|facts| {
            let open = facts.posted("booleano").find_map(|[term]| unbound(facts, term))?;
            Some((open.clone(), vec![true.into(), false.into()]))
        })
}

fn with_lists(system: Violation) -> Violation {
    fn ends<'a>(facts: &'a Store<'_>) -> impl Iterator<Item = &'a Term> {
        facts.posted("listo").map(|[list]| facts.walk_to_end(list))
    }
    let must_be_empty = |facts: &Store<'_>, end: &Term| {
        end.as_unknown().is_some() && facts.is_posted_on("not-pairo", end)
    };
    system
        .violated_if(|facts| ends(facts).any(|end| facts.is_bound_but_not(end, Term::is_nil)))
        .violated_if(|facts| ends(facts).any(|end| has_type(facts, &TYPES, end)))
        .violated_if(move |facts| {
            ends(facts).any(|end| must_be_empty(facts, end) && rules_out(facts, end, Term::NIL))
        })
        // Every list has the empty list inside it.
        .violated_if(|facts| {
            ends(facts).any(|end| {
                facts.posted("absento").any(|[absent, term]| {
                    facts.walk(absent).is_nil() && facts.has_place(absent, term, end)
                })
            })
        })
        .with_cases(move |facts| {
            Some((ends(facts).find(|end| must_be_empty(facts, end))?.clone(), vec![Term::NIL]))
        })
}

fn with_printing(system: Violation) -> Violation {
    system
        .simplify("booleano", |facts, [term]| Some([unbound(facts, term)?.clone()]))
        .simplify("listo", |facts, [list]| Some([unbound(facts, facts.walk_to_end(list))?.clone()]))
        .simplify_together(
            &["=/=", "absento", "symbolo", "numbero", "stringo", "not-pairo"],
            residuals,
        )
}

fn residuals(facts: &Store<'_>, cx: &Reifier<Violation>) -> Outcome<Vec<Residual>> {
    let mut trees = TreeResiduals::new();
    facts.posted("=/=").for_each(|[left, right]| trees.differ(left.clone(), right.clone()));
    facts.posted("absento").for_each(|[absent, term]| trees.absent(absent.clone(), term.clone()));
    for &sort in Sort::ALL {
        facts.posted(sort.constraint()).for_each(|[term]| trees.sort(sort, term.clone()));
    }
    let atoms = facts.posted("not-pairo").filter_map(|[term]| unbound(facts, term));
    let atoms = atoms.filter(|term| cx.is_shown(term) && !has_type(facts, &TYPES, term));
    Ok(trees
        .finish(cx)?
        .into_iter()
        .chain(atoms.map(|term| Residual::new("not-pairo", [term])))
        .collect())
}
