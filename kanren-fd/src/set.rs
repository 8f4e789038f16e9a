//! Sets of integers.

use std::{fmt, ops, rc::Rc};

use kanren_core::{Term, View, list};
use smallvec::SmallVec;

/// The lowest and the highest of a run of consecutive members.
pub(crate) type Interval = (i64, i64);

/// A set of 64-bit integers. Its size in memory depends only on the number of its holes.
///
/// ```
/// use kanren_fd::IntSet;
///
/// let wide = IntSet::from(0..=1_000_000_000_000).difference(&[3, 4].into());
/// assert_eq!(wide.intervals().collect::<Vec<_>>(), [0..=2, 5..=1_000_000_000_000]);
/// ```
#[derive(Clone)]
pub struct IntSet(Repr);

#[derive(Clone)]
enum Repr {
    /// Bit `i` stands for `base + i`. Any set that spans at most 64 integers is like this.
    Bits {
        base: i64,
        bits: u64,
    },
    Interval(Interval),
    /// Two or more, in order, with gaps between them.
    Intervals(Rc<[Interval]>),
}

pub(crate) const RANGE_TAG: &str = "range";

/// Bits `low` to `high`, of those that a word has.
#[inline]
fn mask(low: i128, high: i128) -> u64 {
    let (low, high) = (low.max(0), high.min(63));
    if low > high { 0 } else { u64::MAX >> (63 - (high - low)) << low }
}

/// The part of an interval that is within 64 bits.
#[inline]
pub(crate) fn clip(low: i128, high: i128) -> Option<Interval> {
    let low = i64::try_from(low.max(i64::MIN.into())).ok()?;
    let high = i64::try_from(high.min(i64::MAX.into())).ok()?;
    (low <= high).then_some((low, high))
}

impl IntSet {
    /// The set without members.
    pub const EMPTY: Self = Self(Repr::Bits { base: 0, bits: 0 });

    /// From intervals in any order, which may overlap or be empty.
    pub(crate) fn from_intervals(intervals: impl IntoIterator<Item = Interval>) -> Self {
        let mut sorted: SmallVec<[_; 8]> =
            intervals.into_iter().filter(|(low, high)| low <= high).collect();
        sorted.sort_unstable();
        sorted.dedup_by(|next, last| {
            let touches = next.0 <= last.1.saturating_add(1);
            last.1 = if touches { last.1.max(next.1) } else { last.1 };
            touches
        });
        let (Some(&(base, _)), Some(&(_, max))) = (sorted.first(), sorted.last()) else {
            return Self::EMPTY;
        };
        Self(if max.abs_diff(base) < 64 {
            let bits =
                sorted.iter().map(|&(low, high)| mask((low - base).into(), (high - base).into()));
            Repr::Bits { base, bits: bits.fold(0, |all, some| all | some) }
        } else if let [only] = sorted[..] {
            Repr::Interval(only)
        } else {
            Repr::Intervals(sorted[..].into())
        })
    }

    pub(crate) fn runs(&self) -> impl Iterator<Item = Interval> {
        let (base, mut bits, listed) = match &self.0 {
            Repr::Bits { base, bits } => (*base, *bits, &[][..]),
            Repr::Interval(only) => (0, 0, std::slice::from_ref(only)),
            Repr::Intervals(all) => (0, 0, &all[..]),
        };
        let from_bits = std::iter::from_fn(move || {
            let low = (bits != 0).then(|| bits.trailing_zeros())?;
            let high = low + (bits >> low).trailing_ones() - 1;
            bits &= !mask(0, high.into());
            Some((base + i64::from(low), base + i64::from(high)))
        });
        from_bits.chain(listed.iter().copied())
    }

    /// The runs of consecutive members, in ascending order.
    pub fn intervals(&self) -> impl Iterator<Item = ops::RangeInclusive<i64>> {
        self.runs().map(|(low, high)| low..=high)
    }

    /// The members, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = i64> {
        self.intervals().flatten()
    }

    /// The least and the greatest member, unless there is none.
    #[inline]
    pub fn bounds(&self) -> Option<(i64, i64)> {
        match &self.0 {
            Repr::Bits { bits: 0, .. } => None,
            Repr::Bits { base, bits } => {
                Some((base + i64::from(bits.trailing_zeros()), base + i64::from(bits.ilog2())))
            }
            Repr::Interval(only) => Some(*only),
            Repr::Intervals(all) => Some((all[0].0, all[all.len() - 1].1)),
        }
    }

    /// The member, if there is just one.
    #[inline]
    pub fn only(&self) -> Option<i64> {
        match self.0 {
            Repr::Bits { base, bits } if bits.is_power_of_two() => {
                Some(base + i64::from(bits.trailing_zeros()))
            }
            _ => None,
        }
    }

    /// The number of members.
    #[inline]
    pub fn len(&self) -> u128 {
        match self.0 {
            Repr::Bits { bits, .. } => bits.count_ones().into(),
            _ => self.runs().map(|(low, high)| u128::from(high.abs_diff(low)) + 1).sum(),
        }
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.bounds().is_none()
    }

    /// Whether `value` is a member.
    #[inline]
    pub fn contains(&self, value: i64) -> bool {
        match &self.0 {
            Repr::Bits { base, bits } => {
                value >= *base && value.abs_diff(*base) < 64 && bits >> (value - base) & 1 == 1
            }
            Repr::Interval((low, high)) => (*low..=*high).contains(&value),
            Repr::Intervals(all) => {
                all.get(all.partition_point(|run| run.1 < value)).is_some_and(|run| run.0 <= value)
            }
        }
    }

    /// The members among the 64 integers from `base` on, as bits.
    #[inline]
    fn window(&self, base: i64) -> u64 {
        match self.0 {
            Repr::Bits { base: own, bits } => match own.abs_diff(base) {
                64.. => 0,
                distance if own >= base => bits << distance,
                distance => bits >> distance,
            },
            _ => {
                let offset = |value| i128::from(value) - i128::from(base);
                self.runs().fold(0, |bits, (low, high)| bits | mask(offset(low), offset(high)))
            }
        }
    }

    /// The members of both.
    #[inline]
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (&Repr::Bits { base, bits }, _) => {
                Self(Repr::Bits { base, bits: bits & other.window(base) })
            }
            (_, &Repr::Bits { base, bits }) => {
                Self(Repr::Bits { base, bits: bits & self.window(base) })
            }
            _ => Self::overlap(self.runs(), other.runs()),
        }
    }

    fn overlap(
        left: impl Iterator<Item = Interval>,
        right: impl Iterator<Item = Interval>,
    ) -> Self {
        let (mut left, mut right) = (left.peekable(), right.peekable());
        Self::from_intervals(std::iter::from_fn(|| {
            let (a, b) = (*left.peek()?, *right.peek()?);
            if a.1 < b.1 {
                left.next()
            } else {
                right.next()
            };
            Some((a.0.max(b.0), a.1.min(b.1)))
        }))
    }

    /// The members that `other` lacks.
    #[inline]
    #[must_use]
    pub fn difference(&self, other: &Self) -> Self {
        match self.0 {
            Repr::Bits { base, bits } => {
                Self(Repr::Bits { base, bits: bits & !other.window(base) })
            }
            _ => Self::overlap(self.runs(), other.gaps()),
        }
    }

    fn gaps(&self) -> impl Iterator<Item = Interval> {
        let starts = [i128::MIN].into_iter().chain(self.runs().map(|run| i128::from(run.1) + 1));
        let ends = self.runs().map(|run| i128::from(run.0) - 1).chain([i128::MAX]);
        starts.zip(ends).filter_map(|(low, high)| clip(low, high))
    }

    /// The members of either.
    #[inline]
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        if let (Repr::Bits { .. }, Repr::Bits { .. }, Some(a), Some(b)) =
            (&self.0, &other.0, self.bounds(), other.bounds())
            && let base = a.0.min(b.0)
            && a.1.max(b.1).abs_diff(base) < 64
        {
            return Self(Repr::Bits { base, bits: self.window(base) | other.window(base) });
        }
        Self::from_intervals(self.runs().chain(other.runs()))
    }

    /// The members from `low` to `high`.
    #[inline]
    pub(crate) fn between(&self, low: i128, high: i128) -> Self {
        match self.0 {
            Repr::Bits { base, bits } => {
                let offset = |value: i128| value.saturating_sub(base.into());
                Self(Repr::Bits { base, bits: bits & mask(offset(low), offset(high)) })
            }
            _ => Self::overlap(self.runs(), clip(low, high).into_iter()),
        }
    }

    /// Each member plus `offset`, where that is within 64 bits.
    #[inline]
    pub(crate) fn shifted(&self, offset: i128) -> Self {
        if let Repr::Bits { base, bits } = self.0
            && let Ok(base @ ..0x7fff_ffff_ffff_ff00) = i64::try_from(i128::from(base) + offset)
        {
            return Self(Repr::Bits { base, bits });
        }
        Self::from_intervals(
            self.runs().filter_map(|(low, high)| {
                clip(i128::from(low) + offset, i128::from(high) + offset)
            }),
        )
    }

    /// Each member negated, where that is within 64 bits.
    pub(crate) fn negated(&self) -> Self {
        Self::from_intervals(
            self.runs().filter_map(|(low, high)| clip(-i128::from(high), -i128::from(low))),
        )
    }

    /// Reads a `range` term, or a list of integers and `range` terms.
    pub(crate) fn from_term(term: &Term) -> Option<Self> {
        let interval =
            |item: &Term| as_range(item).or_else(|| item.as_int().map(|value| (value, value)));
        let intervals = match as_range(term) {
            Some(range) => vec![range],
            None => term.to_vec()?.iter().map(interval).collect::<Option<_>>()?,
        };
        Some(Self::from_intervals(intervals))
    }
}

pub(crate) fn as_range(term: &Term) -> Option<Interval> {
    let View::Extension(tag, args) = term.view() else { return None };
    let [low, high] = args.to_vec()?.try_into().ok()?;
    low.as_int().zip(high.as_int()).filter(|_| tag.as_str() == RANGE_TAG)
}

/// `(range 1 9)`, or with holes a list such as `(1 2 (range 5 9))`.
impl From<IntSet> for Term {
    fn from(set: IntSet) -> Self {
        let items = |(low, high): Interval| match high.abs_diff(low) {
            0 | 1 => (low..=high).map(Self::from).collect(),
            _ => vec![Self::extension(RANGE_TAG, [low, high])],
        };
        match &Vec::from_iter(set.runs().flat_map(items))[..] {
            [range] if range.as_int().is_none() => range.clone(),
            items => list(items),
        }
    }
}

impl From<i64> for IntSet {
    #[inline]
    fn from(only: i64) -> Self {
        Self(Repr::Bits { base: only, bits: 1 })
    }
}

impl From<ops::RangeInclusive<i64>> for IntSet {
    fn from(range: ops::RangeInclusive<i64>) -> Self {
        Self::from_intervals((!range.is_empty()).then(|| range.into_inner()))
    }
}

impl From<ops::Range<i64>> for IntSet {
    fn from(range: ops::Range<i64>) -> Self {
        Self::from_intervals(range.end.checked_sub(1).map(|high| (range.start, high)))
    }
}

impl<const N: usize> From<[i64; N]> for IntSet {
    fn from(members: [i64; N]) -> Self {
        members.into_iter().collect()
    }
}

impl FromIterator<i64> for IntSet {
    fn from_iter<I: IntoIterator<Item = i64>>(members: I) -> Self {
        Self::from_intervals(members.into_iter().map(|member| (member, member)))
    }
}

impl Default for IntSet {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl PartialEq for IntSet {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Repr::Bits { base: a, bits: x }, Repr::Bits { base: b, bits: y }) if a == b => x == y,
            _ => self.runs().eq(other.runs()),
        }
    }
}

impl Eq for IntSet {}

impl fmt::Debug for IntSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.intervals()).finish()
    }
}
