//! Twins of workloads for the `proto-vulcan` crate.

use proto_vulcan::{
    prelude::*,
    relation::{diseqfd, distinctfd, infdrange, plusfd},
};

type Term = LTerm<DefaultUser, DefaultEngine<DefaultUser>>;
type Search = Goal<DefaultUser, DefaultEngine<DefaultUser>>;

/// It returns the number of answers.
pub(crate) fn twin(workload: &str) -> Option<fn() -> usize> {
    match workload {
        "queens-helpers" => Some(queens),
        _ => None,
    }
}

const QUEENS: isize = 8;

fn safe(queen: Term, others: Vec<Term>, distance: isize) -> Search {
    let Some((other, rest)) = others.split_first() else { return Goal::succeed() };
    let (other, gap, later) =
        (other.clone(), Term::from(distance), safe(queen.clone(), rest.to_vec(), distance + 1));
    proto_vulcan!(|up, down| {
        infdrange([up, down], &(0..=2 * QUEENS)),
        plusfd(queen, gap, up),
        diseqfd(up, other),
        plusfd(other, gap, down),
        diseqfd(down, queen),
        later
    })
}

fn place(board: Term, left: isize, placed: Vec<Term>) -> Search {
    if left == 0 {
        let placed: Term = placed.into_iter().collect();
        return proto_vulcan!([distinctfd(placed), board == placed]);
    }
    let queen = Term::var("queen");
    let is_safe = safe(queen.clone(), placed.clone(), 1);
    let others = place(board, left - 1, [vec![queen.clone()], placed].concat());
    proto_vulcan!([infdrange(queen, &(1..=QUEENS)), is_safe, others])
}

fn queens() -> usize {
    proto_vulcan_query!(|board| { place(board, #QUEENS, #Vec::new()) }).run().count()
}
