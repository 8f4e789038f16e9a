//! The engine against a direct transcription of the stream semantics, on random programs.

use std::rc::Rc;

use kanren_core::*;
use proptest::prelude::*;

/// A goal that appends marks to a trace, so that an answer tells which way it came.
#[derive(Clone, Debug)]
enum Program {
    Mark(u8),
    /// Fails unless the last mark is odd.
    NeedOdd,
    Conj(Vec<Program>),
    Disj(Vec<Program>),
    Suspend(Box<Program>),
    Commit(bool, Vec<Vec<Program>>),
    /// `conde` of succeeding, and of the program followed by this again.
    Repeat(Box<Program>),
}

type Trace = Vec<u8>;
type Thunk = Box<dyn FnOnce() -> Stream>;
type Step = Rc<dyn Fn(Trace) -> Stream>;

enum Stream {
    Empty,
    Later(Thunk),
    One(Trace),
    More(Trace, Thunk),
}

fn mplus(stream: Stream, other: Thunk) -> Stream {
    match stream {
        Stream::Empty => other(),
        Stream::Later(rest) => Stream::Later(Box::new(|| mplus(other(), rest))),
        Stream::One(trace) => Stream::More(trace, other),
        Stream::More(trace, rest) => Stream::More(trace, Box::new(|| mplus(other(), rest))),
    }
}

fn bind(stream: Stream, step: Step) -> Stream {
    match stream {
        Stream::Empty => Stream::Empty,
        Stream::Later(rest) => Stream::Later(Box::new(|| bind(rest(), step))),
        Stream::One(trace) => step(trace),
        Stream::More(trace, rest) => mplus(step(trace), Box::new(|| bind(rest(), step))),
    }
}

fn bind_all(stream: Stream, programs: &[Program]) -> Stream {
    programs
        .iter()
        .cloned()
        .fold(stream, |stream, next| bind(stream, Rc::new(move |trace| next.reference(trace))))
}

fn commit(test: Stream, once: bool, rest: Vec<Program>, otherwise: Thunk) -> Stream {
    match test {
        Stream::Empty => otherwise(),
        Stream::Later(test) => {
            Stream::Later(Box::new(move || commit(test(), once, rest, otherwise)))
        }
        Stream::More(trace, _) if once => bind_all(Stream::One(trace), &rest),
        answers => bind_all(answers, &rest),
    }
}

impl Program {
    fn reference(&self, mut trace: Trace) -> Stream {
        let later =
            |program: Self, trace: Trace| -> Thunk { Box::new(move || program.reference(trace)) };
        match self {
            Self::Mark(mark) => {
                trace.push(*mark);
                Stream::One(trace)
            }
            Self::NeedOdd if trace.last().is_some_and(|mark| mark % 2 == 1) => Stream::One(trace),
            Self::NeedOdd => Stream::Empty,
            Self::Conj(programs) => bind_all(Stream::One(trace), programs),
            Self::Disj(programs) => match &programs[..] {
                [] => Stream::Empty,
                [only] => only.reference(trace),
                [first, rest @ ..] => {
                    mplus(first.reference(trace.clone()), later(Self::Disj(rest.to_vec()), trace))
                }
            },
            Self::Suspend(program) => Stream::Later(later((**program).clone(), trace)),
            Self::Commit(once, clauses) => match clauses.split_first() {
                None => Stream::Empty,
                Some((clause, others)) => {
                    let otherwise = later(Self::Commit(*once, others.to_vec()), trace.clone());
                    commit(clause[0].reference(trace), *once, clause[1..].to_vec(), otherwise)
                }
            },
            Self::Repeat(body) => {
                let again = Self::Conj(vec![(**body).clone(), self.clone()]);
                Stream::Later(later(Self::Disj(vec![Self::Conj(vec![]), again]), trace))
            }
        }
    }

    /// Traces are lists of `(parity . mark)`, last first.
    fn goal(&self, before: Var, after: Var) -> Goal {
        match self {
            Self::Mark(mark) => eq(after, cons(cons(mark % 2, mark), before)),
            Self::NeedOdd => {
                let [mark, rest] = [Var::new(), Var::new()];
                exist([mark, rest], eq((before, after), (cons(cons(1, mark), rest), before)))
            }
            Self::Conj(programs) => {
                let (between, goals) = Self::chain(programs, before, after);
                exist(between, conj(goals))
            }
            Self::Disj(programs) => {
                disj(programs.iter().map(|program| program.goal(before, after)))
            }
            Self::Suspend(program) => suspend(program.goal(before, after)),
            Self::Commit(once, clauses) => {
                let (between, clauses): (Vec<_>, Vec<_>) =
                    clauses.iter().map(|c| Self::chain(c, before, after)).unzip();
                exist(between.concat(), if *once { ifu(clauses) } else { ifa(clauses) })
            }
            Self::Repeat(body) => {
                let body = body.clone();
                let repeat = Relation::new("repeat", move |this, [before, after]| {
                    let mid = Var::new();
                    conde!(
                        [eq(before, after)],
                        [exist([mid], conj([body.goal(before, mid), this.call([mid, after])]))]
                    )
                });
                repeat.call([before, after])
            }
        }
    }

    fn chain(programs: &[Self], before: Var, after: Var) -> (Vec<Var>, Vec<Goal>) {
        let between: Vec<_> = programs.iter().skip(1).map(|_| Var::new()).collect();
        let stops = [&[before], &between[..], &[after]].concat();
        let goals = programs
            .iter()
            .zip(stops.windows(2))
            .map(|(program, stop)| program.goal(stop[0], stop[1]));
        (between, goals.chain(programs.is_empty().then(|| eq(before, after))).collect())
    }
}

fn programs() -> impl Strategy<Value = Program> {
    let leaf = prop_oneof![5 => any::<u8>().prop_map(Program::Mark), 1 => Just(Program::NeedOdd)];
    leaf.prop_recursive(5, 200, 3, |inner| {
        let some = |least| prop::collection::vec(inner.clone(), least..5);
        prop_oneof![
            4 => some(0).prop_map(Program::Conj),
            5 => some(1).prop_map(Program::Disj),
            3 => inner.clone().prop_map(|program| Program::Suspend(program.into())),
            1 => inner.clone().prop_map(|program| Program::Repeat(program.into())),
            1 => (any::<bool>(), prop::collection::vec(some(1), 0..3)).prop_map(|(once, c)| Program::Commit(once, c)),
        ]
    })
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn answers_come_in_the_standard_order(program in programs()) {
        let mut expected = Vec::new();
        let mut stream = program.reference(Vec::new());
        let mut is_whole = false;
        for _ in 0..150 {
            let (trace, rest) = match stream {
                Stream::Empty => (None, None),
                Stream::Later(rest) => (None, Some(rest)),
                Stream::One(trace) => (Some(trace), None),
                Stream::More(trace, rest) => (Some(trace), Some(rest)),
            };
            expected.extend(trace.map(|trace| list(trace.iter().rev().map(|mark| cons(mark % 2, mark)))));
            is_whole = rest.is_none();
            let Some(rest) = rest else { break };
            stream = rest();
        }
        for strategy in [SearchStrategy::Interleaving, SearchStrategy::Micro] {
            let solver = Solver::default().with_strategy(strategy);
            let mut answers = solver.run(|q| fresh!(|start| eq(start, ()), program.goal(start, q)));
            let answers = answers.first(expected.len() + usize::from(is_whole)).unwrap();
            prop_assert_eq!(&Vec::from_iter(answers.iter().map(|answer| answer.term().clone())), &expected);
        }
    }
}
