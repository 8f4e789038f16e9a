//! A relational type checker, unchanged, as a constraint on a generator of programs.
//!
//! As a constraint it waits for the generator, and rejects a program as soon as some part of it
//! cannot be typed. As a goal after the generator, it sees only whole programs.

use kanren::prelude::*;

relation! {
    /// Programs that are at most `depth` deep, where `depth` is a list of that length.
    fn programo(expr, depth) {
        matche! { (expr, depth);
            (1 _) => [],
            (#t _) => [],
            ((+ ,a ,b) (_ . ,less)) => [programo(a, less), programo(b, less)],
            ((zero ,a) (_ . ,less)) => [programo(a, less)],
            ((if ,a ,b ,c) (_ . ,less)) => [programo(a, less), programo(b, less), programo(c, less)],
        }
    }

    fn has_typeo(expr, kind) {
        matche! { (expr, kind);
            (1 int) => [],
            (#t bool) => [],
            ((+ ,a ,b) int) => [has_typeo(a, sym("int")), has_typeo(b, sym("int"))],
            ((zero ,a) bool) => [has_typeo(a, sym("int"))],
            ((if ,a ,b ,c) _) => [has_typeo(a, sym("bool")), has_typeo(b, kind), has_typeo(c, kind)],
        }
    }
}

fn main() -> Result<(), kanren::Error> {
    let solver = Solver::new((Neq, Goals))?;
    let generate = |expr| programo(expr, [(); 2]);
    let check = |expr| has_typeo(expr, sym("bool"));
    let searches = [
        ("generate, then check", solver.run(|expr| conj([generate(expr), check(expr)]))),
        (
            "check as a constraint",
            solver.run(|expr| conj([constraint(check(expr)), generate(expr)])),
        ),
    ];
    for (title, mut answers) in searches {
        let programs = answers.by_ref().collect::<Result<Vec<_>, _>>()?;
        println!("{title}: {} Boolean programs in {} steps", programs.len(), answers.stats().steps);
        programs.iter().rev().take(2).for_each(|program| println!("  {program}"));
    }
    Ok(())
}
