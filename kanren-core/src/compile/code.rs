//! Compiled goals.
//!
//! Code finds its variables in two places. A *frame* is an immutable array that waiting branches
//! share. *Registers* hold the variables introduced since the last frame was made, and last only
//! while the branch runs. So a clause that fails in its first unifications allocates no frame.

use std::rc::Rc;

use super::choice::Choice;
use crate::{
    domain::Target,
    goal::{Facts, Goal, Host, Origin, Relation, Scope},
    term::{Symbol, Term, Var},
};

pub(crate) type Frame = Rc<[Term]>;

#[derive(Clone)]
pub(crate) struct Code {
    pub(crate) ops: Rc<[Op]>,
    pub(crate) scope: Scope,
    /// Where each operation comes from. Empty unless some goal says.
    pub(crate) origins: Rc<[Origin]>,
    pub(crate) site: Site,
}

/// The call that code runs for. It is kept only while the search is observed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Site {
    pub(crate) relation: Option<Symbol>,
    pub(crate) depth: u64,
}

/// A position in [`Code::ops`].
pub(crate) type Label = usize;

/// How the answers of two streams are merged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Interleaved,
    Sequential,
}

pub(crate) enum Op {
    Succeed,
    Fail,
    /// Builds the first pattern and matches the second against it.
    Unify(Pattern, Pattern),
    UnifyUnchecked(Pattern, Pattern),
    CopyTerm(Pattern, Pattern),
    Unique(Pattern),
    Post(Target, Box<[Pattern]>),
    /// Hands a goal and the values of its variables to a domain.
    PostGoal(Box<PostGoal>),
    /// Asks a domain for a channel, and leaves what [`Op::Receive`] needs in the frame.
    Subscribe(Box<PostGoal>),
    /// Tries each answer of a channel, from the task's cursor on.
    Receive,
    /// Tries each row that may match the frame, from the task's cursor on.
    Rows(Facts),
    /// Replaces the frame by these values.
    NewFrame(Box<[Pattern]>),
    /// `bind`: each answer of what follows continues at the label.
    Bind(Label),
    /// The same at the start of a continuation, where it joins the next goal of one conjunction.
    /// `bind` is not associative, so the answers of earlier goals must meet each goal separately.
    Chain(Label),
    /// `mplus` of some clauses, from right to left.
    Choose(Box<Choice>),
    /// What follows is the test of a `conda` clause, or of a `condu` clause if `once`.
    Try {
        then: Label,
        otherwise: Label,
        once: bool,
    },
    Suspend,
    /// Continues with the relation at this position in the library.
    Call(usize, Symbol, Box<[Pattern]>),
    /// Continues with a goal that is compiled only now, with these variables added to the scope.
    Late(Late, Box<[(Var, Pattern)]>),
    /// Runs the goals that the domains' `enforce` hooks ask for, until they ask for none.
    Enforce,
    /// Fails unless the constraints may have a witness.
    Prove(Purpose),
    /// Goes on with code that a deferred goal has interrupted.
    Resume(Box<Paused>),
}

/// Why a branch looks for a witness.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// It is about to give an answer of the query.
    Answer,
    /// It is at the end of a test, which it must not pass without a solution.
    Test,
    /// Further goals may follow.
    Interim,
}

/// All that it takes to go on between two operations.
pub(crate) struct Paused {
    pub(crate) code: Rc<Code>,
    pub(crate) frame: Frame,
    pub(crate) next: Label,
    pub(crate) registers: Vec<Term>,
}

impl Code {
    /// What every branch runs after the goal of a query, which `is_final`, or of a channel.
    pub(crate) fn enforce(is_final: bool) -> Self {
        let purpose = if is_final { Purpose::Answer } else { Purpose::Interim };
        Self::of([Op::Enforce, Op::Prove(purpose), Op::Succeed].into())
    }

    pub(crate) fn resume(paused: Paused) -> Self {
        Self::of([Op::Resume(Box::new(paused))].into())
    }

    fn of(ops: Rc<[Op]>) -> Self {
        Self { ops, scope: Scope::new(), origins: Rc::default(), site: Site::default() }
    }

    pub(crate) fn origin(&self, label: Label) -> Origin {
        self.origins.get(label).copied().unwrap_or_default()
    }
}

pub(crate) struct PostGoal {
    pub(crate) target: Target,
    pub(crate) args: Box<[Pattern]>,
    pub(crate) goal: Goal,
    pub(crate) vars: Box<[(Var, Pattern)]>,
    /// The relation that consists of this alone.
    pub(crate) relation: Option<Relation>,
}

pub(crate) enum Late {
    /// Too deep to compile by recursion along with its surroundings.
    Deep(Goal),
    Project(Box<[Pattern]>, Host),
}

/// A term with its variables resolved. Its depth is bounded, so it is safe to recurse on.
pub(crate) enum Pattern {
    Constant(Term),
    Frame(usize),
    Register(usize),
    /// The first use of a register. To match it is only to store the value.
    First(usize),
    Pair(Box<(Pattern, Pattern)>),
    /// A large term or an extension term, and the variables to replace in it, sorted.
    Template(Term, Box<[(Var, Pattern)]>),
}
