//! Type inference over an ordinary Rust syntax tree, which knows nothing of kanren.
//!
//! The one relation also runs backwards, to find a program that has a given type.

use std::collections::HashMap;

use kanren_core::{Error, Solver, Term, Var, cons, fresh, relation};
use kanren_neq::{Neq, neq};
use kanren_serde::{eq_data, from_answer, from_term, match_data, pattern, to_term};
use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Expr {
    Int(i64),
    Bool(bool),
    Var(String),
    Lambda { param: String, body: Box<Expr> },
    Apply(Box<Expr>, Box<Expr>),
    If { test: Box<Expr>, then: Box<Expr>, otherwise: Box<Expr> },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Type {
    Int,
    Bool,
    Function(Box<Type>, Box<Type>),
    Parameter(usize),
}

relation! {
    /// The innermost binding of `name` in `scope`, a list of names and types, is to `ty`.
    fn lookupo(scope, name, ty) {
        match_data! { scope;
            [({ name }, { ty }), ..] => [],
            [(other, _), outer @ ..] => [neq(other, name), lookupo(outer, name, ty)],
        }
    }

    fn typeo(scope, expr, ty) {
        match_data! { (expr, ty);
            (Expr::Int(_), Type::Int) => [],
            (Expr::Bool(_), Type::Bool) => [],
            (Expr::Var(name), _) => [lookupo(scope, name, ty)],
            (Expr::Lambda { param, body }, Type::Function(from, to)) =>
                [typeo(cons((param, from), scope), body, to)],
            (Expr::Apply(function, argument), _) => [applyo(scope, function, argument, ty)],
            (Expr::If { test, then, otherwise }, _) => [
                conditiono(scope, test),
                typeo(scope, then, ty),
                typeo(scope, otherwise, ty),
            ],
        }
    }

    fn applyo(scope, function, argument, result) {
        fresh!(|from, arrow|
            eq_data!(arrow, Type::Function(from, result)),
            typeo(scope, function, arrow),
            typeo(scope, argument, from))
    }

    fn conditiono(scope, test) {
        fresh!(|ty| eq_data!(ty, Type::Bool), typeo(scope, test, ty))
    }
}

/// The most general type of `expr`, if it has any.
fn infer(expr: &Expr) -> Result<Option<Type>, Error> {
    let expr = to_term(expr)?;
    let mut answers = Solver::new(Neq)?.run(|ty| typeo((), expr, ty));
    let Some(answer) = answers.next().transpose()? else { return Ok(None) };
    // A variable that is left can be any type. Rust's `Type` calls that a parameter.
    let mut parameters = HashMap::<&Term, Term>::new();
    for variable in answer.term().variables() {
        let next = to_term(&Type::Parameter(parameters.len()))?;
        parameters.entry(variable).or_insert(next);
    }
    Ok(Some(from_term(&answer.term().substitute(|variable| parameters.get(variable).cloned()))?))
}

/// A body that gives `|f| |x| body` the type `(a -> b) -> a -> b`.
fn synthesize() -> Result<Option<Expr>, Error> {
    let (a, b) = (|| Type::Parameter(0), || Type::Parameter(1));
    let ty = to_term(&function(function(a(), b()), function(a(), b())))?;
    let body = Var::new();
    let sketch = pattern!(Expr::Lambda { param: "f", body: Expr::Lambda { param: "x", body } })?;
    let answer = Solver::new(Neq)?.solve(body, &typeo((), sketch, ty)).next().transpose()?;
    Ok(answer.as_ref().map(from_answer).transpose()?)
}

fn var(name: &str) -> Expr {
    Expr::Var(name.into())
}

fn lambda(param: &str, body: Expr) -> Expr {
    Expr::Lambda { param: param.into(), body: body.into() }
}

fn apply(function: Expr, argument: Expr) -> Expr {
    Expr::Apply(function.into(), argument.into())
}

fn branch(test: Expr, then: Expr, otherwise: Expr) -> Expr {
    Expr::If { test: test.into(), then: then.into(), otherwise: otherwise.into() }
}

fn function(from: Type, to: Type) -> Type {
    Type::Function(from.into(), to.into())
}

fn programs() -> [Expr; 5] {
    [
        lambda("x", branch(var("x"), Expr::Int(1), Expr::Int(0))),
        lambda("x", lambda("y", var("x"))),
        apply(lambda("x", lambda("x", var("x"))), Expr::Int(1)),
        branch(Expr::Bool(true), Expr::Int(1), Expr::Bool(false)),
        lambda("x", apply(var("x"), var("x"))),
    ]
}

fn main() -> Result<(), Error> {
    for program in programs() {
        match infer(&program)? {
            Some(ty) => println!("{program:?}\n  has the type {ty:?}"),
            None => println!("{program:?}\n  has no type"),
        }
    }
    if let Some(body) = synthesize()? {
        println!("|f| |x| {body:?}\n  has the type (a -> b) -> a -> b");
    }
    Ok(())
}

#[test]
fn infers_most_general_types() {
    let (a, b) = (|| Type::Parameter(0), || Type::Parameter(1));
    let expected = [
        Some(function(Type::Bool, Type::Int)),
        Some(function(a(), function(b(), a()))),
        Some(function(a(), a())),
        None,
        None,
    ];
    assert_eq!(programs().map(|program| infer(&program).unwrap()), expected);
}

#[test]
fn finds_a_program_for_a_type() {
    assert_eq!(synthesize().unwrap(), Some(apply(var("f"), var("x"))));
}
