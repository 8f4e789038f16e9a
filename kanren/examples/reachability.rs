//! The left-recursive transitive closure of a cycle, which has an answer for each pair of nodes.
//!
//! Usage: `cargo run --release --example reachability [NODES]`

use kanren::{Relation, prelude::*, table::TableStats};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let nodes: u32 = std::env::args().nth(1).map_or(Ok(1_000), |nodes| nodes.parse())?;
    let edge = Facts::new("edge", 2, (0..nodes).map(|node| [node, (node + 1) % nodes]))?;
    let path = tabled("path", move |path: &Relation, [from, to]| {
        conde!(
            [fresh!(|via| path.call([from, via]), edge.call([via, to]))],
            [edge.call([from, to])]
        )
    });
    let mut pairs = Solver::new(Table)?.run_many(|[from, to]| path.call([from, to]));
    let count = pairs.by_ref().try_fold(0, |count, pair| pair.map(|_| count + 1))?;
    println!("{count} pairs are connected\n{:?}", TableStats::of(&pairs));
    Ok(())
}
