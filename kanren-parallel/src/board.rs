//! What the workers of a team tell each other.

use std::{
    collections::hash_map::HashMap,
    sync::{
        Arc, Condvar, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use kanren_core::{Error, Stats, StopReason};

/// No invariant spans a panic: each change under these locks is complete in itself.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The boards of the searches that some workers have come to and others have not.
pub(crate) struct Team {
    size: usize,
    roster: Mutex<Roster>,
}

#[derive(Default)]
struct Roster {
    /// By the number of the search, with how many have joined it.
    boards: HashMap<u64, (Arc<Board>, usize)>,
    /// The first search that a worker who has left will never come to.
    first_deserted: Option<u64>,
}

impl Team {
    pub(crate) fn new(size: usize) -> Self {
        Self { size, roster: Mutex::default() }
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn join(&self, search: u64, wanted: usize) -> Arc<Board> {
        let mut roster = lock(&self.roster);
        let new = || (Arc::new(Board::new(self.size, wanted)), 0);
        let (board, joined) = roster.boards.entry(search).or_insert_with(new);
        *joined += 1;
        let (board, is_full) = (board.clone(), *joined == self.size);
        if is_full {
            roster.boards.remove(&search);
        } else if roster.first_deserted.is_some_and(|first| search >= first) {
            board.desert();
        }
        board
    }

    /// A worker is gone, after joining this many searches.
    pub(crate) fn leave(&self, joined: u64) {
        let mut roster = lock(&self.roster);
        roster.first_deserted =
            Some(roster.first_deserted.map_or(joined, |first| first.min(joined)));
        let deserted = roster.boards.iter().filter(|(search, _)| **search >= joined);
        deserted.for_each(|(_, (board, _))| board.desert());
    }
}

/// One search. Its answers are a log that every worker reads in the same order.
pub(crate) struct Board {
    wanted: usize,
    is_closed: AtomicBool,
    log: Mutex<Log>,
    changed: Condvar,
    /// Who came first to each part.
    owners: Mutex<HashMap<u64, usize>>,
}

struct Log {
    posts: Vec<Post>,
    error: Option<Error>,
    stats: Vec<Stats>,
    working: usize,
    waiting: usize,
}

/// An encoded answer, and who found it.
#[derive(Clone)]
pub(crate) struct Post(pub(crate) usize, pub(crate) Arc<[u8]>);

pub(crate) enum News {
    Post(Post),
    End(Option<Error>),
    None,
}

impl Board {
    fn new(size: usize, wanted: usize) -> Self {
        let stats = vec![Stats::default(); size];
        let log = Log { posts: Vec::new(), error: None, stats, working: size, waiting: 0 }.into();
        Self {
            wanted,
            is_closed: (wanted == 0).into(),
            log,
            changed: Condvar::new(),
            owners: Mutex::default(),
        }
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.is_closed.load(Ordering::Relaxed)
    }

    /// Makes a change, unless the search is over. The change says whether it is over now.
    fn update(&self, change: impl FnOnce(&mut Log) -> bool) {
        let mut log = lock(&self.log);
        if !self.is_closed() {
            self.is_closed.store(change(&mut log), Ordering::Relaxed);
        }
        if log.waiting > 0 {
            self.changed.notify_all();
        }
    }

    pub(crate) fn post(&self, post: Post) {
        self.update(|log| {
            log.posts.push(post);
            log.posts.len() == self.wanted
        });
    }

    /// A worker has done its share.
    pub(crate) fn finish(&self) {
        self.update(|log| {
            log.working -= 1;
            log.working == 0
        });
    }

    pub(crate) fn fail(&self, error: Error) {
        self.update(|log| {
            log.error = Some(error);
            true
        });
    }

    /// A worker will not do its share.
    pub(crate) fn desert(&self) {
        self.fail(Error::Stopped(StopReason::Cancelled));
    }

    pub(crate) fn report(&self, worker: usize, stats: Stats) {
        lock(&self.log).stats[worker] = stats;
    }

    pub(crate) fn stats(&self) -> Stats {
        lock(&self.log).stats.iter().fold(Stats::default(), |total, &stats| total + stats)
    }

    /// What follows the first `read` posts.
    pub(crate) fn news(&self, read: usize, can_wait: bool) -> News {
        let mut log = lock(&self.log);
        log.waiting += 1;
        let is_quiet = |log: &mut Log| can_wait && log.posts.len() == read && !self.is_closed();
        log = self.changed.wait_while(log, is_quiet).unwrap_or_else(PoisonError::into_inner);
        log.waiting -= 1;
        match log.posts.get(read) {
            Some(post) => News::Post(post.clone()),
            None if self.is_closed() => News::End(log.error.clone()),
            None => News::None,
        }
    }

    /// Who searches a part: the first to ask, while there is room to remember that.
    pub(crate) fn owner(&self, ticket: u64, asker: usize) -> Option<usize> {
        const MOST_PARTS: usize = 1 << 20;
        let mut owners = lock(&self.owners);
        if owners.len() < MOST_PARTS {
            Some(*owners.entry(ticket).or_insert(asker))
        } else {
            owners.get(&ticket).copied()
        }
    }
}
