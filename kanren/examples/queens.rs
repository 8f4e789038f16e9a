//! Counts the ways to place N queens so that none attacks another.
//!
//! Usage: `cargo run --release --example queens [N]`

use kanren::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let size: u16 = std::env::args().nth(1).map_or(Ok(8), |size| size.parse())?;
    let queens: Vec<_> = (0..size).map(|_| Var::new()).collect();
    let mut goals = vec![infd(&queens, 1..=size.into())];
    for (row, &queen) in queens.iter().enumerate() {
        for (&other, distance) in queens[row + 1..].iter().zip(1..) {
            goals.extend([
                neqfd(queen, other),
                neqfd(queen, other + distance),
                neqfd(queen, other - distance),
            ]);
        }
    }
    let boards = Solver::new(Fd)?.solve(&queens, &conj(goals)).collect::<Result<Vec<_>, _>>()?;
    println!("{} solutions", boards.len());
    boards.iter().take(1).for_each(|board| println!("the first: {board}"));
    Ok(())
}
