//! Deals numbered parts out to shards, or to threads.

/// 2^64 divided by the golden ratio. Its multiples spread evenly, and have no period.
const GOLDEN_TURN: u64 = 0x9e37_79b9_7f4a_7c15;

/// If the part with this ticket goes to `hand`, counted from 0, the round in which it does.
///
/// A round gives each of the `hands` one part. Each starts at another hand, because the sizes of
/// parts often repeat, and a fixed order would give one hand all the large ones.
pub(crate) fn deal(ticket: u64, hand: u64, hands: u64) -> Option<u64> {
    let round = ticket / hands;
    let start = ((round.wrapping_mul(GOLDEN_TURN) >> 32) * hands) >> 32;
    ((start + ticket % hands) % hands == hand).then_some(round)
}
