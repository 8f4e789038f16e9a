//! `test`, `test-set` and `time`.

use std::{rc::Rc, time::Instant};

use kanren_core::{Term, View};

use crate::{
    error::Result,
    program::{Env, Expr, Test, Value},
    runtime::Runtime,
    source::Span,
};

impl Runtime {
    pub(super) fn time(self: &Rc<Self>, expr: &Expr, env: &Env) -> Result<Value> {
        let (start, earlier) = (Instant::now(), self.stats.get());
        let value = self.eval(expr, env)?;
        let (seconds, steps) = (start.elapsed().as_secs_f64(), (self.stats.get() - earlier).steps);
        self.print_line(format_args!("; time: {seconds:.3} s, {steps} steps"))?;
        Ok(value)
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
