//! Translates a goal to code.

use std::rc::Rc;

use super::{
    choice::{Choice, Opening},
    code::{Code, Late, Op, PostGoal, Site},
    library::Library,
    pattern::{Label, Order, Pattern},
    slots::Slots,
};
use crate::{
    domain::{Links, Purpose, SignatureKind},
    error::{Arity, Error},
    goal::{Goal, GoalView, Origin, Relation, Scope},
    term::{Symbol, Term},
};

/// What is nested deeper than this is compiled when it is reached, which bounds the recursion.
const MAX_DEPTH: usize = 64;

pub(super) struct Compiler<'a> {
    links: &'a Links,
    library: &'a Library,
    slots: Slots<'a>,
    ops: Vec<Op>,
    origins: Vec<Origin>,
    depth: usize,
    /// The relation, if its body is one constraint on a goal.
    whole_of: Option<Relation>,
}

type Emitted = Result<(), Error>;

impl Compiler<'_> {
    /// If `goal` is the body of a `relation`, the code runs with the arguments as its frame.
    pub(super) fn compile(
        links: &Links,
        library: &Library,
        goal: &Goal,
        relation: Option<&Relation>,
        scope: Scope,
    ) -> Result<Rc<Code>, Error> {
        let slots = Slots::new(&scope, relation.map_or(&[], Relation::params));
        let whole_of = relation.filter(|_| links.is_goal_constraint(goal)).cloned();
        let mut compiler = Compiler {
            links,
            library,
            slots,
            ops: Vec::new(),
            origins: Vec::new(),
            depth: 0,
            whole_of,
        };
        compiler.goal(goal)?;
        let (ops, origins) = (compiler.ops.into(), compiler.origins.into());
        Ok(Rc::new(Code { ops, origins, scope, site: Site::default() }))
    }

    /// Emits code that never falls through to what comes after it.
    fn goal(&mut self, goal: &Goal) -> Emitted {
        if self.depth == MAX_DEPTH {
            return self.late(Late::Deep(goal.clone()));
        }
        self.depth += 1;
        let start = self.ops.len();
        match goal.view() {
            GoalView::Conj(goals) => self.conj(goals, false)?,
            GoalView::Disj(goals) => self.in_frame(|this| this.disj(goals, Order::Interleaved))?,
            GoalView::DisjInOrder(goals) => {
                self.in_frame(|this| this.disj(goals, Order::Sequential))?
            }
            GoalView::Post(name, args) if !self.is_simple(goal) => {
                self.goal(&self.links.expand(*name, args, None)?)?
            }
            GoalView::Apply(name, args, inner) if self.links.is_channel(*name) => {
                self.in_frame(|this| {
                    let subscribe = Op::Subscribe(this.post_goal(*name, args, inner)?);
                    this.ops.extend([subscribe, Op::Receive, Op::Succeed]);
                    Ok(())
                })?
            }
            GoalView::Facts(facts, args) => {
                self.ops.extend([
                    Op::NewFrame(self.slots.patterns(args)?),
                    Op::Rows(facts.clone()),
                    Op::Succeed,
                ]);
            }
            GoalView::Apply(name, args, inner) if !self.is_simple(goal) => {
                self.goal(&self.links.expand(*name, args, Some(inner))?)?
            }
            GoalView::Satisfiable => self.ops.extend([Op::Prove(Purpose::Interim), Op::Succeed]),
            GoalView::Exist(vars, body) => {
                self.slots.introduce(vars);
                self.goal(body)?;
                self.slots.clear_registers();
            }
            GoalView::Suspend(body) => {
                self.ops.push(Op::Suspend);
                self.goal(body)?;
            }
            GoalView::Ifa(clauses) => self.in_frame(|this| this.commit(clauses, false))?,
            GoalView::Ifu(clauses) => self.in_frame(|this| this.commit(clauses, true))?,
            GoalView::Project(terms, host) => self.in_frame(|this| {
                this.ops.push(Op::Suspend);
                let terms = this.slots.patterns(terms)?;
                this.late(Late::Project(terms, host.clone()))
            })?,
            GoalView::Call(relation, args) => {
                Arity::Exactly(relation.arity()).check(relation.name(), args.len())?;
                self.validate(goal)?;
                let args = self.slots.patterns(args)?;
                self.ops.push(Op::Call(self.library.position(relation), relation.name(), args));
            }
            _ => self.conj(std::slice::from_ref(goal), false)?,
        }
        self.depth -= 1;
        self.attribute(start, goal);
        Ok(())
    }

    /// Gives the operations from `start` on the origin of `goal`, unless they have a closer one.
    fn attribute(&mut self, start: Label, goal: &Goal) {
        if let Some(outer) = goal.origin() {
            self.origins.resize(self.ops.len(), Origin::default());
            self.origins[start..].iter_mut().for_each(|origin| *origin = origin.or(outer));
        }
    }

    /// Emits a goal that [`Self::is_simple`].
    fn simple(&mut self, goal: &Goal) -> Emitted {
        self.validate(goal)?;
        let slots = &mut self.slots;
        let op = match goal.view() {
            GoalView::Eq(left, right) => return self.unify(left, right, MAX_DEPTH),
            GoalView::EqUnchecked(left, right) => {
                Op::UnifyUnchecked(slots.pattern(left)?, slots.pattern(right)?)
            }
            GoalView::CopyTerm(original, copy) => {
                Op::CopyTerm(slots.pattern(original)?, slots.pattern(copy)?)
            }
            GoalView::Post(name, args) => {
                let target = self.links.hook(*name, SignatureKind::Constraint, args.len())?;
                Op::Post(target, slots.patterns(args)?)
            }
            GoalView::Apply(name, args, goal) => Op::PostGoal(self.post_goal(*name, args, goal)?),
            GoalView::Unique(term) => Op::Unique(slots.pattern(term)?),
            _ => return Ok(()),
        };
        self.ops.push(op);
        Ok(())
    }

    fn validate(&self, goal: &Goal) -> Emitted {
        goal.parts().0.into_iter().try_for_each(|term| self.links.validate(term, false))
    }

    fn post_goal(
        &mut self,
        name: Symbol,
        args: &[Term],
        goal: &Goal,
    ) -> Result<Box<PostGoal>, Error> {
        let target = self.links.hook(name, SignatureKind::Operator, args.len())?;
        let (args, relation) = (self.slots.patterns(args)?, self.whole_of.take());
        let vars = match goal.mentioned() {
            Some(vars) if relation.is_none() => self.slots.those_of(vars)?,
            _ => self.slots.everything()?,
        };
        Ok(Box::new(PostGoal { target, args, goal: goal.clone(), vars, relation }))
    }

    /// Builds as little as it can: two lists are matched element by element, up to `budget`.
    fn unify<'t>(&mut self, mut left: &'t Term, mut right: &'t Term, budget: usize) -> Emitted {
        for _ in 0..budget {
            let (Some(a), Some(b)) = (left.as_pair(), right.as_pair()) else { break };
            self.unify(a.0, b.0, 0)?;
            (left, right) = (a.1, b.1);
        }
        let slots = &mut self.slots;
        if slots.cost_to_build(right) < slots.cost_to_build(left) {
            (left, right) = (right, left);
        }
        if !left.is(right) || left.has_vars() {
            self.ops.push(Op::Unify(slots.pattern(left)?, slots.pattern(right)?));
        }
        Ok(())
    }

    /// A conjunction is cut after each goal that is not simple, and each piece is bound to the
    /// next. A `continuation` is entered with the answers of earlier goals of the same conjunction.
    fn conj(&mut self, mut goals: &[Goal], continuation: bool) -> Emitted {
        loop {
            let (simple, rest) =
                goals.split_at(goals.iter().take_while(|g| self.is_simple(g)).count());
            let chain = (continuation && rest.len() > 1).then(|| self.reserve());
            for goal in simple {
                let start = self.ops.len();
                self.simple(goal)?;
                self.attribute(start, goal);
            }
            match (rest, chain) {
                ([], _) => break,
                ([last], _) => return self.goal(last),
                ([goal, later @ ..], Some(chain)) => {
                    self.goal(goal)?;
                    self.ops[chain] = Op::Chain(self.ops.len());
                    goals = later;
                }
                ([goal, later @ ..], None) => {
                    return self.in_frame(|this| {
                        let bind = this.reserve();
                        this.goal(goal)?;
                        this.ops[bind] = Op::Bind(this.ops.len());
                        this.conj(later, true)
                    });
                }
            }
        }
        self.ops.push(Op::Succeed);
        Ok(())
    }

    fn disj(&mut self, mut goals: &[Goal], order: Order) -> Emitted {
        let mut choices = Vec::new();
        // The last clause of a choice that would be too large is another choice.
        while goals.len() > 1 {
            let (choice, mut starts) = (self.reserve(), Vec::new());
            let count = (goals.len() - 1).min(Choice::MAX_CLAUSES - 1);
            for goal in goals.split_off(..count).unwrap_or_default() {
                starts.push(self.ops.len());
                self.goal(goal)?;
            }
            starts.push(self.ops.len());
            choices.push((choice, starts));
        }
        match goals.first() {
            Some(last) => self.goal(last)?,
            None => self.ops.push(Op::Fail),
        }
        for (choice, starts) in choices {
            let openings = starts.iter().map(|&start| opening(start, &self.ops));
            self.ops[choice] = Op::Choose(Box::new(Choice::new(order, openings)));
        }
        Ok(())
    }

    fn commit(&mut self, clauses: &[Vec<Goal>], once: bool) -> Emitted {
        for clause in clauses {
            let (test, rest) = clause.split_at(clause.len().min(1));
            let attempt = self.reserve();
            self.test(test)?;
            let then = self.ops.len();
            self.conj(rest, true)?;
            self.ops[attempt] = Op::Try { then, otherwise: self.ops.len(), once };
        }
        self.ops.push(Op::Fail);
        Ok(())
    }

    /// Emits the test of a clause, and after it the check that its constraints have a solution.
    fn test(&mut self, test: &[Goal]) -> Emitted {
        let bind = (!test.iter().all(|goal| self.is_simple(goal))).then(|| self.reserve());
        self.conj(test, false)?;
        match bind {
            Some(bind) => self.ops[bind] = Op::Bind(self.ops.len()),
            // A simple goal runs straight into the check, in place of its success.
            None => drop(self.ops.pop()),
        }
        self.ops.extend([Op::Prove(Purpose::Test), Op::Succeed]);
        Ok(())
    }

    fn late(&mut self, late: Late) -> Emitted {
        self.ops.push(Op::Late(late, self.slots.everything()?));
        Ok(())
    }

    /// Emits code that will be resumed, and so cannot keep anything in registers.
    fn in_frame(&mut self, emit: impl FnOnce(&mut Self) -> Emitted) -> Emitted {
        if !self.slots.has_registers() {
            return emit(self);
        }
        let new_frame = self.reserve();
        self.slots.enter_frame();
        emit(self)?;
        self.ops[new_frame] = Op::NewFrame(self.slots.leave_frame());
        Ok(())
    }

    /// A place for an operation that depends on the code after it.
    fn reserve(&mut self) -> Label {
        self.ops.push(Op::Fail);
        self.ops.len() - 1
    }

    /// Whether `goal` succeeds at most once, and without suspending.
    fn is_simple(&self, goal: &Goal) -> bool {
        match goal.view() {
            GoalView::Eq(..)
            | GoalView::EqUnchecked(..)
            | GoalView::CopyTerm(..)
            | GoalView::Unique(_) => true,
            GoalView::Post(name, _) | GoalView::Apply(name, ..) => self.links.is_hooked(*name),
            GoalView::Conj(goals) => goals.is_empty(),
            _ => false,
        }
    }
}

/// What the clause at `start` does before it could have an effect on other branches.
fn opening(start: Label, ops: &[Op]) -> Opening<'_> {
    // A clause that suspended twice before it failed would take turns with the later ones.
    let (naps, ops) = match &ops[start..] {
        [Op::Suspend, rest @ ..] | [Op::Bind(_), Op::Suspend, rest @ ..] => (true, rest),
        ops => (false, ops),
    };
    let leading = ops.iter().take_while(|op| matches!(op, Op::Unify(..) | Op::Bind(_)));
    let equations = leading.filter_map(|op| match op {
        Op::Unify(Pattern::Frame(slot), pattern) => Some((*slot, pattern)),
        _ => None,
    });
    Opening { start, naps, equations: equations.collect() }
}
