//! Finds the distance from the root at which a search has enough parts.
//!
//! It counts steps and never time, so that every worker and every shard finds the same.

use std::{cell::RefCell, rc::Rc, task::Poll};

use hashbrown::HashSet;
use kanren_core::{Answers, Claim, Error};

/// For a search that makes no choice within the budget.
const BLIND_GUESS: u16 = 48;
const STEPS_FOR_EACH_PART: u64 = 400;
const SLICE: u64 = 256;

enum Count {
    Exactly(usize),
    FarTooMany,
    OverBudget,
}

pub(crate) fn distance(
    query: &dyn Fn() -> Result<Answers, Error>,
    wanted: usize,
) -> Result<u16, Error> {
    let mut budget = STEPS_FOR_EACH_PART * wanted as u64;
    let (mut best, mut most) = (BLIND_GUESS, 0);
    let (mut reached, mut stride, mut has_overshot) = (0_u16, 4_u16, false);
    while let Some(next) = reached.checked_add(stride) {
        match count(query()?, next, 3 * wanted, &mut budget)? {
            Count::FarTooMany if stride > 1 => (stride, has_overshot) = (stride / 2, true),
            Count::FarTooMany => return Ok(next),
            Count::Exactly(parts) if parts >= wanted => return Ok(next),
            Count::Exactly(0) | Count::OverBudget => break,
            Count::Exactly(parts) => {
                if parts < 2 * most && !has_overshot {
                    stride = stride.saturating_add(stride / 2);
                }
                if parts >= most {
                    (best, most) = (next, parts);
                }
                reached = next;
            }
        }
    }
    Ok(best)
}

fn count(answers: Answers, distance: u16, most: usize, budget: &mut u64) -> Result<Count, Error> {
    let parts = Rc::new(RefCell::new(HashSet::new()));
    let seen = parts.clone();
    let mut answers = answers.with_split(distance, move |part| {
        seen.borrow_mut().insert(part);
        Claim::Skip
    });
    let count = loop {
        match answers.next_within(SLICE) {
            Poll::Ready(Some(Err(error @ Error::Stopped(_)))) => return Err(error),
            // The search itself comes to any other error in its own time.
            Poll::Ready(Some(Err(_))) => break Count::OverBudget,
            Poll::Ready(None) => {
                break Count::Exactly(
                    parts.borrow().iter().filter(|part| !part.is_early()).count(),
                );
            }
            _ if parts.borrow().len() > most => break Count::FarTooMany,
            _ if answers.stats().steps > *budget => break Count::OverBudget,
            _ => {}
        }
    };
    *budget = budget.saturating_sub(answers.stats().steps);
    Ok(count)
}
