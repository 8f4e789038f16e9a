//! Records a depth-first search.

use std::collections::HashMap;

use kanren::{Error, Goal, GoalView, Relation, Term, Var, cons};

use super::{
    Event, Operand, Recording,
    classic::{HashTrie, Substitution},
    unsupported,
};

/// How a replay finds each variable's value, and the value here.
type Env = rpds::HashTrieMap<Var, (Operand, Term)>;
/// The goals that remain, next first.
type Agenda = rpds::List<(Goal, Env)>;

#[derive(Default)]
struct Recorder {
    recording: Recording,
    slots: usize,
    bodies: HashMap<Relation, Goal>,
}

pub(crate) fn record(term: &Term, goal: &Goal) -> Result<Recording, Error> {
    let (mut recorder, mut env) = (Recorder::default(), Env::new());
    recorder.introduce(term.variables().filter_map(Term::as_var), &mut env);
    let (answer, _) = recorder.build(term, &env)?;
    recorder.solve(Agenda::new().push_front((goal.clone(), env)), HashTrie::new(), &answer)?;
    Ok(recorder.recording)
}

impl Recorder {
    fn push(&mut self, event: Event) -> Operand {
        self.recording.events.push(event);
        self.slots += 1;
        Operand::Slot(self.slots - 1)
    }

    fn introduce(&mut self, vars: impl Iterator<Item = Var>, env: &mut Env) {
        vars.for_each(|var| env.insert_mut(var, (self.push(Event::Fresh), Var::new().into())));
    }

    fn build(&mut self, term: &Term, env: &Env) -> Result<(Operand, Term), Error> {
        if term.is_ground() {
            return Ok((Operand::Constant(term.clone()), term.clone()));
        } else if let Some((head, tail)) = term.as_pair() {
            let (head, tail) = (self.build(head, env)?, self.build(tail, env)?);
            return Ok((self.push(Event::Pair(head.0, tail.0)), cons(head.1, tail.1)));
        }
        term.as_var().and_then(|var| env.get(&var).cloned()).ok_or_else(unsupported)
    }

    fn solve(
        &mut self,
        mut agenda: Agenda,
        mut bindings: HashTrie,
        answer: &Operand,
    ) -> Result<(), Error> {
        while let Some((goal, mut env)) = agenda.first().cloned() {
            agenda.drop_first_mut();
            match goal.view() {
                GoalView::Eq(left, right) => {
                    let (left, right) = (self.build(left, &env)?, self.build(right, &env)?);
                    let holds = bindings.unify(&left.1, &right.1);
                    self.recording.events.push(Event::Unify(left.0, right.0, holds));
                    self.recording.unifications += 1;
                    if !holds {
                        return Ok(());
                    }
                }
                GoalView::Conj(goals) => {
                    goals
                        .iter()
                        .rev()
                        .for_each(|goal| agenda.push_front_mut((goal.clone(), env.clone())));
                }
                GoalView::Disj(goals) => {
                    let alternative = |goal: &Goal| agenda.push_front((goal.clone(), env.clone()));
                    return goals.iter().try_for_each(|goal| {
                        self.branch(alternative(goal), bindings.clone(), answer)
                    });
                }
                GoalView::Exist(vars, body) => {
                    self.introduce(vars.iter().copied(), &mut env);
                    agenda.push_front_mut((body.clone(), env));
                }
                GoalView::Suspend(body) => agenda.push_front_mut((body.clone(), env)),
                GoalView::Call(relation, args) => {
                    let params = relation.params().iter().zip(args);
                    let inner = params.map(|(param, arg)| Ok((*param, self.build(arg, &env)?)));
                    let inner = inner.collect::<Result<_, Error>>()?;
                    if !self.bodies.contains_key(relation) {
                        self.bodies.insert(relation.clone(), relation.body()?);
                    }
                    agenda.push_front_mut((self.bodies[relation].clone(), inner));
                }
                // A script's `fresh` outside a relation is a closure that looks at no term.
                GoalView::Project(terms, host) if terms.is_empty() => {
                    agenda.push_front_mut((host.call(&[])?, env))
                }
                _ => return Err(unsupported()),
            }
        }
        self.recording.events.push(Event::Answer(answer.clone()));
        Ok(())
    }

    fn branch(
        &mut self,
        agenda: Agenda,
        bindings: HashTrie,
        answer: &Operand,
    ) -> Result<(), Error> {
        let (start, slots) = (self.recording.events.len(), self.slots);
        self.recording.events.push(Event::Branch(0));
        self.solve(agenda, bindings, answer)?;
        self.recording.events[start] = Event::Branch(self.recording.events.len() - start - 1);
        self.slots = slots;
        Ok(())
    }
}
