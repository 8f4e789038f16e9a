//! Forms that bind names: `define`, `lambda` and the `let` family.

use std::{cell::RefCell, mem, rc::Rc};

use kanren_core::{Symbol, deeper};

use super::{Expander, Scope, SpecialForm, Use, form};
use crate::{
    error::Result,
    program::{Conditional, Expr, Kind, Lambda, Local},
    syntax::{Form, Name, Syntax},
};

pub(super) const FORMS: &[SpecialForm] = &[
    form("define", "name value) or (define (name parameter ...) body ...", misplaced),
    form("defrel", "(name parameter ...) goal ...", misplaced),
    form("defmatche", "(name parameter ...) [(pattern ...) goal ...] ...", misplaced),
    form("lambda", "(parameter ...) body ...", lambda),
    form("λ", "(parameter ...) body ...", lambda),
    form("let", "([name value] ...) body ...", r#let),
    form("let*", "([name value] ...) body ...", let_star),
    form("letrec", "([name value] ...) body ...", letrec),
    form("letrec*", "([name value] ...) body ...", letrec),
    form("set!", "name value", set),
];

/// A `define` or a `defrel`, taken apart before any name in it is resolved.
pub(super) struct Definition {
    pub(super) name: Name,
    whole: Syntax,
    /// `None` if the body is the value itself.
    params: Option<Syntax>,
    body: Vec<Syntax>,
    is_defrel: bool,
    /// Whether the body is the clauses of a `matche` on the parameters.
    is_match: bool,
}

impl Definition {
    pub(super) fn parse(this: &Use<'_>) -> Result<Option<Self>> {
        let is_match = this.form.name == "defmatche";
        let is_defrel = is_match || this.form.name == "defrel";
        if !is_defrel && this.form.name != "define" {
            return Ok(None);
        }
        let (target, body) = this.args.split_first().ok_or_else(|| this.malformed())?;
        let (name, params) = match target.form() {
            Form::Name(name) if !is_defrel && body.len() == 1 => (name, None),
            Form::List(items, tail) if !items.is_empty() => {
                let params = Syntax::list(items[1..].to_vec(), tail.clone(), target.span().clone());
                (items[0].expect_name()?, Some(params))
            }
            _ => return Err(this.malformed()),
        };
        Ok(Some(Self {
            name: name.clone(),
            whole: this.whole.clone(),
            params,
            body: body.to_vec(),
            is_defrel,
            is_match,
        }))
    }

    pub(super) fn value(&self, expander: &mut Expander<'_>, scope: &Scope) -> Result<Expr> {
        let name = self.name.symbol();
        let Some(params) = &self.params else {
            return expander.named_value(name, &self.body[0], scope);
        };
        let header = Header { name: Some(name), is_defrel: self.is_defrel, ..Header::new(params)? };
        let lambda = expander.procedure(header, scope, |expander, scope| match &self.body[..] {
            clauses if self.is_match => Ok(Expr::new(
                expander.matching(params, clauses, Conditional::Conde, scope)?,
                self.whole.span(),
            )),
            goals @ ([] | [_, _, ..]) if self.is_defrel => {
                let fresh = Kind::Fresh(Vec::new(), expander.expand_all(goals, &scope.inner())?);
                Ok(Expr::new(fresh, self.whole.span()))
            }
            body => expander.body(&self.whole, body, scope),
        })?;
        Ok(Expr::new(Kind::Lambda(lambda), self.whole.span()))
    }
}

/// All of a procedure but its body.
pub(super) struct Header<'a> {
    pub(super) name: Option<Symbol>,
    params: Vec<&'a Syntax>,
    is_variadic: bool,
    is_defrel: bool,
    pub(super) is_tabled: bool,
    itself: Option<&'a Name>,
}

impl<'a> Header<'a> {
    pub(super) fn new(params: &'a Syntax) -> Result<Self> {
        let (required, rest) = match params.form() {
            Form::List(items, tail) => (&items[..], tail.as_ref()),
            Form::Name(_) => (&[][..], Some(params)),
            Form::Literal(_) => return Err(params.error("expected a list of parameters here")),
        };
        Ok(Self { is_variadic: rest.is_some(), ..Self::of(required.iter().chain(rest).collect()) })
    }

    fn of(params: Vec<&'a Syntax>) -> Self {
        Self {
            name: None,
            params,
            is_variadic: false,
            is_defrel: false,
            is_tabled: false,
            itself: None,
        }
    }
}

impl Expander<'_> {
    pub(super) fn procedure(
        &mut self,
        header: Header<'_>,
        scope: &Scope,
        body: impl FnOnce(&mut Self, &Scope) -> Result<Expr>,
    ) -> Result<Rc<Lambda>> {
        let Header { name, is_variadic, is_defrel, is_tabled, .. } = header;
        let is_hidden =
            |itself: &&Name| header.params.iter().any(|param| param.as_name() == Some(itself));
        let (mut inner, params) = scope.with_frame(header.params.iter().copied())?;
        let itself =
            header.itself.filter(|itself| !is_hidden(itself)).map(|itself| inner.bind(itself));
        let named_outside = mem::take(&mut self.named);
        let body = body(self, &inner)?;
        let mut free = mem::replace(&mut self.named, named_outside);
        free.retain(|local| local.level <= scope.level);
        free.sort_by_key(|local| (local.level, local.index));
        free.dedup_by_key(|local| (local.level, local.index));
        self.named.extend_from_slice(&free);
        let (gets_itself, compiled, active_calls) = (itself.is_some(), None.into(), 0.into());
        let lambda = Rc::new(Lambda {
            name,
            params,
            is_variadic,
            gets_itself,
            is_defrel,
            is_tabled,
            interpreted: Default::default(),
            free,
            body,
            compiled,
            active_calls,
        });
        if let Some(itself) = itself {
            itself.procedure.get_or_init(|| Rc::downgrade(&lambda));
        }
        Ok(lambda)
    }

    /// Expands a value that is being bound to `name`, which a `lambda` takes for its own.
    fn named_value(&mut self, name: Symbol, syntax: &Syntax, scope: &Scope) -> Result<Expr> {
        let syntax = &self.unfold(syntax, scope)?;
        match self.special_use(syntax, scope) {
            Some(this) if matches!(this.form.name, "lambda" | "λ") => {
                Ok(this.expr(deeper(|| self.lambda(&this, Some(name)))?))
            }
            Some(this) if this.form.name == "tabled" => {
                Ok(this.expr(deeper(|| self.tabled(&this, Some(name)))?))
            }
            Some(this) if this.form.name == "lambdae" => {
                Ok(this.expr(deeper(|| self.lambdae(&this, Some(name)))?))
            }
            _ => self.expand(syntax, scope),
        }
    }

    fn lambda(&mut self, this: &Use<'_>, name: Option<Symbol>) -> Result<Kind> {
        let (params, body) = this.args.split_first().ok_or_else(|| this.malformed())?;
        let header = Header { name, ..Header::new(params)? };
        let body = |expander: &mut Self, scope: &Scope| expander.body(this.whole, body, scope);
        self.procedure(header, this.scope, body).map(Kind::Lambda)
    }

    /// Definitions and expressions, in any order, as in `letrec*`.
    pub(super) fn body(&mut self, whole: &Syntax, forms: &[Syntax], scope: &Scope) -> Result<Expr> {
        let mut inner = scope.inner();
        let mut definitions = Vec::new();
        let mut expressions = Vec::new();
        let mut pending: Vec<_> = forms.iter().rev().cloned().collect();
        // What the macros that are defined here see, once there are any.
        let mut macro_scope: Option<Rc<RefCell<Scope>>> = None;
        while let Some(syntax) = pending.pop() {
            macro_scope.iter().for_each(|shared| drop(shared.replace(inner.clone())));
            let syntax = self.unfold(&syntax, &inner)?;
            match self.special_use(&syntax, &inner) {
                Some(this) if this.form.name == "define-syntax" => {
                    let (name, binding) =
                        self.macro_definition(&this, macro_scope.get_or_insert_default())?;
                    inner.insert(&name, binding);
                }
                Some(this) if this.form.name == "begin" => {
                    pending.extend(this.args.iter().rev().cloned())
                }
                this => match this.map(|this| Definition::parse(&this)).transpose()?.flatten() {
                    Some(definition) => {
                        definitions.push((
                            mem::take(&mut expressions),
                            inner.bind(&definition.name),
                            definition,
                        ));
                    }
                    None => expressions.push(syntax),
                },
            }
        }
        if expressions.is_empty() {
            return Err(whole.error("a body must end with an expression"));
        } else if definitions.is_empty() && macro_scope.is_none() {
            return self.sequence(whole, &expressions, scope);
        }
        let mut bindings = Vec::new();
        for (before, local, definition) in definitions {
            let before = self.expand_all(&before, &inner)?;
            let value = definition.value(self, &inner)?;
            let value = if before.is_empty() {
                value
            } else {
                Expr::new(Kind::Sequence(before, value), whole.span())
            };
            bindings.push(bound(local, value));
        }
        Ok(Expr::new(
            Kind::Letrec(bindings, self.sequence(whole, &expressions, &inner)?),
            whole.span(),
        ))
    }

    pub(super) fn sequence(
        &mut self,
        whole: &Syntax,
        forms: &[Syntax],
        scope: &Scope,
    ) -> Result<Expr> {
        let mut effects = self.expand_all(forms, scope)?;
        Ok(match effects.pop() {
            None => Expr::new(Kind::Unspecified, whole.span()),
            Some(last) if effects.is_empty() => last,
            Some(last) => Expr::new(Kind::Sequence(effects, last), whole.span()),
        })
    }

    fn values(
        &mut self,
        locals: Vec<Rc<Local>>,
        pairs: &[[&Syntax; 2]],
        scope: &Scope,
    ) -> Result<Vec<(Rc<Local>, Expr)>> {
        let expand = |(local, [_, value]): (Rc<Local>, &[&Syntax; 2])| {
            let value = self.named_value(local.name, value, scope)?;
            Ok(bound(local, value))
        };
        locals.into_iter().zip(pairs).map(expand).collect()
    }
}

fn bound(local: Rc<Local>, value: Expr) -> (Rc<Local>, Expr) {
    if let Kind::Lambda(lambda) = value.kind() {
        local.procedure.get_or_init(|| Rc::downgrade(lambda));
    }
    (local, value)
}

/// The `[name value]` pairs that `args` start with, and the body.
pub(super) fn pairs_and_body<'s>(
    this: &Use<'_>,
    args: &'s [Syntax],
) -> Result<(Vec<[&'s Syntax; 2]>, &'s [Syntax])> {
    let (pairs, body) = args.split_first().ok_or_else(|| this.malformed())?;
    let pairs = pairs.expect_list("a list of bindings")?.iter().map(|pair| match pair.as_list() {
        Some([name, value]) => Ok([name, value]),
        _ => Err(pair.error("expected [name value] here")),
    });
    Ok((pairs.collect::<Result<_>>()?, body))
}

pub(super) fn misplaced(_: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    Err(this
        .whole
        .error("a definition belongs at the top level, or in the body of a procedure or a `let`"))
}

fn lambda(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    expander.lambda(this, None)
}

fn r#let(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let itself = this.args.first().and_then(Syntax::as_name);
    let (pairs, body) = pairs_and_body(this, &this.args[usize::from(itself.is_some())..])?;
    let names = pairs.iter().map(|[name, _]| *name);
    if itself.is_none() {
        let (inner, locals) = this.scope.with_frame(names)?;
        let bindings = expander.values(locals, &pairs, this.scope)?;
        return Ok(Kind::Let(bindings, expander.body(this.whole, body, &inner)?));
    }
    let header = Header { name: itself.map(Name::symbol), itself, ..Header::of(names.collect()) };
    let lambda =
        expander.procedure(header, this.scope, |e, scope| e.body(this.whole, body, scope))?;
    let args = pairs.iter().map(|[_, value]| expander.expand(value, this.scope));
    Ok(Kind::Call(this.expr(Kind::Lambda(lambda)), args.collect::<Result<_>>()?))
}

fn let_star(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let (pairs, body) = pairs_and_body(this, this.args)?;
    let mut scope = this.scope.clone();
    let mut frames = Vec::new();
    for pair in pairs {
        let (inner, locals) = scope.with_frame([pair[0]])?;
        frames.push(expander.values(locals, &[pair], &scope)?);
        scope = inner;
    }
    let body = expander.body(this.whole, body, &scope.inner())?;
    let innermost = Kind::Let(Vec::new(), body);
    Ok(frames.into_iter().rfold(innermost, |inner, frame| Kind::Let(frame, this.expr(inner))))
}

fn letrec(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let (pairs, body) = pairs_and_body(this, this.args)?;
    let (inner, locals) = this.scope.with_frame(pairs.iter().map(|[name, _]| *name))?;
    Ok(Kind::Letrec(
        expander.values(locals, &pairs, &inner)?,
        expander.body(this.whole, body, &inner)?,
    ))
}

fn set(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let [name, value] = this.args else { return Err(this.malformed()) };
    let value = expander.expand(value, this.scope)?;
    Ok(match expander.variable(name, this.scope)? {
        Kind::Global(global) => {
            global.is_assigned.set(true);
            expander.globals.changed(&global);
            Kind::SetGlobal(global, value)
        }
        Kind::Local(local) => {
            local.is_assigned.set(true);
            Kind::SetLocal(local, value)
        }
        _ => return Err(this.malformed()),
    })
}
