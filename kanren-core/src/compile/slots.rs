//! Decides where each variable lives, and turns terms into patterns.

use hashbrown::HashMap;

use super::pattern::Pattern;
use crate::{
    error::Error,
    goal::Scope,
    term::{Term, Var, View},
};

/// A term with more pairs than this around its variables becomes a [`Pattern::Template`].
const MAX_PAIRS: usize = 128;

/// The variables of the code that runs with one frame.
#[derive(Default)]
struct Level {
    /// `None` until first used.
    registers: HashMap<Var, Option<usize>>,
    used_registers: usize,
    frame: HashMap<Var, usize>,
    /// How the level outside fills the frame. Grows as variables turn out to be needed.
    captures: Vec<Pattern>,
}

pub(super) struct Slots<'a> {
    scope: &'a Scope,
    levels: Vec<Level>,
}

impl<'a> Slots<'a> {
    pub(super) fn new(scope: &'a Scope, params: &[Var]) -> Self {
        let frame = params.iter().copied().zip(0..).collect();
        Self { scope, levels: vec![Level { frame, ..Level::default() }] }
    }

    fn level(&mut self) -> &mut Level {
        self.levels.last_mut().expect("the outermost level stays")
    }

    pub(super) fn introduce(&mut self, vars: &[Var]) {
        self.level().registers.extend(vars.iter().map(|&var| (var, None)));
    }

    pub(super) fn has_registers(&mut self) -> bool {
        !self.level().registers.is_empty()
    }

    pub(super) fn clear_registers(&mut self) {
        let level = self.level();
        level.registers = HashMap::new();
        level.used_registers = 0;
    }

    pub(super) fn enter_frame(&mut self) {
        self.levels.push(Level::default());
    }

    pub(super) fn leave_frame(&mut self) -> Box<[Pattern]> {
        self.levels.pop().map(|level| level.captures).unwrap_or_default().into()
    }

    /// Ranks the sides of an equation. The cheaper is built, and the other is matched against it.
    pub(super) fn cost_to_build(&mut self, term: &Term) -> u8 {
        match term.as_var().map(|var| self.level().registers.get(&var)) {
            Some(Some(None)) => 3,
            Some(_) => 0,
            None if term.has_vars() => 2,
            None => 1,
        }
    }

    /// Patterns must be made in the order in which they run, because of [`Pattern::First`].
    pub(super) fn pattern(&mut self, term: &Term) -> Result<Pattern, Error> {
        if is_small(term, &mut { MAX_PAIRS }) {
            return self.small_pattern(term);
        }
        let vars = term.variables().filter_map(Term::as_var).collect();
        Ok(Pattern::Template(term.clone(), self.resolve_all(vars)?))
    }

    pub(super) fn patterns(&mut self, terms: &[Term]) -> Result<Box<[Pattern]>, Error> {
        terms.iter().map(|term| self.pattern(term)).collect()
    }

    fn small_pattern(&mut self, term: &Term) -> Result<Pattern, Error> {
        Ok(match term.view() {
            View::Var(var) => self.resolve(var, self.levels.len() - 1)?,
            View::Pair(head, tail) if term.has_vars() => {
                Pattern::Pair(Box::new((self.small_pattern(head)?, self.small_pattern(tail)?)))
            }
            _ => Pattern::Constant(term.clone()),
        })
    }

    /// Every variable that this code has introduced, since a host closure may use any.
    pub(super) fn everything(&mut self) -> Result<Box<[(Var, Pattern)]>, Error> {
        let levels = self.levels.iter();
        let vars = levels.flat_map(|level| level.registers.keys().chain(level.frame.keys()));
        self.resolve_all(vars.copied().collect())
    }

    /// Those of `vars` that this code has introduced.
    pub(super) fn those_of(&mut self, mut vars: Vec<Var>) -> Result<Box<[(Var, Pattern)]>, Error> {
        vars.retain(|var| {
            self.levels.iter().any(|l| l.registers.contains_key(var) || l.frame.contains_key(var))
        });
        self.resolve_all(vars)
    }

    fn resolve_all(&mut self, mut vars: Vec<Var>) -> Result<Box<[(Var, Pattern)]>, Error> {
        vars.sort_unstable();
        vars.dedup();
        vars.into_iter().map(|var| Ok((var, self.resolve(var, self.levels.len() - 1)?))).collect()
    }

    fn resolve(&mut self, var: Var, depth: usize) -> Result<Pattern, Error> {
        let level = &mut self.levels[depth];
        match level.registers.get_mut(&var) {
            Some(Some(register)) => return Ok(Pattern::Register(*register)),
            Some(unused) => {
                level.used_registers += 1;
                return Ok(Pattern::First(*unused.insert(level.used_registers - 1)));
            }
            None => {}
        }
        if let Some(&slot) = level.frame.get(&var) {
            return Ok(Pattern::Frame(slot));
        }
        let Some(outside) = depth.checked_sub(1) else {
            let value = self.scope.get(var).ok_or_else(|| Error::out_of_scope(var))?;
            return Ok(Pattern::Constant(value.clone()));
        };
        let source = self.resolve(var, outside)?;
        if matches!(source, Pattern::Constant(_)) {
            return Ok(source);
        }
        let level = &mut self.levels[depth];
        let slot = level.captures.len();
        level.captures.push(source);
        level.frame.insert(var, slot);
        Ok(Pattern::Frame(slot))
    }
}

fn is_small(term: &Term, budget: &mut usize) -> bool {
    match term.view() {
        _ if !term.has_vars() => true,
        View::Pair(head, tail) if *budget > 0 => {
            *budget -= 1;
            is_small(head, budget) && is_small(tail, budget)
        }
        other => matches!(other, View::Var(_)),
    }
}
