//! What names mean at a place in the code.

use std::{
    cell::{Cell, OnceCell, RefCell},
    rc::Rc,
};

use hashbrown::HashSet;
use kanren_core::{Symbol, deeper};

use super::{Globals, SpecialForm, globals::closest, rules::Macro};
use crate::{
    error::Result,
    program::{Global, Local},
    syntax::{Name, Syntax},
};

#[derive(Clone)]
pub(super) enum Binding {
    Local(Rc<Local>),
    Global(Rc<Global>),
    Special(&'static SpecialForm),
    Macro(Rc<Macro>),
}

impl Binding {
    pub(super) fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Local(a), Self::Local(b)) => Rc::ptr_eq(a, b),
            (Self::Global(a), Self::Global(b)) => Rc::ptr_eq(a, b),
            (Self::Macro(a), Self::Macro(b)) => Rc::ptr_eq(a, b),
            (Self::Special(a), Self::Special(b)) => a.name == b.name,
            _ => false,
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Scope {
    names: rpds::HashTrieMap<Name, Binding>,
    /// How many frames are around this place at run time.
    pub(super) level: usize,
    frame_size: usize,
}

impl Scope {
    pub(super) fn lookup(&self, name: &Name, globals: &Globals) -> Binding {
        match (self.names.get(name), name.as_alias()) {
            (Some(binding), _) => binding.clone(),
            (None, Some(alias))
                if let Some(scope) = alias.scope.downcast_ref::<RefCell<Self>>() =>
            {
                deeper(|| scope.borrow().lookup(&alias.name, globals))
            }
            (None, _) => globals.get(name.symbol()),
        }
    }

    /// The local name that `name` may be a slip for. Vast scopes are not searched.
    pub(super) fn similar_to(&self, name: Symbol) -> Option<Symbol> {
        const MAX_NAMES: usize = 200;
        (self.names.size() <= MAX_NAMES)
            .then(|| closest(name, self.names.keys().map(Name::symbol)))?
    }

    pub(super) fn insert(&mut self, name: &Name, binding: Binding) {
        self.names.insert_mut(name.clone(), binding);
    }

    /// The scope inside a new, empty frame.
    pub(super) fn inner(&self) -> Self {
        Self { names: self.names.clone(), level: self.level + 1, frame_size: 0 }
    }

    /// The scope inside a new frame with these `names`, and their variables.
    pub(super) fn with_frame<'a>(
        &self,
        names: impl IntoIterator<Item = &'a Syntax>,
    ) -> Result<(Self, Vec<Rc<Local>>)> {
        let mut scope = self.inner();
        let mut seen = HashSet::new();
        let mut locals = Vec::new();
        for syntax in names {
            let name = syntax.expect_name()?;
            if !seen.insert(name) {
                return Err(syntax.error(format!("`{}` is bound twice", name.symbol())));
            }
            locals.push(scope.bind(name));
        }
        Ok((scope, locals))
    }

    /// Makes further variables come after those of `other`, which has the same frame.
    pub(super) fn continue_frame(&mut self, other: &Self) {
        self.frame_size = other.frame_size;
    }

    /// Adds a variable to the innermost frame.
    pub(super) fn bind(&mut self, name: &Name) -> Rc<Local> {
        let local = self.hidden(name.symbol());
        self.insert(name, Binding::Local(local.clone()));
        local
    }

    /// Adds a variable that no code can name.
    pub(super) fn hidden(&mut self, name: Symbol) -> Rc<Local> {
        self.frame_size += 1;
        let (level, index) = (self.level, self.frame_size - 1);
        Rc::new(Local {
            name,
            level,
            index,
            is_assigned: Cell::new(false),
            procedure: OnceCell::new(),
        })
    }
}
