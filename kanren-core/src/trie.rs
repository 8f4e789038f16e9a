//! A persistent map from small integers, changed in place wherever it is not shared.

use std::{
    fmt,
    ops::{Index, IndexMut},
    rc::Rc,
};

/// A key that was never set has the default value, or none.
/// `WIDTH` is a power of two. The first change after a clone copies a path of nodes that wide.
#[derive(Clone)]
pub(crate) struct Trie<T, const WIDTH: usize> {
    root: Option<Rc<Node<T, WIDTH>>>,
    /// How far to shift a key to get its digit in the root.
    shift: u32,
}

#[derive(Clone)]
enum Node<T, const WIDTH: usize> {
    Branch([Option<Rc<Node<T, WIDTH>>>; WIDTH]),
    Leaf([T; WIDTH]),
}

impl<T, const WIDTH: usize> Default for Trie<T, WIDTH> {
    fn default() -> Self {
        Self { root: None, shift: 0 }
    }
}

impl<T: Clone + Default, const WIDTH: usize> Trie<T, WIDTH> {
    const BITS: u32 = WIDTH.ilog2();

    #[inline]
    fn digit(key: u64, shift: u32) -> usize {
        usize::from((key >> shift).to_le_bytes()[0]) % WIDTH
    }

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
                Node::Branch(children) => node = children[Self::digit(key, shift)].as_deref()?,
                Node::Leaf(values) => return Some(&values[Self::digit(key, 0)]),
            }
            shift -= Self::BITS;
        }
    }

    #[inline]
    pub(crate) fn entry(&mut self, key: u64) -> &mut T {
        while !self.spans(key) {
            self.shift += Self::BITS;
            if let Some(old_root) = self.root.take() {
                let mut children = [const { None }; WIDTH];
                children[0] = Some(old_root);
                self.root = Some(Rc::new(Node::Branch(children)));
            }
        }
        let mut link = &mut self.root;
        let mut shift = self.shift;
        loop {
            let node = link.get_or_insert_with(|| match shift {
                0 => Rc::new(Node::Leaf(std::array::from_fn(|_| T::default()))),
                _ => Rc::new(Node::Branch([const { None }; WIDTH])),
            });
            match Rc::make_mut(node) {
                Node::Branch(children) => link = &mut children[Self::digit(key, shift)],
                Node::Leaf(values) => return &mut values[Self::digit(key, 0)],
            }
            shift -= Self::BITS;
        }
    }

    /// Whether neither has changed since one was cloned from the other.
    pub(crate) fn is(&self, other: &Self) -> bool {
        self.root.as_ref().map(Rc::as_ptr) == other.root.as_ref().map(Rc::as_ptr)
    }

    /// The values, in the order of their keys, from the key `first` on.
    pub(crate) fn values_from(&self, first: u64) -> impl Iterator<Item = &T> {
        // Only the nodes on the way to `first` have children to skip. They come with their shift.
        let root = self.root.as_deref().filter(|_| self.spans(first));
        let mut pending = Vec::from_iter(root.map(|root| (root, Some(self.shift))));
        let leaves = std::iter::from_fn(move || {
            loop {
                let (node, shift) = pending.pop()?;
                let start = shift.map_or(0, |shift| Self::digit(first, shift));
                let children = match node {
                    Node::Branch(children) => children.iter().enumerate().skip(start).rev(),
                    Node::Leaf(values) => return Some(&values[start..]),
                };
                pending.extend(children.filter_map(|(digit, child)| {
                    let shift = shift.filter(|_| digit == start).map(|shift| shift - Self::BITS);
                    Some((child.as_deref()?, shift))
                }));
            }
        });
        leaves.flatten()
    }
}

/// A growable array for a domain's [store](crate::Domain::Store). Cloning takes constant time, and
/// a change copies only the part around it, and only while a clone shares that part.
///
/// ```
/// let mut items = kanren_core::SharedVec::default();
/// let position = items.push("old");
/// let before = items.clone();
/// items[position] = "new";
/// assert_eq!((before[0], items[0]), ("old", "new"));
/// ```
#[derive(Clone)]
pub struct SharedVec<T> {
    items: Trie<Option<T>, 16>,
    len: usize,
}

impl<T> Default for SharedVec<T> {
    fn default() -> Self {
        Self { items: Trie::default(), len: 0 }
    }
}

impl<T: Clone> SharedVec<T> {
    /// The number of items.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Appends an item, and returns its index.
    pub fn push(&mut self, item: T) -> usize {
        *self.items.entry(self.len as u64) = Some(item);
        self.len += 1;
        self.len - 1
    }

    /// The items, in order.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.items.values_from(0).flatten()
    }
}

impl<T: Clone> Index<usize> for SharedVec<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        self.items.get(index as u64).and_then(Option::as_ref).expect("index out of bounds")
    }
}

impl<T: Clone> IndexMut<usize> for SharedVec<T> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut T {
        self.items.entry(index as u64).as_mut().expect("index out of bounds")
    }
}

impl<T: Clone + fmt::Debug> fmt::Debug for SharedVec<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
