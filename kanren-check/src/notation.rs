//! Queries in script notation.

use std::cell::RefCell;

use kanren_core::{Term, Var, View};

use crate::program::{Formula, Query};

const NAMES: [&str; 6] = ["x", "y", "z", "u", "v", "w"];

pub(crate) fn script(query: &Query) -> String {
    let mut hidden: Vec<_> =
        query.vars.iter().filter(|var| !query.visible.contains(var)).copied().collect();
    hidden.sort();
    let notation = Notation([query.visible.clone(), hidden].concat().into());
    let goals = query
        .goals
        .iter()
        .map(|goal| format!("\n    {}", notation.formula(goal)))
        .collect::<String>();
    if !query.is_plain() {
        let (vars, result) = (notation.names(&query.vars), notation.expression(&query.term()));
        let body = format!("(fresh ({vars}){goals}\n    (== q {result}))");
        return match &query.atoms[..] {
            [] => format!("(run* (q) {body})"),
            atoms => format!("(run* (q) (fresh-nom {} {body}))", Term::from(atoms)),
        };
    }
    match (notation.names(&query.visible), &query.vars[query.visible.len()..]) {
        (visible, []) => format!("(run* ({visible}){goals})"),
        (visible, hidden) => {
            format!("(run* ({visible}) (fresh ({}){goals}))", notation.names(hidden))
        }
    }
}

/// The variables, in the order in which they got their names.
struct Notation(RefCell<Vec<Var>>);

fn spaced(items: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(items).join(" ")
}

impl Notation {
    fn name(&self, var: Var) -> String {
        let mut named = self.0.borrow_mut();
        let position = named.iter().position(|&known| known == var).unwrap_or_else(|| {
            named.push(var);
            named.len() - 1
        });
        NAMES.get(position).map_or_else(|| format!("x{position}"), |&name| name.to_owned())
    }

    fn names(&self, vars: &[Var]) -> String {
        spaced(vars.iter().map(|&var| self.name(var)))
    }

    fn formulas(&self, formulas: &[Formula]) -> String {
        spaced(formulas.iter().map(|formula| self.formula(formula)))
    }

    fn formula(&self, formula: &Formula) -> String {
        match formula {
            Formula::Eq(left, right) => self.call("==", [left, right]),
            Formula::Post(name, args) => self.call(name.as_str(), args),
            Formula::Conde(clauses) => self.clauses("conde", clauses),
            Formula::Conda(clauses) => self.clauses("conda", clauses),
            Formula::Local(local) => self.formula(&local.written()),
            Formula::Optimize(name, cost, goals) => {
                format!("({name} {} {})", self.expression(cost), self.formulas(goals))
            }
            Formula::Apply(operator, goals) => {
                format!("({} {})", operator.name, self.formulas(goals))
            }
            Formula::Match { pair, halves, goals } => {
                self.formula(&Formula::matching(pair, *halves, goals))
            }
            Formula::Fresh(vars, goals) => {
                format!("(fresh ({}) {})", self.names(vars), self.formulas(goals))
            }
        }
    }

    fn clauses(&self, name: &str, clauses: &[Vec<Formula>]) -> String {
        let clauses = clauses.iter().map(|goals| format!("[{}]", self.formulas(goals)));
        format!("({name} {})", spaced(clauses))
    }

    fn call<'a>(&self, name: &str, args: impl IntoIterator<Item = &'a Term>) -> String {
        format!(
            "({})",
            spaced(
                [name.to_owned()]
                    .into_iter()
                    .chain(args.into_iter().map(|arg| self.expression(arg)))
            )
        )
    }

    fn expression(&self, term: &Term) -> String {
        match term.view() {
            View::Var(var) => self.name(var),
            View::Extension(tag, args) => self.call(tag.as_str(), args.elements()),
            View::Pair(..) if term.subterms().any(needs_unquote) => {
                format!("`{}", self.template(term))
            }
            View::Pair(..) | View::Nil | View::Symbol(_) => format!("'{term}"),
            _ => term.to_string(),
        }
    }

    fn template(&self, term: &Term) -> String {
        if needs_unquote(term) {
            return format!(",{}", self.expression(term));
        } else if term.as_pair().is_none() {
            return term.to_string();
        }
        let mut elements = term.elements();
        let items = spaced(elements.by_ref().map(|item| self.template(item)));
        match elements.rest() {
            rest if rest.is_nil() => format!("({items})"),
            rest => format!("({items} . {})", self.template(rest)),
        }
    }
}

fn needs_unquote(term: &Term) -> bool {
    matches!(term.view(), View::Var(_) | View::Unique(_) | View::Extension(..))
}
