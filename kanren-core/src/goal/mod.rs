//! Goals: first-order trees that say what to search for.

mod build;
mod closure;
mod facts;
mod origin;
mod relation;
mod scope;

use std::{
    cell::{Cell, RefCell},
    fmt, mem,
    rc::Rc,
};

pub use build::*;
pub use closure::Closure;
pub use facts::Facts;
pub(crate) use origin::Origin;
pub use relation::Relation;
pub(crate) use scope::Scope;

use crate::{
    error::Error,
    term::{Symbol, Term, Var},
};

/// Something that succeeds any number of times. It is data, and cheap to clone.
///
/// ```
/// use kanren_core::{Goal, Solver, Var, disj, eq};
///
/// fn digito(x: Var) -> Goal {
///     disj((0..10).map(|digit| eq(x, digit)))
/// }
///
/// assert_eq!(Solver::default().run(digito).into_vec()?.len(), 10);
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "a goal does nothing until a solver runs it"]
pub struct Goal(Rc<Node>);

struct Node(GoalView, Option<Box<Origin>>);

/// The outermost layer of a [`Goal`].
///
/// `fresh`, `conde`, `conda` and `condu` are a [`Suspend`](Self::Suspend) around an
/// [`Exist`](Self::Exist), [`Disj`](Self::Disj), [`Ifa`](Self::Ifa) and [`Ifu`](Self::Ifu).
/// `succeed` and `fail` are the empty conjunction and disjunction.
#[derive(Debug)]
#[non_exhaustive]
pub enum GoalView {
    /// The terms are equal.
    Eq(Term, Term),
    /// The terms are equal, and are unified without the occurs check.
    EqUnchecked(Term, Term),
    /// All the goals hold.
    Conj(Vec<Goal>),
    /// One of the goals holds.
    Disj(Vec<Goal>),
    /// One of the goals holds, and each is exhausted before the next starts.
    DisjInOrder(Vec<Goal>),
    /// The goal holds for some values of the variables.
    Exist(Vec<Var>, Goal),
    /// The goal holds, and other branches get a turn first.
    Suspend(Goal),
    /// The relation holds of the arguments.
    Call(Relation, Vec<Term>),
    /// The constraint of this name holds of the arguments.
    Post(Symbol, Vec<Term>),
    /// The operator of this name holds of the arguments and the goal.
    Apply(Symbol, Vec<Term>, Goal),
    /// The constraints so far have a witness.
    Satisfiable,
    /// The first clause whose first goal succeeds.
    Ifa(Vec<Vec<Goal>>),
    /// The same, with only the first answer of that goal.
    Ifu(Vec<Vec<Goal>>),
    /// The term is a new unique atom.
    Unique(Term),
    /// The arguments are one of the rows.
    Facts(Facts, Vec<Term>),
    /// The second term is a copy of the first, with new variables.
    CopyTerm(Term, Term),
    /// A host closure makes a goal from the current values of the terms.
    Project(Vec<Term>, Host),
}

type HostFn = dyn Fn(&[Term]) -> Result<Goal, Error>;

/// The closure of a [`GoalView::Project`].
#[derive(Clone)]
pub struct Host(Rc<HostFn>);

impl Host {
    /// Calls the closure.
    ///
    /// # Errors
    /// Whatever the closure returns.
    pub fn call(&self, values: &[Term]) -> Result<Goal, Error> {
        self.0(values)
    }
}

/// Only clones of one closure are equal.
impl PartialEq for Host {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Host {}

impl std::hash::Hash for Host {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).addr().hash(state);
    }
}

impl Goal {
    fn new(view: GoalView) -> Self {
        Self(Rc::new(Node(view, None)))
    }

    /// The outermost layer of the goal, to match on.
    pub fn view(&self) -> &GoalView {
        &self.0.0
    }
}

/// Goals nest through host closures too, where no loop could follow them. So a drop that gets
/// deep sets the rest aside for the outermost drop to finish.
impl Drop for Node {
    fn drop(&mut self) {
        const MAX_DEPTH: usize = 64;
        thread_local! {
            static DEPTH: Cell<usize> = const { Cell::new(0) };
            static SET_ASIDE: RefCell<Vec<GoalView>> = const { RefCell::new(Vec::new()) };
        }
        let view = mem::replace(&mut self.0, GoalView::Conj(Vec::new()));
        let depth = DEPTH.replace(DEPTH.get() + 1);
        if depth < MAX_DEPTH {
            drop(view);
        } else {
            // If the thread is exiting and the list is gone, the closure drops `view` instead.
            let _ = SET_ASIDE.try_with(|views| views.borrow_mut().push(view));
        }
        while depth == 0
            && let Ok(Some(view)) = SET_ASIDE.try_with(|views| views.borrow_mut().pop())
        {
            drop(view);
        }
        DEPTH.set(depth);
    }
}

/// Shows only the outer layers, because a goal can be arbitrarily deep.
impl fmt::Debug for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_DEPTH: usize = 16;
        thread_local!(static DEPTH: Cell<usize> = const { Cell::new(0) });
        let depth = DEPTH.replace(DEPTH.get() + 1);
        let result = if depth < MAX_DEPTH { self.view().fmt(f) } else { f.write_str("..") };
        DEPTH.set(depth);
        result
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Host")
    }
}
