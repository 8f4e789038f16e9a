//! `syntax-rules`: patterns, and the templates that they fill.
//!
//! Hygiene comes from renaming. Each use of a macro gives every name in its template a new alias,
//! which only that use can bind. An alias that nothing binds means what its name meant where the
//! macro was defined.

use std::{cell::RefCell, rc::Rc};

use hashbrown::HashMap;

use kanren_core::deeper;

use super::{Expander, Scope};
use crate::{
    error::Result,
    source::Span,
    syntax::{Form, Name, Syntax},
};

pub(super) struct Macro {
    ellipsis: Option<Name>,
    literals: Vec<Name>,
    /// Patterns, without their keywords, and templates.
    rules: Vec<(Syntax, Syntax)>,
    /// Shared with the body that defines it, whose later definitions it sees.
    scope: Rc<RefCell<Scope>>,
}

/// What a pattern variable matched, with one layer of `Many` for each ellipsis after it.
#[derive(Clone)]
enum Match {
    One(Syntax),
    /// How many layers there are, and the matches in the outermost.
    Many(usize, Rc<[Match]>),
}

type Matches = HashMap<Name, Match>;

impl Macro {
    /// From what follows `syntax-rules` in `whole`.
    pub(super) fn new(whole: &Syntax, args: &[Syntax], scope: &Rc<RefCell<Scope>>) -> Result<Self> {
        let ellipsis = args.first().and_then(Syntax::as_name).cloned();
        let Some((literals, rules)) = args[usize::from(ellipsis.is_some())..].split_first() else {
            return Err(whole.error("expected (syntax-rules (literal ...) [pattern template] ...)"));
        };
        let literals = literals.expect_list("a list of literals")?.iter();
        let literals = literals.map(|name| name.expect_name().cloned()).collect::<Result<_>>()?;
        let mut this = Self { ellipsis, literals, rules: Vec::new(), scope: scope.clone() };
        for rule in rules {
            let Some([pattern, template]) = rule.as_list() else {
                return Err(rule.error("expected [pattern template] here"));
            };
            let pattern = pattern
                .rest()
                .ok_or_else(|| pattern.error("expected (keyword pattern ...) here"))?;
            let mut variables = Vec::new();
            this.variables(&pattern, 0, &mut variables)?;
            let mut seen = hashbrown::HashSet::new();
            if let Some((name, _)) = variables.iter().find(|(name, _)| !seen.insert(name)) {
                return Err(pattern.error(format!("`{}` is in this pattern twice", name.symbol())));
            }
            this.rules.push((pattern, template.clone()));
        }
        Ok(this)
    }

    /// The code that one use stands for.
    pub(super) fn apply(
        &self,
        expander: &Expander<'_>,
        whole: &Syntax,
        scope: &Scope,
    ) -> Result<Syntax> {
        let input = whole.rest().ok_or_else(|| whole.error("a macro is not a value"))?;
        for (pattern, template) in &self.rules {
            let mut matches = Matches::new();
            if (Matcher { of: self, expander, scope }).matches(pattern, &input, &mut matches)? {
                let (aliases, span) = (HashMap::new(), whole.span());
                let mut filler = Filler { of: self, expander, aliases, span, is_escaped: false };
                return filler.fill(template, &matches);
            }
        }
        Err(whole.error("this use matches no pattern of the macro"))
    }

    fn is_ellipsis(&self, syntax: &Syntax) -> bool {
        syntax.as_name().is_some_and(|name| {
            !self.literals.contains(name)
                && self.ellipsis.as_ref().map_or_else(|| syntax.is("..."), |own| own == name)
        })
    }

    /// Lists the variables of a pattern with how many ellipses follow each, and checks those.
    fn variables(
        &self,
        pattern: &Syntax,
        depth: usize,
        found: &mut Vec<(Name, usize)>,
    ) -> Result<()> {
        match pattern.form() {
            _ if self.is_ellipsis(pattern) => {
                return Err(pattern.error("a list may have one ellipsis, after a pattern"));
            }
            Form::Name(name) if !self.literals.contains(name) && !pattern.is("_") => {
                found.push((name.clone(), depth));
            }
            Form::List(items, tail) => {
                let dots =
                    items.iter().position(|item| self.is_ellipsis(item)).filter(|&at| at > 0);
                for (at, part) in
                    items.iter().chain(tail).enumerate().filter(|(at, _)| Some(*at) != dots)
                {
                    deeper(|| {
                        self.variables(part, depth + usize::from(Some(at + 1) == dots), found)
                    })?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}

struct Matcher<'a> {
    of: &'a Macro,
    expander: &'a Expander<'a>,
    /// That of the use.
    scope: &'a Scope,
}

impl Matcher<'_> {
    fn matches(&self, pattern: &Syntax, input: &Syntax, matches: &mut Matches) -> Result<bool> {
        self.expander.spend(1, input)?;
        Ok(match (pattern.form(), input.form()) {
            (Form::Name(literal), _) if self.of.literals.contains(literal) => {
                let globals = self.expander.globals;
                let meaning = self.of.scope.borrow().lookup(literal, globals);
                input.as_name().is_some_and(|name| self.scope.lookup(name, globals).is(&meaning))
            }
            (Form::Name(name), _) => {
                if !pattern.is("_") {
                    matches.insert(name.clone(), Match::One(input.clone()));
                }
                true
            }
            (Form::Literal(a), Form::Literal(b)) => a == b,
            (Form::Literal(_), _) => false,
            (Form::List(patterns, tail), _) => {
                deeper(|| self.list(patterns, tail.as_ref(), input, matches))?
            }
        })
    }

    fn list(
        &self,
        patterns: &[Syntax],
        tail: Option<&Syntax>,
        input: &Syntax,
        matches: &mut Matches,
    ) -> Result<bool> {
        let (items, end) = match input.form() {
            Form::List(items, end) => (&items[..], end.as_ref()),
            _ => (&[][..], Some(input)),
        };
        let (before, repeated, after) = match patterns.iter().position(|p| self.of.is_ellipsis(p)) {
            Some(dots) => (&patterns[..dots - 1], Some(&patterns[dots - 1]), &patterns[dots + 1..]),
            None => (patterns, None, &[][..]),
        };
        let Some(spare) = items.len().checked_sub(before.len() + after.len()) else {
            return Ok(false);
        };
        let (middle, later) = items[before.len()..].split_at(repeated.map_or(0, |_| spare));
        let rest = &later[after.len()..];
        if tail.is_none() && (end.is_some() || !rest.is_empty()) {
            return Ok(false);
        }
        for (pattern, item) in before.iter().zip(items).chain(after.iter().zip(later)) {
            if !self.matches(pattern, item, matches)? {
                return Ok(false);
            }
        }
        if let Some(pattern) = repeated
            && !self.each(pattern, middle, matches)?
        {
            return Ok(false);
        }
        let Some(tail) = tail else { return Ok(true) };
        self.expander.spend(rest.len(), input)?;
        self.matches(
            tail,
            &Syntax::list(rest.to_vec(), end.cloned(), input.span().clone()),
            matches,
        )
    }

    fn each(&self, pattern: &Syntax, items: &[Syntax], matches: &mut Matches) -> Result<bool> {
        let mut names = Vec::new();
        self.of.variables(pattern, 1, &mut names)?;
        let mut columns = vec![Vec::new(); names.len()];
        let mut one = Matches::new();
        for item in items {
            if !self.matches(pattern, item, &mut one)? {
                return Ok(false);
            }
            columns
                .iter_mut()
                .zip(&names)
                .for_each(|(column, (name, _))| column.extend(one.remove(name)));
        }
        for ((name, depth), column) in names.into_iter().zip(columns) {
            matches.insert(name, Match::Many(depth, column.into()));
        }
        Ok(true)
    }
}

struct Filler<'a> {
    of: &'a Macro,
    expander: &'a Expander<'a>,
    aliases: HashMap<Name, Name>,
    /// That of the use. New code is placed there, since many uses share one template.
    span: &'a Span,
    /// Inside `(... template)`, where an ellipsis is an ordinary name.
    is_escaped: bool,
}

impl Filler<'_> {
    fn fill(&mut self, template: &Syntax, matches: &Matches) -> Result<Syntax> {
        self.expander.spend(1, template).map_err(|error| error.moved_to(self.span))?;
        let (items, tail) = match template.form() {
            Form::Literal(_) => return Ok(template.clone()),
            Form::Name(name) => return self.name(name, template, matches),
            Form::List(items, tail) => (items, tail),
        };
        if let [dots, inner] = &items[..]
            && self.is_ellipsis(dots)
        {
            self.is_escaped = true;
            let filled = self.fill(inner, matches);
            self.is_escaped = false;
            return filled;
        }
        let mut filled = Vec::new();
        let mut items = &items[..];
        while let Some((item, later)) = items.split_first() {
            let dots = later.iter().take_while(|item| self.is_ellipsis(item)).count();
            self.repeat(item, dots, matches, &mut filled)?;
            items = &later[dots..];
        }
        let tail = tail.as_ref().map(|tail| self.fill(tail, matches)).transpose()?;
        Ok(Syntax::list(filled, tail, self.span.clone()))
    }

    fn is_ellipsis(&self, syntax: &Syntax) -> bool {
        !self.is_escaped && self.of.is_ellipsis(syntax)
    }

    fn name(&mut self, name: &Name, template: &Syntax, matches: &Matches) -> Result<Syntax> {
        match matches.get(name) {
            Some(Match::One(syntax)) => Ok(syntax.clone()),
            Some(Match::Many(..)) => {
                Err(template.error(format!("`{}` needs an ellipsis after it", name.symbol())))
            }
            None => {
                let alias = self
                    .aliases
                    .entry(name.clone())
                    .or_insert_with(|| name.alias(self.of.scope.clone()));
                Ok(Syntax::new(Form::Name(alias.clone()), template.span().clone()))
            }
        }
    }

    /// Fills a template that has `dots` ellipses after it.
    fn repeat(
        &mut self,
        template: &Syntax,
        dots: usize,
        matches: &Matches,
        filled: &mut Vec<Syntax>,
    ) -> Result<()> {
        if dots == 0 {
            filled.push(deeper(|| self.fill(template, matches))?);
            return Ok(());
        }
        let mut columns = Vec::new();
        self.columns(template, dots - 1, matches, &mut columns);
        let Some((_, first)) = columns.first() else {
            return Err(
                template.error("no pattern variable in this has the ellipsis that follows it")
            );
        };
        if columns.iter().any(|(_, column)| column.len() != first.len()) {
            let error = template.error("the lists that one ellipsis repeats over differ in length");
            return Err(error.moved_to(self.span));
        }
        let mut row = matches.clone();
        for index in 0..first.len() {
            row.extend(columns.iter().map(|(name, column)| (name.clone(), column[index].clone())));
            deeper(|| self.repeat(template, dots - 1, &row, filled))?;
        }
        Ok(())
    }

    /// The variables in `template` that have more layers than the ellipses inside it use up.
    fn columns(
        &self,
        template: &Syntax,
        used: usize,
        matches: &Matches,
        found: &mut Vec<(Name, Rc<[Match]>)>,
    ) {
        match template.form() {
            Form::Name(name) => {
                if let Some(Match::Many(depth, column)) = matches.get(name)
                    && *depth > used
                {
                    found.push((name.clone(), column.clone()));
                }
            }
            Form::List(items, tail) => {
                for (at, item) in items.iter().chain(tail).enumerate() {
                    let later = items.iter().skip(at + 1);
                    let dots = later.take_while(|item| self.is_ellipsis(item)).count();
                    deeper(|| self.columns(item, used + dots, matches, found));
                }
            }
            Form::Literal(_) => {}
        }
    }
}
