//! The bounds of iterative deepening. The depth of a branch is how often it has suspended.
//!
//! Each round should cost a few times as much as the last. So the bound takes longer strides while
//! the search is narrow. Such a round is first run as a trial, which gives no answers and so can be
//! called off if the search turns out to widen.

pub(super) struct Deepening {
    /// Shallower answers were given in earlier rounds.
    first_new: u64,
    /// How many depths this round adds.
    stride: u64,
    is_trial: bool,
    has_news: bool,
    /// Suspensions and alternatives tried.
    work: u64,
    /// That of the last whole round.
    earlier_work: u64,
    /// How many branches this round has cut off.
    pub(super) cutoffs: u64,
}

impl Deepening {
    pub(super) fn new() -> Self {
        Self::round(0, 1, 0)
    }

    fn round(first_new: u64, stride: u64, earlier_work: u64) -> Self {
        let (is_trial, has_news) = (stride > 1, false);
        Self { first_new, stride, is_trial, has_news, work: 0, earlier_work, cutoffs: 0 }
    }

    /// Whether a branch may go on to `depth`.
    #[inline]
    pub(super) fn admits(&mut self, depth: u64) -> bool {
        self.work += 1;
        let is_admitted = depth < self.first_new + self.stride && !self.is_called_off();
        self.cutoffs += u64::from(!is_admitted);
        is_admitted
    }

    /// Whether to try another alternative.
    #[inline]
    pub(super) fn affords(&mut self) -> bool {
        self.work += 1;
        !self.is_called_off()
    }

    fn is_called_off(&self) -> bool {
        self.is_trial && self.work > 4 * self.earlier_work + 64
    }

    /// Whether to give an answer that was found at `depth`.
    pub(super) fn gives(&mut self, depth: u64) -> bool {
        self.has_news |= depth >= self.first_new;
        depth >= self.first_new && !self.is_trial
    }

    /// `None` if this round has seen the whole search.
    pub(super) fn next_round(&self) -> Option<Self> {
        let again = |stride| Self::round(self.first_new, stride, self.earlier_work);
        if self.is_called_off() {
            return Some(again(self.stride / 2));
        } else if self.is_trial && self.has_news {
            return Some(Self { is_trial: false, ..again(self.stride) });
        }
        let is_narrow = self.work < 2 * self.earlier_work;
        let stride = if is_narrow { self.stride * 2 } else { self.stride };
        (self.cutoffs > 0).then(|| Self::round(self.first_new + self.stride, stride, self.work))
    }
}
