//! The procedures that every script starts with.

mod lists;
mod logic;
mod numbers;
mod pconstraint;

use std::rc::Rc;

use kanren_core::{Arity, Solver, Symbol};

use crate::{
    error::Result,
    expand::Globals,
    runtime::Runtime,
    value::{Action, Primitive, Value},
};

pub(crate) fn install(globals: &Globals, solver: &Solver) {
    logic::install(globals, solver);
    pconstraint::install(globals, solver);
    lists::install(globals);
    numbers::install(globals);
}

impl Globals {
    pub(crate) fn primitive(&self, name: &str, arity: impl Into<Arity>, action: Action) {
        let name = Symbol::new(name);
        self.define(
            name,
            Value::Primitive(Rc::new(Primitive { name, arity: arity.into(), action })),
        );
    }

    /// A procedure that needs the runtime, to call others or to print.
    fn effect(
        &self,
        name: &str,
        arity: impl Into<Arity>,
        action: impl Fn(&Rc<Runtime>, &[Value]) -> Result<Value> + 'static,
    ) {
        self.primitive(name, arity, Action::Host(Box::new(action)));
    }

    fn function<T: Into<Value>>(
        &self,
        name: &str,
        arity: impl Into<Arity>,
        action: impl Fn(&[Value]) -> Result<T> + 'static,
    ) {
        self.effect(name, arity, move |_, args| action(args).map(Into::into));
    }

    fn predicate(&self, name: &str, test: fn(&Value) -> bool) {
        self.function(name, 1, move |args| Ok(test(&args[0])));
    }
}
