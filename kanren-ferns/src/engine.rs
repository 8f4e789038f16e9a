//! Engines: computations that advance only when they are given ticks.

use std::{
    cell::{OnceCell, RefCell},
    fmt,
    future::{pending, poll_fn},
    pin::Pin,
    rc::Rc,
    task::{Context, Poll, Waker},
};

use kanren_core::deeper;

pub(crate) type Boxed<T> = Pin<Box<dyn Future<Output = T>>>;

/// A future that its clones share: any can advance it, and all see its value.
///
/// Engines nest. A tick that one gives to another is a tick of its own as well.
///
/// ```
/// use kanren_ferns::{Engine, tick};
///
/// let engine = Engine::new(async {
///     for _ in 0..20 {
///         tick().await;
///     }
///     "done"
/// });
/// assert_eq!(engine.advance(20), None);
/// assert_eq!(engine.advance(1), Some(&"done"));
/// ```
pub struct Engine<T>(Rc<Shared<T>>);

struct Shared<T> {
    value: OnceCell<T>,
    /// To borrow it is to lock the engine.
    future: RefCell<Option<Boxed<T>>>,
}

impl<T> Engine<T> {
    /// An engine that has had no ticks yet.
    pub fn new(future: impl Future<Output = T> + 'static) -> Self {
        Self(Rc::new(Shared {
            value: OnceCell::new(),
            future: RefCell::new(Some(Box::pin(future))),
        }))
    }

    /// An engine that has finished.
    pub fn ready(value: T) -> Self {
        Self(Rc::new(Shared { value: value.into(), future: RefCell::new(None) }))
    }

    /// The value, if it has finished.
    pub fn value(&self) -> Option<&T> {
        self.0.value.get()
    }

    /// Gives it up to `ticks` ticks. One that is asked from inside itself makes no progress.
    pub fn advance(&self, ticks: u64) -> Option<&T> {
        if let Ok(mut slot) = self.0.future.try_borrow_mut() {
            for _ in 0..ticks {
                let Some(future) = &mut *slot else { break };
                let poll = || future.as_mut().poll(&mut Context::from_waker(Waker::noop()));
                if let Poll::Ready(value) = deeper(poll) {
                    self.0.value.get_or_init(|| value);
                    *slot = None;
                }
            }
        }
        self.value()
    }

    /// Advances it to its end, which may never come.
    pub fn finish(&self) -> T
    where
        T: Clone,
    {
        loop {
            if let Some(value) = self.advance(u64::MAX) {
                return value.clone();
            }
        }
    }
}

impl<T> Clone for Engine<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        deeper(|| drop((self.value.take(), self.future.take())));
    }
}

impl<T: fmt::Debug> fmt::Debug for Engine<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Engine").field(&self.value()).finish()
    }
}

/// Spends one tick.
pub async fn tick() {
    let mut is_spent = false;
    poll_fn(|context| {
        if std::mem::replace(&mut is_spent, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

/// The computation that never finishes: ⊥.
pub async fn bottom<T>() -> T {
    pending().await
}
