//! What constraints take, and what they mean.

use std::{fmt, rc::Rc};

use kanren_core::{Symbol, Term, term};

/// How to generate one argument of a constraint.
#[derive(Clone, Debug)]
#[must_use]
pub struct Sort(pub(crate) Shape);

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Term,
    Value { values: Vec<Term>, declaration: Option<(Symbol, Vec<Term>)>, is_finite: bool },
    Constant(Vec<Term>),
    List(Box<Sort>),
    Tuple(Vec<Sort>),
}

fn terms(values: impl IntoIterator<Item: Into<Term>>) -> Vec<Term> {
    values.into_iter().map(Into::into).collect()
}

impl Sort {
    /// Any term: variables, the theory's [values](Theory::values), and pairs of such terms.
    pub fn term() -> Self {
        Self(Shape::Term)
    }

    /// One of `values`, or a variable that is mostly tried with them.
    pub fn of(values: impl IntoIterator<Item: Into<Term>>) -> Self {
        Self(Shape::Value { values: terms(values), declaration: None, is_finite: false })
    }

    /// Like [`of`](Self::of), for constraints that need their variables declared. A program that
    /// uses a variable `x` here also posts `(name x argument)`, with one of `arguments`.
    pub fn declared(
        values: impl IntoIterator<Item: Into<Term>>,
        name: &str,
        arguments: impl IntoIterator<Item: Into<Term>>,
    ) -> Self {
        Self(Shape::Value {
            values: terms(values),
            declaration: Some((name.into(), terms(arguments))),
            is_finite: false,
        })
    }

    /// Claims that the declaration of a [`declared`](Self::declared) sort allows none but its
    /// values. Programs then have local variables of the sort inside operators, too.
    pub fn finite(mut self) -> Self {
        if let Shape::Value { is_finite, .. } = &mut self.0 {
            *is_finite = true;
        }
        self
    }

    /// One of `values`, and never a variable.
    pub fn constant(values: impl IntoIterator<Item: Into<Term>>) -> Self {
        Self(Shape::Constant(terms(values)))
    }

    /// A short proper list of `element`s.
    pub fn list(element: Self) -> Self {
        Self(Shape::List(Box::new(element)))
    }

    /// A list with one element of each of `sorts`.
    pub fn tuple(sorts: impl IntoIterator<Item = Self>) -> Self {
        Self(Shape::Tuple(sorts.into_iter().collect()))
    }

    /// This sort and those inside it.
    pub(crate) fn parts(&self) -> Vec<&Self> {
        let inside = match &self.0 {
            Shape::List(element) => std::slice::from_ref(&**element),
            Shape::Tuple(sorts) => sorts,
            _ => &[],
        };
        inside.iter().flat_map(Self::parts).chain([self]).collect()
    }

    pub(crate) fn is_empty(&self) -> bool {
        match &self.0 {
            Shape::Term | Shape::List(_) | Shape::Tuple(_) => false,
            Shape::Value { values, declaration, .. } => {
                values.is_empty()
                    || declaration.as_ref().is_some_and(|(_, arguments)| arguments.is_empty())
            }
            Shape::Constant(values) => values.is_empty(),
        }
    }
}

type Predicate = dyn Fn(&[Term]) -> bool;

#[derive(Clone)]
pub(crate) struct Constraint {
    pub(crate) name: Symbol,
    pub(crate) arity: usize,
    /// `None` if programs do not use it.
    pub(crate) sorts: Option<Vec<Sort>>,
    pub(crate) holds: Rc<Predicate>,
    /// Which of the theories that were [put together](Theory::and) it comes from.
    pub(crate) origin: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Operator {
    pub(crate) name: Symbol,
    pub(crate) negates: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Optimizers {
    pub(crate) minimize: Symbol,
    pub(crate) maximize: Symbol,
    pub(crate) label: Symbol,
}

/// Constraint names with their argument sorts and their meanings. `==` is always part of it.
#[derive(Clone)]
#[must_use]
pub struct Theory {
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) operators: Vec<Operator>,
    pub(crate) optimizers: Option<Optimizers>,
    pub(crate) values: Vec<Term>,
    pub(crate) constructors: Vec<(Symbol, Vec<Sort>)>,
    pub(crate) normal_forms: Vec<fn(&Term) -> Term>,
}

impl Default for Theory {
    fn default() -> Self {
        let values = term!((a b 1 2 #t #f () "s" (a) (a . 1) (1 b) ((a) #t)));
        Self {
            constraints: Vec::new(),
            operators: Vec::new(),
            optimizers: None,
            constructors: Vec::new(),
            normal_forms: Vec::new(),
            values: values.elements().cloned().collect(),
        }
    }
}

impl Theory {
    /// A theory without constraints.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a constraint for programs to use. `holds` gets ground terms, which may be of any kind,
    /// because a variable can be aliased to one of another sort.
    pub fn constraint<const N: usize>(
        self,
        name: &str,
        sorts: [Sort; N],
        holds: impl Fn(&[Term; N]) -> bool + 'static,
    ) -> Self {
        self.add(name, Some(sorts.into()), holds)
    }

    /// Adds a constraint whose meaning is not stated. The oracle takes it to hold, so
    /// [`Law::Complete`](crate::Law::Complete) must be waived.
    pub fn uninterpreted(mut self, name: &str, sorts: Vec<Sort>) -> Self {
        self.constraints.push(Constraint {
            name: name.into(),
            arity: sorts.len(),
            sorts: Some(sorts),
            holds: Rc::new(|_| true),
            origin: 0,
        });
        self
    }

    /// Gives a meaning to a constraint that only appears in answers or in declarations.
    pub fn meaning<const N: usize>(
        self,
        name: &str,
        holds: impl Fn(&[Term; N]) -> bool + 'static,
    ) -> Self {
        self.add(name, None, holds)
    }

    fn add<const N: usize>(
        mut self,
        name: &str,
        sorts: Option<Vec<Sort>>,
        holds: impl Fn(&[Term; N]) -> bool + 'static,
    ) -> Self {
        let holds = Rc::new(move |args: &[Term]| args.try_into().is_ok_and(&holds));
        self.constraints.push(Constraint { name: name.into(), arity: N, sorts, holds, origin: 0 });
        self
    }

    /// Adds an [operator](kanren_core::apply) that holds when its goal does. The goals inside
    /// operators also take pairs apart with `fresh` and `==`.
    pub fn operator(mut self, name: &str) -> Self {
        self.operators.push(Operator { name: name.into(), negates: false });
        self
    }

    /// Adds an operator that holds when its goal does not.
    pub fn negation(mut self, name: &str) -> Self {
        self.operators.push(Operator { name: name.into(), negates: true });
        self
    }

    /// Names two operators on an integer cost and a goal, which keep the answers where the cost is
    /// least and greatest, and the constraint that labels a list of integer variables.
    pub fn optimizers(self, minimize: &str, maximize: &str, label: &str) -> Self {
        let [minimize, maximize, label] = [minimize, maximize, label].map(Symbol::new);
        Self { optimizers: Some(Optimizers { minimize, maximize, label }), ..self }
    }

    /// Lets [`Sort::term`] build extension terms. `normal_form` must map two ground terms to the
    /// same term just when they are equal, and is applied to the arguments of every meaning.
    ///
    /// Values may hold the [unique atoms](Term::unique) numbered 0, 1 and 2.
    pub fn extension(
        mut self,
        tag: &str,
        sorts: impl IntoIterator<Item = Sort>,
        normal_form: fn(&Term) -> Term,
    ) -> Self {
        self.constructors.push((tag.into(), sorts.into_iter().collect()));
        self.normal_forms.push(normal_form);
        self
    }

    pub(crate) fn normalize(&self, term: &Term) -> Term {
        self.normal_forms.iter().fold(term.clone(), |term, normal_form| normal_form(&term))
    }

    /// The unique atoms that programs may use.
    pub(crate) fn atoms(&self) -> Vec<Term> {
        (0..3).map(Term::unique).filter(|_| !self.constructors.is_empty()).collect()
    }

    /// Replaces the ground terms that variables range over and [`Sort::term`] is built from.
    /// The default is a dozen small atoms and lists.
    pub fn values(self, values: impl IntoIterator<Item: Into<Term>>) -> Self {
        Self { values: terms(values), ..self }
    }

    /// The constraints and the values of both theories, to test domains together.
    pub fn and(mut self, other: Self) -> Self {
        let first = self.constraints.last().map_or(0, |last| last.origin + 1);
        let renumber = |it: Constraint| Constraint { origin: first + it.origin, ..it };
        self.constraints.extend(other.constraints.into_iter().map(renumber));
        self.optimizers = self.optimizers.or(other.optimizers);
        self.operators.extend(other.operators);
        self.constructors.extend(other.constructors);
        self.normal_forms.extend(other.normal_forms);
        for value in other.values {
            if !self.values.contains(&value) {
                self.values.push(value);
            }
        }
        self
    }

    /// Lets programs use only these constraints. The others keep their meanings.
    pub fn only(mut self, names: &[&str]) -> Self {
        for constraint in &mut self.constraints {
            constraint.sorts.take_if(|_| !names.contains(&constraint.name.as_str()));
        }
        self
    }

    /// Whether a constraint holds of ground terms, if it has a meaning.
    pub(crate) fn holds(&self, name: Symbol, args: &[Term]) -> Option<bool> {
        let constraint =
            self.constraints.iter().find(|c| c.name == name && c.arity == args.len())?;
        Some((constraint.holds)(&Vec::from_iter(args.iter().map(|arg| self.normalize(arg)))))
    }
}

impl fmt::Debug for Theory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.constraints.iter().map(|constraint| constraint.name)).finish()
    }
}
