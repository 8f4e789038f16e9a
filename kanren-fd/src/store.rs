//! The cells and propagators of one branch.
//!
//! Each unknown that a constraint has mentioned has a cell. The domains are kept apart from all
//! else, because they are what a step of labelling copies.

use std::{cell, rc::Rc};

use kanren_core::{SharedVec, Term, Unknown};

use crate::{
    constraint::Constraint,
    propagator::{CellId, Event, Propagator},
    set::IntSet,
};

pub(crate) type PostId = usize;

#[derive(Clone, Debug, Default)]
pub struct Store {
    /// Empty for a cell whose unknown has not been given a domain.
    pub(crate) domains: SharedVec<IntSet>,
    pub(crate) cells: SharedVec<Rc<Cell>>,
    pub(crate) posts: SharedVec<Rc<Post>>,
    pub(crate) retired: Retired,
    /// How many constraints wait for a domain or for the shape of an argument.
    pub(crate) waiting: usize,
    pub(crate) objective: Option<Rc<Objective>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    /// `None` for a constant argument.
    pub(crate) unknown: Option<Unknown>,
    /// Indexed by [`Event`].
    pub(crate) subscribers: [Vec<PostId>; 3],
}

/// A constraint as it was posted, so that it can be posted again and reified.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) constraint: Constraint,
    pub(crate) args: Vec<Term>,
}

pub(crate) struct Post {
    pub(crate) source: Source,
    pub(crate) cells: Vec<CellId>,
    /// `None` while it waits for its only cell to get a domain.
    pub(crate) propagator: Option<Rc<dyn Propagator>>,
}

/// One bit for each [`PostId`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Retired(SharedVec<u64>);

/// What a branch-and-bound search is improving.
#[derive(Clone, Debug)]
pub(crate) struct Objective {
    pub(crate) cost: Term,
    pub(crate) maximize: bool,
    /// Shared by all branches of that search.
    pub(crate) best: Rc<cell::Cell<Option<Best>>>,
    /// Whether this is the second run of the goal, which gives the answers.
    pub(crate) is_final: bool,
    /// Whether only pure goals are left of it.
    pub(crate) may_narrow: bool,
    /// How many tests are open around the goal itself.
    pub(crate) open_tests: usize,
    pub(crate) outer: Option<Rc<Objective>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Best {
    pub(crate) cost: i64,
    pub(crate) is_proven: bool,
}

impl Retired {
    #[inline]
    pub(crate) fn contains(&self, post: PostId) -> bool {
        self.0[post / 64] >> (post % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn insert(&mut self, post: PostId) {
        self.0[post / 64] |= 1 << (post % 64);
    }
}

impl Store {
    pub(crate) fn add_cell(&mut self, unknown: Option<Unknown>, domain: IntSet) -> CellId {
        self.domains.push(domain);
        self.cells.push(Rc::new(Cell { unknown, subscribers: Default::default() }))
    }

    pub(crate) fn add_post(&mut self, post: Post) -> PostId {
        let id = self.posts.len();
        let event = post.propagator.as_ref().map_or(Event::Fixed, |propagator| propagator.event());
        for &cell in &post.cells {
            Rc::make_mut(&mut self.cells[cell]).subscribers[event as usize].push(id);
        }
        if id.is_multiple_of(64) {
            self.retired.0.push(0);
        }
        self.waiting += usize::from(post.propagator.is_none());
        self.posts.push(Rc::new(post))
    }

    pub(crate) fn live_subscribers(&self, cell: CellId) -> impl Iterator<Item = PostId> {
        self.cells[cell]
            .subscribers
            .iter()
            .flatten()
            .copied()
            .filter(|&post| !self.retired.contains(post))
    }

    pub(crate) fn live_posts(&self) -> impl Iterator<Item = &Post> {
        self.posts
            .iter()
            .enumerate()
            .filter(|&(id, _)| !self.retired.contains(id))
            .map(|(_, post)| &**post)
    }

    /// Retires the constraints on a cell, to be posted again because it has changed its nature.
    pub(crate) fn withdraw(&mut self, cell: CellId) -> Vec<Source> {
        let mut posts: Vec<_> = self.live_subscribers(cell).collect();
        posts.sort_unstable();
        posts.dedup();
        let withdraw = |id| {
            self.retired.insert(id);
            self.waiting -= usize::from(self.posts[id].propagator.is_none());
            self.posts[id].source.clone()
        };
        posts.into_iter().map(withdraw).collect()
    }
}

impl std::fmt::Debug for Post {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.source.fmt(f)
    }
}
