//! Looks for a way to satisfy all that is pending.
//!
//! Disjunctions are tried exhaustively. A recursive one may offer choices without end, so a branch
//! gives up after [`MAX_GUESSES`] of those that leave no fewer formulas than ever before. What is
//! left then, or resists the guesses of [`verify`], is unproven, and stays in the answer.

use hashbrown::HashSet;
use kanren_core::{Goal, Halt, Outcome, Term, disj_in_order, post};

use crate::{
    formula::{Formula, Kind},
    simplify::{Place, Simplifier},
    state::{Cx, Store, take},
};

pub(crate) const CHOOSE: &str = "%goals-choose";
/// Small, because in an endless descent each choice costs more than the one before.
const MAX_GUESSES: usize = 16;

/// The ways in which a stored formula can hold, unless it only forbids something.
fn options(formula: &Formula) -> Option<Vec<Formula>> {
    let body = formula.anonymous();
    let is_closed =
        formula.is_call() || matches!(body.positive_kind(), Some(Kind::All(_) | Kind::Exists(..)));
    if is_closed { Some(vec![body]) } else { formula.disjuncts() }
}

fn guesses_left(store: &Store) -> usize {
    let has_progressed = store.fewest.is_none_or(|fewest| store.count < fewest);
    if has_progressed { MAX_GUESSES } else { store.guesses_left }
}

fn number(position: usize) -> Term {
    Term::try_from(position).unwrap_or_default()
}

/// The next choice to make. To keep a witness small, it prefers a formula with an option that
/// ends its recursion, then the newest, and tries such options first.
pub(crate) fn next_choice(cx: &Cx<'_>) -> Option<Goal> {
    let store = cx.store().filter(|store| guesses_left(store) > 0)?;
    let mut best = None;
    for id in (0..store.pending.len()).rev() {
        let Some(options) = store.pending[id].as_ref().and_then(options) else { continue };
        let mut order: Vec<_> = options.iter().map(Formula::is_recursive).zip(0..).collect();
        order.sort_unstable();
        let can_end = order.first().is_none_or(|&(is_recursive, _)| !is_recursive);
        if can_end || best.is_none() {
            best = Some((id, order));
        }
        if can_end {
            break;
        }
    }
    let (id, order) = best?;
    Some(disj_in_order(
        order.into_iter().map(|(_, option)| post(CHOOSE, [number(id), number(option)])),
    ))
}

impl Simplifier<'_, '_> {
    pub(crate) fn choose(&mut self, args: &[Term]) -> Outcome {
        let store = self.cx.store_mut();
        store.guesses_left = guesses_left(store);
        store.fewest = Some(store.fewest.map_or(store.count, |fewest| fewest.min(store.count)));
        let position = |arg: &Term| usize::try_from(arg.as_int()?).ok();
        let formula = position(&args[0]).and_then(|id| take(self.cx, id)).ok_or(Halt::Fail)?;
        let chosen = options(&formula)
            .zip(position(&args[1]))
            .and_then(|(all, option)| all.into_iter().nth(option));
        let chosen =
            if formula.is_call() { self.unfold(&formula, Place::TOP, true)? } else { chosen }
                .ok_or(Halt::Fail)?;
        let (store, is_guess) = (self.cx.store_mut(), formula.is_call() || chosen.is_recursive());
        store.guesses_left = store.guesses_left.saturating_sub(is_guess.into());
        self.assert(chosen, Place::TOP)
    }
}

/// Whether new, unique values for their unknowns satisfy the formulas that offer no choice.
pub(crate) fn verify(cx: &mut Cx<'_>) -> Outcome<bool> {
    let Some(store) = cx.store().filter(|store| store.count > 0) else {
        return Ok(true);
    };
    // A guess settles one unknown, but may force a recursive formula to make new ones without end.
    let terms = store.formulas().flat_map(|(_, formula)| formula.parts()).flat_map(Formula::terms);
    let unknowns = terms.flat_map(|term| cx.unknowns(term)).collect::<HashSet<_>>().len();
    let most = unknowns + guesses_left(store);
    let mut is_proven = false;
    cx.suppose(|cx| {
        let mut id = 0;
        for _ in 0..most {
            let Some(store) = cx.store() else { break };
            let Some((next, formula)) =
                (id..store.pending.len()).find_map(|id| Some((id, store.pending[id].clone()?)))
            else {
                is_proven = true;
                break;
            };
            id = next;
            guess(cx, &formula)?;
        }
        Ok(())
    })?;
    Ok(is_proven)
}

fn guess(cx: &mut Cx<'_>, formula: &Formula) -> Outcome {
    let locals: Vec<_> = formula
        .parts()
        .flat_map(|part| if let Kind::Exists(locals, _) = part.kind() { &locals[..] } else { &[] })
        .map(|local| cx.walk(local.as_term()))
        .collect();
    let mut unknowns = formula.parts().flat_map(Formula::terms).flat_map(|term| cx.unknowns(term));
    let unknown =
        Term::from(unknowns.find(|unknown| !locals.contains(unknown.as_term())).ok_or(Halt::Fail)?);
    drop(unknowns);
    cx.guess(&unknown, &[])
}
