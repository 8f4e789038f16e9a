//! A persistent map from the indices of unknowns, changed in place wherever it is not shared.

use std::rc::Rc;

/// Every fork shares the trie and the next change copies a path, so nodes are narrow.
const BITS: u32 = 2;
const WIDTH: usize = 1 << BITS;

#[derive(Clone)]
pub(crate) struct Trie<T> {
    root: Option<Rc<Node<T>>>,
    /// How far to shift a key to get its digit in the root.
    shift: u32,
}

#[derive(Clone)]
enum Node<T> {
    Branch([Option<Rc<Node<T>>>; WIDTH]),
    Leaf([Option<T>; WIDTH]),
}

#[inline]
fn digit(key: u64, shift: u32) -> usize {
    usize::from((key >> shift).to_le_bytes()[0]) % WIDTH
}

impl<T> Default for Trie<T> {
    fn default() -> Self {
        Self { root: None, shift: 0 }
    }
}

impl<T: Clone> Trie<T> {
    #[inline]
    fn spans(&self, key: u64) -> bool {
        key >> self.shift < WIDTH as u64
    }

    #[inline]
    pub(crate) fn get(&self, key: u64) -> Option<&T> {
        let mut node = self.root.as_deref().filter(|_| self.spans(key))?;
        let mut shift = self.shift;
        loop {
            match node {
                Node::Branch(children) => node = children[digit(key, shift)].as_deref()?,
                Node::Leaf(values) => return values[digit(key, 0)].as_ref(),
            }
            shift -= BITS;
        }
    }

    pub(crate) fn entry(&mut self, key: u64) -> &mut Option<T> {
        while !self.spans(key) {
            self.shift += BITS;
            if let Some(old_root) = self.root.take() {
                let mut children: [_; WIDTH] = Default::default();
                children[0] = Some(old_root);
                self.root = Some(Rc::new(Node::Branch(children)));
            }
        }
        let mut link = &mut self.root;
        let mut shift = self.shift;
        loop {
            let node = link.get_or_insert_with(|| match shift {
                0 => Rc::new(Node::Leaf(Default::default())),
                _ => Rc::new(Node::Branch(Default::default())),
            });
            match Rc::make_mut(node) {
                Node::Branch(children) => link = &mut children[digit(key, shift)],
                Node::Leaf(values) => return &mut values[digit(key, 0)],
            }
            shift -= BITS;
        }
    }

    /// The values, in the order of their keys.
    pub(crate) fn values(&self) -> impl Iterator<Item = &T> {
        let mut pending = Vec::from_iter(self.root.as_deref());
        let leaves = std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Node::Branch(children) => {
                        pending.extend(children.iter().rev().flatten().map(Rc::as_ref));
                    }
                    Node::Leaf(values) => return Some(values),
                }
            }
        });
        leaves.flatten().flatten()
    }
}
