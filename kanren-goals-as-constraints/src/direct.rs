//! Asserts a call by its [plan](crate::plan), where that settles it or shows that it can sleep.
//!
//! A call can sleep on an unknown if it holds for any atom there, but for disequalities. Nothing
//! that another constraint says can then make it fail or bind anything, until the unknown is a pair.
//! So a note is enough, and a formula is built only if an answer or a proof has to look at it.

use std::rc::Rc;

use kanren_core::{Error, Halt, Kinds, Outcome, Term, Trial, Unknown};
use smallvec::SmallVec;

use crate::{
    assert::RECENT,
    formula::{DirectCall, Formula, Kind, Test},
    plan::{Node, Operand, Spelling},
    simplify::{Position, Simplifier},
    store::Note,
};

/// How many calls in a row may leave their arguments as large as they were.
const MAX_HOPS: u8 = 4;

/// Something that must hold if a node does.
enum Duty {
    Differ(Term, Term),
    Literal(Formula),
    /// With how many calls in a row have not shrunk.
    Call(DirectCall, u8),
}

enum Verdict {
    Fails,
    /// It holds just when the duties that it has added do.
    Holds,
    /// It fails unless this unknown is a pair.
    NeedsPair(Unknown),
    /// It implies the duties that it has added, and they imply it unless this unknown is a pair.
    SleepsOn(Unknown),
    Unplanned,
}

#[derive(Default)]
struct Run {
    registers: SmallVec<[Term; 8]>,
    duties: SmallVec<[Duty; 8]>,
    hops: u8,
}

impl Run {
    fn get<'a>(&'a self, operand: &'a Operand) -> &'a Term {
        match operand {
            Operand::Register(register) => &self.registers[*register],
            Operand::Constant(term) => term,
        }
    }
}

fn truth(holds: bool) -> Verdict {
    if holds { Verdict::Holds } else { Verdict::Fails }
}

impl Simplifier<'_, '_> {
    pub(crate) fn assert_call(&mut self, call: DirectCall) -> Outcome {
        // In a proof, all must be in the store, where the choices are looked for.
        if self.cx.is_proving() {
            return self.assert(call.formula(), Position::TOP);
        }
        let mut run = Run::default();
        run.duties.push(Duty::Call(call, 0));
        while let Some(duty) = run.duties.pop() {
            match duty {
                Duty::Differ(left, right) => self.differ(&left, &right)?,
                Duty::Literal(literal) => self.assert(literal, Position::TOP)?,
                Duty::Call(call, hops) => self.run_call(call, hops, &mut run)?,
            }
        }
        Ok(())
    }

    fn run_call(&mut self, mut call: DirectCall, hops: u8, run: &mut Run) -> Outcome {
        self.cx.tick()?;
        let plan = self.goals.plan(self.cx, &call.relation)?;
        call.args.iter_mut().for_each(|arg| *arg = self.cx.walk(arg));
        run.registers.clear();
        run.registers.extend(call.args.iter().cloned());
        run.registers.resize(plan.registers, Term::NIL);
        run.hops = hops;
        let start = run.duties.len();
        let verdict = if hops > MAX_HOPS {
            Verdict::Unplanned
        } else {
            self.run(&plan.body, call.is_positive, run)?
        };
        let is_about = |duty: &Duty, unknown: &Unknown| {
            let is_other = |term: &Term| !term.is_ground() && term.as_unknown() != Some(unknown);
            matches!(duty, Duty::Differ(left, right) if !is_other(left) && !is_other(right))
        };
        match verdict {
            Verdict::Fails => return Err(Halt::Fail),
            Verdict::Holds => run.duties[start..].reverse(),
            Verdict::SleepsOn(unknown)
                if plan.has_call && run.duties[start..].iter().all(|it| is_about(it, &unknown)) =>
            {
                // An answer shows a negated call as a whole, and nothing of its body beside it.
                let is_new = self.sleep(&unknown, &call);
                if !is_new || !call.is_positive {
                    run.duties.truncate(start);
                }
            }
            _ => {
                run.duties.truncate(start);
                self.assert(call.formula(), Position::TOP)?;
            }
        }
        Ok(())
    }

    /// Returns false if the same call sleeps there already.
    fn sleep(&mut self, unknown: &Unknown, call: &DirectCall) -> bool {
        let is_same = |note: &Note| matches!(note, Note::Sleeper(known, _) if **known == *call);
        let is_new = !self.cx.notes(unknown).take(RECENT).any(is_same);
        if is_new {
            if self.cx.store().is_none_or(|store| !store.has_sleepers) {
                self.cx.store_mut().has_sleepers = true;
            }
            let note = Note::Sleeper(Rc::new(call.clone()), self.cx.steps());
            self.changing().cx.watch(unknown, note);
        }
        is_new
    }

    /// Whether a call that went to sleep at this step has been made a formula since.
    pub(crate) fn is_roused(&self, step: u64) -> bool {
        self.cx.store().is_some_and(|store| step <= store.roused_at)
    }

    /// Makes formulas of all sleeping calls.
    pub(crate) fn rouse(&mut self) -> Outcome {
        if self.cx.store().is_some_and(|store| store.has_sleepers) {
            let asleep = self.cx.watches().filter_map(|(_, note)| match note {
                Note::Sleeper(call, step) if !self.is_roused(*step) => {
                    Some((*step, call.formula()))
                }
                _ => None,
            });
            let mut asleep: Vec<_> = asleep.collect();
            asleep.sort_by_key(|(step, _)| *step);
            let (now, store) = (self.cx.steps(), self.cx.store_mut());
            (store.has_sleepers, store.roused_at) = (false, now);
            asleep.into_iter().try_for_each(|(_, call)| self.assert(call, Position::TOP))?;
        }
        Ok(())
    }

    /// What comes of a node that must hold if `sign` is true, and must not otherwise.
    fn run(&mut self, node: &Node, sign: bool, run: &mut Run) -> Result<Verdict, Error> {
        let on_shape = |unknown: &Unknown| match sign {
            true => Verdict::NeedsPair(unknown.clone()),
            false => Verdict::SleepsOn(unknown.clone()),
        };
        let position = Position { is_positive: sign, ..Position::TOP };
        Ok(match node {
            Node::All(nodes) if sign => self.run_conjuncts(nodes, run)?,
            Node::All(nodes) => self.run_cases(nodes, run)?,
            Node::Not(inner) => self.run(inner, !sign, run)?,
            Node::Eq(left, right) => match self.cx.trial(run.get(left), run.get(right))? {
                Trial::Fails => truth(!sign),
                Trial::Holds => truth(sign),
                _ if sign => Verdict::Unplanned,
                _ => {
                    run.duties.push(Duty::Differ(run.get(left).clone(), run.get(right).clone()));
                    Verdict::Holds
                }
            },
            Node::Type(operand, kinds, spelling) => {
                let term = run.get(operand);
                match (self.has_kind(term, *kinds, position), term.as_unknown()) {
                    (Some(has_it), _) => truth(has_it == sign),
                    (None, Some(unknown)) if *kinds == Kinds::PAIR => on_shape(unknown),
                    (None, _) => {
                        let literal = match *spelling {
                            Spelling::Own(wanted) => Formula::test(Test::Type(wanted), [term]),
                            Spelling::Foreign(name) => {
                                Formula::new(Kind::Post(name, vec![term.clone()]))
                            }
                        };
                        run.duties.push(Duty::Literal(literal.signed(sign)));
                        Verdict::Holds
                    }
                }
            }
            Node::Match { subject, halves, body } => {
                let subject = run.registers[*subject].clone();
                if let Some((head, tail)) = subject.as_pair() {
                    run.registers[*halves] = self.cx.walk(head);
                    run.registers[*halves + 1] = self.cx.walk(tail);
                    return self.run(body, sign, run);
                }
                match (self.has_kind(&subject, Kinds::PAIR, position), subject.as_unknown()) {
                    (Some(false), _) => truth(!sign),
                    (None, Some(unknown)) => on_shape(unknown),
                    _ => Verdict::Unplanned,
                }
            }
            Node::Call { relation, args, shrinks } => {
                let args = args.iter().map(|arg| run.get(arg).clone()).collect();
                let call = DirectCall { relation: relation.clone(), args, is_positive: sign };
                run.duties.push(Duty::Call(call, if *shrinks { 0 } else { run.hops + 1 }));
                Verdict::Holds
            }
            Node::Other => Verdict::Unplanned,
        })
    }

    fn run_conjuncts(&mut self, nodes: &[Node], run: &mut Run) -> Result<Verdict, Error> {
        let mut all = Verdict::Holds;
        for node in nodes {
            all = match (all, self.run(node, true, run)?) {
                (_, last @ (Verdict::Fails | Verdict::NeedsPair(_) | Verdict::Unplanned)) => {
                    return Ok(last);
                }
                (Verdict::Holds, other) | (other, Verdict::Holds) => other,
                (Verdict::SleepsOn(a), Verdict::SleepsOn(b)) if a == b => Verdict::SleepsOn(a),
                _ => return Ok(Verdict::Unplanned),
            };
        }
        Ok(all)
    }

    /// Some of the nodes must not hold.
    fn run_cases(&mut self, nodes: &[Node], run: &mut Run) -> Result<Verdict, Error> {
        let start = run.duties.len();
        let (mut open, mut last) = (0, Verdict::Fails);
        // The unknown of a case that any atom there satisfies, and whether all others need a pair.
        let (mut sleeper, mut needing) = (None, SmallVec::<[Unknown; 2]>::new());
        for node in nodes {
            let before = run.duties.len();
            let verdict = self.run(node, false, run)?;
            match (&verdict, run.duties.len() == before) {
                (Verdict::Fails, _) => {
                    run.duties.truncate(before);
                    continue;
                }
                (Verdict::Holds, true) => {
                    run.duties.truncate(start);
                    return Ok(Verdict::Holds);
                }
                (Verdict::SleepsOn(unknown), true) => sleeper = Some(unknown.clone()),
                (Verdict::NeedsPair(unknown), _) => needing.push(unknown.clone()),
                _ => {}
            }
            (open, last) = (open + 1, verdict);
        }
        if open <= 1 {
            return Ok(last);
        }
        run.duties.truncate(start);
        // A case about another unknown could be settled by a binding that the note would not see.
        let is_all =
            |it: &Unknown| needing.len() == open - 1 && needing.iter().all(|other| other == it);
        Ok(sleeper.filter(is_all).map_or(Verdict::Unplanned, Verdict::SleepsOn))
    }
}
