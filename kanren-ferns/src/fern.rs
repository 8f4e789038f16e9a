//! The pairs of a fern, the race between its elements, and promotion of the winner.

use std::{cell::RefCell, fmt, rc::Rc};

use crate::engine::{Engine, tick};

/// A list whose elements come in the order in which they finish. Clones share it.
///
/// To get past `n` unfinished elements for the first time takes about `n * n / 2` ticks.
///
/// ```
/// use kanren_ferns::{Engine, Fern, bottom};
///
/// fn from(n: u64) -> Fern<u64> {
///     Fern::frons(async move { n }, async move { from(n + 1) })
/// }
///
/// let numbers = Fern::frons(bottom(), async { from(7) });
/// assert_eq!(Engine::new(async move { numbers.head().await }).finish(), Some(7));
/// ```
pub struct Fern<T>(Option<Rc<Pair<T>>>);

/// Invariant: a pair whose head has a value never changes again.
struct Pair<T> {
    head: RefCell<Engine<T>>,
    tail: RefCell<Engine<Fern<T>>>,
}

impl<T> Pair<T> {
    fn head(&self) -> Engine<T> {
        self.head.borrow().clone()
    }

    fn tail(&self) -> Engine<Fern<T>> {
        self.tail.borrow().clone()
    }

    fn is_settled(&self) -> bool {
        self.head.borrow().value().is_some()
    }

    fn next(&self) -> Option<Rc<Self>> {
        self.tail.borrow().value()?.0.clone()
    }

    /// Moves the first finished element to the front of this fern and of each on the way to it.
    /// Each of those keeps the elements that it had, in new pairs behind the winner.
    fn promote(self: &Rc<Self>) {
        let mut losers = Vec::new();
        let mut winner = self.clone();
        while !winner.is_settled() {
            let Some(next) = winner.next() else { return };
            losers.push(std::mem::replace(&mut winner, next));
        }
        let mut rest = winner.tail();
        for loser in losers.iter().rev() {
            rest = Engine::ready(Fern::pair(loser.head.replace(winner.head()), rest));
            loser.tail.replace(rest.clone());
        }
    }

    /// Gives ticks to the engines in turn until this pair is settled. Each round gets one pair
    /// further at most, so an endless tail starves nothing.
    async fn race(self: &Rc<Self>) {
        let mut runner = self.clone();
        while !self.is_settled() {
            if !runner.is_settled() {
                tick().await;
                runner.head().advance(1);
            }
            if runner.is_settled() {
                self.promote();
                runner = self.clone();
            } else if runner.tail().value().is_some() {
                runner = runner.next().unwrap_or_else(|| self.clone());
            } else {
                tick().await;
                runner.tail().advance(1);
                runner = self.clone();
            }
        }
    }
}

impl<T> Fern<T> {
    /// The fern without elements.
    pub fn empty() -> Self {
        Self(None)
    }

    /// The fern that starts with `head`.
    pub fn cons(head: T, tail: Self) -> Self {
        Self::pair(Engine::ready(head), Engine::ready(tail))
    }

    /// The fern of `head`, wherever it comes, and the elements of `tail`: `cons⊥`.
    pub fn frons(
        head: impl Future<Output = T> + 'static,
        tail: impl Future<Output = Self> + 'static,
    ) -> Self {
        Self::pair(Engine::new(head), Engine::new(tail))
    }

    pub(crate) fn pair(head: Engine<T>, tail: Engine<Self>) -> Self {
        Self(Some(Rc::new(Pair { head: head.into(), tail: tail.into() })))
    }

    /// Whether it has no elements, finished or not.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The first element: `car⊥`.
    pub async fn head(&self) -> Option<T>
    where
        T: Clone,
    {
        let pair = self.0.as_ref()?;
        pair.race().await;
        pair.head().value().cloned()
    }

    /// All but the first element: `cdr⊥`. That of the empty fern is empty.
    pub async fn tail(&self) -> Self {
        let Some(pair) = &self.0 else { return Self::empty() };
        pair.race().await;
        loop {
            if let Some(tail) = pair.tail().value() {
                return tail.clone();
            }
            tick().await;
            pair.tail().advance(1);
        }
    }

    /// The first `count` elements, or all if there are fewer. It does not look past the last.
    pub async fn take(&self, count: usize) -> Vec<T>
    where
        T: Clone,
    {
        let (mut taken, mut rest) = (Vec::new(), self.clone());
        while taken.len() < count
            && let Some(head) = rest.head().await
        {
            taken.push(head);
            if taken.len() < count {
                rest = rest.tail().await;
            }
        }
        taken
    }
}

impl<T> Clone for Fern<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Default for Fern<T> {
    fn default() -> Self {
        Self::empty()
    }
}

/// The items in their order.
impl<T> FromIterator<T> for Fern<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into_iter().rfold(Self::empty(), |tail, head| Self::cons(head, tail))
    }
}

/// Shows the elements whose places are fixed.
impl<T: fmt::Debug> fmt::Debug for Fern<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut list = f.debug_list();
        let mut rest = Some(self.clone());
        while let Some(Self(Some(pair))) = &rest
            && let Some(head) = pair.head().value()
        {
            list.entry(head);
            rest = pair.tail().value().cloned();
        }
        if rest.is_some_and(|rest| rest.is_empty()) {
            list.finish()
        } else {
            list.finish_non_exhaustive()
        }
    }
}

/// The fern of what some futures give: `list⊥`.
///
/// ```
/// use kanren_ferns::{Engine, bottom, fern};
///
/// let fern = fern![bottom(), async { "found" }];
/// assert_eq!(Engine::new(async move { fern.head().await }).finish(), Some("found"));
/// ```
#[macro_export]
macro_rules! fern {
    () => { $crate::Fern::empty() };
    ($head:expr $(, $rest:expr)* $(,)?) => {
        $crate::Fern::frons($head, ::std::future::ready($crate::fern![$($rest),*]))
    };
}
