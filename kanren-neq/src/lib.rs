//! Constraints on trees: [`neq`] (`=/=`), [`absento`], [`symbolo`], [`numbero`] and [`stringo`].
//!
//! ```
//! use kanren_core::{Solver, conj, sym};
//! use kanren_neq::{Neq, absento, neq, numbero};
//!
//! let solver = Solver::new(Neq)?;
//! let mut answers = solver.run_many(|[x, y]| conj([neq(x, 5), numbero(x), absento(sym("a"), y)]));
//! let printed = answers.next().unwrap()?.to_string();
//! assert_eq!(printed, "((_.0 _.1) (=/= ((_.0 5))) (num _.0) (absento (a _.1)))");
//! # Ok::<(), kanren_core::Error>(())
//! ```
//!
//! The goal constructors only post names, so they also work with any other domain that serves them.
//!
//! # Modules
//!
//! | module | job |
//! |---|---|
//! | `solve` | posting and waking |
//!
//! The canonical form of answers is `kanren-tree`'s.

#![forbid(unsafe_code)]

mod solve;

use kanren_core::{
    Context, Domain, Error, Goal, Mentions, Names, Outcome, Reifier, Residual, Supposition, Term,
    Unknown, eq, post,
};
use kanren_tree::{Sort, TreeResiduals, verify_differ};
pub use kanren_tree::{absento, neq, numbero, stringo, symbolo};
use solve::{Constraint, Note};

/// The domain that serves `=/=`, `absento`, `symbolo`, `numbero` and `stringo`.
///
/// ```
/// use kanren_core::{Solver, conj, eq};
/// use kanren_neq::{Neq, neq};
///
/// assert_eq!(Solver::new(Neq)?.run_many(|[x, y]| conj([neq(x, y), eq([x, y], [1, 1])])).into_vec()?.len(), 0);
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Neq;

/// Every constraint lives in a note on one unknown. Nothing is left to enforce:
/// an unbound unknown of any sort has infinitely many values to choose from.
impl Domain for Neq {
    type Constraint = Constraint;
    type Note = Note;
    /// Whether the branch has ever had a constraint that depends on extension terms.
    type Store = bool;

    fn declare(&self, names: &mut Names<Constraint>) {
        names.constraint("=/=", 2, Constraint::Differ);
        names.constraint("absento", 2, Constraint::Absent);
        for &sort in Sort::ALL {
            names.type_constraint(sort.constraint(), sort.kinds(), Constraint::Sort(sort));
        }
    }

    fn post(&self, cx: &mut Context<Self>, constraint: &Constraint, args: &[Term]) -> Outcome {
        match *constraint {
            Constraint::Differ => solve::differ(cx, &args[0], &args[1], Term::NIL),
            Constraint::Absent => solve::absent(cx, &args[0], &args[1]),
            Constraint::Sort(sort) => solve::sort(cx, sort, &args[0]),
        }
    }

    fn process_prefix(&self, cx: &mut Context<Self>, bound: &Unknown, note: &Note) -> Outcome {
        let bound = bound.as_term();
        match note {
            Note::Differ { value, others } => solve::differ(cx, bound, value, others.clone()),
            Note::Undecided { left, right } => solve::differ(cx, left, right, Term::NIL),
            Note::Absent(absent) => solve::absent(cx, absent, bound),
            Note::UnderBinder { absent, binder } => solve::absent(cx, absent, binder),
            Note::Sort(sort) => solve::sort(cx, *sort, bound),
        }
    }

    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        let mut residuals = TreeResiduals::new();
        for (unknown, note) in
            cx.watches().filter(|(unknown, note)| note.is_firm() || cx.is_shown(unknown.as_term()))
        {
            match note.clone() {
                Note::Differ { value, others } => {
                    let (left, right) = solve::sides(unknown.into(), value, &others);
                    residuals.differ(left, right);
                }
                Note::Undecided { left, right } => residuals.differ(left, right),
                Note::Absent(absent) => residuals.absent(absent, unknown.into()),
                Note::UnderBinder { absent, binder } => residuals.absent(absent, binder),
                Note::Sort(sort) => residuals.sort(sort, unknown.into()),
            }
        }
        residuals.finish(cx)
    }

    fn verify(&self, cx: &mut Context<Self>, _: bool) -> Outcome<bool> {
        let firm = cx.store().and_then(|_| cx.watches().find(|(_, note)| note.is_firm()));
        match firm.map(|(unknown, note)| (unknown.clone(), note.clone())) {
            Some((_, Note::Undecided { left, right })) if !verify_differ(cx, &left, &right)? => {}
            Some((unknown, _)) => cx.defer_guess(&[unknown])?,
            None => return Ok(true),
        }
        Ok(false)
    }

    fn decide(
        &self,
        cx: &mut Context<Self>,
        constraint: &Constraint,
        args: &[Term],
    ) -> Result<Option<Supposition>, Error> {
        match constraint {
            Constraint::Differ => Ok(Some(cx.decide_equal(&args[0], &args[1])?.negated())),
            Constraint::Absent if let Some(unknown) = cx.walk(&args[1]).as_unknown() => {
                let is_known = solve::is_known_absent(cx, &cx.walk(&args[0]), unknown);
                Ok(is_known.then_some(Supposition::Entailed))
            }
            Constraint::Absent if solve::is_implied_under_binders(cx, &args[0], &args[1])? => {
                Ok(Some(Supposition::Entailed))
            }
            _ => Ok(None),
        }
    }

    fn negate(&self, cx: &Context<Self>, constraint: &Constraint, args: &[Term]) -> Option<Goal> {
        match constraint {
            Constraint::Differ => Some(eq(&args[0], &args[1])),
            // An answer shows the negation as it was written.
            Constraint::Absent if cx.is_proving() && cx.serves("presento") => {
                Some(post("presento", args))
            }
            _ => None,
        }
    }

    fn mentions(&self, cx: &Reifier<Self>, mentions: &mut Mentions) -> Outcome {
        for (unknown, note) in cx.watches() {
            match note {
                Note::Differ { value, others } => {
                    mentions.loose([unknown.as_term(), value, others])
                }
                Note::Absent(absent) => mentions.loose([unknown.as_term(), absent]),
                Note::Sort(_) => mentions.loose([unknown]),
                Note::Undecided { left, right } => mentions.firm([left, right]),
                Note::UnderBinder { absent, binder } => mentions.firm([absent, binder]),
            }
        }
        Ok(())
    }
}
