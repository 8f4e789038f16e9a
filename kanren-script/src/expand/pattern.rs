//! Pattern matching by unification: `matche` and its relatives, and `matcho`.

use std::rc::Rc;

use kanren_core::{SignatureKind, Symbol, Term, deeper};

use super::{
    Expander, Scope, SpecialForm, Use,
    binding::{Header, pairs_and_body},
    form,
};
use crate::{
    error::Result,
    program::{Conditional, Element, Expr, Kind, Local},
    syntax::{Form, Name, Syntax},
};

pub(super) const FORMS: &[SpecialForm] = &[
    form("matche", "(term ...) [(pattern ...) goal ...] ...", |expander, this| {
        r#match(expander, this, Conditional::Conde)
    }),
    form("matcha", "(term ...) [(pattern ...) goal ...] ...", |expander, this| {
        r#match(expander, this, Conditional::Conda)
    }),
    form("matchu", "(term ...) [(pattern ...) goal ...] ...", |expander, this| {
        r#match(expander, this, Conditional::Condu)
    }),
    form("lambdae", "(parameter ...) [(pattern ...) goal ...] ...", |expander, this| {
        expander.lambdae(this, None)
    }),
    form("matcho", "([term pattern] ...) goal ...", matcho),
];

/// The variables that the patterns of one clause introduce.
struct Pattern<'a> {
    expander: &'a Expander<'a>,
    scope: Scope,
    vars: Vec<(Name, Rc<Local>)>,
    /// The goals that make its noms.
    noms: Vec<Expr>,
}

impl<'a> Pattern<'a> {
    fn new(expander: &'a Expander<'a>, outside: &Scope) -> Self {
        Self { expander, scope: outside.inner(), vars: Vec::new(), noms: Vec::new() }
    }

    /// The variable that a name stands for throughout the clause.
    fn variable(&mut self, syntax: &Syntax, is_nom: bool) -> Result<Kind> {
        let name = syntax.expect_name()?;
        let is_wildcard = ["_", "__", "??"].iter().any(|wildcard| syntax.is(wildcard));
        if let Some((_, local)) = self.vars.iter().find(|(known, _)| known == name && !is_wildcard)
        {
            return Ok(Kind::Local(local.clone()));
        }
        let local =
            if is_wildcard { self.scope.hidden(name.symbol()) } else { self.scope.bind(name) };
        self.vars.push((name.clone(), local.clone()));
        let nom = || {
            Expr::new(
                Kind::Unique(Expr::new(Kind::Local(local.clone()), syntax.span())),
                syntax.span(),
            )
        };
        self.noms.extend(is_nom.then(nom));
        Ok(Kind::Local(local))
    }

    /// As under a backquote: `,x` is a variable, `,@a` a nom, and `__` matches anything.
    fn quoted(&mut self, pattern: &Syntax) -> Result<Expr> {
        let kind = match pattern.form() {
            Form::Name(_) if pattern.is("__") => self.variable(pattern, false)?,
            Form::List(items, None)
                if let [mark, name] = &items[..]
                    && (mark.is("unquote") || mark.is("unquote-splicing")) =>
            {
                self.variable(name, mark.is("unquote-splicing"))?
            }
            Form::List(items, None) if let Some((tag, args)) = self.as_binder(items) => {
                Kind::Extension(
                    tag,
                    args.iter().map(|arg| deeper(|| self.quoted(arg))).collect::<Result<_>>()?,
                )
            }
            // The reader has flattened `(a . ,b)` to `(a unquote b)`.
            Form::List(items, None)
                if let [front @ .., mark, _] = &items[..]
                    && mark.is("unquote") =>
            {
                let tail = Syntax::list(items[front.len()..].to_vec(), None, mark.span().clone());
                self.list(front, Some(&tail), pattern, Self::quoted)?
            }
            Form::List(items, tail) => self.list(items, tail.as_ref(), pattern, Self::quoted)?,
            _ => Kind::Constant(pattern.to_term()),
        };
        Ok(Expr::new(kind, pattern.span()))
    }

    /// A list such as `(tie ,@a ,body)`: the tag of an extension term, and then a nom or a variable.
    fn as_binder<'s>(&self, items: &'s [Syntax]) -> Option<(Symbol, &'s [Syntax])> {
        let (tag, args) = items.split_first()?;
        let tag = tag.as_name()?.symbol();
        let is_served = |signature: kanren_core::Signature| {
            signature.name == tag
                && signature.kind == SignatureKind::Extension
                && signature.arity.check(tag, args.len()).is_ok()
        };
        let mark = args.first()?.as_list()?.first()?;
        let is_binder =
            mark.is("unquote-splicing") || (mark.is("unquote") && tag.as_str() == "tie");
        (is_binder && self.expander.solver.signatures().any(is_served)).then_some((tag, args))
    }

    /// Every name is a variable, and symbols are quoted.
    fn bare(&mut self, pattern: &Syntax) -> Result<Expr> {
        const MARKS: [&str; 5] = ["quote", "quasiquote", "unquote", "unquote-splicing", "..."];
        let kind = match pattern.form() {
            Form::Name(_) if let Some(mark) = MARKS.iter().find(|mark| pattern.is(mark)) => {
                let error =
                    pattern.error(format!("`{mark}` has no meaning here in a pattern of matcho"));
                return Err(
                    error.with_help("a name is a variable, and a constant is quoted: (x 'y . z)")
                );
            }
            Form::Name(_) => self.variable(pattern, false)?,
            Form::List(items, None)
                if let [mark, datum] = &items[..]
                    && mark.is("quote") =>
            {
                Kind::Constant(datum.to_term())
            }
            // The reader has flattened `(a . 'b)` to `(a quote b)`.
            Form::List(items, None)
                if let [front @ .., mark, _] = &items[..]
                    && mark.is("quote") =>
            {
                let tail = Syntax::list(items[front.len()..].to_vec(), None, mark.span().clone());
                self.list(front, Some(&tail), pattern, Self::bare)?
            }
            Form::List(items, tail) => self.list(items, tail.as_ref(), pattern, Self::bare)?,
            Form::Literal(term) => Kind::Constant(term.clone()),
        };
        Ok(Expr::new(kind, pattern.span()))
    }

    fn list(
        &mut self,
        items: &[Syntax],
        tail: Option<&Syntax>,
        whole: &Syntax,
        part: fn(&mut Self, &Syntax) -> Result<Expr>,
    ) -> Result<Kind> {
        let items = items
            .iter()
            .map(|item| deeper(|| part(self, item)).map(Element::One))
            .collect::<Result<_>>()?;
        let nil = || Ok(Expr::new(Kind::Constant(Term::NIL), whole.span()));
        Ok(Kind::List(items, tail.map_or_else(nil, |tail| part(self, tail))?))
    }

    /// The scope of the clause's goals, its variables, and the goal that it matches.
    fn finish(
        self,
        subjects: Vec<Expr>,
        patterns: Vec<Expr>,
        whole: &Syntax,
    ) -> (Scope, Vec<Rc<Local>>, Expr) {
        let unify = |(subject, pattern)| Expr::new(Kind::Unify(subject, pattern), whole.span());
        let goals =
            self.noms.into_iter().chain(subjects.into_iter().zip(patterns).map(unify)).collect();
        (
            self.scope,
            self.vars.into_iter().map(|(_, local)| local).collect(),
            Expr::new(Kind::Conj(goals), whole.span()),
        )
    }
}

fn r#match(expander: &mut Expander<'_>, this: &Use<'_>, conditional: Conditional) -> Result<Kind> {
    let (subjects, clauses) = this.args.split_first().ok_or_else(|| this.malformed())?;
    expander.matching(subjects, clauses, conditional, this.scope)
}

impl Expander<'_> {
    /// `subjects` is a list of terms, or one name or quotation, for which each clause has a single pattern.
    pub(super) fn matching(
        &mut self,
        subjects: &Syntax,
        clauses: &[Syntax],
        conditional: Conditional,
        outside: &Scope,
    ) -> Result<Kind> {
        let is_quoted = |items: &&[Syntax]| matches!(items, [mark, _] if mark.is("quote") || mark.is("quasiquote"));
        let several = subjects.as_list().filter(|items| !is_quoted(items));
        let (is_single, subjects) =
            (several.is_none(), several.unwrap_or(std::slice::from_ref(subjects)));
        // `conda` must see the match as its test, so all clauses share one frame around it.
        let mut shared = outside.inner();
        let (mut all_vars, mut expanded) = (Vec::new(), Vec::new());
        for clause in clauses {
            let (patterns, goals) = clause
                .expect_list("a clause")?
                .split_first()
                .ok_or_else(|| clause.error("a clause starts with a pattern"))?;
            let patterns = if is_single {
                std::slice::from_ref(patterns)
            } else {
                patterns.expect_list("a pattern for each term")?
            };
            if patterns.len() != subjects.len() {
                return Err(clause.error(format!(
                    "this clause has {} patterns for {} terms",
                    patterns.len(),
                    subjects.len()
                )));
            }
            let subjects = self.expand_all(subjects, &outside.inner())?;
            let mut pattern = Pattern::new(self, outside);
            if conditional != Conditional::Conde {
                pattern.scope.continue_frame(&shared);
            }
            let patterns =
                patterns.iter().map(|each| pattern.quoted(each)).collect::<Result<_>>()?;
            let (scope, vars, test) = pattern.finish(subjects, patterns, clause);
            let goals = [vec![test], self.expand_all(goals, &scope)?].concat();
            if conditional == Conditional::Conde {
                expanded.push(vec![Expr::new(Kind::Fresh(vars, goals), clause.span())]);
            } else {
                shared.continue_frame(&scope);
                all_vars.extend(vars);
                expanded.push(goals);
            }
        }
        let span = clauses.first().map(Syntax::span).filter(|_| conditional != Conditional::Conde);
        let clauses = Kind::Clauses(conditional, expanded);
        Ok(match span {
            Some(span) => Kind::Exist(all_vars, Expr::new(clauses, span)),
            None => clauses,
        })
    }

    pub(super) fn lambdae(&mut self, this: &Use<'_>, name: Option<Symbol>) -> Result<Kind> {
        let (params, clauses) = this.args.split_first().ok_or_else(|| this.malformed())?;
        params.expect_list("a list of parameters")?;
        let mut header = Header::new(params)?;
        header.name = name;
        let body = |expander: &mut Self, scope: &Scope| {
            Ok(this.expr(expander.matching(params, clauses, Conditional::Conde, scope)?))
        };
        self.procedure(header, this.scope, body).map(Kind::Lambda)
    }
}

fn matcho(expander: &mut Expander<'_>, this: &Use<'_>) -> Result<Kind> {
    let (pairs, goals) = pairs_and_body(this, this.args)?;
    let subjects = pairs
        .iter()
        .map(|[term, _]| expander.expand(term, &this.scope.inner()))
        .collect::<Result<_>>()?;
    let mut pattern = Pattern::new(expander, this.scope);
    let patterns = pairs.iter().map(|[_, each]| pattern.bare(each)).collect::<Result<_>>()?;
    let (scope, vars, test) = pattern.finish(subjects, patterns, this.whole);
    Ok(Kind::Fresh(vars, [vec![test], expander.expand_all(goals, &scope)?].concat()))
}
