//! Compiled goals.
//!
//! Code finds its variables in two places. A *frame* is an immutable array that waiting branches
//! share. *Registers* hold the variables introduced since the last frame was made, and last only
//! while the branch runs. So a clause that fails in its first unifications allocates no frame.
//!
//! The clause `(fresh (a d) (== xs `(,a . ,d)) (listo d))`, with `xs` in slot 0, becomes:
//!
//! ```text
//! Suspend
//! Unify(Frame(0), Pair(First(0), First(1)))   a pair is taken apart into registers 0 and 1
//! Call(listo, [Register(1)])                  only now is a frame made
//! ```
//!
//! No register is live across an operation at which a branch can wait. The compiler puts a
//! `NewFrame` before those.

use std::rc::Rc;

use super::{
    choice::{Choice, Clauses},
    pattern::{Label, Pattern},
};
use crate::{
    domain::{Purpose, Target},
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
    /// Asks a domain for a channel, and makes the values that its answers must match the frame.
    Subscribe(Box<PostGoal>),
    /// Tries each answer of a channel, from the task's [`Stage`] on.
    Receive,
    /// Tries each row that may match the frame, from the task's [`Stage`] on.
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

/// How far an operation has come that does not end in one go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Stage {
    /// It has not begun.
    #[default]
    Start,
    /// An [`Op::Choose`] has these clauses left.
    Clauses(Clauses),
    /// An [`Op::Rows`] goes on with this row.
    Row(usize),
    /// An [`Op::Receive`] goes on with the answer at `index`.
    Answer { channel: u32, index: usize },
    /// An [`Op::Prove`] has been cut off this often.
    Attempts(u32),
}

/// All that it takes to go on between two operations.
pub(crate) struct Paused {
    pub(crate) code: Rc<Code>,
    pub(crate) frame: Frame,
    pub(crate) next: Label,
    pub(crate) stage: Stage,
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
