//! Compiles procedures that are only goals and term constructors as relations.
//!
//! Such a procedure never looks at its arguments, so its goal can be built once, over variables.
//! The terms that it takes from enclosing scopes become further parameters. A procedure qualifies
//! only if all that it calls do; `None` means that one does not.

use std::{cell::OnceCell, rc::Rc};

use hashbrown::{HashMap, HashSet};
use kanren_core::{
    Error, Goal, Relation, Term, Var, conj, deeper, eq, exist, fresh, list_with_tail, suspend,
    unique,
};

use super::goals::tabled;
use crate::{
    program::{Action, Compiled, Element, Env, Expr, Global, Kind, Lambda, Local, Value},
    runtime::Runtime,
};

type Lifted = Rc<[Rc<Local>]>;

impl Runtime {
    pub(super) fn call_as_relation(
        &self,
        lambda: &Rc<Lambda>,
        env: &Env,
        args: &[Value],
    ) -> Option<Goal> {
        if cached(lambda, self.globals.epoch()).is_none() {
            self.compile(lambda);
        }
        let (relation, lifted) = cached(lambda, self.globals.epoch())?.relation?;
        let lifted = lifted.iter().map(|local| as_term(&env.get(local).ok()?));
        Some(relation.call(args.iter().map(as_term).chain(lifted).collect::<Option<Vec<_>>>()?))
    }

    fn compile(&self, lambda: &Rc<Lambda>) {
        let epoch = self.globals.epoch();
        let mut translator = Translator { epoch, group: Vec::new(), terms: HashMap::new() };
        if translator.translate_group(lambda).is_none() {
            for member in &translator.group {
                member.lambda.compiled.take();
            }
            lambda.compiled.replace(Some(Compiled { epoch, relation: None }));
        }
    }
}

fn cached(lambda: &Lambda, epoch: u64) -> Option<Compiled> {
    lambda.compiled.borrow().clone().filter(|compiled| compiled.epoch == epoch)
}

fn as_term(value: &Value) -> Option<Term> {
    if let Value::Term(term) = value { Some(term.clone()) } else { None }
}

/// The value of a global that can be taken for a constant.
fn rely_on(global: &Global) -> Option<Value> {
    global.is_relied_on.set(true);
    global.value.borrow().clone().filter(|_| !global.is_assigned.get())
}

/// The locals from outside that `lambda` needs as terms, itself or for local procedures it calls.
fn lift(lambda: &Lambda) -> Option<Lifted> {
    let mut lifted = Vec::new();
    let mut seen = HashSet::new();
    let mut pending = lambda.free.clone();
    while let Some(local) = pending.pop() {
        match local.known_procedure() {
            _ if local.is_assigned.get() => return None,
            _ if !seen.insert(Rc::as_ptr(&local)) => {}
            Some(procedure) => pending.extend_from_slice(&procedure.free),
            None => lifted.push(local),
        }
    }
    Some(lifted.into())
}

/// A procedure that is compiled on the assumption that its whole group can be.
#[derive(Clone)]
struct Member {
    lambda: Rc<Lambda>,
    relation: Relation,
    lifted: Lifted,
    body: Rc<OnceCell<Goal>>,
}

struct Translator {
    epoch: u64,
    group: Vec<Member>,
    terms: HashMap<*const Local, Term>,
}

impl Translator {
    fn translate_group(&mut self, root: &Rc<Lambda>) -> Option<()> {
        self.relation(root)?;
        let mut next = 0;
        while let Some(Member { lambda, relation, lifted, body }) = self.group.get(next).cloned() {
            let locals = lambda.params.iter().chain(lifted.iter()).map(Rc::as_ptr);
            self.terms = locals.zip(relation.params().iter().map(Term::from)).collect();
            body.set(self.goal(&lambda.body)?).ok()?;
            next += 1;
        }
        Some(())
    }

    fn relation(&mut self, lambda: &Rc<Lambda>) -> Option<(Relation, Lifted)> {
        if let Some(compiled) = cached(lambda, self.epoch) {
            return compiled.relation;
        }
        let lifted = lift(lambda).filter(|_| !lambda.is_variadic)?;
        let body = Rc::new(OnceCell::new());
        let translated = body.clone();
        let name = lambda.printed_name();
        let relation =
            Relation::with_arity(name, lambda.params.len() + lifted.len(), move |_, _| {
                translated
                    .get()
                    .cloned()
                    .ok_or_else(|| Error::host("a relation was called before it was compiled"))
            });
        let called = if lambda.is_tabled { tabled(relation.clone()) } else { relation.clone() };
        let result = Some((called, lifted.clone()));
        lambda.compiled.replace(Some(Compiled { epoch: self.epoch, relation: result.clone() }));
        self.group.push(Member { lambda: lambda.clone(), relation, lifted, body });
        result
    }

    fn goal(&mut self, expr: &Expr) -> Option<Goal> {
        self.unmarked_goal(expr).map(|goal| expr.mark(goal))
    }

    fn unmarked_goal(&mut self, expr: &Expr) -> Option<Goal> {
        deeper(|| match expr.kind() {
            Kind::Conj(goals) => self.goals(goals).map(conj),
            Kind::Unique(nom) => self.term(nom).map(unique),
            Kind::Exist(locals, goal) => Some(exist(self.introduce(locals), self.goal(goal)?)),
            Kind::Unify(left, right) => Some(eq(self.term(left)?, self.term(right)?)),
            Kind::Global(global) => rely_on(global)?.to_goal().ok(),
            Kind::Sequence(effects, last) if effects.is_empty() => self.goal(last),
            Kind::Let(bindings, body) | Kind::Letrec(bindings, body) => {
                self.bind(bindings)?;
                self.goal(body)
            }
            Kind::Fresh(locals, goals) => Some(fresh(self.introduce(locals), self.goals(goals)?)),
            Kind::Clauses(choice, clauses) => {
                let clauses = clauses.iter().map(|goals| self.goals(goals));
                Some(suspend(choice.join(clauses.collect::<Option<_>>()?)))
            }
            Kind::Call(procedure, args) => self.call(procedure, args),
            _ => None,
        })
    }

    fn introduce(&mut self, locals: &[Rc<Local>]) -> Vec<Var> {
        let vars: Vec<_> = locals.iter().map(|_| Var::new()).collect();
        self.terms.extend(locals.iter().map(Rc::as_ptr).zip(vars.iter().map(Term::from)));
        vars
    }

    fn goals(&mut self, exprs: &[Expr]) -> Option<Vec<Goal>> {
        exprs.iter().map(|expr| self.goal(expr)).collect()
    }

    fn call(&mut self, procedure: &Expr, args: &[Expr]) -> Option<Goal> {
        let (lambda, env) = match procedure.kind() {
            Kind::Lambda(lambda) => (lambda.clone(), None),
            Kind::Local(local) => (local.known_procedure()?, None),
            Kind::Global(global) => match rely_on(global)? {
                Value::Closure(lambda, env) => (lambda, Some(env)),
                Value::Goal(goal) if args.is_empty() => return Some(goal),
                Value::Primitive(primitive) => {
                    primitive.arity.check(primitive.name, args.len()).ok()?;
                    let Action::Goal(maker) = &primitive.action else { return None };
                    let args = args.iter().enumerate().map(|(position, arg)| {
                        if position < maker.terms {
                            self.value(arg)
                        } else {
                            self.goal(arg).map(Value::Goal)
                        }
                    });
                    return maker.call(&args.collect::<Option<Vec<_>>>()?).ok();
                }
                _ => return None,
            },
            _ => return None,
        };
        let (relation, lifted) =
            self.relation(&lambda).filter(|_| lambda.params.len() == args.len())?;
        let mut args = self.terms(args)?;
        for local in lifted.iter() {
            args.push(match &env {
                Some(env) => as_term(&env.get(local).ok()?).filter(Term::is_ground)?,
                None => self.terms.get(&Rc::as_ptr(local))?.clone(),
            });
        }
        Some(relation.call(args))
    }

    fn bind(&mut self, bindings: &[(Rc<Local>, Expr)]) -> Option<()> {
        for (local, value) in bindings.iter().filter(|(local, _)| local.known_procedure().is_none())
        {
            let term = self.term(value)?;
            self.terms.insert(Rc::as_ptr(local), term);
        }
        Some(())
    }

    fn term(&mut self, expr: &Expr) -> Option<Term> {
        as_term(&self.value(expr)?)
    }

    /// A term, or a constant that some goals take for one.
    fn value(&mut self, expr: &Expr) -> Option<Value> {
        deeper(|| match expr.kind() {
            Kind::Constant(term) => Some(term.into()),
            Kind::Extension(tag, args) => Some(Term::extension(*tag, self.terms(args)?).into()),
            Kind::Local(local) if !local.is_assigned.get() => {
                self.terms.get(&Rc::as_ptr(local)).map(Value::from)
            }
            Kind::Global(global) => match rely_on(global)? {
                Value::Term(term) if !term.is_ground() => None,
                value @ (Value::Term(_) | Value::Range(..) | Value::Primitive(_)) => Some(value),
                _ => None,
            },
            Kind::Sequence(effects, last) if effects.is_empty() => self.value(last),
            Kind::List(elements, tail) => {
                let items = elements.iter().map(|element| match element {
                    Element::One(expr) => self.term(expr),
                    Element::Splice(_) => None,
                });
                Some(list_with_tail(items.collect::<Option<Vec<_>>>()?, self.term(tail)?).into())
            }
            Kind::Call(procedure, args) => {
                let Kind::Global(global) = procedure.kind() else { return None };
                self.construct(&rely_on(global)?, args)
            }
            _ => None,
        })
    }

    fn construct(&mut self, constructor: &Value, args: &[Expr]) -> Option<Value> {
        let Value::Primitive(primitive) = constructor else { return None };
        let Action::Constructor(action) = &primitive.action else { return None };
        primitive.arity.check(primitive.name, args.len()).ok()?;
        action(&Vec::from_iter(self.terms(args)?.into_iter().map(Value::from))).ok()
    }

    fn terms(&mut self, exprs: &[Expr]) -> Option<Vec<Term>> {
        exprs.iter().map(|expr| self.term(expr)).collect()
    }
}
