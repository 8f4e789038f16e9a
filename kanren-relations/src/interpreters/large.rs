//! Enough Scheme for recursive functions on lists.
//!
//! An entry of the environment is `(name value . v)`, or `(name letrec params body)` for a
//! procedure that is closed over the environment from its own entry on.

use kanren_core::{conde, cons, eq, fresh, matche, relation, sym, term};
use kanren_tree::{absento, neq, numbero, symbolo};

use super::unboundo;

relation! {
    /// The closed program `expr` evaluates to `value`.
    ///
    /// The language has numbers, Booleans, variables, `quote`, `lambda` with a list of different
    /// parameters, calls, `if`, `letrec` with one `lambda`, and the forms `cons`, `car`, `cdr`,
    /// `null?`, `equal?` and `list`. Every keyword can be shadowed.
    pub fn evalo(expr, value) { eval_ino(expr, (), value) }

    /// The forms that recur least come first, since the search favours early clauses.
    fn eval_ino(expr, env, value) {
        matche! { (expr, value);
            ((quote ,datum) ,datum) => [absento(sym("closure"), datum), unboundo(sym("quote"), env)],
            _ => [symbolo(expr), lookupo(expr, env, value)],
            (,same ,same) => [conde!([numbero(same)], [eq(same, false)], [eq(same, true)])],
            ((,keyword . ,args) _) => [primitiveo(keyword, args, env, value)],
            ((,operator . ,args) _) => [fresh!(|params, body, captured, values, inner|
                eval_ino(operator, env, term!((closure ,params ,body ,captured))),
                extendo(params, values, captured, inner),
                eval_eacho(args, env, values),
                eval_ino(body, inner, value))],
            ((if ,test ,then ,otherwise) _) => [unboundo(sym("if"), env), fresh!(|verdict|
                eval_ino(test, env, verdict),
                conde! {
                    [neq(verdict, false), eval_ino(then, env, value)],
                    [eq(verdict, false), eval_ino(otherwise, env, value)],
                })],
            ((lambda ,params ,body) (closure ,params ,body ,{env})) => [unboundo(sym("lambda"), env), paramso(params)],
            ((letrec ((,name (lambda ,params ,body))) ,rest) _) => [
                symbolo(name),
                neq(name, sym("lambda")),
                unboundo(sym("letrec"), env),
                unboundo(sym("lambda"), env),
                paramso(params),
                eval_ino(rest, cons(term!((,name letrec ,params ,body)), env), value),
            ],
        }
    }

    fn primitiveo(keyword, args, env, value) {
        fresh!(|values|
            matche! { (keyword, values, value);
                (cons (,head ,tail) (,head . ,tail)) => [],
                (car ((,head . _)) ,head) => [neq(head, sym("closure"))],
                (cdr ((,head . ,tail)) ,tail) => [neq(head, sym("closure"))],
                (,{sym("null?")} (,item) _) => [sameo(item, (), value)],
                (,{sym("equal?")} (,left ,right) _) => [sameo(left, right, value)],
                (list ,items ,items) => [],
            },
            unboundo(keyword, env),
            eval_eacho(args, env, values))
    }

    fn sameo(left, right, verdict) {
        conde!([eq(verdict, true), eq(left, right)], [eq(verdict, false), neq(left, right)])
    }

    fn eval_eacho(exprs, env, values) {
        matche! { (exprs, values);
            (() ()) => [],
            ((,expr . ,more) (,value . ,others)) => [eval_ino(expr, env, value), eval_eacho(more, env, others)],
        }
    }

    fn lookupo(name, env, value) {
        matche! { (env, value);
            (((,{name} value . ,found) . _) ,found) => [],
            (((,{name} letrec ,params ,body) . _) (closure ,params ,body ,{env})) => [],
            (((,other . _) . ,outer) _) => [neq(other, name), lookupo(name, outer, value)],
        }
    }

    fn extendo(params, values, outer, inner) {
        matche! { (params, values, inner);
            (() () ,{outer}) => [],
            ((,param . ,more) (,item . ,others) ((,param value . ,item) . ,rest)) => [extendo(more, others, outer, rest)],
        }
    }

    fn paramso(params) {
        matche! { params;
            () => [],
            (,param . ,more) => [symbolo(param), absento(param, more), paramso(more)],
        }
    }
}
