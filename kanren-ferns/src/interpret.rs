//! The core's goals, with ferns for their conjunctions and disjunctions.
//!
//! The core itself runs the rest: equations, constraints and the impure operators.

use kanren_core::{Arity, Error, Goal, GoalView, Relation, Term, Var, conj, eq, exist, post};

use crate::{
    engine::{Boxed, tick},
    fern::Fern,
    state::{Run, State},
};

/// What the variables of a goal stand for. One that is missing is a variable of the branch.
pub(crate) type Env = rpds::HashTrieMap<Var, Term>;

pub(crate) fn solve(mut goal: Goal, mut env: Env, mut state: State) -> Boxed<Fern<State>> {
    Box::pin(async move {
        loop {
            let value = |term: &Term| term.instantiate(|var| env.get(&var).cloned());
            goal = match goal.view() {
                GoalView::Conj(_) => return all(goal, 0, env, state).await,
                GoalView::Disj(_) | GoalView::DisjInOrder(_) => {
                    return any(goal, 0, env, state).await;
                }
                GoalView::Eq(left, right) => {
                    return state.extend(&eq(value(left), value(right))).await;
                }
                GoalView::Post(name, args) => {
                    return state.extend(&post(*name, args.iter().map(value))).await;
                }
                GoalView::Suspend(body) => body.clone(),
                GoalView::Exist(vars, body) => {
                    let names: Vec<_> = vars.iter().map(|_| Var::new()).collect();
                    vars.iter()
                        .zip(&names)
                        .for_each(|(var, name)| env.insert_mut(*var, name.into()));
                    state = state.with_vars(names);
                    body.clone()
                }
                GoalView::Call(relation, args) => {
                    tick().await;
                    env = relation.params().iter().copied().zip(args.iter().map(value)).collect();
                    state.run.check(body(&state.run, relation, args.len())).await
                }
                _ => {
                    let equations = env.iter().map(|(var, value)| eq(var, value));
                    let closed = exist(env.keys().copied(), conj(equations.chain([goal.clone()])));
                    return state.extend(&closed).await;
                }
            };
        }
    })
}

fn body(run: &Run, relation: &Relation, args: usize) -> Result<Goal, Error> {
    Arity::Exactly(relation.arity()).check(relation.name(), args)?;
    run.stats.update(|mut stats| {
        stats.calls += 1;
        stats
    });
    let known = run.bodies.borrow().get(relation).cloned();
    let body = known.map_or_else(|| relation.body(), Ok)?;
    Ok(run.bodies.borrow_mut().entry(relation.clone()).or_insert(body).clone())
}

fn parts(goal: &Goal) -> &[Goal] {
    match goal.view() {
        GoalView::Conj(goals) | GoalView::Disj(goals) | GoalView::DisjInOrder(goals) => goals,
        _ => &[],
    }
}

/// The conjunction of the parts of `goal` from `first` on.
async fn all(goal: Goal, first: usize, env: Env, mut state: State) -> Fern<State> {
    for (position, part) in parts(&goal).iter().enumerate().skip(first) {
        let states = solve(part.clone(), env.clone(), state).await;
        if position + 1 == parts(&goal).len() || states.is_empty() {
            return states;
        }
        // An equation has one answer at most, which needs no race.
        match part.view() {
            GoalView::Eq(..) if let Some(only) = states.head().await => state = only,
            _ => {
                let goal = goal.clone();
                let rest = move |state| -> Boxed<_> {
                    Box::pin(all(goal.clone(), position + 1, env.clone(), state))
                };
                return states.bind(rest).await;
            }
        }
    }
    Fern::cons(state, Fern::empty())
}

/// The disjunction of the same.
async fn any(goal: Goal, first: usize, env: Env, state: State) -> Fern<State> {
    match &parts(&goal)[first..] {
        [] => Fern::empty(),
        [last] => solve(last.clone(), env, state).await,
        [part, ..] => {
            let left = solve(part.clone(), env.clone(), state.clone());
            let right: Boxed<_> = Box::pin(any(goal, first + 1, env, state));
            Fern::mplus(left, right).await
        }
    }
}
