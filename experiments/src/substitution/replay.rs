//! Replays a recording. It runs in a domain's hook, which is where the core's substitution is seen.

use std::{
    cell::RefCell,
    rc::Rc,
    time::{Duration, Instant},
};

use kanren::{
    Context, Domain, Error, Halt, Names, Outcome, SearchStrategy, Solver, Term, cons, post,
};

use super::{
    Event, Operand, Recording, Representation,
    classic::{HashTrie, List, Substitution},
};

/// The time that it took, and the answers.
pub(crate) fn replay(
    recording: Recording,
    representation: Representation,
) -> Result<(Duration, Vec<Term>), Error> {
    let strategy = if let Representation::Core(strategy) = representation {
        strategy
    } else {
        SearchStrategy::default()
    };
    let tape = Rc::<RefCell<Tape>>::default();
    let solver = Solver::new(Player { recording, representation, tape: tape.clone() })?
        .with_strategy(strategy);
    let start = Instant::now();
    solver.run(|_| post("replay", [Term::NIL; 0])).try_for_each(|answer| answer.map(drop))?;
    Ok((start.elapsed(), tape.take().answers))
}

struct Player {
    recording: Recording,
    representation: Representation,
    tape: Rc<RefCell<Tape>>,
}

type Cx<'a> = Context<'a, Player>;

#[derive(Default)]
struct Tape {
    slots: Vec<Term>,
    answers: Vec<Term>,
}

impl Domain for Player {
    type Constraint = ();
    type Note = ();
    type Store = ();

    fn declare(&self, names: &mut Names<()>) {
        names.constraint("replay", 0, ());
    }

    fn post(&self, cx: &mut Cx<'_>, _: &(), _: &[Term]) -> Outcome {
        let (tape, events) = (&mut *self.tape.borrow_mut(), &self.recording.events[..]);
        match self.representation {
            Representation::List => tape.play(cx, events, List::<false, false>::default()),
            Representation::BirthRecords => tape.play(cx, events, List::<true, false>::default()),
            Representation::RhsCheck => tape.play(cx, events, List::<false, true>::default()),
            Representation::HashTrie => tape.play(cx, events, HashTrie::default()),
            Representation::Core(_) => tape.play(cx, events, Core),
        }
    }
}

/// What a replay does with a substitution.
trait Bindings: Sized {
    fn introduce(&mut self, var: &Term);
    fn equate(&mut self, cx: &mut Cx<'_>, left: &Term, right: &Term) -> bool;
    fn value(&self, cx: &Cx<'_>, term: &Term) -> Result<Term, Error>;
    fn branch(&self, cx: &mut Cx<'_>, play: impl FnOnce(&mut Cx<'_>, Self) -> Outcome) -> Outcome;
}

impl<S: Substitution> Bindings for S {
    fn introduce(&mut self, var: &Term) {
        self.note_birth(var);
    }

    fn equate(&mut self, _: &mut Cx<'_>, left: &Term, right: &Term) -> bool {
        self.unify(left, right)
    }

    fn value(&self, _: &Cx<'_>, term: &Term) -> Result<Term, Error> {
        Ok(self.walk_all(term))
    }

    fn branch(&self, cx: &mut Cx<'_>, play: impl FnOnce(&mut Cx<'_>, Self) -> Outcome) -> Outcome {
        play(cx, self.clone())
    }
}

struct Core;

impl Bindings for Core {
    fn introduce(&mut self, _: &Term) {}

    fn equate(&mut self, cx: &mut Cx<'_>, left: &Term, right: &Term) -> bool {
        cx.unify(left, right).is_ok()
    }

    fn value(&self, cx: &Cx<'_>, term: &Term) -> Result<Term, Error> {
        cx.walk_all(term)
    }

    fn branch(&self, cx: &mut Cx<'_>, play: impl FnOnce(&mut Cx<'_>, Self) -> Outcome) -> Outcome {
        cx.suppose(|cx| play(cx, Self)).map(drop).map_err(Halt::from)
    }
}

impl Tape {
    fn get<'a>(&'a self, operand: &'a Operand) -> &'a Term {
        match operand {
            Operand::Constant(term) => term,
            Operand::Slot(slot) => &self.slots[*slot],
        }
    }

    fn play(
        &mut self,
        cx: &mut Cx<'_>,
        mut events: &[Event],
        mut bindings: impl Bindings,
    ) -> Outcome {
        while let Some(event) = events.split_off_first() {
            match event {
                Event::Fresh => bindings.introduce(self.slots.push_mut(cx.fresh().into())),
                Event::Pair(head, tail) => self.slots.push(cons(self.get(head), self.get(tail))),
                Event::Unify(left, right, held) => {
                    if bindings.equate(cx, self.get(left), self.get(right)) != *held {
                        return Err(Error::host(
                            "a unification came out otherwise than was recorded",
                        )
                        .into());
                    }
                }
                Event::Answer(operand) => self.answers.push(bindings.value(cx, self.get(operand))?),
                Event::Branch(length) => {
                    let ((branch, later), slots) = (events.split_at(*length), self.slots.len());
                    bindings.branch(cx, |cx, bindings| self.play(cx, branch, bindings))?;
                    self.slots.truncate(slots);
                    events = later;
                }
            }
        }
        Ok(())
    }
}
