//! Compiled goals.
//!
//! Code finds its variables in two places. A *frame* is an immutable array that suspended branches
//! share. *Registers* hold the variables introduced since the last frame was made, and last only
//! while the branch runs. So a clause that fails in its first unifications allocates no frame.

use std::rc::Rc;

use crate::{
    domain::Target,
    goal::{Goal, Host},
    term::{Symbol, Term, Var},
};

/// The values of the variables that a goal built at run time may use.
pub(crate) type Scope = rpds::HashTrieMap<Var, Term>;

pub(crate) type Frame = Rc<[Term]>;

pub(crate) struct Code {
    pub(crate) ops: Vec<Op>,
    pub(crate) scope: Scope,
}

/// A position in [`Code::ops`].
pub(crate) type Label = usize;

pub(crate) enum Op {
    Succeed,
    Fail,
    /// Builds the first pattern and matches the second against it.
    Unify(Pattern, Pattern),
    UnifyUnchecked(Pattern, Pattern),
    CopyTerm(Pattern, Pattern),
    Post(Target, Box<[Pattern]>),
    /// Replaces the frame by these values.
    Close(Box<[Pattern]>),
    /// `bind`: each answer of what follows continues at the label.
    Bind(Label),
    /// The same at the start of a continuation, where it joins the next goal of one conjunction.
    /// `bind` is not associative, so the answers of earlier goals must meet each goal separately.
    Chain(Label),
    /// `mplus` of what follows and the label.
    Fork(Label),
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
    /// Runs the goals that domains ask for before an answer, until they ask for none.
    Enforce(Stage),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    Answer,
    /// Goes on in a copy of the branch, if any domain needs a witness.
    FirstWitness,
    Witness,
}

impl Code {
    /// Where the copy goes on in [`Code::enforce`].
    pub(crate) const WITNESS_LOOP: Label = 3;

    /// What every branch runs after the query's goal.
    pub(crate) fn enforce() -> Self {
        let [answer, first_witness, witness] =
            [Stage::Answer, Stage::FirstWitness, Stage::Witness].map(Op::Enforce);
        Self {
            ops: vec![answer, first_witness, Op::Succeed, witness, Op::Succeed],
            scope: Scope::new(),
        }
    }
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
