//! Conditionals and sequencing.

use kanren_core::{Symbol, deeper};

use super::{Expander, Scope, SpecialForm, Use, form};
use crate::{
    error::Result,
    program::{Expr, Kind},
    syntax::Syntax,
};

pub(super) const FORMS: &[SpecialForm] = &[
    form("if", "test then else", r#if),
    form("when", "test body ...", when),
    form("unless", "test body ...", when),
    form("cond", "[test body ...] ...", cond),
    form("case", "key [(datum ...) body ...] ...", case),
    form("time", "expression", time),
    form("and", "test ...", and_or),
    form("or", "test ...", and_or),
    form("begin", "body ...", begin),
];

fn r#if(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let [test, then, otherwise @ ..] = this.args else { return Err(this.malformed()) };
    if otherwise.len() > 1 {
        return Err(this.malformed());
    }
    let (test, then) = (expander.expand(test, this.scope)?, expander.expand(then, this.scope)?);
    Ok(Kind::If(test, then, expander.sequence(this.whole, otherwise, this.scope)?))
}

fn when(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let (test, body) = this.args.split_first().ok_or_else(|| this.malformed())?;
    let test = expander.expand(test, this.scope)?;
    let (body, nothing) =
        (expander.body(this.whole, body, this.scope)?, this.expr(Kind::Unspecified));
    Ok(if this.form.name == "when" {
        Kind::If(test, body, nothing)
    } else {
        Kind::If(test, nothing, body)
    })
}

fn cond(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    Ok(Kind::Sequence(Vec::new(), cond_clauses(expander, this, this.args, this.scope)?))
}

fn cond_clauses(
    expander: &mut Expander<'_>,
    this: &Use<'_>,
    clauses: &[Syntax],
    scope: &Scope,
) -> Result<Expr> {
    let Some((clause, later)) = clauses.split_first() else {
        return Ok(this.expr(Kind::Unspecified));
    };
    let later = |expander: &mut Expander<'_>, scope: &Scope| {
        deeper(|| cond_clauses(expander, this, later, scope))
    };
    let kind = match clause.expect_list("a clause")? {
        [] => return Err(this.malformed()),
        [test, body @ ..] if test.is("else") => return expander.body(clause, body, scope),
        [test] => Kind::Or(expander.expand(test, scope)?, later(expander, scope)?),
        [test, arrow, receiver] if arrow.is("=>") => {
            let mut inner = scope.inner();
            let local = inner.hidden(Symbol::new("=>"));
            let value = this.expr(Kind::Local(local.clone()));
            let call =
                this.expr(Kind::Call(expander.expand(receiver, &inner)?, vec![value.clone()]));
            let choice = this.expr(Kind::If(value, call, later(expander, &inner)?));
            Kind::Let(vec![(local, expander.expand(test, scope)?)], choice)
        }
        [test, body @ ..] => Kind::If(
            expander.expand(test, scope)?,
            expander.body(clause, body, scope)?,
            later(expander, scope)?,
        ),
    };
    Ok(Expr::new(kind, clause.span()))
}

fn case(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let (key, clauses) = this.args.split_first().ok_or_else(|| this.malformed())?;
    let mut inner = this.scope.inner();
    let local = inner.hidden(Symbol::new("key"));
    let mut choice = this.expr(Kind::Unspecified);
    for clause in clauses.iter().rev() {
        let (data, body) =
            clause.expect_list("a clause")?.split_first().ok_or_else(|| this.malformed())?;
        let body = expander.body(clause, body, &inner)?;
        choice = if data.is("else") {
            body
        } else {
            let data =
                data.as_list().unwrap_or(std::slice::from_ref(data)).iter().map(Syntax::to_term);
            let test = Kind::IsAmong(this.expr(Kind::Local(local.clone())), data.collect());
            this.expr(Kind::If(this.expr(test), body, choice))
        };
    }
    Ok(Kind::Let(vec![(local, expander.expand(key, this.scope)?)], choice))
}

fn time(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let [timed] = this.args else { return Err(this.malformed()) };
    Ok(Kind::Time(expander.expand(timed, this.scope)?))
}

fn and_or(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let is_and = this.form.name == "and";
    let mut tests = expander.expand_all(this.args, this.scope)?;
    let Some(last) = tests.pop() else { return Ok(Kind::Constant(is_and.into())) };
    let join = |rest, test| match is_and {
        true => Kind::If(test, this.expr(rest), this.expr(Kind::Constant(false.into()))),
        false => Kind::Or(test, this.expr(rest)),
    };
    Ok(tests.into_iter().rfold(Kind::Sequence(Vec::new(), last), join))
}

fn begin(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    Ok(Kind::Sequence(Vec::new(), expander.sequence(this.whole, this.args, this.scope)?))
}
