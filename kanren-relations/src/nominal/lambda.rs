//! The lambda calculus: capture-avoiding substitution and simple types.

use kanren_core::{Error, Term, View, conde, cons, eq, fresh, list, matche, relation, sym, term};
use kanren_nominal::{hash, tie};

relation! {
    /// `result` is `expr` with `new` in place of the free `nom`. An expression is `(var nom)`,
    /// `(app expr expr)` or `(lam (tie nom expr))`.
    pub fn substo(expr, new, nom, result) {
        matche! { (expr, result);
            ((var ,{nom}) ,{new}) => [],
            ((var ,other) (var ,other)) => [hash(nom, other)],
            ((app ,f ,x) (app ,new_f ,new_x)) => [substo(f, new, nom, new_f), substo(x, new, nom, new_x)],
            ((lam [tie @c ,body]) (lam [tie @c ,new_body])) => [hash(c, nom), hash(c, new), substo(body, new, nom, new_body)],
        }
    }

    /// `expr` has the type `kind` in `env`, a list of `(nom . type)` pairs: `!-` in scripts.
    ///
    /// Expressions are those of [`substo`], `(intc n)`, `(boolc b)`, `(zero? e)`, `(sub1 e)`,
    /// `(* e e)`, `(if e e e)` and `(fix e)`. Types are `int`, `bool` and `(-> type type)`.
    pub fn has_typeo(env, expr, kind) {
        let int = || sym("int");
        matche! { (expr, kind);
            ((var ,nom) _) => [lookupo(nom, env, kind)],
            ((intc _) int) => [],
            ((boolc _) bool) => [],
            ((,{sym("zero?")} ,n) bool) => [has_typeo(env, n, int())],
            ((sub1 ,n) int) => [has_typeo(env, n, int())],
            ((fix ,f) _) => [has_typeo(env, f, term!((-> ,kind ,kind)))],
            ((* ,n ,m) int) => [has_typeo(env, n, int()), has_typeo(env, m, int())],
            ((lam [tie @nom ,body]) (-> ,from ,to)) => [has_typeo(cons(cons(nom, from), env), body, to)],
            ((app ,f ,x) _) => [fresh!(|from| has_typeo(env, f, term!((-> ,from ,kind))), has_typeo(env, x, from))],
            ((if ,test ,yes ,no) _) => [has_typeo(env, test, sym("bool")), has_typeo(env, yes, kind), has_typeo(env, no, kind)],
        }
    }

    fn lookupo(nom, env, kind) {
        fresh!(|key, known, rest|
            eq(env, cons(cons(key, known), rest)),
            conde!([eq(key, nom), eq(known, kind)], [hash(nom, key), lookupo(nom, rest, kind)]))
    }
}

/// Translates a closed expression from Scheme's notation to that of [`has_typeo`].
///
/// # Errors
/// If it has an unbound variable or another form, or is nested more than 1,000 deep.
pub fn parse_expression(source: &Term) -> Result<Term, Error> {
    parse(source, &mut Vec::new(), super::formula::MAX_DEPTH)
}

fn parse(source: &Term, scope: &mut Vec<Term>, depth: usize) -> Result<Term, Error> {
    let depth =
        depth.checked_sub(1).ok_or_else(|| Error::host("the expression is nested too deeply"))?;
    let nom = |level: usize| Term::unique(u32::try_from(level).unwrap_or(u32::MAX));
    let items = source.to_vec().unwrap_or_default();
    let keyword = items
        .first()
        .filter(|head| !scope.contains(head))
        .and_then(Term::as_symbol)
        .map(|name| name.as_str());
    let mut all = |parts: &[Term]| {
        parts.iter().map(|part| parse(part, scope, depth)).collect::<Result<Term, _>>()
    };
    Ok(match (source.view(), keyword, &items[..]) {
        (View::Int(_), ..) => term!((intc, source)),
        (View::Bool(_), ..) => term!((boolc, source)),
        (View::Symbol(_), ..) => {
            let level = scope.iter().rposition(|name| name == source);
            list([
                sym("var"),
                nom(level
                    .ok_or_else(|| Error::host(format!("the variable {source} is unbound")))?),
            ])
        }
        (_, Some("lambda" | "λ"), [_, params, body])
            if let Some([param]) = params.to_vec().as_deref() =>
        {
            scope.push(param.clone());
            let body = parse(body, scope, depth)?;
            scope.pop();
            list([sym("lam"), tie(nom(scope.len()), body)])
        }
        (_, Some("zero?" | "sub1" | "fix"), [form, _])
        | (_, Some("*"), [form, _, _])
        | (_, Some("if"), [form, _, _, _]) => cons(form, all(&items[1..])?),
        (_, _, [_, _]) => cons(sym("app"), all(&items)?),
        _ => return Err(Error::host(format!("{source} is not an expression"))),
    })
}
