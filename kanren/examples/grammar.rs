//! A left-recursive grammar, written as it is in a textbook. Tabling makes it end.

use kanren::prelude::*;

// Each relation says that the tokens are a phrase with this tree, followed by `rest`.
tabled! {
    fn sumo(tokens, rest, tree) {
        conde! {
            [fresh!(|left, right, middle, after|
                sumo(tokens, middle, left), eq(middle, cons(sym("-"), after)),
                producto(after, rest, right), eq(tree, left - right))],
            [producto(tokens, rest, tree)],
        }
    }

    fn producto(tokens, rest, tree) {
        conde! {
            [fresh!(|left, right, middle, after|
                producto(tokens, middle, left), eq(middle, cons(sym("*"), after)),
                atomo(after, rest, right), eq(tree, left * right))],
            [atomo(tokens, rest, tree)],
        }
    }
}

relation! {
    fn atomo(tokens, rest, tree) {
        matche! { tokens;
            (,{tree} . ,{rest}) => [disj(["x", "y", "z"].map(|name| eq(tree, sym(name))))],
            (open . ,inside) => [fresh!(|end| sumo(inside, end, tree), eq(end, cons(sym("close"), rest)))],
        }
    }
}

fn main() -> Result<(), kanren::Error> {
    let solver = Solver::new(Table)?;
    for tokens in [term!((x - y - z)), term!((x * open y - z close * x)), term!((x - *y))] {
        let trees = solver.run(|tree| sumo(&tokens, (), tree)).map(|tree| Ok(tree?.to_datum()));
        println!("{tokens} parses as {}", trees.collect::<Result<Term, kanren::Error>>()?);
    }
    Ok(())
}
