//! Finds programs that evaluate to themselves, by running an interpreter backwards.
//!
//! Usage: `cargo run --release --example quines [COUNT]`

use kanren::prelude::*;

relation! {
    /// `expr` has `value` in `env`, a list of `(name . value)` pairs.
    fn evalo(expr, env, value) {
        matche! { expr;
            (quote ,datum) => [unboundo(sym("quote"), env), absento(sym("closure"), datum), eq(datum, value)],
            (list . ,args) => [unboundo(sym("list"), env), absento(sym("closure"), args), eval_listo(args, env, value)],
            _ => [symbolo(expr), lookupo(expr, env, value)],
            (,operator ,operand) => [fresh!(|param, body, captured, argument|
                evalo(operator, env, term!((closure ,param ,body ,captured))),
                evalo(operand, env, argument),
                evalo(body, cons(cons(param, argument), captured), value))],
            (lambda (,param) ,body) => [
                symbolo(param),
                unboundo(sym("lambda"), env),
                eq(value, term!((closure ,param ,body ,env))),
            ],
        }
    }

    fn eval_listo(exprs, env, values) {
        matche! { (exprs, values);
            (() ()) => [],
            ((,expr . ,more) (,value . ,others)) => [evalo(expr, env, value), eval_listo(more, env, others)],
        }
    }

    fn lookupo(name, env, value) {
        fresh!(|key, bound, rest|
            eq(env, cons(cons(key, bound), rest)),
            conde!([eq(key, name), eq(bound, value)], [neq(key, name), lookupo(name, rest, value)]))
    }

    /// No variable hides the keyword `name`.
    fn unboundo(name, env) {
        matche! { env;
            () => [],
            ((,key . _) . ,rest) => [neq(key, name), unboundo(name, rest)],
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let count = std::env::args().nth(1).map_or(Ok(3), |count| count.parse())?;
    for quine in Solver::new(Neq)?.run(|q| evalo(q, (), q)).take(count) {
        println!("{}\n", quine?);
    }
    Ok(())
}
