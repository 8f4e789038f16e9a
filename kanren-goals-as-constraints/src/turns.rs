//! Makes long unfolding take turns with the other branches.
//!
//! Unfolding need not end: `(appendo (cons 1 y) '() y)` builds the very list that it takes apart.
//! So each goal of the search brings some *fuel*. When that is burnt, calls wait, and the branch
//! defers a goal that sits out some turns and then goes on with twice as much.

use kanren_core::{Error, Goal, Outcome, Relation, Term, list, post, suspend};

use crate::{
    CONSTRAINT,
    simplify::Simplifier,
    store::{to_number, to_term},
};

pub(crate) const RESUME: &str = "%goals-resume";

/// What a call burns. One that consumes ground data burns 1, so that a long list seldom makes a
/// branch suspend, which would change the order of answers.
const CALL_FUEL: usize = 64;
const FIRST_FUEL: usize = 4096 * CALL_FUEL;
/// About what other branches do in a turn.
const FUEL_IN_A_TURN: usize = 8 * CALL_FUEL;
/// A call that meets itself through a negation stays undecided. A cyclic game can have
/// exponentially many paths to such calls.
const MAX_NEGATIVE_LOOPS: usize = 256;

/// Of the goal that the search is running.
#[derive(Default)]
struct Tank {
    goal: Option<u64>,
    size: usize,
    left: usize,
    negative_loops: usize,
}

impl Simplifier<'_, '_> {
    fn tank(&mut self) -> &mut Tank {
        let goal = Some(self.cx.goals_run());
        let tank = self.cx.run_local::<Tank>();
        if tank.goal != goal {
            *tank = Tank { goal, size: FIRST_FUEL, left: FIRST_FUEL, negative_loops: 0 };
        }
        tank
    }

    /// Whether there is fuel for another call.
    pub(crate) fn burn_fuel(&mut self, is_consuming: bool) -> bool {
        if self.cx.is_proving() && !is_consuming {
            self.count_recursion();
        }
        let tank = self.tank();
        let has_fuel = tank.left > 0;
        tank.left = tank.left.saturating_sub(if is_consuming { 1 } else { CALL_FUEL });
        self.is_out_of_fuel |= !has_fuel;
        has_fuel
    }

    pub(crate) fn meet_negative_loop(&mut self, relation: &Relation) -> Result<(), Error> {
        let tank = self.tank();
        tank.negative_loops += 1;
        if tank.negative_loops <= MAX_NEGATIVE_LOOPS {
            return Ok(());
        }
        let problem = format!("a call of `{}` depends on its own negation", relation.name());
        Err(Error::constraint(CONSTRAINT, problem))
    }

    /// Sees to it that the calls which lacked fuel are unfolded later.
    pub(crate) fn finish(mut self) {
        if !self.paused.is_empty() && !self.cx.is_proving() {
            let (size, slots) = (self.tank().size, list(self.paused.iter().copied().map(to_term)));
            self.cx.defer(pause(slots, size.saturating_mul(2), size / FUEL_IN_A_TURN));
        }
    }

    pub(crate) fn resume(&mut self, args: &[Term]) -> Outcome {
        let (size, turns) = (to_number(&args[1]), to_number(&args[2]));
        if turns > 0 {
            self.cx.defer(pause(args[0].clone(), size, turns));
            return Ok(());
        }
        let tank = self.tank();
        (tank.size, tank.left) = (size, size);
        args[0].elements().try_for_each(|slot| self.revisit(to_number(slot)))
    }
}

/// The goal that suspends `turns` times, and then goes on with `slots` and a tank of this `size`.
fn pause(slots: Term, size: usize, turns: usize) -> Goal {
    let now = turns.min(32);
    let resume = post(RESUME, [slots, to_term(size), to_term(turns - now)]);
    (0..now).fold(resume, |goal, _| suspend(goal))
}
