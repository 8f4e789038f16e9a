//! SEND + MORE = MONEY, with each letter a different digit.

use kanren::prelude::*;

fn main() -> Result<(), kanren::Error> {
    let answers = Solver::new(Fd)?.run_many(|letters @ [s, e, n, d, m, o, r, y]| {
        let send = 1000 * s + 100 * e + 10 * n + d;
        let more = 1000 * m + 100 * o + 10 * r + e;
        let money = 10000 * m + 1000 * o + 100 * n + 10 * e + y;
        conj([
            infd(letters, 0..=9),
            distinctfd(letters),
            infd([s, m], 1..=9),
            eqfd(send + more, money),
        ])
    });
    for answer in answers {
        println!("(S E N D M O R Y) = {}", answer?);
    }
    Ok(())
}
