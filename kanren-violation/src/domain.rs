//! The hooks: keep every constraint, and run the predicates after each change.

use hashbrown::HashSet;
use kanren_core::{
    Context, Domain, Goal, Halt, Mentions, Names, Outcome, Reifier, Residual, SharedVec, Term,
    Unknown, disj_in_order, eq, list,
};
use kanren_tree::{Candidate, candidates, verify_differ};
use rpds::{HashTrieMap, List};

use crate::{
    facts::{Posted, Table},
    system::{Mode, Violation},
};

#[derive(Clone, Debug, Default)]
pub struct Store {
    posted: SharedVec<Posted>,
    /// For each watched unknown, the positions of the constraints that mention it.
    mentions: HashTrieMap<Unknown, List<usize>>,
    not_local: List<usize>,
}

type Cx<'a> = Context<'a, Violation>;

impl Domain for Violation {
    type Constraint = usize;
    type Note = ();
    type Store = Store;

    fn declare(&self, names: &mut Names<usize>) {
        for (position, relation) in self.relations.iter().enumerate() {
            names.constraint(relation.name.as_str(), relation.arity, position);
        }
    }

    fn post(&self, cx: &mut Cx<'_>, &relation: &usize, args: &[Term]) -> Outcome {
        let store = cx.store_mut();
        let position = store.posted.push(Posted { relation, args: args.into() });
        if !self.relations[relation].is_local {
            store.not_local.push_front_mut(position);
        }
        args.iter().for_each(|arg| mention(cx, arg, &[position]));
        self.check_around(cx, vec![position])
    }

    fn process_prefix(&self, cx: &mut Cx<'_>, bound: &Unknown, _: &()) -> Outcome {
        let mentions = &mut cx.store_mut().mentions;
        let mut changed: Vec<_> = mentions.get(bound).into_iter().flatten().copied().collect();
        mentions.remove_mut(bound);
        changed.sort_unstable();
        changed.dedup();
        mention(cx, bound.as_term(), &changed);
        self.check_around(cx, changed)
    }

    fn witness(&self, cx: &Cx<'_>) -> Outcome<Option<Goal>> {
        let Some(store) = cx.store().filter(|_| !self.cases.is_empty()) else { return Ok(None) };
        let cases = self
            .table(in_focus(cx, store))
            .examine(cx.hypothesis(), |facts| self.cases.iter().find_map(|find| find(facts)))?;
        Ok(cases.map(|(term, values)| disj_in_order(values.iter().map(|value| eq(&term, value)))))
    }

    /// The predicates see a term only as it is written, so those with extension terms need guesses.
    fn verify(&self, cx: &mut Cx<'_>, _: bool) -> Outcome<bool> {
        let Some(store) = cx.store().filter(|_| self.has_trees) else { return Ok(true) };
        for Posted { relation, args } in Vec::from_iter(in_focus(cx, store).cloned()) {
            match (self.relations[relation].name.as_str(), &args[..]) {
                ("=/=", [left, right]) if !verify_differ(cx, left, right)? => return Ok(false),
                ("absento", [absent, term]) => {
                    for candidate in candidates(&cx.hypothesis(), absent, term)? {
                        match candidate {
                            Candidate::Subterm(part) if verify_differ(cx, absent, &part)? => {
                                continue;
                            }
                            Candidate::Subterm(_) => {}
                            Candidate::Binder(binder) => {
                                let both = list([absent, &binder]);
                                cx.defer_guess(&Vec::from_iter(cx.unknowns(&both).cloned()))?;
                            }
                        }
                        return Ok(false);
                    }
                }
                _ => {}
            }
        }
        Ok(true)
    }

    fn mentions(&self, cx: &Reifier<Self>, mentions: &mut Mentions) -> Outcome {
        let posted = cx.store().into_iter().flat_map(|store| in_focus(cx, store));
        posted.for_each(|posted| mentions.firm(posted.args.iter()));
        Ok(())
    }

    fn reify(&self, cx: &Reifier<Self>) -> Outcome<Vec<Residual>> {
        let Some(store) = cx.store() else { return Ok(Vec::new()) };
        let simplified = self.table(store.posted.iter()).examine(cx.hypothesis(), |facts| {
            self.rules.iter().map(|rule| rule(facts, cx)).collect::<Outcome<Vec<_>>>()
        });
        let mut residuals = simplified??.concat();
        for Posted { relation, args } in store.posted.iter() {
            let relation = self.relations[*relation];
            let is_settled =
                relation.is_local && args.iter().all(|arg| cx.unknowns(arg).next().is_none());
            if !is_settled && !self.simplified.contains(&relation.name) {
                residuals.push(Residual::new(relation.name, args.iter()));
            }
        }
        Ok(residuals)
    }
}

/// The constraints that the search for a witness is looking at, and all that are not local.
fn in_focus<'a>(cx: &Cx<'_>, store: &'a Store) -> impl Iterator<Item = &'a Posted> + use<'a> {
    let watched = cx.watches().filter_map(|(unknown, ())| store.mentions.get(unknown));
    let mut positions: Vec<_> = watched.chain([&store.not_local]).flatten().copied().collect();
    positions.sort_unstable();
    positions.dedup();
    positions.into_iter().map(|position| &store.posted[position])
}

/// Records that the constraints at `positions` mention the unknowns in `term`.
fn mention(cx: &mut Cx<'_>, term: &Term, positions: &[usize]) {
    for unknown in Vec::from_iter(cx.unknowns(term).cloned()) {
        let mentions = &mut cx.store_mut().mentions;
        let known = mentions.get(&unknown).cloned();
        let is_new = known.is_none();
        mentions.insert_mut(
            unknown.clone(),
            positions.iter().fold(known.unwrap_or_default(), |all, &one| all.push_front(one)),
        );
        if is_new {
            cx.watch(&unknown, ());
        }
    }
}

impl Violation {
    fn table<'a>(&self, posted: impl Iterator<Item = &'a Posted>) -> Table {
        Table::new(self.relations.iter().map(|relation| (relation.name, relation.arity)), posted)
    }

    fn check_around(&self, cx: &mut Cx<'_>, changed: Vec<usize>) -> Outcome {
        let Some(store) = cx.store() else { return Ok(()) };
        let news = self.table(changed.iter().map(|&position| &store.posted[position]));
        let table = match self.mode {
            Mode::Exhaustive => self.table(store.posted.iter()),
            Mode::Incremental => self.table(self.connected(cx, store, changed).into_iter()),
        };
        cx.tick()?;
        Halt::unless(!table.examine(cx.hypothesis(), |facts| {
            self.predicates.iter().any(|is_violated| is_violated(facts))
        })?)?;
        let restrictions = news.examine(cx.hypothesis(), |facts| {
            Vec::from_iter(self.restrictions.iter().flat_map(|rule| rule(facts)))
        })?;
        restrictions.iter().try_for_each(|(term, kinds)| cx.restrict(term, *kinds))
    }

    /// A link through a binding whose watch has yet to wake is missed here, and found when it does.
    fn connected<'a>(
        &self,
        cx: &Cx<'_>,
        store: &'a Store,
        mut pending: Vec<usize>,
    ) -> Vec<&'a Posted> {
        let (mut positions, mut unknowns, mut connected) =
            (HashSet::new(), HashSet::new(), Vec::new());
        let mut not_local = Some(&store.not_local);
        while let Some(position) = pending.pop() {
            if !positions.insert(position) {
                continue;
            }
            let posted = &store.posted[position];
            connected.push(posted);
            let new = posted
                .args
                .iter()
                .flat_map(|arg| cx.unknowns(arg))
                .filter(|unknown| unknowns.insert(*unknown));
            pending.extend(new.filter_map(|unknown| store.mentions.get(unknown)).flatten());
            pending.extend(
                not_local
                    .take_if(|_| !self.relations[posted.relation].is_local)
                    .into_iter()
                    .flatten(),
            );
        }
        connected
    }
}
