//! Generated programs, as data.

use kanren_core::{
    Answer, Goal, Symbol, Term, Var, apply, conda, conde, conj, cons, eq, fresh, list,
    list_with_tail, post,
};

use crate::theory::Operator;

#[derive(Clone, Debug)]
pub(crate) enum Formula {
    Eq(Term, Term),
    Post(Symbol, Vec<Term>),
    Conde(Vec<Vec<Formula>>),
    Apply(Operator, Vec<Formula>),
    /// `pair` is `(head . tail)`, and the goals hold of those.
    Match {
        pair: Term,
        halves: [Var; 2],
        goals: Vec<Formula>,
    },
    Local(Box<Local>),
    /// This and the next two are only in the queries that laws derive, which the oracle never sees.
    Fresh(Vec<Var>, Vec<Formula>),
    Conda(Vec<Vec<Formula>>),
    /// An operator, its cost and its goals.
    Optimize(Symbol, Term, Vec<Formula>),
}

/// The goals hold for some value of a variable.
#[derive(Clone, Debug)]
pub(crate) struct Local {
    pub(crate) var: Var,
    /// A goal that no value but some of `values` satisfies.
    pub(crate) confinement: Formula,
    pub(crate) values: Vec<Term>,
    pub(crate) goals: Vec<Formula>,
}

impl Local {
    /// As it is written.
    pub(crate) fn written(&self) -> Formula {
        Formula::Fresh(
            vec![self.var],
            [std::slice::from_ref(&self.confinement), &self.goals].concat(),
        )
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) var: Var,
    pub(crate) is_visible: bool,
    /// The values that it is tried with.
    pub(crate) universe: Vec<Term>,
}

#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(crate) variables: Vec<Variable>,
    pub(crate) goals: Vec<Formula>,
    /// They start each answer, so that they keep their numbers in it.
    pub(crate) atoms: Vec<Term>,
    /// Decides how the laws rearrange the goals.
    pub(crate) shuffle: u64,
}

/// A `run*` form.
#[derive(Clone)]
pub(crate) struct Query {
    /// The variables whose values make an answer.
    pub(crate) visible: Vec<Var>,
    pub(crate) atoms: Vec<Term>,
    /// All variables, in the order in which they are made.
    pub(crate) vars: Vec<Var>,
    pub(crate) goals: Vec<Formula>,
}

impl Formula {
    /// That `target` is an instance of `answer`.
    pub(crate) fn of_answer(answer: &Answer, target: Term) -> Self {
        let posts = answer.constraints().iter().map(|c| Self::Post(c.name(), c.args().to_vec()));
        let goals: Vec<_> =
            [Self::Eq(target, answer.term().clone())].into_iter().chain(posts).collect();
        Self::Fresh(answer_vars(answer), goals)
    }

    /// A [`Formula::Match`] as it is written.
    pub(crate) fn matching(pair: &Term, [head, tail]: [Var; 2], goals: &[Self]) -> Self {
        Self::Fresh(vec![head, tail], [&[Self::Eq(pair.clone(), cons(head, tail))], goals].concat())
    }

    fn to_goal(&self) -> Goal {
        match self {
            Self::Eq(left, right) => eq(left, right),
            Self::Post(name, args) => post(*name, args),
            Self::Conde(clauses) => {
                conde(clauses.iter().map(|goals| goals.iter().map(Self::to_goal)))
            }
            Self::Apply(operator, goals) => {
                apply(operator.name, [Term::NIL; 0], conj(goals.iter().map(Self::to_goal)))
            }
            Self::Match { pair, halves, goals } => Self::matching(pair, *halves, goals).to_goal(),
            Self::Local(local) => local.written().to_goal(),
            Self::Conda(clauses) => {
                conda(clauses.iter().map(|goals| goals.iter().map(Self::to_goal)))
            }
            Self::Optimize(name, cost, goals) => {
                apply(*name, [cost], conj(goals.iter().map(Self::to_goal)))
            }
            Self::Fresh(vars, goals) => fresh(vars.clone(), goals.iter().map(Self::to_goal)),
        }
    }

    /// All terms in it, as one.
    pub(crate) fn terms(&self) -> Term {
        match self {
            Self::Eq(left, right) => (left, right).into(),
            Self::Post(_, args) => list(args),
            Self::Local(local) => local.written().terms(),
            Self::Conde(clauses) | Self::Conda(clauses) => {
                list(clauses.iter().flatten().map(Self::terms))
            }
            Self::Fresh(_, goals) | Self::Apply(_, goals) => list(goals.iter().map(Self::terms)),
            Self::Match { pair: term, goals, .. } | Self::Optimize(_, term, goals) => {
                cons(term, list(goals.iter().map(Self::terms)))
            }
        }
    }
}

pub(crate) fn answer_vars(answer: &Answer) -> Vec<Var> {
    let terms =
        answer.constraints().iter().flat_map(|constraint| constraint.args()).chain([answer.term()]);
    let vars: std::collections::BTreeSet<_> =
        terms.flat_map(Term::variables).filter_map(Term::as_var).collect();
    vars.into_iter().collect()
}

impl Variable {
    /// The goal that gives it each value of its universe.
    pub(crate) fn grounding(&self) -> Formula {
        Formula::Conde(
            self.universe
                .iter()
                .map(|value| vec![Formula::Eq(self.var.into(), value.clone())])
                .collect(),
        )
    }

    /// The same, with each pair made before its halves.
    pub(crate) fn gradual_grounding(&self) -> Formula {
        Formula::Conde(self.universe.iter().map(|value| vec![gradually(self.var, value)]).collect())
    }
}

fn gradually(var: Var, value: &Term) -> Formula {
    let Some((head, tail)) = value.as_pair() else { return Formula::Eq(var.into(), value.clone()) };
    let [a, d] = [Var::new(), Var::new()];
    Formula::Fresh(
        vec![a, d],
        vec![Formula::Eq(var.into(), cons(a, d)), gradually(d, tail), gradually(a, head)],
    )
}

impl Program {
    pub(crate) fn visible(&self) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(|variable| variable.is_visible)
    }

    /// A query on this program's variables.
    pub(crate) fn query(&self, goals: impl IntoIterator<Item = Formula>) -> Query {
        let (visible, hidden): (Vec<_>, Vec<_>) =
            self.variables.iter().partition(|variable| variable.is_visible);
        Query {
            visible: visible.iter().map(|variable| variable.var).collect(),
            vars: visible.iter().chain(&hidden).map(|variable| variable.var).collect(),
            atoms: self.atoms.clone(),
            goals: goals.into_iter().collect(),
        }
    }
}

impl Query {
    /// What each answer is an instance of, as in `run*`.
    pub(crate) fn term(&self) -> Term {
        match (&self.atoms[..], &self.visible[..]) {
            ([], [only]) => only.into(),
            (atoms, visible) => list_with_tail(atoms, visible),
        }
    }

    /// Whether the visible variables are made first, and in their own order.
    pub(crate) fn is_plain(&self) -> bool {
        self.vars.starts_with(&self.visible) && self.atoms.is_empty()
    }

    /// The same query with `variables` given each of their values at the end.
    pub(crate) fn grounded<'a>(&self, variables: impl IntoIterator<Item = &'a Variable>) -> Self {
        let mut query = self.clone();
        query.goals.extend(variables.into_iter().map(Variable::grounding));
        query
    }

    /// The same query with its variables made in order. The core makes each at its first use.
    pub(crate) fn with_birth_order(mut self) -> Self {
        let all = Var::new();
        self.goals.insert(0, Formula::Eq(all.into(), list(&self.vars)));
        self.vars.push(all);
        self
    }

    /// The term to solve for, and the goal.
    pub(crate) fn to_goal(&self) -> (Term, Goal) {
        let goals = self.goals.iter().map(Formula::to_goal);
        if self.is_plain() {
            return (self.term(), fresh(self.vars[self.visible.len()..].to_vec(), goals));
        }
        let result = Var::new();
        (result.into(), fresh(self.vars.clone(), goals.chain([eq(result, self.term())])))
    }
}
