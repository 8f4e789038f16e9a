//! Finds the table of a call, and keeps its answers distinct. The core's channels do the waiting.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashSet, HashTable, hash_table::Entry};
use kanren_core::{
    Answer, Answers, Channel, Closure, Context, Domain, Error, GoalView, Mentions, Names, Outcome,
    Reifier, Relation, Residual, StopReason, Term, Variant, list,
};

use crate::TABLED;

/// The domain that serves tabled relations. The constant [`Table`](const@Table) has no limit.
///
/// ```
/// use kanren_core::{Solver, disj, eq};
/// use kanren_table::{Table, TableStats, tabled};
///
/// let fives = tabled("fives", |fives, [x]| disj([fives.call([x]), eq(x, 5)]));
/// let mut answers = Solver::new(Table.with_max_entries(100))?.run(|q| fives.call([q]));
/// assert_eq!((answers.first(usize::MAX)?.len(), TableStats::of(&answers).tables), (1, 1));
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Table {
    max_entries: u64,
}

/// Tabling without a limit on size.
#[allow(non_upper_case_globals, reason = "it is linked like the unit structs of other domains")]
pub const Table: Table = Table { max_entries: u64::MAX };

impl Default for Table {
    fn default() -> Self {
        Table
    }
}

impl Table {
    /// Ends a search with [`StopReason::SizeLimit`] before its tables and their answers together
    /// number more than `entries`.
    pub fn with_max_entries(self, entries: u64) -> Self {
        Self { max_entries: entries }
    }

    fn make_room(self, stats: &TableStats) -> Result<(), Error> {
        if stats.tables + stats.answers < self.max_entries {
            Ok(())
        } else {
            Err(Error::Stopped(StopReason::SizeLimit))
        }
    }
}

/// What the tables of a search hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableStats {
    /// Calls of tabled relations.
    pub calls: u64,
    /// Those that were no variant of an earlier one.
    pub tables: u64,
    /// Answers stored.
    pub answers: u64,
    /// Answers that were found again, and dropped.
    pub duplicates: u64,
}

impl TableStats {
    /// The figures of a search so far.
    pub fn of(answers: &Answers) -> Self {
        answers.run_local::<Tables>().map(|tables| tables.stats).unwrap_or_default()
    }
}

#[derive(Default)]
struct Tables {
    channels: HashMap<(Relation, Term), Channel>,
    /// Part of the hashes of each channel's answers, and their positions in it.
    answers: HashMap<Channel, HashTable<(u32, u32)>>,
    /// The normal forms of those with extension terms, which can be equal and be written apart.
    normal_answers: HashSet<(Channel, Answer)>,
    hasher: DefaultHashBuilder,
    stats: TableStats,
}

impl Domain for Table {
    type Constraint = ();
    type Note = ();
    type Store = ();

    fn declare(&self, names: &mut Names<()>) {
        names.channel(TABLED, 0, ());
    }

    fn post(&self, _: &mut Context<Self>, _: &(), _: &[Term]) -> Outcome {
        Ok(())
    }

    fn mentions(&self, _: &Reifier<Self>, _: &mut Mentions) -> Outcome {
        Ok(())
    }

    fn subscribe(
        &self,
        cx: &mut Context<Self>,
        _: &(),
        _: &[Term],
        closure: Closure,
    ) -> Outcome<(Channel, Variant)> {
        let GoalView::Call(relation, args) = closure.goal().view() else {
            return Err(
                Error::constraint("tabled", "applies only to the call of a relation").into()
            );
        };
        let variant = cx.variant(&list(args).instantiate(|var| closure.value(var).cloned()))?;
        let key = (relation.clone(), variant.key().clone());
        let tables = cx.run_local::<Tables>();
        tables.stats.calls += 1;
        if let Some(&channel) = tables.channels.get(&key) {
            return Ok((channel, variant));
        }
        self.make_room(&tables.stats)?;
        tables.stats.tables += 1;
        let channel = cx.spawn(&variant, relation.call(variant.pattern().elements()));
        cx.run_local::<Tables>().channels.insert(key, channel);
        Ok((channel, variant))
    }

    fn accept(
        &self,
        cx: &mut Context<Self>,
        channel: Channel,
        earlier: &[Answer],
        answer: &Answer,
    ) -> Result<bool, Error> {
        let mut terms = answer.constraints().iter().flat_map(Residual::args).chain([answer.term()]);
        let normal = (!terms.all(Term::is_plain)).then(|| cx.normal_answer(answer)).transpose()?;
        let Tables { answers, normal_answers, hasher, stats, .. } = cx.run_local();
        if normal.is_some_and(|normal| !normal_answers.insert((channel, normal))) {
            stats.duplicates += 1;
            return Ok(false);
        }
        let hash = (hasher.hash_one(answer) >> 32) as u32;
        let widened = |hash| u64::from(hash) * 0x1_0000_0001;
        let is_same = |&(known, position): &(u32, u32)| {
            known == hash && earlier[position as usize] == *answer
        };
        let Entry::Vacant(entry) =
            answers
                .entry(channel)
                .or_default()
                .entry(widened(hash), is_same, |&(hash, _)| widened(hash))
        else {
            stats.duplicates += 1;
            return Ok(false);
        };
        self.make_room(stats)?;
        stats.answers += 1;
        entry.insert((
            hash,
            u32::try_from(earlier.len()).map_err(|_| Error::Stopped(StopReason::SizeLimit))?,
        ));
        Ok(true)
    }
}
