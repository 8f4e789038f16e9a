//! Finds the distance from the root at which a search has enough parts.
//!
//! It counts steps and never time, so that every worker and every shard finds the same.

use std::{cell::RefCell, rc::Rc, task::Poll};

use hashbrown::HashMap;
use kanren_core::{Answers, Claim, Error, Part};

/// For a search that makes no choice within the budget.
const BLIND_GUESS: u16 = 48;
const STEPS_FOR_EACH_PART: u64 = 400;
const SLICE: u64 = 256;

/// Where to cut a search.
pub(crate) struct Cut {
    pub(crate) distance: u16,
    /// The parts that the probe saw, numbered in its order.
    numbers: Numbers,
}

type Numbers = HashMap<u64, u64>;

impl Cut {
    /// A number to deal the part out by. Neighbours tend to be of a size, so to deal them out in
    /// turn is more even than to go by their hashes.
    pub(crate) fn ticket(&self, part: Part) -> u64 {
        self.numbers.get(&part.id()).copied().unwrap_or(part.id())
    }
}

enum Count {
    Whole,
    FarTooMany,
    OverBudget,
}

pub(crate) fn find_cut(
    query: &dyn Fn() -> Result<Answers, Error>,
    wanted: usize,
) -> Result<Cut, Error> {
    let mut budget = STEPS_FOR_EACH_PART * wanted as u64;
    let mut best = Cut { distance: BLIND_GUESS, numbers: Numbers::new() };
    let (mut reached, mut stride, mut has_overshot) = (0_u16, 6_u16, false);
    while let Some(distance) = reached.checked_add(stride) {
        let (count, numbers) = count(query()?, distance, 3 * wanted, &mut budget)?;
        let (parts, most) = (numbers.len(), best.numbers.len());
        match count {
            Count::FarTooMany if stride > 1 => (stride, has_overshot) = (stride / 2, true),
            Count::OverBudget => break,
            Count::Whole if parts == 0 => break,
            _ if parts >= wanted => return Ok(Cut { distance, numbers }),
            _ => {
                if parts < 2 * most && !has_overshot {
                    stride = stride.saturating_add(stride / 2);
                }
                if parts >= most {
                    best = Cut { distance, numbers };
                }
                reached = distance;
            }
        }
    }
    Ok(best)
}

fn count(
    answers: Answers,
    distance: u16,
    most: usize,
    budget: &mut u64,
) -> Result<(Count, Numbers), Error> {
    let numbers = Rc::new(RefCell::new(Numbers::new()));
    let seen = numbers.clone();
    let mut answers = answers.with_split(distance, move |part| {
        let next = seen.borrow().len() as u64;
        if !part.is_early() {
            seen.borrow_mut().entry(part.id()).or_insert(next);
        }
        Claim::Skip
    });
    let count = loop {
        match answers.next_within(SLICE) {
            Poll::Ready(Some(Err(error @ Error::Stopped(_)))) => return Err(error),
            // The search itself comes to any other error in its own time.
            Poll::Ready(Some(Err(_))) => break Count::OverBudget,
            Poll::Ready(None) => break Count::Whole,
            _ if numbers.borrow().len() > most => break Count::FarTooMany,
            _ if answers.stats().steps > *budget => break Count::OverBudget,
            _ => {}
        }
    };
    *budget = budget.saturating_sub(answers.stats().steps);
    Ok((count, numbers.take()))
}
