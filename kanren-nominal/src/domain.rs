//! The hooks.

use kanren_core::{
    Domain, Error, Goal, Kinds, Mentions, Names, Outcome, Parts, Reifier, Residual, Symbol, Term,
    Unifier, Unknown, apply, disj, post, sym,
};

use crate::{
    HASH, NOM, SUSP, TIE, TIES,
    class::{self, Class, Store},
    permutation::Permutation,
    state::{Cx, Nominal, Waiting, wait},
    tie,
    traverse::{as_tie, not_a_nom},
    unify::unify_ties,
    witness,
};

impl Domain for Nominal {
    type Constraint = &'static str;
    type Note = Option<Waiting>;
    type Store = Store;

    fn declare(&self, names: &mut Names<&'static str>) {
        names.extension(TIE, 2);
        names.type_constraint(NOM, Kinds::UNIQUE, NOM);
        for (name, arity) in [(HASH, 2), (SUSP, 3), (TIES, 3)] {
            names.constraint(name, arity, name);
        }
    }

    fn post(&self, cx: &mut Cx<'_>, &name: &&'static str, args: &[Term]) -> Outcome {
        let noms = match name {
            NOM => return self.post(cx, &HASH, &[args[0].clone(), Term::NIL]),
            HASH => {
                cx.restrict(&args[0], Kinds::UNIQUE)?;
                vec![cx.walk(&args[0])]
            }
            TIES => [&args[0], &args[2]]
                .iter()
                .filter_map(|side| Some(cx.walk(as_tie(&cx.walk(side))?.0)))
                .collect(),
            _ => Vec::new(),
        };
        if let Some(missing) = noms.iter().find_map(Term::as_unknown) {
            wait(cx, missing, name, args.to_vec());
            return Ok(());
        }
        if name == HASH {
            return class::hash(cx, noms.iter(), |nom| *nom == noms[0], &args[1]);
        }
        let permutation = Permutation::from_swaps(&cx.walk_all(&args[1])?);
        let permutation = permutation.ok_or_else(|| {
            Error::constraint(SUSP, "the swaps must be a list of lists of two noms")
        })?;
        class::susp(cx, &args[0], &permutation, &args[2])
    }

    fn process_prefix(&self, cx: &mut Cx<'_>, bound: &Unknown, note: &Option<Waiting>) -> Outcome {
        match note {
            Some(Waiting(name, args)) => self.post(cx, name, args),
            None => class::wake(cx, bound),
        }
    }

    fn unify(
        &self,
        unifier: &mut Unifier<'_>,
        _: Symbol,
        left: &[Term],
        right: &[Term],
    ) -> Outcome {
        unify_ties(unifier, tie(&left[0], &left[1]), tie(&right[0], &right[1]))
    }

    fn validate(&self, _: Symbol, args: &[Term], is_final: bool) -> Result<(), Error> {
        let may_become_one =
            !is_final && (args[0].as_var().is_some() || args[0].as_unknown().is_some());
        if args[0].as_unique().is_some() || may_become_one {
            Ok(())
        } else {
            Err(not_a_nom(&args[0]))
        }
    }

    fn enforce(&self, cx: &mut Cx<'_>, _: &Term) -> Outcome<Option<Goal>> {
        witness::enforce(cx)
    }

    fn parts(&self, _: Symbol, args: &[Term]) -> Parts {
        Parts::new([&args[1]]).binding(&args[0])
    }

    /// Ties that are equal differ only in their bound noms, which the core has renamed.
    fn normalize(&self, tag: Symbol, args: &[Term]) -> Option<Term> {
        Some(Term::extension(tag, args))
    }

    /// A nom is inside a term just where it is free. An answer shows the negation as it was written.
    fn negate(&self, cx: &Cx<'_>, &name: &&'static str, args: &[Term]) -> Option<Goal> {
        (name == HASH && cx.is_proving() && cx.serves("presento")).then(|| {
            disj([apply("noto", [Term::NIL; 0], post(NOM, [&args[0]])), post("presento", args)])
        })
    }

    fn mentions(&self, cx: &Reifier<Self>, mentions: &mut Mentions) -> Outcome {
        cx.store().into_iter().for_each(|_| witness::mentions(cx, mentions));
        Ok(())
    }

    fn verify(&self, cx: &mut Cx<'_>, is_final: bool) -> Outcome<bool> {
        if cx.store().is_none() {
            return Ok(true);
        }
        if is_final && let Some((nom, _)) = witness::waiting(cx).find(|(_, it)| it.0 == TIES) {
            return Err(not_a_nom(nom.as_term()).into());
        }
        witness::verify(cx)
    }

    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        let Some(store) = cx.store() else { return Ok(Vec::new()) };
        let waiting =
            witness::waiting(cx).map(|(_, Waiting(name, args))| Residual::new(*name, args));
        Ok(store.classes().flat_map(|class| residuals(cx, class)).chain(waiting).collect())
    }
}

/// Each member as a permutation of the one that is shown first, and what is fresh for that one.
/// A nom that is not shown can be taken to be new, and so fresh for everything.
fn residuals(cx: &Reifier<Nominal>, class: &Class) -> Vec<Residual> {
    let rank = |name: &Term| (cx.position(name).unwrap_or(usize::MAX), name.clone());
    let Some((to_first, first)) =
        class.members.iter().min_by_key(|(_, member)| rank(member.as_term()))
    else {
        return Vec::new();
    };
    let fresh = class.fresh.iter().map(|nom| to_first.apply(nom)).filter(|nom| cx.is_shown(nom));
    let is_needed = cx.is_shown(first.as_term()) || Cx::is_watched_elsewhere(cx, first);
    let mut residuals: Vec<_> = fresh
        .filter(|_| is_needed)
        .map(|nom| Residual::new(HASH, [nom, first.as_term()]))
        .collect();
    for (permutation, member) in class.members.iter().filter(|(_, member)| *member != first) {
        let permutation = permutation
            .after(&to_first.inverse())
            .modulo(|nom| class.fresh.contains(to_first.unapply(nom)));
        let swaps = permutation.to_swaps(rank);
        residuals.push(
            Residual::new(SUSP, [member.as_term(), &swaps, first.as_term()])
                .printed_as((sym(SUSP), &swaps, first))
                .in_place(),
        );
    }
    residuals
}
