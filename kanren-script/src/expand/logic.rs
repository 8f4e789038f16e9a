//! miniKanren's forms.

use kanren_core::Symbol;

use super::{Expander, Scope, SpecialForm, Use, binding::Header, form};
use crate::{
    error::Result,
    program::{Conditional, Kind, Run, Test},
    syntax::Syntax,
};

pub(super) const FORMS: &[SpecialForm] = &[
    form("fresh", "(variable ...) goal ...", fresh),
    form("exist", "(variable ...) goal ...", fresh),
    form("conde", "[goal ...] ...", |expander, this| clauses(expander, this, Conditional::Conde)),
    form("condi", "[goal ...] ...", |expander, this| clauses(expander, this, Conditional::Conde)),
    form("conda", "[goal ...] ...", |expander, this| clauses(expander, this, Conditional::Conda)),
    form("condu", "[goal ...] ...", |expander, this| clauses(expander, this, Conditional::Condu)),
    form("fresh-nom", "(nom ...) goal ...", fresh),
    form("tabled", "(parameter ...) goal ...", |expander, this| expander.tabled(this, None)),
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
    let noms = vars.iter().filter(|_| this.form.name == "fresh-nom");
    let noms = noms.map(|nom| this.expr(Kind::Unique(this.expr(Kind::Local(nom.clone())))));
    let goals = noms.chain(expander.expand_all(goals, &inner)?).collect();
    Ok(Kind::Fresh(vars, goals))
}

impl Expander<'_> {
    pub(super) fn tabled(&mut self, this: &Use<'_>, name: Option<Symbol>) -> Result<Kind> {
        let (_, goals) = names_and_goals(this)?;
        let mut header = Header::new(&this.args[0])?;
        (header.name, header.is_tabled) = (name, true);
        let body = |expander: &mut Self, scope: &Scope| {
            Ok(this.expr(Kind::Fresh(Vec::new(), expander.expand_all(goals, &scope.inner())?)))
        };
        self.procedure(header, this.scope, body).map(Kind::Lambda)
    }
}

fn clauses(expander: &mut Expander<'_>, this: &Use<'_>, conditional: Conditional) -> Result<Kind> {
    let clauses = this.args.iter().map(|clause| {
        let goals = clause.expect_list("a clause of goals")?;
        match goals.split_first() {
            // The Reasoned Schemer's `else` is a test that always succeeds.
            Some((first, goals)) if first.is("else") => {
                let succeed = this.expr(Kind::Conj(Vec::new()));
                Ok([vec![succeed], expander.expand_all(goals, this.scope)?].concat())
            }
            _ => expander.expand_all(goals, this.scope),
        }
    });
    Ok(Kind::Clauses(conditional, clauses.collect::<Result<_>>()?))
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
