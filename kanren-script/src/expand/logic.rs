//! miniKanren's forms.

use std::rc::Rc;

use kanren_core::Term;

use super::{Expander, Scope, SpecialForm, Use, binding::pairs_and_body, form};
use crate::{
    error::Result,
    program::{Choice, Element, Expr, Kind, Local, Run, Test},
    stack::deeper,
    syntax::{Form, Name, Syntax},
};

pub(super) const FORMS: &[SpecialForm] = &[
    form("fresh", "(variable ...) goal ...", fresh),
    form("exist", "(variable ...) goal ...", fresh),
    form("conde", "[goal ...] ...", |expander, this| clauses(expander, this, Choice::Conde)),
    form("conda", "[goal ...] ...", |expander, this| clauses(expander, this, Choice::Conda)),
    form("condu", "[goal ...] ...", |expander, this| clauses(expander, this, Choice::Condu)),
    form("matcho", "([term pattern] ...) goal ...", matcho),
    form("project", "(variable ...) goal ...", project),
    form("run", "count (variable ...) goal ...", run),
    form("run*", "(variable ...) goal ...", run),
    form("test", "name expression expected", test),
    form("test-set", "name expression expected", test),
];

fn names_and_goals<'a>(this: &Use<'a>) -> Result<(&'a [Syntax], &'a [Syntax])> {
    let (names, goals) = this.args.split_first().ok_or_else(|| this.malformed())?;
    Ok((names.expect_list("a list of variables")?, goals))
}

fn fresh(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let (names, goals) = names_and_goals(this)?;
    let (inner, vars) = this.scope.with_frame(names)?;
    Ok(Kind::Fresh(vars, expander.expand_all(goals, &inner)?))
}

fn clauses(expander: &mut Expander<'_>, this: &Use<'_>, choice: Choice) -> Result<Kind> {
    let clauses = this.args.iter().map(|clause| {
        let goals = clause.expect_list("a clause of goals")?;
        match goals.split_first() {
            // The Reasoned Schemer's `else` is a test that always succeeds.
            Some((first, goals)) if first.is("else") => {
                let succeed = this.expr(Kind::Succeed);
                Ok([vec![succeed], expander.expand_all(goals, this.scope)?].concat())
            }
            _ => expander.expand_all(goals, this.scope),
        }
    });
    Ok(Kind::Clauses(choice, clauses.collect::<Result<_>>()?))
}

/// Every name in a pattern is a new variable. Symbols are quoted, and `_` matches anything.
fn matcho(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let (pairs, goals) = pairs_and_body(this, this.args)?;
    let mut inner = this.scope.inner();
    let mut vars = Vec::new();
    let mut matches = Vec::new();
    for [term, pattern] in pairs {
        let term = expander.expand(term, &this.scope.inner())?;
        matches.push(this.expr(Kind::Unify(term, bare_pattern(pattern, &mut inner, &mut vars))));
    }
    let vars = vars.into_iter().map(|(_, local)| local).collect();
    Ok(Kind::Fresh(vars, [matches, expander.expand_all(goals, &inner)?].concat()))
}

fn bare_pattern(pattern: &Syntax, scope: &mut Scope, vars: &mut Vec<(Name, Rc<Local>)>) -> Expr {
    let kind = match pattern.form() {
        Form::Name(name) => Kind::Local(pattern_variable(name, pattern.is("_"), scope, vars)),
        Form::List(items, None) if items.len() == 2 && items[0].is("quote") => {
            Kind::Constant(items[1].to_term())
        }
        Form::List(items, tail) if !items.is_empty() => deeper(|| {
            let items =
                items.iter().map(|item| Element::One(bare_pattern(item, scope, vars))).collect();
            let nil = || Expr::new(Kind::Constant(Term::NIL), pattern.span());
            Kind::List(
                items,
                tail.as_ref().map_or_else(nil, |tail| bare_pattern(tail, scope, vars)),
            )
        }),
        _ => Kind::Constant(pattern.to_term()),
    };
    Expr::new(kind, pattern.span())
}

/// The variable that `name` stands for throughout a pattern.
fn pattern_variable(
    name: &Name,
    is_wildcard: bool,
    scope: &mut Scope,
    vars: &mut Vec<(Name, Rc<Local>)>,
) -> Rc<Local> {
    if let Some((_, local)) = vars.iter().find(|(known, _)| known == name && !is_wildcard) {
        return local.clone();
    }
    let local = if is_wildcard { scope.hidden(name.symbol()) } else { scope.bind(name) };
    vars.push((name.clone(), local.clone()));
    local
}

fn project(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let (names, goals) = names_and_goals(this)?;
    let (inner, locals) = this.scope.with_frame(names)?;
    let bindings = locals.into_iter().zip(expander.expand_all(names, this.scope)?).collect();
    Ok(Kind::Project(bindings, expander.expand_all(goals, &inner)?))
}

fn run(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let (count, names, goals) = match (this.form.name, this.args) {
        ("run", [count, names, goals @ ..]) => (Some(count), names, goals),
        ("run*", [names, goals @ ..]) => (None, names, goals),
        _ => return Err(this.malformed()),
    };
    let names = names.as_list().unwrap_or(std::slice::from_ref(names));
    if names.iter().any(|name| name.as_name().is_none()) {
        return Err(this.malformed());
    }
    let count = count.map(|count| expander.expand(count, this.scope)).transpose()?;
    let (inner, vars) = this.scope.with_frame(names)?;
    Ok(Kind::Run(Run { count, vars, goals: expander.expand_all(goals, &inner)? }))
}

fn test(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let parts = expander.expand_all(this.args, this.scope)?.try_into();
    let [name, actual, expected] = parts.map_err(|_| this.malformed())?;
    Ok(Kind::Test(Test { as_multisets: this.form.name == "test-set", name, actual, expected }))
}
