//! The inside of extension terms, and the normal form that lets equal terms be compared as written.

use hashbrown::HashMap;

use super::{Context, Domain, Engine, Trial, Unifier};
use crate::{
    answer::Answer,
    error::Error,
    term::{Symbol, Term, Var, View},
};

/// What is directly inside a term, as `absento` sees it. See [`Domain::parts`].
///
/// A term is inside another if it is that term, or if it is inside a part and has no bound atom
/// inside itself. So `1` is inside `(tie a (a 1))`, but `a` and `(a 1)` are not: the same term can
/// be written `(tie b (b 1))`.
#[derive(Clone, Debug, Default)]
pub struct Parts {
    terms: Vec<Term>,
    bound: Vec<Term>,
}

impl Parts {
    /// These terms.
    pub fn new(terms: impl IntoIterator<Item: Into<Term>>) -> Self {
        Self { terms: terms.into_iter().map(Into::into).collect(), bound: Vec::new() }
    }

    /// The term also binds this argument, a unique atom, in all its arguments. To rename the atom
    /// there gives an equal term.
    #[must_use]
    pub fn binding(mut self, atom: impl Into<Term>) -> Self {
        self.bound.push(atom.into());
        self
    }

    /// The terms.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The atoms that are bound in them, or unknowns that will be such atoms.
    pub fn bound(&self) -> &[Term] {
        &self.bound
    }
}

/// A normal form names each bound atom by this plus the number of those around it. No search makes
/// that many atoms of its own.
const FIRST_BOUND: u64 = 1 << 59;

pub(super) fn is_bound_name(name: &Term) -> bool {
    name.as_unique().is_some_and(|number| number >= FIRST_BOUND)
}

enum Step<'a> {
    Visit(&'a Term),
    /// Puts the term together from the results for its inside.
    Join(&'a Term),
    /// Goes back to the names, and to the number for that set of names, from outside a binder.
    Leave(Vec<(Term, Option<Term>)>, usize),
}

impl Engine<'_> {
    pub(super) fn parts(&self, term: &Term) -> Result<Parts, Error> {
        Ok(match term.view() {
            View::Pair(head, tail) => Parts::new([head, tail]),
            View::Extension(tag, args) => {
                let args = Vec::from_iter(args.elements().cloned());
                self.links.extension(tag, args.len())?.parts(tag, &args)
            }
            _ => Parts::default(),
        })
    }

    /// Renames bound atoms on the way down, and has the domains normalise on the way up.
    pub(super) fn normal_form(&self, term: &Term) -> Result<Term, Error> {
        let (mut names, mut depth) = (HashMap::<Term, Term>::new(), 0);
        // A shared subterm has one normal form for each set of names that it is met with.
        let (mut scope, mut scopes, mut known) = (0, 0, HashMap::<(usize, usize), Term>::new());
        let (mut pending, mut done) = (vec![Step::Visit(term)], Vec::<Term>::new());
        while let Some(step) = pending.pop() {
            match step {
                Step::Visit(term) => match (term.view(), known.get(&(term.address(), scope))) {
                    _ if term.is_plain() => done.push(term.clone()),
                    (View::Pair(..) | View::Extension(..), Some(form)) => done.push(form.clone()),
                    (View::Pair(head, tail), _) => {
                        pending.extend([Step::Join(term), Step::Visit(tail), Step::Visit(head)]);
                    }
                    (View::Extension(_, args), _) => {
                        self.work.meter.tick()?;
                        pending.push(Step::Join(term));
                        // A variable may yet hold the atom, which must then keep its name.
                        let bound = if term.is_ground() { self.parts(term)?.bound } else { vec![] };
                        if !bound.is_empty() {
                            let rename = |atom: Term| {
                                depth += 1;
                                let name = Term::unique_numbered(FIRST_BOUND + depth);
                                (atom.clone(), names.insert(atom, name))
                            };
                            pending
                                .push(Step::Leave(bound.into_iter().map(rename).collect(), scope));
                            scopes += 1;
                            scope = scopes;
                        }
                        pending.push(Step::Visit(args));
                    }
                    _ => done.push(names.get(term).unwrap_or(term).clone()),
                },
                Step::Join(term) => {
                    let last = done.pop().unwrap_or_default();
                    let form = match term.view() {
                        View::Extension(tag, _) => self.normalize(tag, &last)?,
                        _ => Term::pair(done.pop().unwrap_or_default(), last),
                    };
                    known.insert((term.address(), scope), form.clone());
                    done.push(form);
                }
                Step::Leave(outer_names, outer_scope) => {
                    scope = outer_scope;
                    for (atom, outer) in outer_names.into_iter().rev() {
                        depth -= 1;
                        match outer {
                            Some(name) => names.insert(atom, name),
                            None => names.remove(&atom),
                        };
                    }
                }
            }
        }
        debug_assert_eq!(done.len(), 1);
        Ok(done.pop().unwrap_or_default())
    }

    /// If the domain equates terms in its own way but has no normal form, the first of the equal
    /// ground terms that this search meets stands for them all.
    fn normalize(&self, tag: Symbol, args: &Term) -> Result<Term, Error> {
        let args = Vec::from_iter(args.elements().cloned());
        let domain = self.links.extension(tag, args.len())?;
        if let Some(form) = domain.normalize(tag, &args) {
            return Ok(form);
        }
        let term = Term::extension(tag, &args);
        if !term.is_ground() || Unifier::is_default(domain, self.state, tag, &args) {
            return Ok(term);
        }
        let mut met = self.work.representatives.borrow_mut();
        let met = met.entry(tag).or_default();
        if !met.contains(&term) {
            for earlier in met.iter() {
                if matches!(self.trial(earlier, &term)?, Trial::Holds) {
                    return Ok(earlier.clone());
                }
            }
            met.insert(term.clone());
        }
        Ok(term)
    }
}

impl<D: Domain> Context<'_, D> {
    /// What is directly inside a walked term: the halves of a pair, what its domain
    /// [says](Domain::parts) of an extension term, and nothing otherwise.
    ///
    /// # Errors
    /// An extension term that no domain serves.
    pub fn parts(&self, term: &Term) -> Result<Parts, Error> {
        self.engine.parts(term)
    }

    /// A form of `term` to compare or to hash. Two ground terms have the same one just when they
    /// are equal. Terms with unknowns that have the same one are equal too.
    ///
    /// # Errors
    /// Those of [`walk_all`](Self::walk_all) and of [`parts`](Self::parts).
    pub fn normal_form(&self, term: &Term) -> Result<Term, Error> {
        self.engine.normal_form(&self.walk_all(term)?)
    }

    /// The same for an answer, whose variables and atoms are then numbered anew.
    ///
    /// # Errors
    /// Those of [`parts`](Self::parts).
    pub fn normal_answer(&self, answer: &Answer) -> Result<Answer, Error> {
        let (mut vars, mut atoms) = (HashMap::<Term, usize>::new(), HashMap::<Term, usize>::new());
        answer.map_terms(|term| {
            Ok(self.engine.normal_form(term)?.rename(|name| {
                let is_var = name.as_var().is_some();
                let names = if is_var { &mut vars } else { &mut atoms };
                let next = names.len();
                let number = *names.entry(name.clone()).or_insert(next);
                Some(if is_var {
                    Var::reified(number).into()
                } else {
                    Term::unique_numbered(number as u64)
                })
            }))
        })
    }
}
