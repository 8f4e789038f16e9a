//! The frames that hold variables.

use std::{cell::RefCell, mem, rc::Rc};

use kanren_core::deeper;

use super::{Local, Value};
use crate::error::{Error, Result};

/// The frames around a running expression, innermost first.
#[derive(Clone, Default)]
pub(crate) struct Env(Option<Rc<Frame>>);

struct Frame {
    level: usize,
    /// A `letrec` adds its values as it computes them.
    values: RefCell<Vec<Value>>,
    outer: Env,
}

impl Env {
    pub(crate) fn extend(&self, values: Vec<Value>) -> Self {
        let level = self.0.as_ref().map_or(0, |frame| frame.level) + 1;
        Self(Some(Rc::new(Frame { level, values: values.into(), outer: self.clone() })))
    }

    pub(crate) fn push(&self, value: Value) {
        self.0.iter().for_each(|frame| frame.values.borrow_mut().push(value.clone()));
    }

    fn frame_of(&self, local: &Local) -> Option<&Frame> {
        std::iter::successors(self.0.as_deref(), |frame| frame.outer.0.as_deref())
            .find(|frame| frame.level == local.level)
    }

    pub(crate) fn get(&self, local: &Local) -> Result<Value> {
        let value =
            self.frame_of(local).and_then(|frame| frame.values.borrow().get(local.index).cloned());
        value.ok_or_else(|| used_too_early(local))
    }

    pub(crate) fn set(&self, local: &Local, value: Value) -> Result<()> {
        let mut values =
            self.frame_of(local).ok_or_else(|| used_too_early(local))?.values.borrow_mut();
        *values.get_mut(local.index).ok_or_else(|| used_too_early(local))? = value;
        Ok(())
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }
}

fn used_too_early(local: &Local) -> Error {
    Error::new(format!("`{}` is used before its definition has run", local.name))
}

impl Drop for Frame {
    fn drop(&mut self) {
        deeper(|| drop((self.values.take(), mem::take(&mut self.outer))));
    }
}
