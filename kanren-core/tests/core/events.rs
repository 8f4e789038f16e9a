use std::sync::{Arc, Mutex};

use kanren_core::*;
use tracing_subscriber::{Layer, filter, layer, prelude::*};

struct Targets(Arc<Mutex<Vec<&'static str>>>);

impl<S: tracing::Subscriber> Layer<S> for Targets {
    fn on_event(&self, event: &tracing::Event<'_>, _: layer::Context<'_, S>) {
        self.0.lock().unwrap().push(event.metadata().target());
    }
}

#[test]
fn events_match_the_statistics() {
    let seen = Arc::default();
    // With a single subscriber, tracing caches the interest of whichever thread comes first.
    let _second = tracing::Dispatch::new(tracing_subscriber::registry());
    let _guard = tracing_subscriber::registry().with(Targets(Arc::clone(&seen))).set_default();
    let solver = Solver::new(crate::domains::Bits).unwrap();
    let mut answers = solver.run(|q| fresh!(|x| post("bito", [x]), crate::appendo([x], q, [1, 2])));
    answers.by_ref().for_each(drop);
    let stats = answers.stats();
    for (target, count) in [
        ("kanren::call", stats.calls),
        ("kanren::post", stats.posts),
        ("kanren::wake", stats.wakeups),
        ("kanren::fail", stats.failures),
        ("kanren::answer", stats.answers),
    ] {
        assert!(count > 0);
        assert_eq!(
            seen.lock().unwrap().iter().filter(|&&seen| seen == target).count() as u64,
            count,
            "{target}"
        );
    }
}

#[test]
fn a_query_leaves_per_layer_filters_as_they_were() {
    let (host, search) = (Arc::default(), Arc::default());
    let only = |target| filter::Targets::new().with_target(target, tracing::Level::TRACE);
    let layers = tracing_subscriber::registry()
        .with(Targets(Arc::clone(&search)).with_filter(only("kanren::call")))
        .with(Targets(Arc::clone(&host)).with_filter(only("host")));
    let _guard = layers.set_default();
    for _ in 0..2 {
        let _answers = Solver::default().run(|_| succeed());
        tracing::info!(target: "host", "the query is made");
    }
    assert_eq!(*host.lock().unwrap(), ["host", "host"]);
}
