//! Classes of unknowns that are permutations of one term, the class's root.
//!
//! Two members never have the same permutation: they are unified instead, so that other domains
//! can tell that they are equal. When one member gets a value, all do, and the class is gone.

use std::{collections::BTreeMap, rc::Rc};

use kanren_core::{Halt, Kinds, Outcome, SharedVec, Term, Unknown};
use rpds::{HashTrieMap, RedBlackTreeSet};

use crate::{
    HASH,
    permutation::Permutation,
    state::{Cx, wait},
    traverse::{Free, as_tie, for_each_free},
};

#[derive(Clone, Debug, Default)]
pub struct Store {
    classes: SharedVec<Option<Rc<Class>>>,
    /// The class of each member, and its permutation of the root.
    members: HashTrieMap<Unknown, (usize, Permutation)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Class {
    /// Each permutation is [modulo](Permutation::modulo) the fresh noms.
    pub(crate) members: BTreeMap<Permutation, Unknown>,
    /// The noms that are not free in the root.
    pub(crate) fresh: RedBlackTreeSet<Term>,
}

impl Store {
    pub(crate) fn classes(&self) -> impl Iterator<Item = &Class> {
        self.classes.iter().flatten().map(Rc::as_ref)
    }

    pub(crate) fn class_of(&self, member: &Unknown) -> Option<&Class> {
        self.class(self.members.get(member)?.0)
    }

    fn class(&self, id: usize) -> Option<&Class> {
        self.classes[id].as_deref()
    }

    fn class_mut(&mut self, id: usize) -> &mut Class {
        Rc::make_mut(self.classes[id].get_or_insert_default())
    }

    /// Removes a class, with its members.
    fn dissolve(&mut self, id: usize) -> Class {
        let class = self.classes[id].take().map(Rc::unwrap_or_clone).unwrap_or_default();
        for member in class.members.values() {
            self.members.remove_mut(member);
        }
        class
    }
}

fn find(cx: &Cx<'_>, unknown: &Unknown) -> Option<(usize, Permutation)> {
    cx.store()?.members.get(unknown).cloned()
}

fn find_or_add(cx: &mut Cx<'_>, unknown: &Unknown) -> Outcome<(usize, Permutation)> {
    if let Some(found) = find(cx, unknown) {
        return Ok(found);
    }
    let id = cx.store_mut().classes.push(None);
    join(cx, id, &Permutation::default(), unknown)?;
    Ok((id, Permutation::default()))
}

/// Makes `unknown`, which is in no class, this permutation of the root.
fn join(cx: &mut Cx<'_>, id: usize, permutation: &Permutation, unknown: &Unknown) -> Outcome {
    let store = cx.store_mut();
    let class = store.class_mut(id);
    let permutation = permutation.modulo(|nom| class.fresh.contains(nom));
    if let Some(twin) = class.members.get(&permutation).cloned() {
        return cx.unify(twin.as_term(), unknown.as_term());
    }
    class.members.insert(permutation.clone(), unknown.clone());
    store.members.insert_mut(unknown.clone(), (id, permutation));
    if !cx.notes(unknown).any(Option::is_none) {
        cx.watch(unknown, None);
    }
    Ok(())
}

/// Requires `noms` not to be free in the root. That may make members equal.
fn add_fresh(cx: &mut Cx<'_>, id: usize, noms: impl IntoIterator<Item = Term>) -> Outcome {
    let Some(class) = cx.store().and_then(|store| store.class(id)) else { return Ok(()) };
    let new: Vec<_> = noms.into_iter().filter(|nom| !class.fresh.contains(nom)).collect();
    if new.is_empty() {
        return Ok(());
    }
    let is_affected =
        |permutation: &Permutation| new.iter().any(|nom| permutation.apply(nom) != nom);
    let class = cx.store_mut().class_mut(id);
    let affected: Vec<_> =
        class.members.extract_if(.., |permutation, _| is_affected(permutation)).collect();
    new.into_iter().for_each(|nom| class.fresh.insert_mut(nom));
    affected.iter().try_for_each(|(permutation, member)| {
        cx.store_mut().members.remove_mut(member);
        join(cx, id, permutation, member)
    })
}

/// Requires `left` to be `permutation` applied to `right`. Both are unbound.
fn link(cx: &mut Cx<'_>, left: &Unknown, permutation: &Permutation, right: &Unknown) -> Outcome {
    let (id, of_right) = find_or_add(cx, right)?;
    relate(cx, left, id, &permutation.after(&of_right))
}

/// Requires `unknown` to be this permutation of the root of a class.
fn relate(cx: &mut Cx<'_>, unknown: &Unknown, id: usize, wanted: &Permutation) -> Outcome {
    let Some((own_id, own)) = find(cx, unknown) else { return join(cx, id, wanted, unknown) };
    let between_roots = own.inverse().after(wanted);
    if own_id == id {
        return add_fresh(cx, id, between_roots.support().cloned());
    }
    let merged = cx.store_mut().dissolve(own_id);
    add_fresh(cx, id, merged.fresh.iter().map(|nom| between_roots.unapply(nom).clone()))?;
    merged.members.iter().try_for_each(|(permutation, member)| {
        join(cx, id, &permutation.after(&between_roots), member)
    })
}

/// `permutation` applied to a term that is walked at every depth.
fn permute(cx: &mut Cx<'_>, permutation: &Permutation, term: &Term) -> Outcome<Term> {
    if permutation.is_identity() {
        return Ok(term.clone());
    }
    let mut images = BTreeMap::new();
    for unknown in term.variables().filter_map(Term::as_unknown) {
        let (id, own) = find_or_add(cx, unknown)?;
        let wanted = permutation.after(&own);
        let class = cx.store().and_then(|store| store.class(id));
        let known = class
            .and_then(|class| class.members.get(&wanted.modulo(|nom| class.fresh.contains(nom))))
            .cloned();
        let image = known.clone().unwrap_or_else(|| cx.fresh());
        known.map_or_else(|| join(cx, id, &wanted, &image), |_| Ok(()))?;
        images.insert(unknown, image);
    }
    Ok(term.rename(|name| {
        Some(
            name.as_unknown().map_or_else(
                || permutation.apply(name).clone(),
                |unknown| (&images[unknown]).into(),
            ),
        )
    }))
}

/// Whether the kinds of a term leave no room for a nom in it. That is used only on a copy of the
/// branch, so that what an answer shows does not depend on when a type was posted.
fn is_known_nomless(cx: &Cx<'_>, term: &Term) -> bool {
    cx.is_supposing() && !cx.kinds(term).meets(Kinds::UNIQUE | Kinds::COMPOUND)
}

/// Requires `left` to be `permutation` applied to `right`.
pub(crate) fn susp(
    cx: &mut Cx<'_>,
    left: &Term,
    permutation: &Permutation,
    right: &Term,
) -> Outcome {
    let (left, right) = (cx.walk(left), cx.walk_all(right)?);
    if is_known_nomless(cx, &left) || is_known_nomless(cx, &right) {
        return cx.unify(&left, &right);
    } else if let Some((left, right)) = left.as_unknown().zip(right.as_unknown()) {
        return link(cx, left, permutation, right);
    }
    let image = permute(cx, permutation, &right)?;
    cx.unify(&left, &image)
}

/// Requires `noms` not to be free in `term`.
pub(crate) fn hash<'a>(
    cx: &mut Cx<'_>,
    noms: impl Iterator<Item = &'a Term> + Clone,
    is_one: impl Fn(&Term) -> bool,
    term: &Term,
) -> Outcome {
    for_each_free(&cx.walk_all(term)?, |free| {
        let (open, bound) = match free {
            Free::Nom(nom) => return Halt::unless(!is_one(nom)),
            Free::Open(open, bound) => (open, bound),
        };
        let mut noms =
            noms.clone().filter(|nom| bound.get(*nom).is_none_or(|&count| count == 0)).peekable();
        match (open.as_unknown(), as_tie(open).and_then(|(binder, _)| binder.as_unknown())) {
            (Some(unknown), _) if noms.peek().is_some() && !is_known_nomless(cx, open) => {
                let (id, permutation) = find_or_add(cx, unknown)?;
                return add_fresh(cx, id, noms.map(|nom| permutation.unapply(nom).clone()));
            }
            (_, Some(binder)) => {
                noms.for_each(|nom| wait(cx, binder, HASH, vec![nom.clone(), open.clone()]))
            }
            _ => {}
        }
        Ok(())
    })
}

/// A member has been bound.
pub(crate) fn wake(cx: &mut Cx<'_>, bound: &Unknown) -> Outcome {
    let Some((id, own)) = find(cx, bound) else { return Ok(()) };
    let value = cx.walk_all(bound.as_term())?;
    if let Some(alias) = value.as_unknown() {
        let store = cx.store_mut();
        store.members.remove_mut(bound);
        store.class_mut(id).members.remove(&own);
        return relate(cx, alias, id, &own);
    }
    // The occurs check: no term is a permutation of one of its parts.
    let is_member = |leaf: &Term| {
        leaf.as_unknown()
            .and_then(|part| cx.store()?.members.get(part))
            .is_some_and(|(class, _)| *class == id)
    };
    Halt::unless(!value.variables().any(is_member))?;
    let class = cx.store_mut().dissolve(id);
    let fresh: Vec<_> = class.fresh.iter().map(|nom| own.apply(nom).clone()).collect();
    if !fresh.is_empty() {
        hash(cx, fresh.iter(), |nom| class.fresh.contains(own.unapply(nom)), &value)?;
    }
    let mut others = class.members.iter().filter(|(_, member)| *member != bound);
    others.try_for_each(|(permutation, member)| {
        cx.tick()?;
        let image = permute(cx, &permutation.after(&own.inverse()), &cx.walk_all(&value)?)?;
        cx.unify(member.as_term(), &image)
    })
}
