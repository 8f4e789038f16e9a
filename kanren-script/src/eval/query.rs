//! `run` and `run*`.

use std::{
    cell::{Cell, RefCell},
    io,
    rc::Rc,
};

use kanren_core::{Answers, Term, list};

use crate::{
    env::Env,
    error::{Error, Result},
    interpreter::Found,
    program::Run,
    runtime::Runtime,
    source::Span,
    value::Value,
};

type Listener = dyn FnMut(Found<'_>) -> io::Result<()>;

/// What is known of the outermost queries.
#[derive(Default)]
pub(crate) struct Queries {
    pub(crate) listener: RefCell<Option<Box<Listener>>>,
    count: Cell<u64>,
    is_running: Cell<bool>,
    /// The last one, if it may have more answers.
    paused: Cell<Option<Query>>,
    /// The answers that the listener saw last, which need no printing.
    heard: RefCell<Option<Term>>,
}

impl Queries {
    pub(crate) fn forget_paused(&self) {
        self.paused.take();
    }
}

struct Query {
    answers: Answers,
    span: Span,
}

impl Runtime {
    pub(super) fn run(self: &Rc<Self>, run: &Run, span: &Span, env: &Env) -> Result<Value> {
        let count = match &run.count {
            Some(expr) => match self.eval(expr, env)? {
                count if count.is_true() => {
                    count.to_count().map_err(|error| error.at(expr.span()))?
                }
                _ => usize::MAX,
            },
            None => usize::MAX,
        };
        let (vars, goal) = self.with_vars(run.vars.len(), &run.goals, env)?;
        let term = if let [var] = vars[..] { var.into() } else { list(vars) };
        self.flush()?;
        if !self.queries.is_running.get() {
            self.queries.forget_paused();
            self.queries.count.update(|count| count + 1);
        }
        let answers = self.solver.borrow().solve(term, &goal);
        self.take(Query { answers, span: span.clone() }, count)
    }

    pub(crate) fn more(&self, count: usize) -> Result<Value> {
        let query = self.queries.paused.take();
        self.take(query.ok_or_else(|| Error::new("no query has more answers to give"))?, count)
    }

    fn take(&self, Query { answers, span }: Query, count: usize) -> Result<Value> {
        let is_outermost = !self.queries.is_running.replace(true);
        let mut answers = answers.with_limits(self.limits.borrow().clone());
        let earlier = answers.stats();
        let mut data = Vec::new();
        let searched = answers.by_ref().take(count).try_for_each(|answer| -> Result<()> {
            let answer = answer?;
            data.push(answer.to_datum());
            if is_outermost && let Some(listener) = &mut *self.queries.listener.borrow_mut() {
                listener(Found { answer: &answer, query: self.queries.count.get(), span: &span })?;
            }
            Ok(())
        });
        self.stats.set(self.stats.get() + (answers.stats() - earlier));
        let (may_have_more, data) = (data.len() == count, list(data));
        if is_outermost {
            self.queries.is_running.set(false);
            self.queries.paused.set(may_have_more.then_some(Query { answers, span }));
            self.queries
                .heard
                .replace(self.queries.listener.borrow().as_ref().map(|_| data.clone()));
            if searched.is_err() && !data.is_nil() {
                self.print_value(&Value::from(&data))?;
            }
        }
        searched.map(|()| data.into())
    }

    /// Prints the value of a top-level expression.
    pub(crate) fn print_value(&self, value: &Value) -> Result<()> {
        match self.queries.heard.take() {
            Some(heard) if value.is(&Value::from(&heard)) => Ok(()),
            _ => self.print_line(value),
        }
    }
}
