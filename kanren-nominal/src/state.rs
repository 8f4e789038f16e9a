//! The domain as a type, and the notes that it leaves.

use kanren_core::{Context, Term, Unknown};

pub(crate) type Cx<'a> = Context<'a, Nominal>;

/// The domain that serves `hash` and unifies `tie` terms.
///
/// ```
/// use kanren_core::{Solver, eq};
/// use kanren_nominal::{Nominal, fresh_nom, tie};
///
/// assert_eq!(Solver::new(Nominal)?.run(|_| fresh_nom!(|a, b| eq(tie(a, a), tie(b, b)))).into_vec()?.len(), 1);
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Nominal;

/// A constraint that waits for a nom. A note without one marks a member of a class.
#[derive(Debug)]
pub struct Waiting(pub(crate) &'static str, pub(crate) Vec<Term>);

pub(crate) fn wait(cx: &mut Cx<'_>, nom: &Unknown, name: &'static str, args: Vec<Term>) {
    // A branch without a store is taken to have no notes either.
    cx.store_mut();
    cx.watch(nom, Some(Waiting(name, args)));
}
