//! Formulas as terms, so that an answer can hold them and post them again.
//!
//! The notation is that of scripts. To be posted, a call or a primitive is `(%known n arg ...)`,
//! where `n` is its position in a table that lasts as long as the solver.

use kanren_core::{Error, Symbol, Term, cons, deeper, list, post, sym};

use crate::{
    CONSTRAINT, NOTO,
    formula::{Formula, Kind, Pending},
    instantiate::Instantiator,
    interpreter::{Interpreter, Known},
    library,
    lineage::Lineage,
    store::Cx,
};

pub(crate) const QUOTED: &str = "quoted-constraint";
const KNOWN: &str = "%known";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Print,
    Post,
}

pub(crate) fn unprintable() -> Error {
    Error::constraint(
        CONSTRAINT,
        "a recursive host procedure is still pending in an answer; write it as a relation",
    )
}

impl Interpreter {
    pub(crate) fn quote(&self, formula: &Formula, purpose: Purpose) -> Result<Term, Error> {
        let all = |items: Vec<Formula>| {
            items
                .iter()
                .map(|item| deeper(|| self.quote(item, purpose)))
                .collect::<Result<Vec<_>, _>>()
        };
        let known = |name: Symbol, known: Known, args: &[Term]| match purpose {
            Purpose::Post if !matches!(&known, Known::Relation(it) if library::is_served(it)) => {
                cons(sym(KNOWN), cons(self.remember(name, known), cons(name, args)))
            }
            _ => cons(name, args),
        };
        let positive = match formula.kind() {
            Kind::All(items) if !formula.is_positive => {
                let clauses = all(items.iter().cloned().map(Formula::negated).collect())?;
                return Ok(cons(sym("conde"), list(clauses.into_iter().map(|clause| [clause]))));
            }
            Kind::All(items) => cons(sym("conj"), all(items.iter().cloned().collect())?),
            Kind::Eq(left, right) => (sym("=="), left, right).into(),
            Kind::Post(name, args) => cons(name, args),
            Kind::Primitive(pending) => {
                let check = Known::Primitive(pending.check.clone(), pending.identity.clone());
                known(pending.name, check, &pending.args)
            }
            Kind::Test(test, args) => {
                let (name, args) = test.written(args);
                cons(name, args)
            }
            Kind::Call(call) | Kind::Unfolded(call, _) => {
                known(call.relation.name(), Known::Relation(call.relation.clone()), &call.args)
            }
            Kind::Exists(locals, body) => cons(sym("fresh"), cons(locals, all(body.conjuncts())?)),
            Kind::Deferred(..) => return Err(unprintable()),
        };
        Ok(if formula.is_positive { positive } else { (sym(NOTO), positive).into() })
    }

    pub(crate) fn unquote(&self, cx: &mut Cx<'_>, quoted: &Term) -> Result<Formula, Error> {
        let malformed = || Error::constraint(QUOTED, format!("{quoted} is not a quoted goal"));
        let items = quoted.to_vec().ok_or_else(malformed)?;
        let (head, args) = items.split_first().ok_or_else(malformed)?;
        let name = head.as_symbol().ok_or_else(malformed)?;
        let all = |cx: &mut Cx<'_>, items: &[Term]| {
            items
                .iter()
                .map(|item| deeper(|| self.unquote(cx, item)))
                .collect::<Result<Vec<_>, _>>()
        };
        Ok(match (name.as_str(), args) {
            ("==", [left, right]) => Formula::new(Kind::Eq(left.clone(), right.clone())),
            ("conj", goals) => Formula::all(all(cx, goals)?),
            (NOTO, goals) => Formula::all(all(cx, goals)?).negated(),
            ("conde", clauses) => Formula::any(all(
                cx,
                &Vec::from_iter(clauses.iter().map(|goals| cons(sym("conj"), goals))),
            )?),
            ("fresh", [vars, goals @ ..]) => {
                // New unknowns, because the same quoted goal may be posted more than once.
                let locals: Vec<_> = vars.elements().map(|_| cx.fresh()).collect();
                let rename = |leaf: &Term| {
                    Some(Term::from(&locals[vars.elements().position(|var| var == leaf)?]))
                };
                let goals: Vec<_> = goals.iter().map(|goal| goal.substitute(rename)).collect();
                let body = Formula::all(all(cx, &goals)?);
                Formula::exists(locals, body)
            }
            (KNOWN, [position, name, args @ ..]) => {
                let (name, args) = (name.as_symbol().ok_or_else(malformed)?, args.to_vec());
                match self.recall(position, name) {
                    Some(Known::Relation(relation)) if relation.arity() == args.len() => {
                        Formula::call(relation, args, Lineage::default())
                    }
                    Some(Known::Primitive(check, identity)) => {
                        let pending =
                            Pending { name, args, check, identity, env: Default::default() };
                        Formula::new(Kind::Primitive(Box::new(pending)))
                    }
                    _ => {
                        return Err(Error::constraint(
                            name,
                            "only the solver that gave this answer knows its definition",
                        ));
                    }
                }
            }
            _ => Instantiator::new(cx, self, Lineage::default()).formula(&post(name, args))?,
        })
    }
}
