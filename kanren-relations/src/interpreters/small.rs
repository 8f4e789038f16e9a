//! Just enough Scheme for quines.

use kanren_core::{cons, fresh, matche, relation, sym, term};
use kanren_tree::{absento, neq, symbolo};

use super::unboundo;

relation! {
    /// `expr` evaluates to `value` in `env`, a list of `(name . value)`.
    ///
    /// The language has `quote`, `list`, variables, and `lambda` and calls with one argument.
    pub fn eval_expo(expr, env, value) {
        matche! { (expr, value);
            ((quote ,datum) ,datum) => [unboundo(sym("quote"), env), absento(sym("closure"), datum)],
            ((list . ,args) _) => [
                unboundo(sym("list"), env),
                absento(sym("closure"), args),
                eval_eacho(args, env, value),
            ],
            _ => [symbolo(expr), lookupo(expr, env, value)],
            ((,operator ,operand) _) => [fresh!(|param, body, captured, argument|
                eval_expo(operator, env, term!((closure ,param ,body ,captured))),
                eval_expo(operand, env, argument),
                eval_expo(body, cons(cons(param, argument), captured), value))],
            ((lambda (,param) ,body) (closure ,param ,body ,{env})) => [symbolo(param), unboundo(sym("lambda"), env)],
        }
    }

    fn eval_eacho(exprs, env, values) {
        matche! { (exprs, values);
            (() ()) => [],
            ((,expr . ,more) (,value . ,others)) => [eval_expo(expr, env, value), eval_eacho(more, env, others)],
        }
    }

    fn lookupo(name, env, value) {
        matche! { env;
            ((,{name} . ,{value}) . _) => [],
            ((,other . _) . ,outer) => [neq(other, name), lookupo(name, outer, value)],
        }
    }
}
