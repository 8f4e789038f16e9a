//! What names mean at a place in the code.

use std::{
    cell::{Cell, OnceCell, RefCell},
    rc::Rc,
};

use hashbrown::{HashMap, HashSet};
use kanren_core::Symbol;

use super::SpecialForm;
use crate::{
    error::Result,
    program::{Global, Local},
    syntax::{Name, Syntax},
    value::Value,
};

#[derive(Clone)]
pub(super) enum Binding {
    Local(Rc<Local>),
    Global(Rc<Global>),
    Special(&'static SpecialForm),
}

/// The top level. A name that is not known yet is taken for a global that will be defined later.
#[derive(Default)]
pub(crate) struct Globals(RefCell<HashMap<Symbol, Binding>>);

impl Globals {
    pub(super) fn get(&self, name: Symbol) -> Binding {
        self.0.borrow_mut().entry(name).or_insert_with(|| Binding::Global(new_global(name))).clone()
    }

    pub(super) fn set(&self, name: Symbol, binding: Binding) {
        self.0.borrow_mut().insert(name, binding);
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

    pub(crate) fn define(&self, name: Symbol, value: Value) {
        self.variable(name).value.replace(Some(value));
    }
}

/// Recursive procedures form cycles through their globals.
impl Drop for Globals {
    fn drop(&mut self) {
        for binding in self.0.get_mut().values() {
            if let Binding::Global(global) = binding {
                global.value.take();
            }
        }
    }
}

fn new_global(name: Symbol) -> Rc<Global> {
    Rc::new(Global {
        name,
        value: None.into(),
        is_assigned: false.into(),
        is_relied_on: false.into(),
    })
}

#[derive(Clone, Default)]
pub(super) struct Scope {
    names: rpds::HashTrieMap<Name, Binding>,
    /// How many frames are around this place at run time.
    pub(super) level: usize,
    frame_size: usize,
}

impl Scope {
    pub(super) fn lookup(&self, name: &Name, globals: &Globals) -> Binding {
        self.names.get(name).cloned().unwrap_or_else(|| globals.get(name.symbol()))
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
        self.names.insert_mut(name.clone(), Binding::Local(local.clone()));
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
