//! Expanded code: a few core forms, with every name resolved.

use std::{
    cell::{Cell, OnceCell, RefCell},
    mem,
    rc::{Rc, Weak},
};

use kanren_core::{Goal, Relation, Symbol, Term, deeper};

use super::{Env, Value};
use crate::source::Span;

#[derive(Clone)]
pub(crate) struct Expr(Rc<Node>);

struct Node {
    kind: Kind,
    span: Span,
    /// The span as text, once a traced goal has needed it.
    place: OnceCell<Symbol>,
}

pub(crate) enum Kind {
    Constant(Term),
    Unspecified,
    Local(Rc<Local>),
    Global(Rc<Global>),
    SetLocal(Rc<Local>, Expr),
    SetGlobal(Rc<Global>, Expr),
    Define(Rc<Global>, Expr),
    If(Expr, Expr, Expr),
    /// The value of the first unless it is false, and else of the second.
    Or(Expr, Expr),
    Lambda(Rc<Lambda>),
    /// Some expressions for their effects, then one for its value.
    Sequence(Vec<Expr>, Expr),
    /// The values are computed outside the new frame.
    Let(Vec<(Rc<Local>, Expr)>, Expr),
    /// The values are computed in order inside the new frame.
    Letrec(Vec<(Rc<Local>, Expr)>, Expr),
    Call(Expr, Vec<Expr>),
    /// A quasiquoted list: elements, and the tail.
    List(Vec<Element>, Expr),
    Conj(Vec<Expr>),
    /// Like [`Kind::Fresh`], without the suspension.
    Exist(Vec<Rc<Local>>, Expr),
    /// `==`, whatever a script has bound that name to.
    Unify(Expr, Expr),
    /// The goal that a variable is a new nom.
    Unique(Expr),
    /// An extension term.
    Extension(Symbol, Vec<Expr>),
    Fresh(Vec<Rc<Local>>, Vec<Expr>),
    Clauses(Conditional, Vec<Vec<Expr>>),
    /// Binds each new local to the current value of the expression beside it.
    Project(Vec<(Rc<Local>, Expr)>, Vec<Expr>),
    Run(Run),
    Test(Test),
    Time(Expr),
    /// Whether the value is `eqv?` to one of the constants.
    IsAmong(Expr, Vec<Term>),
}

pub(crate) enum Element {
    One(Expr),
    Splice(Expr),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Conditional {
    Conde,
    Conda,
    Condu,
}

pub(crate) struct Run {
    /// `None` for `run*`.
    pub(crate) count: Option<Expr>,
    pub(crate) vars: Vec<Rc<Local>>,
    pub(crate) goals: Vec<Expr>,
}

pub(crate) struct Test {
    pub(crate) as_multisets: bool,
    pub(crate) name: Expr,
    pub(crate) actual: Expr,
    pub(crate) expected: Expr,
}

/// A lexical variable. At run time it is at `index` in the frame with this `level`.
pub(crate) struct Local {
    pub(crate) name: Symbol,
    pub(crate) level: usize,
    pub(crate) index: usize,
    pub(crate) is_assigned: Cell<bool>,
    /// The procedure that it is bound to, if that is written at its binding.
    pub(crate) procedure: OnceCell<Weak<Lambda>>,
}

pub(crate) struct Global {
    pub(crate) name: Symbol,
    pub(crate) value: RefCell<Option<Value>>,
    /// Some `set!` names it, so no relation may take its value for a constant.
    pub(crate) is_assigned: Cell<bool>,
    /// A decision about compiling a relation rests on its value.
    pub(crate) is_relied_on: Cell<bool>,
    /// No script has replaced the value that it started with.
    pub(crate) is_built_in: Cell<bool>,
    /// A local with a name like it, where it was first named without a value.
    pub(crate) similar_local: OnceCell<Option<Symbol>>,
}

pub(crate) struct Lambda {
    pub(crate) name: Option<Symbol>,
    pub(crate) params: Vec<Rc<Local>>,
    /// Whether the last parameter takes the remaining arguments.
    pub(crate) is_variadic: bool,
    /// A named `let` gets itself in its frame after its arguments, and so forms no cycle.
    pub(crate) gets_itself: bool,
    pub(crate) is_defrel: bool,
    pub(crate) is_tabled: bool,
    /// The relations of a tabled procedure that cannot be compiled, one for each closure.
    pub(crate) interpreted: RefCell<Vec<(Env, Relation)>>,
    /// The locals from outside that the body names.
    pub(crate) free: Vec<Rc<Local>>,
    pub(crate) body: Expr,
    pub(crate) compiled: RefCell<Option<Compiled>>,
    /// How many calls of this `defrel` are building their goals.
    pub(crate) active_calls: Cell<usize>,
}

/// The result of trying to compile a procedure as a relation.
#[derive(Clone)]
pub(crate) struct Compiled {
    /// It holds until a global that it relied on changes, which starts a new epoch.
    pub(crate) epoch: u64,
    /// With the locals from outside that it takes after its own arguments.
    pub(crate) relation: Option<(Relation, Rc<[Rc<Local>]>)>,
}

pub(crate) fn is_traced() -> bool {
    tracing::enabled!(target: "kanren::fail", tracing::Level::TRACE)
}

impl Expr {
    pub(crate) fn new(kind: Kind, span: &Span) -> Self {
        Self(Rc::new(Node { kind, span: span.clone(), place: OnceCell::new() }))
    }

    pub(crate) fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub(crate) fn span(&self) -> &Span {
        &self.0.span
    }

    /// Tells `goal` that it was written here, if anyone is listening to the search.
    pub(crate) fn mark(&self, goal: Goal) -> Goal {
        if !is_traced() {
            return goal;
        }
        goal.written_at(*self.0.place.get_or_init(|| Symbol::new(&self.span().to_string())))
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        deeper(|| drop(mem::replace(&mut self.kind, Kind::Unspecified)));
    }
}

impl Lambda {
    pub(crate) fn printed_name(&self) -> &'static str {
        self.name.map_or("lambda", Symbol::as_str)
    }
}

impl Local {
    /// The procedure that it always holds.
    pub(crate) fn known_procedure(&self) -> Option<Rc<Lambda>> {
        self.procedure.get().filter(|_| !self.is_assigned.get())?.upgrade()
    }
}
