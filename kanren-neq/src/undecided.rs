//! A new value for each unknown makes most terms differ. It need not make extension terms differ,
//! because their domain may equate them, so a disequality between those needs a witness.

use kanren_core::{Context, Halt, Outcome, Supposition, Term};

use crate::{Neq, solve::Note};

fn undecided(cx: &Context<Neq>) -> Vec<[Term; 3]> {
    let sides = |(unknown, note): (_, &Note)| match note {
        Note::Undecided { left, right } => Some([Term::from(unknown), left.clone(), right.clone()]),
        _ => None,
    };
    cx.watches().filter_map(sides).collect()
}

pub(crate) fn verify(cx: &mut Context<Neq>) -> Outcome<bool> {
    let open = if cx.store().is_some() { undecided(cx) } else { return Ok(true) };
    for [_, left, right] in &open {
        Halt::unless(cx.suppose(|cx| cx.unify(left, right))? != Supposition::Entailed)?;
    }
    let guesses = cx.suppose(|cx| {
        for [unknown, left, right] in &open {
            let parts = cx.subterms(left).chain(cx.subterms(right));
            let atoms: Vec<_> = parts.filter(|part| part.as_unique().is_some()).cloned().collect();
            if cx.walk(unknown).as_unknown().is_some() {
                cx.guess(unknown, &atoms)?;
            }
        }
        Halt::unless(undecided(cx).is_empty())
    });
    Ok(guesses? != Supposition::Refuted)
}
