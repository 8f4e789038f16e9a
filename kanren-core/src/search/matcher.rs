//! Builds patterns, and matches them against terms without building them.

use crate::{
    compile::{Pattern, PostGoal},
    goal::{Closure, Scope},
    state::{Binder, Unify},
    term::{Term, Unknown, Walk},
};

pub(super) struct Matcher<'a> {
    pub(super) binder: Binder<'a>,
    pub(super) frame: &'a [Term],
    pub(super) registers: &'a mut Vec<Term>,
}

impl Matcher<'_> {
    #[inline(always)]
    pub(super) fn build(&mut self, pattern: &Pattern) -> Term {
        match pattern {
            Pattern::Frame(slot) => self.frame[*slot].clone(),
            Pattern::Register(register) => self.registers[*register].clone(),
            Pattern::Constant(term) => term.clone(),
            _ => self.allocate(pattern),
        }
    }

    fn allocate(&mut self, pattern: &Pattern) -> Term {
        match pattern {
            Pattern::First(register) => {
                let unknown = Term::from(self.binder.state.substitution.fresh());
                self.store(*register, unknown.clone());
                unknown
            }
            Pattern::Pair(parts) => Term::pair(self.build(&parts.0), self.build(&parts.1)),
            Pattern::Template(term, vars) => {
                let values: Vec<_> = vars.iter().map(|(_, pattern)| self.build(pattern)).collect();
                term.substitute(|leaf| {
                    let position = vars.binary_search_by_key(&leaf.as_var()?, |&(var, _)| var);
                    Some(values[position.ok()?].clone())
                })
            }
            _ => self.build(pattern),
        }
    }

    pub(super) fn closure(&mut self, post: &PostGoal, outer: &Scope) -> (Vec<Term>, Closure) {
        let args = post.args.iter().map(|arg| self.build(arg)).collect();
        let values = post.vars.iter().map(|(var, pattern)| (*var, self.build(pattern))).collect();
        (
            args,
            Closure {
                goal: post.goal.clone(),
                values,
                outer: outer.clone(),
                relation: post.relation.clone(),
            },
        )
    }

    #[inline(always)]
    pub(super) fn unify(&mut self, subject: &Pattern, pattern: &Pattern) -> bool {
        if let Pattern::Frame(slot) = subject {
            return self.matches(pattern, &self.frame[*slot]);
        }
        let subject = self.build(subject);
        self.matches(pattern, &subject)
    }

    #[inline(always)]
    fn matches(&mut self, pattern: &Pattern, term: &Term) -> bool {
        match pattern {
            Pattern::First(register) => {
                self.store(*register, term.clone());
                true
            }
            Pattern::Constant(constant) => self.binder.unify(constant, term),
            Pattern::Frame(slot) => self.binder.unify(&self.frame[*slot], term),
            Pattern::Register(register) => self.binder.unify(&self.registers[*register], term),
            _ => self.matches_compound(pattern, term),
        }
    }

    fn matches_compound(&mut self, pattern: &Pattern, term: &Term) -> bool {
        let Pattern::Pair(parts) = pattern else {
            let built = self.build(pattern);
            return self.binder.unify(&built, term);
        };
        let walked;
        let mut term = term;
        if term.as_unknown().is_some() {
            walked = self.binder.walk(term).clone();
            term = &walked;
        }
        if let Some((head, tail)) = term.as_pair() {
            return self.matches(&parts.0, head) && self.matches(&parts.1, tail);
        }
        let Some(unknown) = term.as_unknown() else { return false };
        let built = self.allocate(pattern);
        if self.occurs(unknown, pattern) {
            return false;
        }
        self.binder.bind(unknown, built);
        true
    }

    /// The occurs check on a pattern that was just built. What it made itself needs no search.
    fn occurs(&self, unknown: &Unknown, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::First(_) => false,
            Pattern::Constant(term) => self.binder.occurs(unknown, term),
            Pattern::Frame(slot) => self.binder.occurs(unknown, &self.frame[*slot]),
            Pattern::Register(register) => self.binder.occurs(unknown, &self.registers[*register]),
            Pattern::Pair(parts) => {
                self.occurs(unknown, &parts.0) || self.occurs(unknown, &parts.1)
            }
            Pattern::Template(_, vars) => {
                vars.iter().any(|(_, pattern)| self.occurs(unknown, pattern))
            }
        }
    }

    #[inline(always)]
    fn store(&mut self, register: usize, term: Term) {
        match self.registers.get_mut(register) {
            Some(slot) => *slot = term,
            None => self.add_register(register, term),
        }
    }

    #[cold]
    fn add_register(&mut self, register: usize, term: Term) {
        self.registers.resize(register, Term::NIL);
        self.registers.push(term);
    }
}
