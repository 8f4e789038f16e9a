//! Decides when a recursive call is getting nowhere, and should wait for a binding.

use kanren_core::{Context, Domain, Relation, Term, View};
use rpds::List;

/// How many host closures may follow each other. They have no arguments to judge progress by.
const MAX_DEFERRED: usize = 200;

/// How many calls from before the last wake-up are remembered.
const MAX_STALE: usize = 8;

/// The calls that led here since the last one that took an argument apart.
#[derive(Clone, Default)]
pub(crate) struct Lineage {
    calls: List<Ancestor>,
    deferred: usize,
}

#[derive(Clone)]
struct Ancestor {
    relation: Relation,
    /// As they walked at the time.
    args: Vec<Term>,
    /// How many bindings had woken the domain by then.
    epoch: u64,
}

/// How a call compares with those that led to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Novelty {
    New,
    /// It repeats one from before the last wake-up. It may look at its arguments, but if it
    /// built on them, two endless relations could feed each other for ever.
    Stale,
    Repeat,
}

fn is_compound(term: &Term) -> bool {
    matches!(term.view(), View::Pair(..) | View::Extension(..))
}

impl Lineage {
    /// The lineage of the calls in the body.
    pub(crate) fn enter(
        &self,
        cx: &Context<impl Domain>,
        relation: &Relation,
        args: &[Term],
        epoch: u64,
    ) -> (Self, Novelty) {
        let args: Vec<_> = args.iter().map(|arg| cx.walk(arg)).collect();
        let mut earlier = self.calls.iter().filter(|call| call.relation == *relation).peekable();
        let shrinks =
            |(old, new): (&Term, &Term)| is_compound(new) && is_near_the_top_of(cx, new, old);
        let (calls, novelty) =
            if earlier.peek().is_some_and(|last| last.args.iter().zip(&args).any(shrinks)) {
                (List::new(), Novelty::New)
            } else {
                let repeated = earlier.find(|call| repeats(cx, &call.args, &args));
                let novelty = repeated.map_or(Novelty::New, |call| {
                    if call.epoch == epoch { Novelty::Repeat } else { Novelty::Stale }
                });
                let is_stale = self.calls.first().is_some_and(|last| last.epoch != epoch);
                (
                    if is_stale {
                        self.calls.iter().take(MAX_STALE).cloned().collect()
                    } else {
                        self.calls.clone()
                    },
                    novelty,
                )
            };
        (
            Self {
                calls: calls.push_front(Ancestor { relation: relation.clone(), args, epoch }),
                deferred: 0,
            },
            novelty,
        )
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
    let mut queue = std::collections::VecDeque::from([whole.clone()]);
    for _ in 0..REACH {
        let Some(term) = queue.pop_front() else { break };
        let halves = match term.view() {
            View::Pair(head, tail) => vec![cx.walk(head), cx.walk(tail)],
            View::Extension(_, args) => args.elements().map(|arg| cx.walk(arg)).collect(),
            _ => continue,
        };
        if halves.iter().any(|half| half.is(part)) {
            return true;
        }
        queue.extend(halves);
    }
    false
}

/// Whether the arguments are as unknown as before. Ground ones must be the very same.
fn repeats(cx: &Context<impl Domain>, old: &[Term], new: &[Term]) -> bool {
    let is_alike = |(old, new): (&Term, &Term)| {
        old.is(new)
            || (old.as_unknown().is_some() && new.as_unknown().is_some())
            || (is_compound(old) && is_compound(new))
    };
    old.iter().zip(new).all(is_alike)
        && (new.iter().any(|arg| cx.unknowns(arg).next().is_some()) || old == new)
}
