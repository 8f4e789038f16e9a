//! The description of a constraint system.

use std::{fmt, rc::Rc};

use kanren_core::{Kinds, Outcome, Reifier, Residual, Symbol, Term};

use crate::facts::Store;

/// Which constraints the predicates see after a change. Both modes give the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// All that were ever posted, as in the paper.
    Exhaustive,
    /// Those that are connected to the change through unbound unknowns. All constraints of
    /// relations that are not [local](Violation::local_relation) count as connected to each other.
    #[default]
    Incremental,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Relation {
    pub(crate) name: Symbol,
    pub(crate) arity: usize,
    pub(crate) is_local: bool,
}

type Predicate = dyn Fn(&Store<'_>) -> bool;
type Cases = dyn Fn(&Store<'_>) -> Option<(Term, Vec<Term>)>;
type Restriction = dyn Fn(&Store<'_>) -> Vec<(Term, Kinds)>;
type Rule = dyn Fn(&Store<'_>, &Reifier<Violation>) -> Outcome<Vec<Residual>>;

/// A constraint system, and the domain that serves its relations.
///
/// ```
/// use kanren_core::{Solver, conj};
/// use kanren_violation::{Mode, Violation, booleano, symbolo};
///
/// let solver = Solver::new(Violation::standard().with_mode(Mode::Exhaustive))?;
/// assert_eq!(solver.run(|q| conj([booleano(q), symbolo(q)])).into_vec()?.len(), 0);
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Violation {
    pub(crate) mode: Mode,
    pub(crate) relations: Vec<Relation>,
    pub(crate) predicates: Vec<Rc<Predicate>>,
    pub(crate) cases: Vec<Rc<Cases>>,
    pub(crate) restrictions: Vec<Rc<Restriction>>,
    /// Whether its `=/=` and `absento` are the standard ones.
    pub(crate) has_trees: bool,
    pub(crate) rules: Vec<Rc<Rule>>,
    /// The relations that some rule prints.
    pub(crate) simplified: Vec<Symbol>,
}

impl Violation {
    /// A system with `==` alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the mode of checking.
    pub fn with_mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// Adds a relation. Its constraints may conflict even when they share no variable, as two
    /// colours for one constant do.
    pub fn relation(mut self, name: &str, arity: usize) -> Self {
        self.relations.push(Relation { name: name.into(), arity, is_local: false });
        self
    }

    /// Adds a relation whose constraints are violated only alone, or together with others that
    /// share unbound variables with them. Most are so, and [`Mode::Incremental`] gains only on these.
    pub fn local_relation(mut self, name: &str, arity: usize) -> Self {
        self.relations.push(Relation { name: name.into(), arity, is_local: true });
        self
    }

    /// Adds a predicate. A branch fails as soon as any predicate is true of it.
    ///
    /// It must stay true when constraints or bindings are added, and not depend on their order.
    pub fn violated_if(mut self, predicate: impl Fn(&Store<'_>) -> bool + 'static) -> Self {
        self.predicates.push(Rc::new(predicate));
        self
    }

    /// Adds a way to find an unbound term that has only a few possible values, with those values.
    ///
    /// No fixed set of predicates sees every conflict among such terms, so before each answer
    /// they are tried until one choice for all of them violates nothing.
    pub fn with_cases(
        mut self,
        find: impl Fn(&Store<'_>) -> Option<(Term, Vec<Term>)> + 'static,
    ) -> Self {
        self.cases.push(Rc::new(find));
        self
    }

    /// Adds a rule that gives, for a constraint of the relation `name`, a term and the kinds that
    /// the constraint limits it to. Other domains then [know that](kanren_core::Context::restrict).
    pub fn restricts<const N: usize>(
        mut self,
        name: &str,
        rule: impl Fn(&Store<'_>, &[Term; N]) -> (Term, Kinds) + 'static,
    ) -> Self {
        let name = Symbol::new(name);
        self.restrictions.push(Rc::new(move |facts| {
            facts.posted(name.as_str()).map(|args| rule(facts, args)).collect()
        }));
        self
    }

    /// Adds a rule for printing the relation `name`. It gives the arguments of an equivalent,
    /// simpler constraint, or `None` if the constraint is satisfied.
    ///
    /// Without a rule, an answer shows each constraint that is connected to its term, once,
    /// unless it is local and ground.
    pub fn simplify<const N: usize>(
        self,
        name: &str,
        rule: impl Fn(&Store<'_>, &[Term; N]) -> Option<[Term; N]> + 'static,
    ) -> Self {
        let symbol = Symbol::new(name);
        self.simplify_together(&[name], move |facts, _| {
            let simpler = facts.posted(symbol.as_str()).filter_map(|args| rule(facts, args));
            Ok(simpler.map(|args| Residual::new(symbol, args)).collect())
        })
    }

    /// Adds a rule that gives the residual constraints of several relations at once.
    pub fn simplify_together(
        mut self,
        names: &[&str],
        rule: impl Fn(&Store<'_>, &Reifier<Self>) -> Outcome<Vec<Residual>> + 'static,
    ) -> Self {
        self.simplified.extend(names.iter().copied().map(Symbol::new));
        self.rules.push(Rc::new(rule));
        self
    }
}

impl fmt::Debug for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Violation")
            .field("mode", &self.mode)
            .field("relations", &self.relations)
            .finish_non_exhaustive()
    }
}
