//! Ferns made from other ferns. They share elements with those, and compute none again.

use std::rc::Rc;

use crate::{
    engine::{Boxed, Engine, bottom},
    fern::Fern,
};

impl<T: Clone + 'static> Fern<T> {
    /// The head of a fern that is not empty.
    async fn first(self) -> T {
        match self.head().await {
            Some(head) => head,
            None => bottom().await,
        }
    }

    /// What `change` gives for each element. Those on which it never finishes come last.
    pub fn map<U: 'static>(&self, change: impl AsyncFn(T) -> U + 'static) -> Fern<U> {
        self.clone().map_shared(Rc::new(change))
    }

    fn map_shared<U: 'static>(self, change: Rc<impl AsyncFn(T) -> U + 'static>) -> Fern<U> {
        if self.is_empty() {
            return Fern::empty();
        }
        let (head, change_head) = (self.clone().first(), change.clone());
        Fern::frons(async move { change_head(head.await).await }, async move {
            self.tail().await.map_shared(change)
        })
    }

    /// The elements of both. None of `other` comes until all of this have finished, unlike in
    /// [`mplus`](Self::mplus).
    #[must_use]
    pub fn append(&self, other: &Self) -> Self {
        let (this, other) = (self.clone(), other.clone());
        if this.is_empty() {
            return other;
        }
        Self::frons(this.clone().first(), async move { this.tail().await.append(&other) })
    }

    /// The elements of two ferns, fairly. Either may be endless, or never be finished at all.
    pub async fn mplus(
        left: impl Future<Output = Self> + 'static,
        right: impl Future<Output = Self> + 'static,
    ) -> Self {
        Self::merge(Engine::new(left), Engine::new(right)).await
    }

    async fn merge(left: Engine<Self>, right: Engine<Self>) -> Self {
        let rivals =
            Fern::pair(left, Engine::ready(Fern::pair(right, Engine::ready(Fern::empty()))));
        let winner = rivals.clone().first().await;
        let other = async move { rivals.tail().await.first().await };
        if winner.is_empty() {
            return other.await;
        }
        let head = winner.clone().first();
        Self::frons(head, Self::mplus(other, async move { winner.tail().await }))
    }

    /// The [`mplus`](Self::mplus) of the ferns that `expand` gives for the elements.
    pub async fn bind<U: Clone + 'static>(
        self,
        expand: impl AsyncFn(T) -> Fern<U> + 'static,
    ) -> Fern<U> {
        self.bind_shared(Rc::new(expand)).await
    }

    async fn bind_shared<U: Clone + 'static>(
        self,
        expand: Rc<impl AsyncFn(T) -> Fern<U> + 'static>,
    ) -> Fern<U> {
        if self.is_empty() {
            return Fern::empty();
        }
        let (head, expand_head) = (self.clone().first(), expand.clone());
        let later: Boxed<_> = Box::pin(async move { self.tail().await.bind_shared(expand).await });
        Fern::mplus(async move { expand_head(head.await).await }, later).await
    }
}

impl<T: Clone> Fern<Option<T>> {
    /// Some element that is not `None`, even if others never finish: `or⊥`.
    pub async fn or(&self) -> Option<T> {
        let mut rest = self.clone();
        loop {
            if let Some(found) = rest.head().await? {
                return Some(found);
            }
            rest = rest.tail().await;
        }
    }
}
