//! Each marked line must be refused with a message that has the text after the mark.

use kanren::{constraints, prelude::*};

relation! { //~ fn name(x, y) { goal }
    fn typed(x: Term) -> Goal { eq(x, 1) }
}

tabled! { //~ fn name(x, y) { goal }
    fn bodiless(x);
}

constraints! { //~ no types and no body
    fn eveno(n: Term);
}

fn main() {
    let x = Var::new();
    let _: Goal = conde!(eq(x, 1), eq(x, 2)); //~ each clause as
    let _: Goal = conde!([eq(x, 1)] [eq(x, 2)]); //~ commas between the clauses
    let _: Goal = fresh!((y) eq(x, y)); //~ fresh!(|x, y|
    let _: Goal = fresh!(|y| eq(x, y); eq(y, 1)); //~ commas between the goals
    let _: Goal = fresh_nom!(a, eq(x, a)); //~ fresh_nom!(|a, b|
    let _: Goal = project!(x, succeed()); //~ project!(|x, y|
    let _: Goal = matche!(x, () => []); //~ value; pattern =>
    let _: Goal = matcho!(x; (,head . _) => eq(head, 1)); //~ value; pattern =>
    let _: Term = term!((1 {x})); //~ to insert a Rust value
    let _: Term = term!(1 2); //~ is not one term
}
