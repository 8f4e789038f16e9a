//! The soundness kit finds a planted bug in a small domain, and passes the domain without it.

use kanren::{
    Context, Domain, Halt, Names, Outcome, Reifier, Residual, Unknown, View,
    check::{Kit, Sort, Theory, theories},
    prelude::*,
};

/// `(positiveo n)`: `n` is an integer above zero.
struct Positive {
    forgets_aliases: bool,
}

impl Domain for Positive {
    type Constraint = ();
    type Note = ();
    type Store = ();

    fn declare(&self, names: &mut Names<()>) {
        names.constraint("positiveo", 1, ());
    }

    fn post(&self, cx: &mut Context<Self>, _: &(), args: &[Term]) -> Outcome {
        match cx.walk(&args[0]).view() {
            View::Unknown(x) => cx.watch(x, ()),
            other => Halt::unless(matches!(other, View::Int(1..)))?,
        }
        cx.post("numbero", args)
    }

    fn process_prefix(&self, cx: &mut Context<Self>, bound: &Unknown, _: &()) -> Outcome {
        // The bug: an unknown that is bound to another unknown must pass its constraint on.
        if self.forgets_aliases && cx.walk(bound.as_term()).as_unknown().is_some() {
            return Ok(());
        }
        self.post(cx, &(), &[bound.into()])
    }

    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        Ok(cx.watches().map(|(x, _)| Residual::new("positiveo", [x])).collect())
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let positive = Theory::new()
        .constraint("positiveo", [Sort::of(-1..=2)], |[n]| n.as_int().is_some_and(|n| n > 0));
    let theory = positive.and(theories::trees());
    let check = |forgets_aliases| {
        Solver::new((Neq, Positive { forgets_aliases }))
            .map(|solver| Kit::new(solver, theory.clone()).check())
    };

    let failure = check(true)?.err().ok_or("the kit missed the bug")?;
    println!("With the bug:\n\n{failure}\n");
    println!("Without it: {}", check(false)??);
    Ok(())
}
