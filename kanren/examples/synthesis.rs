//! Fills two holes in `append` from examples, with an interpreter run backwards.

use kanren::{prelude::*, relations::interpreters::evalo};

fn append(base: impl Into<Term>, head: impl Into<Term>) -> Term {
    let (base, head, is_null) = (base.into(), head.into(), sym("null?"));
    term!((lambda (xs ys) (if (,is_null xs) ,base (cons ,head (append (cdr xs) ys)))))
}

fn main() -> Result<(), kanren::Error> {
    let examples = [
        (term!(()), term!((a)), term!((a))),
        (term!((b)), term!((c)), term!((b c))),
        (term!((d e)), term!((f g)), term!((d e f g))),
    ];
    println!("{}", append(sym("?"), sym("?")));
    for (front, back, whole) in &examples {
        println!("  must take {front} and {back} to {whole}");
    }

    let (base, head) = (Var::new(), Var::new());
    let sketch = append(base, head);
    let agrees = examples.map(|(front, back, whole)| {
        evalo(term!((letrec((append, sketch))(append(quote, front)(quote, back)))), whole)
    });
    for answer in Solver::new(Neq)?.solve(&sketch, &conj(agrees)).take(1) {
        println!("{}", answer?);
    }
    Ok(())
}
