//! The search for a witness: values that satisfy the constraints of all domains at once.
//!
//! On a copy of the branch, the domains' [`witness`](Domain::witness) hooks make their choices,
//! depth first. Where none is left, each domain [verifies](Domain::verify) what it still has.
//!
//! Thirty Booleans that have nothing to do with a contradiction would each double that search. So
//! the unknowns are first cut into connected *parts*. One part at a time is in *focus*: the hooks see
//! only its watches. Its witness is kept while the next is searched.
//!
//! The cut is only trusted to save time. A part that fails is tried again by itself, and a last
//! search without a focus must agree. So a domain whose constraints conflict without sharing an
//! unknown still gets the right verdict.

use std::{mem, rc::Rc};

use super::{Context, Domain, Engine, Mode};
use crate::{
    error::{Error, Halt, Outcome},
    goal::{Goal, conj},
    state::WatchList,
    term::{Term, Unknown},
};

/// What came of a search for a witness. The cases are exhaustive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Proof<T = ()> {
    /// The constraints have a solution.
    Found(T),
    /// They have none.
    Refuted,
    /// None was found, but the search was not exhaustive.
    Undecided,
}

/// Why a branch looks for a witness.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// It is about to give an answer of the query.
    Answer,
    /// It is at the end of a test, which it must not pass without a solution.
    Test,
    /// Further goals may follow.
    Interim,
}

/// Gives the goal to run after each success of the one before, and `None` at a witness.
pub(crate) type NextChoice<'a> = dyn FnMut(Engine<'_>) -> Outcome<Option<Goal>> + 'a;

/// Runs goals for a proof. That takes the compiler and the machine, which are built on this module.
pub(crate) trait Explore {
    /// Searches depth first. If it finds a witness, the branch is left there.
    fn explore(
        self: Rc<Self>,
        engine: Engine<'_>,
        next: &mut NextChoice<'_>,
    ) -> Result<Proof, Error>;
}

/// The unknowns that a search for a witness looks at.
#[derive(Clone)]
pub(crate) struct Focus {
    /// Oldest first.
    unknowns: Rc<[Unknown]>,
    /// Those from this index on were made by that search, and belong to it as well.
    first_new: u64,
}

impl Engine<'_> {
    /// The watch lists of the unbound unknowns: all of them, or those in focus.
    pub(super) fn open_lists(&self, is_focused: bool) -> impl Iterator<Item = &WatchList> {
        let state = &*self.state;
        let focus = self.work.focus.as_ref().filter(|_| is_focused);
        let old = focus.into_iter().flat_map(|focus| focus.unknowns.iter());
        let new = state.watches.lists_from(focus.map_or(0, |focus| focus.first_new));
        let lists = old.filter_map(|unknown| state.watches.get(unknown)).chain(new);
        lists.filter(|list| list.unknown().is_some_and(|it| state.substitution.get(it).is_none()))
    }

    /// Fails if the constraints have no witness, and marks the branch if that stays undecided.
    /// Returns false, with nothing changed, if the search needs more than `steps` steps.
    pub(crate) fn require_witness(&mut self, purpose: Purpose, steps: u64) -> Outcome<bool> {
        let (is_test, is_final) = (purpose == Purpose::Test, purpose == Purpose::Answer);
        if self.work.mode.is_proving || (is_test && self.state.tests.is_untouched()) {
            self.state.tests.leave_if(is_test);
            return Ok(true);
        }
        let Some(proof) = self.within(steps, |mut engine| engine.prove_branch(is_final))? else {
            return Ok(false);
        };
        Halt::unless(proof != Proof::Refuted)?;
        self.state.tests.leave_if(is_test);
        self.state.is_unproven = proof == Proof::Undecided;
        if is_test && proof == Proof::Undecided {
            self.assume(None);
        } else if is_final && self.work.keeps_witnesses && proof == Proof::Found(()) {
            self.adopt_witness()?;
        }
        Ok(true)
    }

    /// Whether the constraints of the branch have a solution. If `is_final`, no goals follow.
    fn prove_branch(&mut self, is_final: bool) -> Result<Proof, Error> {
        self.proving(None, |engine| {
            // Most branches have no choice to make, and need no survey.
            let parts = match engine.next_choice(is_final) {
                Ok(None) => return Ok(Proof::Found(())),
                Ok(Some(_)) => {
                    engine.work.mode.has_guessed = false;
                    engine.survey().map(|survey| survey.firm_parts())
                }
                Err(halt) => Err(halt),
            };
            match parts {
                Ok(parts) if parts.len() > 1 => engine.prove_parts(&parts, is_final),
                Ok(_) => engine.search(is_final),
                Err(halt) => verdict(halt),
            }
        })
    }

    /// Makes the choices of a witness in the branch itself, which must be known to have one.
    fn adopt_witness(&mut self) -> Outcome {
        let outer = mem::replace(&mut self.work.mode, Mode { is_proving: true, ..Mode::default() });
        let proof = self.search(false);
        self.work.mode = outer;
        Halt::unless(proof? == Proof::Found(()))
    }

    fn prove_parts(&mut self, parts: &[Vec<Unknown>], is_final: bool) -> Result<Proof, Error> {
        let mut refuted = None;
        let together = self.proving(None, |engine| {
            let mut is_undecided = false;
            for part in parts {
                let checkpoint = engine.state.checkpoint();
                engine.work.focus = Some(engine.focus_on(part.clone()));
                match engine.search(is_final)? {
                    Proof::Found(()) => {}
                    // A later part may still refute the branch.
                    Proof::Undecided => {
                        is_undecided = true;
                        engine.state.restore(checkpoint);
                    }
                    Proof::Refuted => {
                        refuted = Some(part);
                        return Ok(Proof::Refuted);
                    }
                }
            }
            engine.work.focus = None;
            if is_undecided { Ok(Proof::Undecided) } else { engine.search(is_final) }
        })?;
        if together != Proof::Refuted || refuted == parts.first() {
            return Ok(together);
        }
        if let Some(part) = refuted {
            let focus = self.focus_on(part.clone());
            if self.proving(Some(focus), |engine| engine.search(is_final))? == Proof::Refuted {
                return Ok(Proof::Refuted);
            }
        }
        self.search(is_final)
    }

    fn focus_on(&self, unknowns: Vec<Unknown>) -> Focus {
        debug_assert!(unknowns.is_sorted());
        Focus { unknowns: unknowns.into(), first_new: self.state.substitution.next_index() }
    }

    /// Runs `work` on a copy of the branch, which is then dropped.
    fn proving<T>(&mut self, focus: Option<Focus>, work: impl FnOnce(&mut Engine<'_>) -> T) -> T {
        let outer = mem::replace(&mut self.work.focus, focus);
        let mode = Mode { is_proving: true, ..Mode::default() };
        let (result, _) = self.aside(mode, |mut engine| work(&mut engine));
        self.work.focus = outer;
        result
    }

    fn search(&mut self, is_final: bool) -> Result<Proof, Error> {
        let Some(explorer) = self.work.explorer.clone() else { return Ok(Proof::Undecided) };
        explorer.explore(self.reborrow(), &mut |mut engine| engine.next_choice(is_final))
    }

    /// `None` at a witness, and [`Error::Undecided`] where there is neither that nor a choice.
    fn next_choice(&mut self, is_final: bool) -> Outcome<Option<Goal>> {
        for domain in &self.links.domains {
            if let Some(goal) = domain.witness(self.reborrow())? {
                return Ok(Some(goal));
            }
        }
        let mut is_proven = true;
        for (position, domain) in self.links.domains.iter().enumerate() {
            // A guess can lead to constraints that the program itself would never post.
            let is_final = is_final && !self.work.mode.has_guessed;
            is_proven &= domain.verify(self.reborrow(), is_final)?;
            self.settle()?;
            if !self.work.agenda.deferred.is_empty() {
                self.let_refute(position + 1)?;
                return Ok(Some(conj(mem::take(&mut self.work.agenda.deferred))));
            }
        }
        if is_proven && self.suits_strangers()? { Ok(None) } else { Err(Error::Undecided.into()) }
    }

    /// Fails if a domain from `first` on refutes the branch. Guesses never could, so the verdict
    /// would otherwise depend on which domain was linked first.
    fn let_refute(&mut self, first: usize) -> Outcome {
        for domain in &self.links.domains[first..] {
            match self.aside(self.work.mode, |engine| domain.verify(engine, false)).0 {
                Err(Halt::Error(error)) if !matches!(*error, Error::Stopped(_)) => {}
                outcome => outcome.map(drop)?,
            }
        }
        Ok(())
    }
}

/// What it means for a proof that its only path has ended in this way.
fn verdict<T>(halt: Halt) -> Result<Proof<T>, Error> {
    match halt {
        Halt::Fail => Ok(Proof::Refuted),
        Halt::Error(error) if matches!(*error, Error::Undecided) => Ok(Proof::Undecided),
        Halt::Error(error) => Err(*error),
    }
}

impl<D: Domain> Context<'_, D> {
    /// Runs `change` on a copy of the branch, and searches there for a witness of the constraints
    /// on `unknowns` and on those that the change makes. No others are looked at, so this decides a
    /// formula whose variables are all its own.
    ///
    /// The proof holds the value that `term` has in the witness, with a new value for each unknown
    /// that the witness did not need to bind.
    ///
    /// # Errors
    /// Any but failure.
    pub fn prove(
        &mut self,
        unknowns: impl IntoIterator<Item = Unknown>,
        term: &Term,
        change: impl FnOnce(&mut Context<'_, D>) -> Outcome,
    ) -> Result<Proof<Term>, Error> {
        let mut unknowns = Vec::from_iter(unknowns);
        unknowns.sort_unstable();
        unknowns.dedup();
        let (focus, mut next_index) = (self.engine.focus_on(unknowns), 0);
        let proof = self.prove_change(Some(focus), change, |engine| {
            let value = engine.completed(term)?;
            next_index = engine.state.substitution.next_index();
            Ok(value)
        })?;
        // New values are named by the count of unknowns. Those in the proof must stay new.
        if matches!(&proof, Proof::Found(value) if !value.is(term)) {
            self.engine.state.substitution.skip_to(next_index);
        }
        Ok(proof)
    }

    /// Like [`prove`](Self::prove), for all that the running search for a witness has in focus, or
    /// else for the whole branch.
    ///
    /// # Errors
    /// Any but failure.
    pub fn prove_in_focus(
        &mut self,
        change: impl FnOnce(&mut Context<'_, D>) -> Outcome,
    ) -> Result<Proof, Error> {
        self.prove_change(self.engine.work.focus.clone(), change, |_| Ok(()))
    }

    fn prove_change<T>(
        &mut self,
        focus: Option<Focus>,
        change: impl FnOnce(&mut Context<'_, D>) -> Outcome,
        read_witness: impl FnOnce(&mut Engine<'_>) -> Result<T, Error>,
    ) -> Result<Proof<T>, Error> {
        let id = self.id;
        self.engine.proving(focus, |engine| {
            let mut inside = Context::new(engine.reborrow(), id);
            if let Err(halt) = change(&mut inside).and_then(|()| inside.settle()) {
                return verdict(halt);
            }
            Ok(match engine.search(false)? {
                Proof::Found(()) => Proof::Found(read_witness(engine)?),
                Proof::Refuted => Proof::Refuted,
                Proof::Undecided => Proof::Undecided,
            })
        })
    }

    /// Whether this is the copy of the branch in which a witness is being looked for.
    pub fn is_proving(&self) -> bool {
        self.engine.work.mode.is_proving
    }

    /// Whether the branch's last [`satisfiable`](crate::satisfiable) goal found a witness, and did
    /// not just fail to refute the constraints.
    pub fn is_proven(&self) -> bool {
        !self.engine.state.is_unproven
    }
}
