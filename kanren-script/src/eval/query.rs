//! `run`, `test` and `test-set`.

use std::rc::Rc;

use kanren_core::{Term, View, list};

use crate::{
    error::Result,
    program::{Run, Test},
    runtime::Runtime,
    source::Span,
    value::{Env, Value},
};

impl Runtime {
    pub(super) fn run(self: &Rc<Self>, run: &Run, env: &Env) -> Result<Value> {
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
        let query = if let [var] = vars[..] { var.into() } else { list(vars) };
        self.flush()?;
        let mut answers = self.solver.solve(query, &goal).with_limits(self.limits.borrow().clone());
        let data: Result<Term> =
            answers.by_ref().take(count).map(|answer| Ok(answer?.to_datum())).collect();
        self.stats.set(self.stats.get() + answers.stats());
        Ok(data?.into())
    }

    pub(super) fn test(self: &Rc<Self>, test: &Test, span: &Span, env: &Env) -> Result<()> {
        let name = self.eval(&test.name, env)?;
        let actual = self.eval(&test.actual, env)?;
        let expected = self.eval(&test.expected, env)?;
        let passed = if test.as_multisets {
            let expected = sorted(&expected)
                .ok_or_else(|| expected.is_not("a list").at(test.expected.span()))?;
            sorted(&actual) == Some(expected)
        } else {
            actual.equals(&expected)
        };
        let mut tally = self.tally.get();
        *(if passed { &mut tally.passed } else { &mut tally.failed }) += 1;
        self.tally.set(tally);
        if passed {
            return Ok(());
        }
        let name = if let Some(View::Str(name)) = name.view() {
            name.to_owned()
        } else {
            name.to_string()
        };
        self.print_line(format_args!(
            "FAIL {name} ({span})\n  expected: {expected}\n  actual:   {actual}"
        ))
    }
}

fn sorted(list: &Value) -> Option<Vec<Term>> {
    let mut items = list.to_term().ok()?.to_vec()?;
    items.sort();
    Some(items)
}
