use std::time::{Duration, Instant};

use kanren_core::*;

use crate::{alwayso, appendo, nevero};

pub(crate) fn stop_reason(answers: Answers, limits: Limits) -> StopReason {
    match answers.with_limits(limits).last() {
        Some(Err(Error::Stopped(reason))) => reason,
        other => panic!("not stopped: {other:?}"),
    }
}

#[test]
fn each_limit_has_its_own_reason() {
    let endless = || Solver::default().run(|_| nevero());
    assert_eq!(stop_reason(endless(), Limits::new().max_steps(500)), StopReason::StepLimit);
    assert_eq!(
        stop_reason(endless(), Limits::new().deadline(Instant::now())),
        StopReason::Deadline
    );
    assert_eq!(
        stop_reason(endless(), Limits::new().timeout(Duration::from_millis(5))),
        StopReason::Deadline
    );
    let token = CancelToken::new();
    let limits = Limits::new().cancel_on(&token);
    let canceller = std::thread::spawn(move || token.cancel());
    assert_eq!(stop_reason(endless(), limits), StopReason::Cancelled);
    canceller.join().unwrap();
}

#[test]
fn the_step_limit_is_exact_and_keeps_earlier_answers() {
    let splits = || Solver::default().run_many(|[x, y]| appendo(x, y, list(0..100)));
    let mut whole = splits();
    assert_eq!(whole.first(usize::MAX).unwrap().len(), 101);
    let stats = whole.stats();
    assert_eq!((stats.answers, stats.calls), (101, 101));
    assert!(
        splits().with_limits(Limits::new().max_steps(stats.steps)).all(|answer| answer.is_ok())
    );
    let cut: Vec<_> = splits().with_limits(Limits::new().max_steps(stats.steps - 1)).collect();
    assert!(cut.len() > 100 && cut[99].is_ok() && cut[cut.len() - 1].is_err());
}

#[test]
fn limits_reach_searches_that_never_suspend() {
    let explosion = |_| conj((0..80).map(|_| disj([succeed(), succeed()])).chain([fail()]));
    assert_eq!(
        stop_reason(Solver::default().run(explosion), Limits::new().max_steps(999)),
        StopReason::StepLimit
    );
}

#[test]
fn cancelling_between_answers_takes_effect_at_once() {
    let token = CancelToken::new();
    let mut answers =
        Solver::default().run(|_| alwayso()).with_limits(Limits::new().cancel_on(&token));
    assert!(answers.next().unwrap().is_ok());
    token.cancel();
    assert!(answers.next().unwrap().is_err());
}
