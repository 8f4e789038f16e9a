//! The procedures that every script starts with.

mod higher_order;
mod lists;
mod logic;
mod numbers;
mod pconstraint;
mod relations;
mod system;
mod text;

use std::{cmp::Ordering, rc::Rc};

use kanren_core::{Arity, Symbol};

use crate::{
    error::{Error, Result},
    program::{Action, Primitive, Value},
    runtime::Runtime,
};

pub(crate) fn install(runtime: &Rc<Runtime>) {
    let (globals, solver) = (&Installer(runtime.clone()), &runtime.solver.borrow());
    relations::install(globals);
    logic::install(globals, solver);
    pconstraint::install(globals, solver);
    lists::install(globals);
    higher_order::install(globals);
    numbers::install(globals);
    text::install(globals);
    system::install(globals);
}

type Comparison = (&'static str, fn(Ordering) -> bool);

const COMPARISONS: [Comparison; 5] = [
    ("=", Ordering::is_eq),
    ("<", Ordering::is_lt),
    (">", Ordering::is_gt),
    ("<=", Ordering::is_le),
    (">=", Ordering::is_ge),
];

/// The `N` arguments that may follow the `required` ones.
fn optional<const N: usize>(args: &[Value], required: usize) -> Result<[Option<&Value>; N]> {
    if args.len() > required + N {
        return Err(Error::new(format!(
            "expected at most {} arguments, but got {}",
            required + N,
            args.len()
        )));
    }
    Ok(std::array::from_fn(|index| args.get(required + index)))
}

/// Defines built-in names. They hold on to the runtime, until its interpreter is dropped.
struct Installer(Rc<Runtime>);

impl Installer {
    fn define(&self, name: &str, value: Value) {
        self.0.globals.define(name, value);
    }

    fn primitive(&self, name: &str, arity: impl Into<Arity>, action: Action) {
        let primitive = Primitive { name: Symbol::new(name), arity: arity.into(), action };
        self.define(name, Value::Primitive(Rc::new(primitive)));
    }

    /// A procedure that needs the runtime, to call others or to print.
    fn effect(
        &self,
        name: &str,
        arity: impl Into<Arity>,
        action: impl Fn(&Rc<Runtime>, &[Value]) -> Result<Value> + 'static,
    ) {
        let runtime = self.0.clone();
        self.primitive(name, arity, Action::Host(Box::new(move |args| action(&runtime, args))));
    }

    fn function<T: Into<Value>>(
        &self,
        name: &str,
        arity: impl Into<Arity>,
        action: impl Fn(&[Value]) -> Result<T> + 'static,
    ) {
        self.primitive(
            name,
            arity,
            Action::Host(Box::new(move |args| action(args).map(Into::into))),
        );
    }

    fn predicate(&self, name: &str, test: fn(&Value) -> bool) {
        self.function(name, 1, move |args| Ok(test(&args[0])));
    }
}
