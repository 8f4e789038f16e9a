//! The stream of answers, as a tree that is updated in place.
//!
//! Each node is one of the thunks that `mplus` and `bind` make in cKanren's appendix B. To force
//! the stream is to descend to a task, run it, and carry its result back up. The way down is kept
//! in a vector and the nodes in an arena, so nothing recurses, not even the drop.
//!
//! While `a` runs in `(fresh () (conde [a] [b]) c)`, the tree is:
//!
//! ```text
//! Bind(c) ── Mplus ─┬─ first:  Task(b)
//!                   └─ second: Vacant     the running task has been taken out
//! ```
//!
//! If `a` pauses, it is put back, and the next descent swaps the two sides and takes out `b`. If `a`
//! fails, `b` moves up in place of the `Mplus`. If it succeeds, its state goes up to the `Bind`.
//!
//! While a task runs, `current` is vacant, and each node on `path` is the parent of the next.

use std::{
    mem,
    ops::{Index, IndexMut},
};

use super::{
    control::{Alternative, Control, Test},
    task::{Point, Task},
};
use crate::compile::{Order, Stage};

/// Small, because the descent is bound by memory.
#[derive(Clone, Copy)]
struct Id(u32);

struct Arena(Vec<Node>);

impl Arena {
    #[cold]
    fn grow(&mut self) -> Id {
        self.0.push(Node::Vacant);
        Id(u32::try_from(self.0.len() - 1).expect("memory runs out before node numbers"))
    }
}

impl Index<Id> for Arena {
    type Output = Node;

    #[inline]
    fn index(&self, id: Id) -> &Node {
        &self.0[id.0 as usize]
    }
}

impl IndexMut<Id> for Arena {
    #[inline]
    fn index_mut(&mut self, id: Id) -> &mut Node {
        &mut self.0[id.0 as usize]
    }
}

enum Node {
    /// Unused, or the place of the task that is running.
    Vacant,
    /// With how often it suspends before it runs.
    Task(Box<Task>, u32),
    /// Suspends this often, and then fails.
    Dud(u32),
    /// The child being forced is `second`. Interleaved ones swap on the way down.
    Mplus {
        first: Id,
        second: Id,
        order: Order,
    },
    Bind(Id, Box<Point>, Order),
    Guard(Id, Box<Guard>),
}

/// Waits for the first answer of a test.
struct Guard {
    test: Test,
    /// The task as it was before the test.
    fallback: Box<Task>,
}

pub(super) struct Tree {
    nodes: Arena,
    free: Vec<Id>,
    /// The ancestors of `current`, root first.
    path: Vec<Id>,
    /// How much of `path` is known to have no interleaving, and so leads to the next task.
    trunk: usize,
    current: Id,
    /// The `bind`s between `current` and the running task. Most are gone before they need a node.
    unbuilt: Vec<(Point, Order)>,
    /// How many turns the running task has used in advance.
    naps: u32,
}

impl Tree {
    /// The answers of `task`, sent through each of `continuations` from the last to the first.
    pub(super) fn new(task: Box<Task>, continuations: Vec<Point>) -> Self {
        let mut tree = Self::empty();
        continuations.into_iter().for_each(|then| tree.bind(then, Order::Interleaved));
        tree.build();
        tree.put(tree.current, Node::Task(task, 0));
        tree
    }

    pub(super) fn empty() -> Self {
        Self {
            nodes: Arena(vec![Node::Vacant]),
            free: Vec::new(),
            path: Vec::new(),
            trunk: 0,
            current: Id(0),
            unbuilt: Vec::new(),
            naps: 0,
        }
    }

    /// What [`new`](Self::new) needs to go on with the running task in another tree.
    /// `None` if a guard is waiting to see whether it has an answer.
    pub(super) fn continuations(&self) -> Option<Vec<Point>> {
        let continuation = |&id: &Id| match &self.nodes[id] {
            Node::Guard(..) => Some(None),
            Node::Bind(_, then, _) => Some(Some((**then).clone())),
            _ => None,
        };
        let unbuilt = self.unbuilt.iter().map(|(then, _)| Some(then.clone()));
        self.path.iter().filter_map(continuation).chain(unbuilt).collect()
    }

    /// Takes out the task whose turn it is. The caller must then report it as
    /// [paused](Self::pause), [failed](Self::fail) or [successful](Self::succeed).
    #[inline]
    pub(super) fn next_task(&mut self) -> Option<Box<Task>> {
        let mut id = self.current;
        loop {
            let child = match &mut self.nodes[id] {
                Node::Mplus { first, second, order: Order::Interleaved } => {
                    mem::swap(first, second);
                    *second
                }
                Node::Mplus { second: child, .. }
                | Node::Bind(child, ..)
                | Node::Guard(child, _) => *child,
                Node::Task(_, naps @ 1..) | Node::Dud(naps @ 1..) => {
                    *naps -= 1;
                    self.current = id;
                    self.rewind();
                    id = self.current;
                    continue;
                }
                leaf => {
                    self.current = id;
                    match mem::replace(leaf, Node::Vacant) {
                        Node::Task(task, _) => return Some(task),
                        Node::Dud(_) => self.fail(),
                        _ => return None,
                    }
                    id = self.current;
                    continue;
                }
            };
            self.path.push(id);
            id = child;
        }
    }

    #[inline]
    pub(super) fn pause(&mut self, task: Box<Task>) {
        self.build();
        let naps = mem::take(&mut self.naps).saturating_sub(1);
        self.put(self.current, Node::Task(task, naps));
        self.rewind();
    }

    /// Goes up to where the next descent starts.
    #[inline]
    fn rewind(&mut self) {
        while let Some(&id) = self.path.get(self.trunk) {
            if matches!(self.nodes[id], Node::Mplus { order: Order::Interleaved, .. }) {
                self.path.truncate(self.trunk);
                self.current = id;
                return;
            }
            self.trunk += 1;
        }
    }

    #[inline]
    pub(super) fn fail(&mut self) {
        self.unbuilt.clear();
        if let Some(naps) = mem::take(&mut self.naps).checked_sub(1) {
            self.put(self.current, Node::Dud(naps));
            return self.rewind();
        }
        while let Some(parent) = self.ascend_from_vacancy() {
            match parent {
                Node::Mplus { first, .. } => return self.hoist(first),
                Node::Guard(_, guard) => {
                    return self.put(self.current, Node::Task(guard.fallback, 0));
                }
                _ => {}
            }
        }
    }

    /// Whether the running task could succeed without any other branch noticing.
    #[inline]
    pub(super) fn can_succeed(&self) -> bool {
        self.naps == 0
            || !self.unbuilt.is_empty()
            || self.path.last().is_some_and(|&id| matches!(self.nodes[id], Node::Bind(..)))
    }

    /// Carries the state of `task` up to the goal that wants it, and points `task` at that goal.
    /// Returns false if there is none, which makes the state an answer.
    #[inline]
    pub(super) fn succeed(&mut self, task: &mut Task) -> bool {
        if let Some((then, _)) = self.unbuilt.pop() {
            task.point = then;
            return true;
        }
        // The task was all of its stream, so its parent is finished too.
        match self.ascend_from_vacancy() {
            None => return false,
            Some(Node::Mplus { first, .. }) => {
                self.hoist(first);
                return self.succeed_with_more(task);
            }
            Some(Node::Bind(_, then, _)) => task.point = *then,
            Some(Node::Guard(_, guard)) => guard.pass(task),
            Some(_) => unreachable!("a leaf has no children"),
        }
        true
    }

    /// The same, where the current node is the rest of the stream that gave the state.
    #[inline]
    fn succeed_with_more(&mut self, task: &mut Task) -> bool {
        while let Some(id) = self.ascend() {
            match &self.nodes[id] {
                Node::Mplus { .. } => continue,
                Node::Bind(_, then, _) if task.can_skip(then) => continue,
                _ => {}
            }
            match self.take(id) {
                Node::Bind(rest, then, order) => self.branch(task, rest, then, order),
                Node::Guard(rest, guard) => {
                    let wants_more = !guard.test.once;
                    guard.pass(task);
                    if wants_more {
                        self.branch(task, rest, Box::new(task.point.clone()), Order::Interleaved);
                    } else {
                        self.discard(rest);
                    }
                }
                _ => unreachable!("a leaf has no children"),
            }
            return true;
        }
        false
    }

    /// `bind` of an answer and a `rest`: the `mplus` of `then` on the answer and the `bind` of `rest`.
    #[inline]
    fn branch(&mut self, task: &mut Task, rest: Id, mut then: Box<Point>, order: Order) {
        if let Some(later) = then.split() {
            self.nest(|child| Node::Bind(child, Box::new(later), order));
        }
        task.point.clone_from(&then);
        let first = self.insert(Node::Bind(rest, then, order));
        self.nest(|second| Node::Mplus { first, second, order });
    }

    #[inline]
    fn build(&mut self) {
        if !self.unbuilt.is_empty() {
            let mut unbuilt = mem::take(&mut self.unbuilt);
            for (then, order) in unbuilt.drain(..) {
                self.nest(|child| Node::Bind(child, Box::new(then), order));
            }
            self.unbuilt = unbuilt;
        }
    }

    /// Puts a parent where the running task is, and the task below it.
    #[inline(always)]
    fn nest(&mut self, parent: impl FnOnce(Id) -> Node) {
        let child = self.insert(Node::Vacant);
        self.put(self.current, parent(child));
        self.path.push(mem::replace(&mut self.current, child));
    }

    #[inline]
    fn ascend(&mut self) -> Option<Id> {
        self.current = self.path.pop()?;
        self.trunk = self.trunk.min(self.path.len());
        Some(self.current)
    }

    /// Frees the current node, moves to its parent and takes that out.
    #[inline]
    fn ascend_from_vacancy(&mut self) -> Option<Node> {
        let vacancy = self.current;
        let parent = self.ascend()?;
        self.free.push(vacancy);
        Some(self.take(parent))
    }

    /// Moves a node up into the current, vacant one.
    #[inline]
    fn hoist(&mut self, id: Id) {
        let node = self.take(id);
        self.put(self.current, node);
        self.free.push(id);
    }

    fn discard(&mut self, root: Id) {
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            match self.take(id) {
                Node::Mplus { first, second, .. } => pending.extend([first, second]),
                Node::Bind(child, ..) | Node::Guard(child, _) => pending.push(child),
                Node::Vacant | Node::Task(..) | Node::Dud(_) => {}
            }
            self.free.push(id);
        }
    }

    #[inline(always)]
    fn insert(&mut self, node: Node) -> Id {
        let id = self.free.pop().unwrap_or_else(|| self.nodes.grow());
        self.put(id, node);
        id
    }

    #[inline]
    fn take(&mut self, id: Id) -> Node {
        mem::replace(&mut self.nodes[id], Node::Vacant)
    }

    #[inline]
    fn put(&mut self, vacant: Id, node: Node) {
        debug_assert!(matches!(self.nodes[vacant], Node::Vacant), "a live node would leak");
        // Forgetting a vacancy spares the check for something to drop.
        mem::forget(mem::replace(&mut self.nodes[vacant], node));
    }
}

impl Control for Tree {
    #[inline]
    fn suspend(&mut self) -> bool {
        self.naps += 1;
        true
    }

    #[inline]
    fn skip(&mut self, naps: u32) {
        self.naps += naps;
    }

    #[inline]
    fn is_ahead(&self) -> bool {
        self.naps > 0
    }

    fn takes_turns(&self) -> bool {
        // A dud has no answers to be kept waiting.
        let interleaves = |&id: &Id| {
            matches!(self.nodes[id], Node::Mplus { first, order: Order::Interleaved, .. }
                if !matches!(self.nodes[first], Node::Dud(_)))
        };
        self.path[self.trunk..].iter().any(interleaves)
    }

    #[inline]
    fn is_far_ahead(&self) -> bool {
        self.naps > 32
    }

    #[inline]
    fn can_ignore_dud(&self, naps: u32) -> bool {
        naps == 0
    }

    #[inline]
    fn fork(&mut self, task: &mut Task, other: Alternative, order: Order) {
        debug_assert!(!self.is_ahead(), "a task must nap before it forks");
        self.build();
        let first =
            self.insert(Node::Task(task.fork(other.next, other.stage, other.route), other.naps));
        self.nest(|second| Node::Mplus { first, second, order });
    }

    #[inline]
    fn fork_dud(&mut self, naps: u32, order: Order) {
        self.build();
        let first = self.insert(Node::Dud(naps));
        self.nest(|second| Node::Mplus { first, second, order });
    }

    #[inline]
    fn bind(&mut self, then: Point, order: Order) {
        self.unbuilt.push((then, order));
    }

    fn guard(&mut self, task: &mut Task, test: Test) {
        self.build();
        let fallback = task.fork(test.otherwise, Stage::Start, task.route);
        self.nest(|child| Node::Guard(child, Box::new(Guard { test, fallback })));
    }

    fn is_guarded(&self) -> bool {
        self.path.iter().any(|&id| matches!(self.nodes[id], Node::Guard(..)))
    }
}

impl Guard {
    /// Points `task` at what follows a successful test.
    fn pass(self, task: &mut Task) {
        task.point = Point { next: self.test.then, ..self.fallback.point };
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::{compile::Code, search::split::Route, state::State};

    /// A tree whose running task, at label 0, has an alternative at label 1.
    fn forked() -> (Tree, Box<Task>) {
        let task = Task::new(State::default(), Rc::new(Code::enforce(true)));
        let mut tree = Tree::new(task, Vec::new());
        let mut task = tree.next_task().unwrap();
        let other = Alternative { next: 1, stage: Stage::Start, route: Route::default(), naps: 0 };
        tree.fork(&mut task, other, Order::Interleaved);
        (tree, task)
    }

    /// The labels of the tasks that get the next turns, if each suspends once.
    fn turns(tree: &mut Tree, count: usize) -> Vec<usize> {
        let turn = |_| {
            let task = tree.next_task().unwrap();
            let label = task.point.next;
            tree.suspend();
            tree.pause(task);
            label
        };
        (0..count).map(turn).collect()
    }

    #[test]
    fn a_task_that_ran_ahead_sits_out_the_turns_that_it_used() {
        let (mut tree, task) = forked();
        tree.skip(3);
        tree.pause(task);
        assert_eq!(turns(&mut tree, 6), [1, 1, 1, 0, 1, 0]);
    }

    #[test]
    fn a_task_that_fails_ahead_leaves_a_dud_until_its_naps_are_over() {
        let (mut tree, _) = forked();
        let has_dud = |tree: &Tree| tree.nodes.0.iter().any(|node| matches!(node, Node::Dud(_)));
        tree.skip(2);
        tree.fail();
        assert_eq!((turns(&mut tree, 2), has_dud(&tree)), (vec![1, 1], true));
        assert_eq!((turns(&mut tree, 1), has_dud(&tree)), (vec![1], false));
    }
}
