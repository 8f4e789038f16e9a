//! A new value for each unknown makes most terms differ. It need not make extension terms differ,
//! because their domain may equate them, so a disequality between those needs a witness.

use kanren_core::{Context, Domain, Halt, Outcome, Supposition, Term, Trial};

/// Takes one step toward a witness for a disequality, in [`Domain::verify`]. Returns whether it
/// needs none; otherwise it has deferred a guess.
///
/// # Errors
/// Fails if the constraints of the branch make the terms equal.
pub fn verify_differ<D: Domain>(cx: &mut Context<D>, left: &Term, right: &Term) -> Outcome<bool> {
    let Trial::Undecided(unknowns) = cx.trial(left, right)? else { return Ok(true) };
    Halt::unless(cx.suppose(|cx| cx.unify(left, right))? != Supposition::Entailed)?;
    cx.defer_guess(&unknowns)?;
    Ok(false)
}

/// A quick look at a disequality that a trial leaves undecided, before it is stored. The search for
/// a witness could go on for ever in other constraints before it came to this one.
///
/// # Errors
/// Fails if the constraints of the branch plainly make the terms equal.
pub fn check_differ<D: Domain>(cx: &mut Context<'_, D>, left: &Term, right: &Term) -> Outcome {
    Halt::unless(
        cx.is_supposing() || cx.probe(|cx| cx.unify(left, right))? != Supposition::Entailed,
    )
}
