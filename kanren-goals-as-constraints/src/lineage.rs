//! The calls that led to a call, which tell when a recursion is getting nowhere.
//!
//! There are two ways to get nowhere. A call that is *identical* to an ancestor can be no part of a
//! shortest proof, so it fails, as in a least fixpoint: `(reach a d)` inside `(reach a d)`. A call
//! that is only *as unknown* as an ancestor waits for a binding: `(listo t)` inside `(listo l)`.

use kanren_core::{Context, Domain, Error, Relation, Term, View, list};
use rpds::{HashTrieMap, List};

/// How many host closures may follow each other. They have no arguments to judge progress by.
const MAX_DEFERRED: usize = 200;

/// How many calls from before the last wake-up are remembered.
const MAX_STALE: usize = 8;

/// A relation, and the list of its arguments walked at every depth.
pub(crate) type Identity = (Relation, Term);

#[derive(Clone, Default)]
pub(crate) struct Lineage {
    /// The calls since the last one that took an argument apart, newest first.
    calls: List<Ancestor>,
    /// The newest call of each relation, however long ago.
    latest: List<Ancestor>,
    /// The recursive calls whose arguments did not shrink, each with the negations around it.
    /// Every cycle has such a call.
    path: Option<HashTrieMap<Identity, usize>>,
    /// How many `noto`s are around.
    pub(crate) negations: usize,
    deferred: usize,
}

#[derive(Clone)]
struct Ancestor {
    relation: Relation,
    /// As they walked at the time.
    args: std::rc::Rc<[Term]>,
    /// How many bindings had woken the domain by then.
    epoch: u64,
}

/// How a call compares with those that led to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Novelty {
    /// It has taken ground data apart, which it can do only so often.
    Consuming,
    New,
    /// It is as unknown as one from before the last wake-up. It may look at its arguments, but if it
    /// built on them, two endless relations could feed each other for ever.
    Stale,
    /// It is as unknown as one since then.
    Repeat,
    /// It is identical to one.
    Loop,
    /// It is identical to one outside a negation, so it has no least fixpoint.
    LoopThroughNegation,
}

/// A call, as its lineage sees it.
pub(crate) struct Descent {
    /// The lineage of the calls in its body.
    pub(crate) lineage: Lineage,
    pub(crate) novelty: Novelty,
    /// Only for a call that can be part of a cycle.
    pub(crate) identity: Option<Identity>,
}

fn is_compound(term: &Term) -> bool {
    matches!(term.view(), View::Pair(..) | View::Extension(..))
}

impl Lineage {
    /// Whether so many deferred goals lie inside each other that they may be a host's recursion. A
    /// script defers each `fresh` and `conde`, so a few of them are no sign of that.
    pub(crate) fn may_recur(&self) -> bool {
        self.deferred > 8
    }

    pub(crate) fn enter(
        &self,
        cx: &Context<impl Domain>,
        relation: &Relation,
        args: &[Term],
        epoch: u64,
    ) -> Result<Descent, Error> {
        let args = args.iter().map(|arg| cx.walk(arg)).collect();
        let call = Ancestor { relation: relation.clone(), args, epoch };
        let (calls, mut novelty) = self.compare(cx, &call);
        let (mut path, mut identity) = (self.path.clone(), None);
        if let Some(last) = self.latest.iter().find(|it| it.relation == *relation) {
            // In the order of a dictionary, arguments cannot go on shrinking and come back.
            match last.args.iter().zip(&*call.args).find(|(old, new)| !cx.walk(old).is(new)) {
                Some((old, new)) if is_near_the_top_of(cx, new, old) => {
                    if novelty == Novelty::New && old.is_ground() {
                        novelty = Novelty::Consuming;
                    }
                }
                _ => {
                    let key = (relation.clone(), cx.walk_all(&list(call.args.iter()))?);
                    (0..key.1.subterms().count() / 64).try_for_each(|_| cx.tick())?;
                    let path = path.get_or_insert_default();
                    match path.get(&key) {
                        Some(&outer) if outer == self.negations => novelty = Novelty::Loop,
                        Some(_) => novelty = Novelty::LoopThroughNegation,
                        None => path.insert_mut(key.clone(), self.negations),
                    }
                    identity = Some(key);
                }
            }
        }
        let others = self.latest.iter().filter(|it| it.relation != *relation).cloned();
        let latest =
            others.fold(List::new(), |all, one| all.push_front(one)).push_front(call.clone());
        let lineage = Self { calls: calls.push_front(call), latest, path, deferred: 0, ..*self };
        Ok(Descent { lineage, novelty, identity })
    }

    /// The calls to go on remembering, and whether `call` is as unknown as one of them.
    fn compare(&self, cx: &Context<impl Domain>, call: &Ancestor) -> (List<Ancestor>, Novelty) {
        let mut earlier = self.calls.iter().filter(|it| it.relation == call.relation).peekable();
        let shrinks =
            |(old, new): (&Term, &Term)| is_compound(new) && is_near_the_top_of(cx, new, old);
        let is_ground = call.args.iter().all(Term::is_ground);
        if is_ground
            || earlier.peek().is_some_and(|last| last.args.iter().zip(&*call.args).any(shrinks))
        {
            let others =
                self.calls.iter().take(MAX_STALE).filter(|it| it.relation != call.relation);
            // A ground helper, such as a test of a list, says nothing of its callers' progress.
            return (others.filter(|_| is_ground).cloned().collect(), Novelty::New);
        }
        let novelty = match earlier.find(|old| repeats(cx, &old.args, &call.args)) {
            Some(old) if old.epoch == call.epoch => Novelty::Repeat,
            Some(_) => Novelty::Stale,
            None => Novelty::New,
        };
        if self.calls.first().is_some_and(|last| last.epoch != call.epoch) {
            (self.calls.iter().take(MAX_STALE).cloned().collect(), novelty)
        } else {
            (self.calls.clone(), novelty)
        }
    }

    /// The lineage inside a host closure, unless too many came before.
    pub(crate) fn defer(&self) -> Option<Self> {
        (self.deferred < MAX_DEFERRED).then(|| Self { deferred: self.deferred + 1, ..self.clone() })
    }

    /// The lineage after a pattern has matched a pair.
    pub(crate) fn matched(&self) -> Self {
        Self { deferred: 0, ..self.clone() }
    }
}

/// Whether `part` is a few heads or tails below `whole`.
fn is_near_the_top_of(cx: &Context<impl Domain>, part: &Term, whole: &Term) -> bool {
    const REACH: usize = 64;
    if !is_compound(whole) {
        return false;
    }
    let mut queue = smallvec::SmallVec::<[Term; 8]>::from_elem(whole.clone(), 1);
    for next in 0..REACH {
        let (Some(term), start) = (queue.get(next).cloned(), queue.len()) else { break };
        match term.view() {
            View::Pair(head, tail) => queue.extend([cx.walk(head), cx.walk(tail)]),
            View::Extension(_, args) => queue.extend(args.elements().map(|arg| cx.walk(arg))),
            _ => {}
        }
        if queue[start..].iter().any(|half| half.is(part)) {
            return true;
        }
    }
    false
}

/// Whether the arguments are as unknown as before.
fn repeats(cx: &Context<impl Domain>, old: &[Term], new: &[Term]) -> bool {
    let is_alike = |(old, new): (&Term, &Term)| {
        old.is(new)
            || (old.as_unknown().is_some() && new.as_unknown().is_some())
            || (is_compound(old) && is_compound(new))
    };
    old.iter().zip(new).all(is_alike) && new.iter().any(|arg| cx.unknowns(arg).next().is_some())
}
