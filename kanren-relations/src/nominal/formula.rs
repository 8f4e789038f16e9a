//! From ordinary formulas to the prover's normal form.

use kanren_core::{Error, Term, cons, list, sym, term};
use kanren_nominal::tie;

pub(super) const MAX_DEPTH: usize = 1_000;

/// The negation of a closed formula, Skolemised and in negation normal form. To
/// [refute](super::proveo) that is to prove the formula.
///
/// A formula is `(not f)`, `(and f ...)`, `(or f ...)`, `(implies f f)`, `(iff f f)`,
/// `(forall x f)`, `(exists x f)`, a proposition `p`, or a predicate `(p t ...)`. A term is a
/// variable, a constant or a function `(g t ...)`.
///
/// ```
/// use kanren_core::{Solver, term};
/// use kanren_nominal::Nominal;
/// use kanren_relations::nominal::{negated_normal_form, proveo};
///
/// let drinker = negated_normal_form(&term!((exists y (forall x (implies (drinks y) (drinks x))))))?;
/// let proof = Solver::new(Nominal)?.run(|proof| proveo(&drinker, proof)).next().unwrap()?;
/// assert_eq!(proof.to_string(), "(univ conj savefml savefml univ conj close)");
/// # Ok::<(), kanren_core::Error>(())
/// ```
///
/// # Errors
/// If it is no such formula, or is nested more than 1,000 deep.
pub fn negated_normal_form(formula: &Term) -> Result<Term, Error> {
    Ok(Translator::default().formula(formula, false, MAX_DEPTH)?.0)
}

#[derive(Default)]
struct Translator {
    /// What each variable in scope stands for.
    scope: Vec<(Term, Term)>,
    noms: u32,
    /// The existential formulas met so far. Equal ones share a Skolem function.
    skolems: Vec<Term>,
}

/// A formula in normal form, and the number of branches that its tableau has.
type Normal = (Term, u64);

fn malformed(what: &str, found: &Term) -> Error {
    Error::host(format!("{found} is not a {what}"))
}

/// The part that branches less goes first, which keeps tableaux small.
fn join(is_conjunction: bool, left: Normal, right: Normal) -> Normal {
    let branches = if is_conjunction {
        left.1.saturating_mul(right.1)
    } else {
        left.1.saturating_add(right.1)
    };
    let (first, second) = if left.1 > right.1 { (right.0, left.0) } else { (left.0, right.0) };
    (list([sym(if is_conjunction { "and" } else { "or" }), first, second]), branches)
}

impl Translator {
    /// The normal form of `formula` if `is_true`, and else of its negation.
    fn formula(&mut self, formula: &Term, is_true: bool, depth: usize) -> Result<Normal, Error> {
        let depth =
            depth.checked_sub(1).ok_or_else(|| Error::host("the formula is nested too deeply"))?;
        let items = formula.to_vec().unwrap_or_default();
        let head = items.first().and_then(Term::as_symbol).map_or("", |name| name.as_str());
        Ok(match (head, items.get(1..).unwrap_or_default()) {
            ("not", [inner]) => self.formula(inner, !is_true, depth)?,
            ("and" | "or", [front @ .., last]) => {
                let front = front
                    .iter()
                    .map(|part| self.formula(part, is_true, depth))
                    .collect::<Result<Vec<_>, _>>()?;
                front.into_iter().rfold(self.formula(last, is_true, depth)?, |rest, part| {
                    join((head == "and") == is_true, part, rest)
                })
            }
            ("implies", [p, q]) => {
                join(!is_true, self.formula(p, !is_true, depth)?, self.formula(q, is_true, depth)?)
            }
            ("iff", [p, q]) => {
                let first =
                    join(true, self.formula(p, true, depth)?, self.formula(q, is_true, depth)?);
                join(
                    false,
                    first,
                    join(true, self.formula(p, false, depth)?, self.formula(q, !is_true, depth)?),
                )
            }
            ("forall" | "exists", [var, body]) if var.as_symbol().is_some() => {
                let is_universal = (head == "forall") == is_true;
                let nom = Term::unique(self.noms);
                self.noms += 1;
                let value = if is_universal { term!((var, nom)) } else { self.skolem(formula) };
                self.scope.push((var.clone(), value));
                let (body, branches) = self.formula(body, is_true, depth)?;
                self.scope.pop();
                (if is_universal { list([sym("forall"), tie(nom, body)]) } else { body }, branches)
            }
            ("not" | "and" | "or" | "implies" | "iff" | "forall" | "exists", _) => {
                return Err(malformed("formula", formula));
            }
            _ if self.lookup(formula).is_some() => {
                return Err(malformed("formula but a variable", formula));
            }
            _ => (list([sym(if is_true { "pos" } else { "neg" }), self.term(formula, depth)?]), 1),
        })
    }

    fn lookup(&self, name: &Term) -> Option<&Term> {
        self.scope.iter().rfind(|(var, _)| var == name).map(|(_, value)| value)
    }

    /// A witness for a quantified formula, as a function of just the variables that it mentions.
    fn skolem(&mut self, formula: &Term) -> Term {
        let mut mentioned = Vec::new();
        for name in formula.subterms().filter(|part| self.lookup(part).is_some()) {
            if !mentioned.contains(name) {
                mentioned.push(name.clone());
            }
        }
        let key = cons(formula, &mentioned);
        let number =
            self.skolems.iter().position(|known| *known == key).unwrap_or(self.skolems.len());
        self.skolems.extend((number == self.skolems.len()).then_some(key));
        // A string, so that it is no symbol of the formula.
        cons(
            sym("app"),
            cons(
                format!("skolem{number}"),
                list(mentioned.iter().filter_map(|name| self.lookup(name))),
            ),
        )
    }

    fn term(&self, term: &Term, depth: usize) -> Result<Term, Error> {
        let depth =
            depth.checked_sub(1).ok_or_else(|| Error::host("the term is nested too deeply"))?;
        if let Some(value) = self.lookup(term) {
            return Ok(value.clone());
        }
        match term.to_vec().unwrap_or_else(|| vec![term.clone()]).split_first() {
            Some((name, args)) if name.as_symbol().is_some() => Ok(cons(
                sym("app"),
                cons(
                    name,
                    args.iter().map(|arg| self.term(arg, depth)).collect::<Result<Term, _>>()?,
                ),
            )),
            _ => Err(malformed("predicate or a term", term)),
        }
    }
}
