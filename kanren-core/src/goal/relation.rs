//! Named goals with parameters.

use std::{fmt, hash, rc::Rc};

use super::{Goal, GoalView};
use crate::{
    error::Error,
    term::{Symbol, Term, Var},
};

/// A named goal with parameters. [`relation!`](crate::relation!) is the usual way to make one.
///
/// A solver builds and compiles the body when the relation is first called, and keeps the code
/// for as long as it lives. The body can use no variables from outside.
///
/// ```
/// use kanren_core::{Relation, Solver, eq};
///
/// let twins = Relation::new("twins", |_, [x, pair]| eq(pair, (x, x)));
/// assert_eq!(Solver::default().run_many(|pair: [_; 2]| twins.call(pair)).into_vec()?.len(), 1);
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Relation(Rc<Definition<Body>>);

type Body = dyn Fn(&Relation, &[Var]) -> Result<Goal, Error>;

struct Definition<F: ?Sized> {
    name: Symbol,
    params: Vec<Var>,
    body: F,
}

impl Relation {
    /// A relation whose `body` gets the relation itself, for recursion, and the parameters.
    ///
    /// ```
    /// use kanren_core::{Relation, Solver, conde, eq};
    ///
    /// let digit = 5;
    /// let fives = Relation::new("fives", move |fives, [x]| conde!([eq(x, digit)], [fives.call([x])]));
    /// assert_eq!(Solver::default().run(|q| fives.call([q])).first(9)?.len(), 9);
    /// # Ok::<(), kanren_core::Error>(())
    /// ```
    pub fn new<const N: usize>(
        name: &str,
        body: impl Fn(&Self, [Var; N]) -> Goal + 'static,
    ) -> Self {
        Self::with_arity(name, N, move |this, params| {
            Ok(body(this, std::array::from_fn(|i| params[i])))
        })
    }

    /// A relation whose arity is known only at run time, and whose body may fail to build.
    pub fn with_arity(
        name: &str,
        arity: usize,
        body: impl Fn(&Self, &[Var]) -> Result<Goal, Error> + 'static,
    ) -> Self {
        let params = (0..arity).map(|_| Var::new()).collect();
        Self(Rc::new(Definition { name: Symbol::new(name), params, body }))
    }

    /// The name, for messages and traces. It need not be unique.
    pub fn name(&self) -> Symbol {
        self.0.name
    }

    /// The number of parameters.
    pub fn arity(&self) -> usize {
        self.0.params.len()
    }

    /// The variables that stand for the arguments in the [body](Self::body).
    pub fn params(&self) -> &[Var] {
        &self.0.params
    }

    /// The goal that the relation holds of `args`. Does not suspend, unless the relation can
    /// reach itself without passing a goal that does.
    pub fn call(&self, args: impl IntoIterator<Item: Into<Term>>) -> Goal {
        Goal::new(GoalView::Call(self.clone(), args.into_iter().map(Into::into).collect()))
    }

    /// Builds the body anew.
    ///
    /// # Errors
    /// That of the closure which builds it.
    pub fn body(&self) -> Result<Goal, Error> {
        (self.0.body)(self, self.params())
    }
}

/// Only clones of one relation are equal.
impl PartialEq for Relation {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Relation {}

impl hash::Hash for Relation {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).addr().hash(state);
    }
}

impl fmt::Debug for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.name(), self.arity())
    }
}
