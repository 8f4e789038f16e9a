//! From goals to slot-addressed code.

mod choice;
mod code;
mod compiler;
mod library;
mod pattern;
mod slots;

use std::rc::Rc;

pub(crate) use choice::{Choice, Clauses};
pub(crate) use code::{Code, Frame, Late, Op, Paused, PostGoal, Site, Stage};
use compiler::Compiler;
use library::Library;
pub(crate) use pattern::{Label, Order, Pattern};

use crate::{
    domain::Links,
    error::Error,
    goal::{Goal, Relation, Scope, suspend},
};

/// The linked domains, and the code that was compiled against them.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) links: Links,
    library: Library,
}

impl Program {
    pub(crate) fn new(links: Links) -> Self {
        Self { links, library: Library::default() }
    }

    /// Compiles a goal whose free variables are in `scope`. The code needs no frame.
    pub(crate) fn compile(&self, goal: &Goal, scope: Scope) -> Result<Rc<Code>, Error> {
        Compiler::compile(&self.links, &self.library, goal, None, scope)
    }

    /// The code of a relation. Its frame is the arguments.
    #[inline]
    pub(crate) fn relation(&self, position: usize) -> Result<Rc<Code>, Error> {
        self.library.code(position).map_or_else(|| self.compile_relation(position), Ok)
    }

    /// The goal that a call runs. It suspends first if it could otherwise spin for ever.
    pub(crate) fn body(&self, relation: &Relation) -> Result<Goal, Error> {
        let position = self.library.position(relation);
        let body = self.library.body(position)?;
        Ok(if self.library.spins(position, &self.links)? { suspend(body) } else { body })
    }

    #[cold]
    fn compile_relation(&self, position: usize) -> Result<Rc<Code>, Error> {
        let relation = self.library.relation(position);
        let body = self.body(&relation)?;
        let code =
            Compiler::compile(&self.links, &self.library, &body, Some(&relation), Scope::new())?;
        self.library.set_code(position, code.clone());
        Ok(code)
    }
}
