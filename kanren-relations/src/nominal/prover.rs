//! alphaleanTAP: a tableau prover for first-order logic that also runs backwards.

use kanren_core::{conde, cons, eq, fresh, matche, relation, term};

use kanren_nominal::hash;

use crate::lists::{appendo, membero};

relation! {
    /// `proof` shows that `formula` is unsatisfiable. Either may be unknown, in whole or in part.
    ///
    /// A formula is `(and f f)`, `(or f f)`, `(forall (tie nom f))`, `(pos t)` or `(neg t)`, and a
    /// term is `(var nom)` or `(app name t ...)`: see [`negated_normal_form`](super::negated_normal_form).
    /// A proof is `(close)`, `(split proof proof)`, or one of `conj`, `univ` and `savefml` before a proof.
    pub fn proveo(formula, proof) { expando(formula, (), (), (), proof) }

    /// The branch of `formula`, the formulas that are `waiting` and the `literals` can be closed.
    /// `env` gives a logic variable for the nom of each quantifier around `formula`. Each waiting
    /// formula keeps its own, or a quantifier that is opened again would change what it says.
    fn expando(formula, waiting, literals, env, proof) {
        matche! { (formula, proof);
            ((and ,first ,second) (conj . ,rest)) => [expando(first, cons(cons(second, env), waiting), literals, env, rest)],
            ((or ,first ,second) (split ,left ,right)) => [
                expando(first, waiting, literals, env, left),
                expando(second, waiting, literals, env, right),
            ],
            ((forall [tie @nom ,body]) (univ . ,rest)) => [fresh!(|value, again|
                appendo(waiting, [cons(formula, env)], again),
                expando(body, again, literals, cons(cons(nom, value), env), rest))],
            _ => [fresh!(|literal, opposite|
                literalo(formula, env, literal, opposite),
                conde! {
                    [eq(proof, term!((close))), membero(opposite, literals)],
                    [matche! { (waiting, proof);
                        (((,next . ,outer) . ,later) (savefml . ,rest)) => [expando(next, later, cons(literal, literals), outer, rest)],
                    }],
                })],
        }
    }

    fn literalo(formula, env, literal, opposite) {
        matche! { (formula, literal, opposite);
            ((pos ,atom) (pos ,value) (neg ,value)) => [valueo(atom, env, value)],
            ((neg ,atom) (neg ,value) (pos ,value)) => [valueo(atom, env, value)],
        }
    }

    /// `value` is `term` with the logic variables of `env` for its noms.
    fn valueo(term, env, value) {
        matche! { (term, value);
            ((var ,nom) _) => [innermosto(nom, env, value)],
            ((app ,name . ,args) (app ,name . ,values)) => [valueso(args, env, values)],
        }
    }

    fn innermosto(nom, env, value) {
        matche! { env;
            ((,{nom} . ,{value}) . _) => [],
            ((,other . _) . ,outer) => [hash(nom, other), innermosto(nom, outer, value)],
        }
    }

    fn valueso(terms, env, values) {
        matche! { (terms, values);
            (() ()) => [],
            ((,term . ,more) (,value . ,others)) => [valueo(term, env, value), valueso(more, env, others)],
        }
    }
}
