//! Solves the Sudoku that Arto Inkala published in 2012 as the world's hardest, and shows that the
//! solution is unique.

use kanren::{
    fd::{Labelling, ValueOrder, VariableOrder},
    prelude::*,
};

const PUZZLE: [&str; 9] = [
    "8........",
    "..36.....",
    ".7..9.2..",
    ".5...7...",
    "....457..",
    "...1...3.",
    "..1....68",
    "..85...1.",
    ".9....4..",
];

fn main() -> Result<(), kanren::Error> {
    let cell = |clue: char| clue.to_digit(10).map_or_else(|| Var::new().into(), Term::from);
    let grid: Vec<Vec<Term>> = PUZZLE.iter().map(|row| row.chars().map(cell).collect()).collect();
    let mut goals = vec![infd(grid.iter().flatten(), 1..=9)];
    for i in 0..9 {
        goals.push(distinctfd(&grid[i]));
        goals.push(distinctfd(list((0..9).map(|j| &grid[j][i]))));
        goals.push(distinctfd(list((0..9).map(|j| &grid[i / 3 * 3 + j / 3][i % 3 * 3 + j % 3]))));
    }
    let solver =
        Solver::new(Fd.with_labelling(Labelling::new(VariableOrder::FirstFail, ValueOrder::Up)))?;
    let solutions = solver.solve(&grid, &conj(goals)).collect::<Result<Vec<_>, _>>()?;
    for row in solutions.iter().flat_map(|solution| solution.term().elements()) {
        println!("{row}");
    }
    println!("solutions: {}", solutions.len());
    Ok(())
}
