//! A new constraint domain, `eveno` and `oddo`, linked beside `Neq`.

use kanren::{
    Context, Domain, Error, Halt, Names, Outcome, Reifier, Residual, Unknown, View, post,
    prelude::*,
};

struct Parity;

/// Indexed by the remainder that they ask for.
const NAMES: [&str; 2] = ["eveno", "oddo"];

impl Domain for Parity {
    type Constraint = u8;
    type Note = u8;
    type Store = ();

    fn declare(&self, names: &mut Names<u8>) {
        names.constraint(NAMES[0], 1, 0);
        names.constraint(NAMES[1], 1, 1);
    }

    fn post(&self, cx: &mut Context<Self>, &parity: &u8, args: &[Term]) -> Outcome {
        match cx.walk(&args[0]).view() {
            View::Int(n) => Halt::unless(n.rem_euclid(2) == i64::from(parity)),
            View::Unknown(x) => {
                Halt::unless(cx.notes(x).all(|&known| known == parity))?;
                cx.watch(x, parity);
                // Tell whichever domain serves `numbero`, so that it can rule out `symbolo`.
                cx.post("numbero", args)
            }
            _ => Err(Halt::Fail),
        }
    }

    fn process_prefix(&self, cx: &mut Context<Self>, bound: &Unknown, parity: &u8) -> Outcome {
        self.post(cx, parity, &[bound.into()])
    }

    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        Ok(cx
            .watches()
            .map(|(x, &parity)| Residual::new(NAMES[usize::from(parity)], [x]))
            .collect())
    }
}

fn main() -> Result<(), Error> {
    let solver = Solver::new((Neq, Parity))?;
    let even_but_not_4 = |x: Var| conj([post("eveno", [x]), neq(x, 4)]);
    let digit = |x: Var| disj((0..10).map(|n| eq(x, n)));
    let queries = [
        ("even, not 4", solver.run(even_but_not_4)),
        ("and a digit", solver.run(|x| conj([even_but_not_4(x), digit(x)]))),
        ("and odd", solver.run(|x| conj([even_but_not_4(x), post("oddo", [x])]))),
    ];
    for (title, answers) in queries {
        let answers: Term =
            answers.map(|answer| Ok(answer?.to_datum())).collect::<Result<_, Error>>()?;
        println!("{title}: {answers}");
    }
    Ok(())
}
