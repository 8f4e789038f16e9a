//! The standard relations. A script's own definitions replace them, and do not change them.

use kanren_core::conj;
use kanren_relations::{arithmetic::build_num, catalog, lists::anyo};

use super::Installer;
use super::logic::maker;
use crate::program::{Action, Value};

pub(super) fn install(globals: &Installer) {
    for entry in catalog() {
        match entry.arity() {
            0 => globals.define(entry.name(), Value::Goal(entry.call(&[]))),
            arity => globals.primitive(
                entry.name(),
                arity,
                maker(arity, false, move |args, _| entry.call(&args)),
            ),
        }
    }
    globals.primitive("anyo", 1, maker(0, false, |_, goals| anyo(conj(goals))));
    let numeral = |args: &[Value]| Ok(build_num(args[0].to_count()? as u64).into());
    globals.primitive("build-num", 1, Action::Constructor(Box::new(numeral)));
}
