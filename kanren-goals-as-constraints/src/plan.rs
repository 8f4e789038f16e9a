//! Relations that only take pairs apart and test what they find, compiled to be run directly.
//!
//! Such a relation, like an `absento` that a user has written, is called for every pair of every
//! term. To build a formula for each of those calls, simplify it and store it costs thirty times
//! what the tests themselves do. A plan has no unknowns of its own, so it needs none of that.

use kanren_core::{Context, Domain, Goal, GoalView, Kinds, Relation, Symbol, Term, Var};

use crate::{
    CONSTRAINT, NOTO,
    formula::{Kind, Test},
    library::Vocabulary,
    primitive::Type,
};

pub(crate) struct Plan {
    pub(crate) body: Node,
    /// For the parameters, and then for the halves of pairs.
    pub(crate) registers: usize,
    pub(crate) has_call: bool,
}

pub(crate) enum Node {
    All(Vec<Node>),
    Not(Box<Node>),
    Eq(Operand, Operand),
    Type(Operand, Kinds, Spelling),
    /// The subject is a pair, whose halves go in this register and the next, and the body holds.
    Match {
        subject: usize,
        halves: usize,
        body: Box<Node>,
    },
    /// Its arguments hold no more pairs than those of the plan, and fewer if it `shrinks`.
    Call {
        relation: Relation,
        args: Vec<Operand>,
        shrinks: bool,
    },
    /// Anything else. A call that depends on it is left to the simplifier.
    Other,
}

#[derive(Clone, Copy)]
pub(crate) enum Spelling {
    Own(Type),
    Foreign(Symbol),
}

pub(crate) enum Operand {
    Register(usize),
    Constant(Term),
}

struct Planner<'a, 'cx, D> {
    cx: &'a Context<'cx, D>,
    names: &'a Vocabulary,
    /// The variable of each register that is in scope.
    vars: Vec<Var>,
    /// The registers that the patterns around have taken apart.
    matched: Vec<usize>,
    registers: usize,
    has_call: bool,
}

impl Plan {
    pub(crate) fn new(
        cx: &Context<impl Domain>,
        names: &Vocabulary,
        relation: &Relation,
        body: &Goal,
    ) -> Self {
        let (vars, registers) = (relation.params().to_vec(), relation.arity());
        let mut planner =
            Planner { cx, names, vars, matched: Vec::new(), registers, has_call: false };
        let body = planner.nested(body, MAX_DEPTH).unwrap_or(Node::Other);
        Self { body, registers: planner.registers, has_call: planner.has_call }
    }
}

fn not(node: Node) -> Node {
    if let Node::Not(inner) = node { *inner } else { Node::Not(Box::new(node)) }
}

/// Plans are run by recursion, so they are kept shallow.
const MAX_DEPTH: usize = 32;

impl<D: Domain> Planner<'_, '_, D> {
    /// `None` is for [`Node::Other`]. The simplifier reports any error, if the goal is reached.
    fn nested(&mut self, goal: &Goal, depth: usize) -> Option<Node> {
        let depth = depth.checked_sub(1)?;
        let mut inner = |goal: &Goal| self.nested(goal, depth).unwrap_or(Node::Other);
        Some(match goal.view() {
            GoalView::Conj(goals) => Node::All(goals.iter().map(inner).collect()),
            GoalView::Disj(goals) => not(Node::All(goals.iter().map(inner).map(not).collect())),
            GoalView::Suspend(body) => inner(body),
            GoalView::Exist(vars, body) if vars.is_empty() => inner(body),
            GoalView::Apply(name, _, body) if name.as_str() == CONSTRAINT => inner(body),
            GoalView::Apply(name, _, body) if name.as_str() == NOTO => not(inner(body)),
            GoalView::Exist(vars, body) => self.matching(vars, body, depth)?,
            GoalView::Eq(left, right) => Node::Eq(self.operand(left)?, self.operand(right)?),
            GoalView::Post(name, args) => self.post(*name, args, depth)?,
            GoalView::Call(relation, args) if relation.arity() == args.len() => {
                self.call(relation, args)?
            }
            _ => return None,
        })
    }

    fn post(&mut self, name: Symbol, args: &[Term], depth: usize) -> Option<Node> {
        if let Some(builtin) = self.names.builtin(name) {
            let formula = builtin.formula(self.cx, args).ok()?;
            let Kind::Test(Test::Type(wanted), _) = *formula.kind() else { return None };
            let node = Node::Type(self.operand(&args[0])?, wanted.kinds(), Spelling::Own(wanted));
            return Some(if formula.is_positive { node } else { not(node) });
        }
        match (args, self.cx.kinds_of_type(name)) {
            _ if !self.cx.can_post(name) => {
                self.nested(&self.cx.expand(name, args, None).ok()?, depth)
            }
            ([term], Some(kinds)) => {
                Some(Node::Type(self.operand(term)?, kinds, Spelling::Foreign(name)))
            }
            ([left, right], _) if name == self.names.differ => {
                Some(not(Node::Eq(self.operand(left)?, self.operand(right)?)))
            }
            _ => None,
        }
    }

    /// `(fresh (head tail) (== subject (cons head tail)) goal ...)`.
    fn matching(&mut self, vars: &[Var], body: &Goal, depth: usize) -> Option<Node> {
        let (mut first, mut rest) = (body, Vec::new());
        while let GoalView::Conj(goals) = first.view() {
            rest.splice(..0, goals.get(1..)?);
            first = goals.first()?;
        }
        let GoalView::Eq(left, right) = first.view() else { return None };
        let (subject, pattern) =
            if left.as_pair().is_some() { (right, left) } else { (left, right) };
        let (head, tail) = pattern.as_pair()?;
        let halves = [head.as_var()?, tail.as_var()?];
        if (vars != halves && vars != [halves[1], halves[0]]) || halves.contains(&subject.as_var()?)
        {
            return None;
        }
        let Operand::Register(subject) = self.operand(subject)? else { return None };
        let register = self.vars.len();
        self.vars.extend(halves);
        self.matched.push(subject);
        self.registers = self.registers.max(self.vars.len());
        let goals = rest.into_iter().map(|goal| self.nested(goal, depth).unwrap_or(Node::Other));
        let body = Box::new(Node::All(goals.collect()));
        self.vars.truncate(register);
        self.matched.pop();
        Some(Node::Match { subject, halves: register, body })
    }

    /// Direct calls keep no lineage, so they must be ones that cannot go round in a cycle: they pass
    /// on each part of the arguments at most once, and no pair along with its halves.
    fn call(&mut self, relation: &Relation, args: &[Term]) -> Option<Node> {
        let args = args.iter().map(|arg| self.operand(arg)).collect::<Option<Vec<_>>>()?;
        let mut used = self.matched.clone();
        for arg in &args {
            match arg {
                Operand::Register(register) => used.push(*register),
                Operand::Constant(term) if Kinds::of(term).meets(Kinds::COMPOUND) => return None,
                Operand::Constant(_) => {}
            }
        }
        used.sort_unstable();
        self.has_call = true;
        let call =
            Node::Call { relation: relation.clone(), args, shrinks: !self.matched.is_empty() };
        used.windows(2).all(|pair| pair[0] != pair[1]).then_some(call)
    }

    fn operand(&self, term: &Term) -> Option<Operand> {
        match term.as_var() {
            Some(var) => self.vars.iter().rposition(|&known| known == var).map(Operand::Register),
            None => term.is_ground().then(|| Operand::Constant(term.clone())),
        }
    }
}
