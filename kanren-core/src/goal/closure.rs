//! Goals together with the values of their variables.

use super::{Goal, GoalView, Relation, Scope};
use crate::term::{Term, Var};

/// A goal as the search has reached it, for a domain to interpret.
/// See [`Names::goal_constraint`](crate::Names::goal_constraint).
#[derive(Clone, Debug)]
pub struct Closure {
    pub(crate) goal: Goal,
    /// Sorted. They hide the same variables in `outer`.
    pub(crate) values: Vec<(Var, Term)>,
    pub(crate) outer: Scope,
    pub(crate) relation: Option<Relation>,
}

impl Closure {
    pub(crate) fn new(goal: &Goal, scope: &Scope, relation: Option<Relation>) -> Self {
        Self { goal: goal.clone(), values: Vec::new(), outer: scope.clone(), relation }
    }

    /// The goal.
    pub fn goal(&self) -> &Goal {
        &self.goal
    }

    /// What a free variable stands for, of the goal or of any that its host closures return.
    pub fn value(&self, var: Var) -> Option<&Term> {
        let position = self.values.binary_search_by_key(&var, |&(var, _)| var);
        position.map_or_else(|_| self.outer.get(var), |position| Some(&self.values[position].1))
    }

    /// The values of all variables that the goal may use.
    pub fn values(&self) -> impl Iterator<Item = &Term> {
        self.values.iter().map(|(_, value)| value).chain(self.outer.values())
    }

    /// The relation whose whole body is the constraint on this goal, if there is one.
    /// Its parameters all have [values](Self::value).
    pub fn relation(&self) -> Option<&Relation> {
        self.relation.as_ref()
    }
}

impl Goal {
    /// The terms and the goals directly inside this goal.
    pub(crate) fn parts(&self) -> (Vec<&Term>, Vec<&Self>) {
        use GoalView as G;
        match self.view() {
            G::Eq(a, b) | G::EqUnchecked(a, b) | G::CopyTerm(a, b) => (vec![a, b], vec![]),
            G::Conj(goals) | G::Disj(goals) | G::DisjInOrder(goals) => {
                (vec![], goals.iter().collect())
            }
            G::Exist(_, goal) | G::Suspend(goal) => (vec![], vec![goal]),
            G::Call(_, args) | G::Facts(_, args) | G::Post(_, args) | G::Project(args, _) => {
                (args.iter().collect(), vec![])
            }
            G::Apply(_, args, goal) => (args.iter().collect(), vec![goal]),
            G::Ifa(clauses) | G::Ifu(clauses) => (vec![], clauses.iter().flatten().collect()),
            G::Unique(term) => (vec![term], vec![]),
            G::Satisfiable => (vec![], vec![]),
        }
    }

    /// The variables that are written in the goal, unless a host closure could use any others.
    pub(crate) fn mentioned(&self) -> Option<Vec<Var>> {
        let mut vars = Vec::new();
        let mut pending = vec![self];
        while let Some(goal) = pending.pop() {
            if matches!(goal.view(), GoalView::Project(..)) {
                return None;
            }
            let (terms, goals) = goal.parts();
            vars.extend(terms.into_iter().flat_map(Term::variables).filter_map(Term::as_var));
            pending.extend(goals);
        }
        Some(vars)
    }
}
