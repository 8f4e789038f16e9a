//! The evaluator.

mod checks;
mod goals;
mod load;
mod query;
mod relation;

use std::rc::Rc;

use kanren_core::{Arity, Goal, Term, deeper};

pub(crate) use load::Take;

use crate::{
    error::{Error, ErrorKind, Result},
    program::{Action, Element, Env, Expr, Global, Kind, Lambda, Primitive, Value, is_traced},
    runtime::Runtime,
};

const MAX_DEPTH: usize = 3_000_000;

/// What the context of an expression will do with its value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Want {
    Value,
    /// Only here are procedures tried as relations. Elsewhere `(define (f) (f))` must loop.
    Goal,
}

/// A value, or what to evaluate for it. Returning the latter makes tail calls proper.
enum Step {
    Done(Value),
    Tail(Expr, Env),
}

impl Runtime {
    pub(crate) fn eval(self: &Rc<Self>, expr: &Expr, env: &Env) -> Result<Value> {
        match expr.kind() {
            Kind::Constant(term) => Ok(term.into()),
            Kind::Local(local) => env.get(local).map_err(|error| error.at(expr.span())),
            Kind::Global(global) => value_of(global).map_err(|error| error.at(expr.span())),
            _ => self.finish(Step::Tail(expr.clone(), env.clone()), Want::Value),
        }
    }

    pub(crate) fn apply(self: &Rc<Self>, procedure: &Value, args: Vec<Value>) -> Result<Value> {
        self.finish(self.call(procedure, args, Want::Value)?, Want::Value)
    }

    fn eval_goal(self: &Rc<Self>, expr: &Expr, env: &Env) -> Result<Goal> {
        let value = self.finish(Step::Tail(expr.clone(), env.clone()), Want::Goal)?;
        Ok(expr.mark(value.to_goal().map_err(|error| error.at(expr.span()))?))
    }

    fn finish(self: &Rc<Self>, mut step: Step, want: Want) -> Result<Value> {
        let depth = self.depth.get();
        if depth == MAX_DEPTH {
            return Err(Error::new(format!(
                "recursion deeper than {MAX_DEPTH} calls is not supported"
            )));
        }
        self.depth.set(depth + 1);
        let result = deeper(|| {
            loop {
                match step {
                    Step::Done(value) => return Ok(value),
                    Step::Tail(expr, env) => {
                        step = self.step(&expr, env, want).map_err(|e| e.at(expr.span()))?
                    }
                }
            }
        });
        self.depth.set(depth);
        result
    }

    fn step(self: &Rc<Self>, expr: &Expr, env: Env, want: Want) -> Result<Step> {
        let (next, env) = match expr.kind() {
            Kind::Call(procedure, args) => {
                let procedure = self.eval(procedure, &env)?;
                let args = self.arguments(&procedure, args, &env)?;
                return self.call(&procedure, args, want);
            }
            Kind::If(test, then, otherwise) => {
                (if self.eval(test, &env)?.is_true() { then } else { otherwise }, env)
            }
            Kind::Or(first, second) => match self.eval(first, &env)? {
                value if value.is_true() => return Ok(Step::Done(value)),
                _ => (second, env),
            },
            Kind::Sequence(effects, last) => {
                effects.iter().try_for_each(|effect| self.eval(effect, &env).map(drop))?;
                (last, env)
            }
            Kind::Let(bindings, body) => {
                let values = bindings.iter().map(|(_, value)| self.eval(value, &env));
                (body, env.extend(values.collect::<Result<_>>()?))
            }
            Kind::Letrec(bindings, body) => {
                let env = env.extend(Vec::new());
                for (_, value) in bindings {
                    env.push(self.eval(value, &env)?);
                }
                (body, env)
            }
            _ => return self.leaf(expr, env).map(Step::Done),
        };
        Ok(Step::Tail(next.clone(), env))
    }

    /// The forms that have no part in tail position.
    #[inline(never)]
    fn leaf(self: &Rc<Self>, expr: &Expr, env: Env) -> Result<Value> {
        if let Kind::SetLocal(..) | Kind::SetGlobal(..) | Kind::Define(..) | Kind::Test(_) =
            expr.kind()
        {
            self.queries.allow("assign, define or test")?;
        }
        match expr.kind() {
            Kind::Lambda(lambda) => return Ok(Value::Closure(lambda.clone(), env)),
            Kind::List(elements, tail) => return self.list(elements, tail, &env),
            Kind::Conj(_) | Kind::Exist(..) | Kind::Unify(..) | Kind::Unique(_) => {
                return self.immediate(expr, &env).map(Value::Goal);
            }
            Kind::Extension(tag, args) => {
                let args = args
                    .iter()
                    .map(|arg| self.eval(arg, &env)?.to_term())
                    .collect::<Result<Vec<_>>>()?;
                return Ok(Term::extension(*tag, args).into());
            }
            Kind::Fresh(..) | Kind::Clauses(..) => {
                return Ok(Value::Goal(self.deferred(expr, env)));
            }
            Kind::Project(bindings, goals) => {
                return self.project(bindings, goals, env).map(Value::Goal);
            }
            Kind::Run(run) => return self.run(run, expr.span(), &env),
            Kind::Time(timed) => return self.time(timed, &env),
            Kind::IsAmong(key, constants) => {
                let key = self.eval(key, &env)?;
                return Ok(constants.iter().any(|constant| key.is(&constant.into())).into());
            }
            Kind::Test(test) => self.test(test, expr.span(), &env)?,
            Kind::SetLocal(local, value) => env.set(local, self.eval(value, &env)?)?,
            Kind::SetGlobal(global, value) => {
                value_of(global)?;
                global.is_built_in.set(false);
                global.value.replace(Some(self.eval(value, &env)?));
            }
            Kind::Define(global, value) => {
                global.value.replace(Some(self.eval(value, &env)?));
                global.is_built_in.set(false);
                self.globals.changed(global);
            }
            Kind::Unspecified => {}
            _ => return self.eval(expr, &env),
        }
        if let Kind::SetLocal(..) | Kind::SetGlobal(..) | Kind::Define(..) = expr.kind() {
            self.queries.keeps_part.set(self.queries.has_part.get());
        }
        Ok(Value::Unspecified)
    }

    fn list(self: &Rc<Self>, elements: &[Element], tail: &Expr, env: &Env) -> Result<Value> {
        let mut items = Vec::new();
        for element in elements {
            match element {
                Element::One(expr) => items.push(self.eval(expr, env)?),
                Element::Splice(expr) => {
                    items.extend(self.eval(expr, env)?.to_vec().map_err(|e| e.at(expr.span()))?);
                }
            }
        }
        Ok(Value::list(items, self.eval(tail, env)?))
    }

    fn arguments(
        self: &Rc<Self>,
        procedure: &Value,
        args: &[Expr],
        env: &Env,
    ) -> Result<Vec<Value>> {
        let first_goal = match procedure {
            Value::Primitive(primitive) if let Action::Goal(maker) = &primitive.action => {
                maker.terms
            }
            _ => usize::MAX,
        };
        let mut values = Vec::with_capacity(args.len() + 1);
        for (position, arg) in args.iter().enumerate() {
            values.push(if position < first_goal {
                self.eval(arg, env)?
            } else {
                Value::Goal(self.eval_goal(arg, env)?)
            });
        }
        Ok(values)
    }

    #[inline(never)]
    fn call(self: &Rc<Self>, procedure: &Value, mut args: Vec<Value>, want: Want) -> Result<Step> {
        self.tick()?;
        let (lambda, env) = match procedure {
            Value::Closure(lambda, env) => (lambda, env),
            Value::Primitive(primitive)
                if matches!(primitive.action, Action::Apply) && args.len() > 1 =>
            {
                let (procedure, last) = (args.remove(0), args.pop().unwrap_or_default());
                args.extend(last.to_vec().map_err(|error| error.within(primitive.name))?);
                return deeper(|| self.call(&procedure, args, want));
            }
            // Books differ on whether `alwayso` and `nevero` are goals, or relations of no arguments.
            Value::Goal(_) if args.is_empty() => return Ok(Step::Done(procedure.clone())),
            Value::Primitive(primitive) => {
                return Self::call_primitive(primitive, &args).map(Step::Done);
            }
            other => return Err(other.is_not("a procedure")),
        };
        let required = lambda.params.len() - usize::from(lambda.is_variadic);
        let arity =
            if lambda.is_variadic { Arity::AtLeast(required) } else { Arity::Exactly(required) };
        arity.check(lambda.printed_name(), args.len())?;
        if (want == Want::Goal || lambda.is_defrel || lambda.is_tabled)
            && let Some(goal) = self.call_as_relation(lambda, env, &args)
        {
            return Ok(Step::Done(Value::Goal(goal)));
        }
        if lambda.is_tabled {
            return self.call_tabled(lambda, env, &args).map(|goal| Step::Done(Value::Goal(goal)));
        }
        if lambda.is_variadic {
            let rest = Value::list(args.split_off(required), Value::NIL);
            args.push(rest);
        }
        if lambda.gets_itself {
            args.push(procedure.clone());
        }
        let env = env.extend(args);
        let goal = match lambda.name {
            _ if lambda.is_defrel => self.call_defrel(lambda, env)?,
            Some(_) if want == Want::Goal && is_traced() => self.eval_goal(&lambda.body, &env)?,
            _ => return Ok(Step::Tail(lambda.body.clone(), env)),
        };
        Ok(Step::Done(Value::Goal(if is_traced() {
            goal.made_by(lambda.printed_name())
        } else {
            goal
        })))
    }

    /// A `defrel` that keeps calling itself with no `fresh` or `conde` between must still yield.
    fn call_defrel(self: &Rc<Self>, lambda: &Lambda, env: Env) -> Result<Goal> {
        const MAX_UNSUSPENDED_CALLS: usize = 1_000;
        let active = lambda.active_calls.get();
        if active > 0 {
            self.unsuspended_calls.set(self.unsuspended_calls.get() + 1);
            if self.unsuspended_calls.get() > MAX_UNSUSPENDED_CALLS {
                let body = lambda.body.clone();
                return Ok(self.later(Vec::new(), move |runtime, _| runtime.eval_goal(&body, &env)));
            }
        }
        lambda.active_calls.set(active + 1);
        let goal = self.eval_goal(&lambda.body, &env);
        lambda.active_calls.set(active);
        goal
    }

    fn call_primitive(primitive: &Primitive, args: &[Value]) -> Result<Value> {
        primitive.arity.check(primitive.name, args.len())?;
        let result = match &primitive.action {
            Action::Host(action) | Action::Constructor(action) => action(args),
            Action::Apply => Err(Error::new("expected a procedure and a list")),
            Action::Goal(maker) => maker.call(args).map(Value::Goal),
        };
        result.map_err(|error| error.within(primitive.name))
    }
}

fn value_of(global: &Global) -> Result<Value> {
    let name = global.name;
    let unbound =
        || Error::of_kind(ErrorKind::Unbound(name.to_string()), format!("`{name}` is not defined"));
    global.value.borrow().clone().ok_or_else(unbound)
}
