//! The top level.

use std::{
    cell::{Cell, RefCell},
    rc::Rc,
};

use hashbrown::HashMap;
use kanren_core::Symbol;

use super::Binding;
use crate::program::{Global, Value};

/// A name that is not known yet is taken for a global that will be defined later.
#[derive(Default)]
pub(crate) struct Globals {
    names: RefCell<HashMap<Symbol, Binding>>,
    /// Relations that were compiled in an earlier one are out of date.
    epoch: Cell<u64>,
}

impl Globals {
    pub(crate) fn epoch(&self) -> u64 {
        self.epoch.get()
    }

    /// Outdates the compiled relations, if any of them relied on `global`.
    pub(crate) fn changed(&self, global: &Global) {
        if global.is_relied_on.take() {
            self.start_epoch();
        }
    }

    pub(crate) fn start_epoch(&self) {
        self.epoch.update(|epoch| epoch + 1);
    }

    pub(super) fn get(&self, name: Symbol) -> Binding {
        self.names
            .borrow_mut()
            .entry(name)
            .or_insert_with(|| Binding::Global(new_global(name)))
            .clone()
    }

    pub(super) fn set(&self, name: Symbol, binding: Binding) {
        self.names.borrow_mut().insert(name, binding);
    }

    /// The variable `name`, which from now on hides any syntax of that name.
    pub(super) fn variable(&self, name: Symbol) -> Rc<Global> {
        if let Binding::Global(global) = self.get(name) {
            return global;
        }
        let global = new_global(name);
        self.set(name, Binding::Global(global.clone()));
        global
    }

    /// Gives `name` a built-in value, unless it is syntax or a script has given it one.
    pub(crate) fn define(&self, name: &str, value: Value) {
        if let Binding::Global(global) = self.get(Symbol::new(name))
            && (global.is_built_in.get() || global.value.borrow().is_none())
        {
            global.value.replace(Some(value));
            global.is_built_in.set(true);
        }
    }

    pub(crate) fn forget_built_ins(&self) {
        self.variables()
            .iter()
            .filter(|it| it.is_built_in.get())
            .for_each(|it| drop(it.value.take()));
    }

    /// Breaks the cycles that recursive procedures form through their globals.
    pub(crate) fn clear(&self) {
        self.variables().iter().for_each(|global| drop(global.value.take()));
    }

    /// The names that mean something, in alphabetical order.
    pub(crate) fn names(&self) -> Vec<Symbol> {
        let is_usable = |binding: &Binding| match binding {
            Binding::Global(global) => global.value.borrow().is_some(),
            Binding::Special(form) => !super::foreign::is_refused(form),
            _ => true,
        };
        let table = self.names.borrow();
        let mut names: Vec<_> =
            table.iter().filter(|(_, it)| is_usable(it)).map(|(name, _)| *name).collect();
        names.retain(|name| !name.as_str().starts_with('%'));
        names.sort_by_key(|name| name.as_str());
        names
    }

    /// The name that the undefined `name` may be a slip for.
    pub(crate) fn suggestion(&self, name: Symbol) -> Option<Symbol> {
        let Binding::Global(global) = self.get(name) else { return None };
        global.similar_local.get().copied().flatten().or_else(|| closest(name, self.names()))
    }

    fn variables(&self) -> Vec<Rc<Global>> {
        let variable = |binding: &Binding| {
            if let Binding::Global(it) = binding { Some(it.clone()) } else { None }
        };
        self.names.borrow().values().filter_map(variable).collect()
    }
}

/// The candidate that the fewest edits turn into `name`, if they are few for its length.
pub(super) fn closest(
    name: Symbol,
    candidates: impl IntoIterator<Item = Symbol>,
) -> Option<Symbol> {
    const LONGEST: usize = 64;
    let name = name.as_str();
    let allowed = name.chars().count() / 3;
    let near = candidates.into_iter().map(Symbol::as_str).filter(|other| {
        name.len() <= LONGEST && name.len().abs_diff(other.len()) <= allowed && *other != name
    });
    let (edits, best) = near.map(|other| (strsim::osa_distance(name, other), other)).min()?;
    (edits <= allowed).then(|| Symbol::new(best))
}

fn new_global(name: Symbol) -> Rc<Global> {
    Rc::new(Global {
        name,
        value: None.into(),
        is_assigned: false.into(),
        is_relied_on: false.into(),
        is_built_in: false.into(),
        similar_local: Default::default(),
    })
}
