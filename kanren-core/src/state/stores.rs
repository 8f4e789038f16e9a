//! The domains' own stores, copied on the first write after a fork.

use std::{any::Any, rc::Rc};

/// Indexed by domain. A domain that has never written has no store, and costs nothing.
#[derive(Clone, Default)]
pub(crate) struct Stores(Option<Rc<Table>>);

type Table = smallvec::SmallVec<[Option<Rc<dyn Any>>; 4]>;

impl Stores {
    pub(super) fn is(&self, other: &Self) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }

    #[inline]
    pub(crate) fn get<S: Any>(&self, domain: usize) -> Option<&S> {
        self.0.as_ref()?.get(domain)?.as_ref()?.downcast_ref()
    }

    pub(crate) fn get_mut<S: Any + Clone + Default>(&mut self, domain: usize) -> &mut S {
        const OWN_TYPE: &str = "a domain stores only its own type";
        let table = Rc::make_mut(self.0.get_or_insert_default());
        if table.len() <= domain {
            table.resize(domain + 1, None);
        }
        let store = table[domain].get_or_insert_with(|| Rc::new(S::default()));
        if Rc::strong_count(store) > 1 {
            *store = Rc::new(store.downcast_ref::<S>().expect(OWN_TYPE).clone());
        }
        Rc::get_mut(store).and_then(|store| store.downcast_mut()).expect(OWN_TYPE)
    }
}
