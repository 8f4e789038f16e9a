//! `run` and `run*`.

use std::{mem, rc::Rc};

use kanren_core::{Answer, Stats, Term, cons, list};

use crate::{
    error::{Error, ErrorKind, Result},
    program::{Env, Run, Value},
    runtime::Runtime,
    search::{Found, Paused, Query},
    source::Span,
};

type Searched = Result<(), kanren_core::Error>;
impl Runtime {
    pub(super) fn run(self: &Rc<Self>, run: &Run, span: &Span, env: &Env) -> Result<Value> {
        let count = match &run.count {
            Some(expr) => Some(self.eval(expr, env)?)
                .filter(Value::is_true)
                .map(|count| count.to_count().map_err(|error| error.at(expr.span()))),
            None => None,
        };
        let count = count.transpose()?;
        if self.queries.has_part.get() {
            let problem = "this query could depend on the answers of an earlier one, of which a shard has only a part";
            return Err(Error::of_kind(ErrorKind::Unsupported, problem).with_help(
                "put the earlier query inside this one, or print its answers without storing them",
            ));
        }
        let was_open = self.queries.is_open.replace(true);
        let built = self.with_vars(run.vars.len(), &run.goals, env);
        self.queries.is_open.set(was_open);
        let (vars, goal) = built?;
        let term = if let [var] = vars[..] { var.into() } else { list(vars) };
        self.flush()?;
        let solver = self.solver.borrow().clone();
        if !was_open {
            self.queries.forget_paused();
            self.queries.count.update(|count| count + 1);
            if let Some(search) = &*self.queries.search.borrow() {
                let (solver, term, goal, limits) = (&solver, &term, &goal, &*self.limits.borrow());
                return self.gather(span, |give| {
                    search(Query {
                        solver,
                        term,
                        goal,
                        count,
                        limits,
                        is_part: &self.queries.has_part,
                        give,
                    })
                });
            }
        }
        let answers = solver.solve(term, &goal);
        self.take(Paused { answers, span: span.clone() }, count.unwrap_or(usize::MAX))
    }

    pub(crate) fn more(&self, count: usize) -> Result<Value> {
        let query = self.queries.paused.take();
        self.take(query.ok_or_else(|| Error::new("no query has more answers to give"))?, count)
    }

    fn take(&self, Paused { answers, span }: Paused, count: usize) -> Result<Value> {
        let mut answers = answers.with_limits(self.limits.borrow().clone());
        let earlier = answers.stats();
        let data = self.gather(&span, |give| {
            let searched = answers.by_ref().take(count).try_for_each(|answer| give(answer?));
            (searched, answers.stats() - earlier)
        })?;
        if !self.queries.is_open.get() && (answers.stats() - earlier).answers == count as u64 {
            self.queries.paused.set(Some(Paused { answers, span }));
        }
        Ok(data)
    }

    /// The list of the answers that `search` gives. If it fails, they are printed instead.
    fn gather(
        &self,
        span: &Span,
        search: impl FnOnce(&mut dyn FnMut(Answer) -> Searched) -> (Searched, Stats),
    ) -> Result<Value> {
        let is_outermost = !self.queries.is_open.replace(true);
        self.queries.is_running.update(|is_running| is_running || is_outermost);
        // Newest first. It is reversed pair by pair, which needs no more memory: a search may have
        // been stopped for lack of that.
        let mut found = Term::NIL;
        let (searched, stats) = search(&mut |answer| {
            found = cons(answer.to_datum(), mem::take(&mut found));
            self.queries.unproven.update(|count| count + u64::from(!answer.is_proven()));
            if is_outermost && let Some(listener) = &mut *self.queries.listener.borrow_mut() {
                let found = Found { answer: &answer, query: self.queries.count.get(), span };
                listener(found).map_err(|error| kanren_core::Error::host(Error::from(error)))?;
            }
            Ok(())
        });
        self.stats.set(self.stats.get() + stats);
        let mut data = Term::NIL;
        while let Some((datum, older)) = found.as_pair() {
            (data, found) = (cons(datum, data), older.clone());
        }
        if is_outermost {
            self.queries.is_open.set(false);
            self.queries.is_running.set(false);
            self.queries
                .heard
                .replace(self.queries.listener.borrow().as_ref().map(|_| data.clone()));
            if searched.is_err() && !data.is_nil() {
                self.print_value(&Value::from(&data))?;
                // To free the search may take so long that the process is ended first.
                self.flush()?;
            }
        }
        Ok(searched.map(|()| data.into())?)
    }

    /// Prints the value of a top-level expression.
    pub(crate) fn print_value(&self, value: &Value) -> Result<()> {
        match self.queries.heard.take() {
            Some(heard) if value.is(&Value::from(&heard)) => Ok(()),
            _ => self.print_line(value),
        }
    }
}
