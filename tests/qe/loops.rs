//! Unrollings, fed-back pre-images and sums of bounded variables, against running the programs that they describe.

use std::collections::BTreeSet;

use cooper::Context;
use cooper::internal::qe::Job;
use cooper::internal::{Budget, Limits};
use fastrand::Rng;

use crate::generate::seeds;
use crate::oracle::{Point, Sexp, parse};
use crate::witness::at_witness;

type State = [i64; 2];

/// What a command does to one counter `v`, given the other one `w` and an input `u`.
#[derive(Clone, Copy)]
enum Update {
    Keep,
    Set(i64),
    Add(i64),
    AddInput(i64),
    AddOther,
    Wrap(i64),
    Halve,
    Saturate(i64),
    Distance,
}

fn numeral(value: i64) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

impl Update {
    fn random(rng: &mut Rng) -> Self {
        let small = rng.i64(-4..=5);
        let common = [Self::Keep, Self::Add(small), Self::Add(1), Self::AddInput(small), Self::Set(small)];
        let rare = [Self::AddOther, Self::Wrap(rng.i64(2..9)), Self::Halve, Self::Saturate(small), Self::Distance];
        (if rng.u8(..4) == 0 { rare } else { common })[rng.usize(..5)]
    }

    fn apply(self, v: i64, w: i64, u: i64) -> i64 {
        match self {
            Self::Keep => v,
            Self::Set(k) => k,
            Self::Add(k) => v + k,
            Self::AddInput(k) => v + k * u,
            Self::AddOther => v + w,
            Self::Wrap(k) => (v + u).rem_euclid(k),
            Self::Halve => (v + u).div_euclid(2),
            Self::Saturate(k) => (v + u).min(k),
            Self::Distance => (v - u).abs(),
        }
    }

    fn text(self, v: &str, w: &str, u: &str) -> String {
        match self {
            Self::Keep => v.into(),
            Self::Set(k) => numeral(k),
            Self::Add(k) => format!("(+ {v} {})", numeral(k)),
            Self::AddInput(k) => format!("(+ {v} (* {} {u}))", numeral(k)),
            Self::AddOther => format!("(+ {v} {w})"),
            Self::Wrap(k) => format!("(mod (+ {v} {u}) {k})"),
            Self::Halve => format!("(div (+ {v} {u}) 2)"),
            Self::Saturate(k) => format!("(ite (> (+ {v} {u}) {0}) {0} (+ {v} {u}))", numeral(k)),
            Self::Distance => format!("(abs (- {v} {u}))"),
        }
    }
}

/// Updates that may happen where `sign * counter < limit`.
struct Command {
    guard: Option<(usize, i64, i64)>,
    updates: [Update; 2],
}

/// Guarded commands on one counter or two, with an input from 0 to `inputs`.
struct Program {
    commands: Vec<Command>,
    inputs: i64,
    counters: usize,
}

impl Program {
    fn random(rng: &mut Rng) -> Self {
        let counters = if rng.u8(..3) == 0 { 2 } else { 1 };
        let command = |rng: &mut Rng| Command {
            guard: rng.bool().then(|| (rng.usize(..counters), [-1, 1][rng.usize(..2)], rng.i64(-3..9))),
            updates: [Update::random(rng), if counters == 2 { Update::random(rng) } else { Update::Set(0) }],
        };
        Self { commands: (0..rng.usize(1..4)).map(|_| command(rng)).collect(), inputs: rng.i64(0..3), counters }
    }

    fn successors(&self, states: &BTreeSet<State>) -> BTreeSet<State> {
        let mut next = BTreeSet::new();
        for (state, Command { guard, updates }) in states.iter().flat_map(|s| self.commands.iter().map(move |c| (s, c)))
        {
            if guard.is_none_or(|(counter, sign, limit)| sign * state[counter] < limit) {
                next.extend((0..=self.inputs).map(|u| [0, 1].map(|i| updates[i].apply(state[i], state[1 - i], u))));
            }
        }
        next
    }

    /// The names of the counters at `time`. A counter that the program lacks is 0.
    fn names(&self, time: usize) -> [String; 2] {
        [format!("a{time}"), if self.counters == 2 { format!("b{time}") } else { "0".into() }]
    }

    /// The step from `time` to the next, with the input `u<time>`.
    fn step(&self, time: usize) -> String {
        let (now, next, u) = (self.names(time), self.names(time + 1), format!("u{time}"));
        let command = |Command { guard, updates }: &Command| {
            let guard =
                guard.map(|(i, sign, limit)| format!("(< (* {} {}) {})", numeral(sign), now[i], numeral(limit)));
            let [a, b] = [0, 1].map(|i| format!("(= {} {})", next[i], updates[i].text(&now[i], &now[1 - i], &u)));
            format!("(and {} {a} {b})", guard.unwrap_or_default())
        };
        format!("(<= 0 {u} {}) (or {})", self.inputs, self.commands.iter().map(command).collect::<String>())
    }

    /// The counters at the `times`, and the inputs of `steps` steps.
    fn variables(&self, times: std::ops::Range<usize>, steps: usize) -> String {
        let counters = times.flat_map(|time| self.names(time).into_iter().take(self.counters));
        counters.chain((0..steps).map(|time| format!("u{time}"))).collect::<Vec<_>>().join(" ")
    }

    fn unrolled(&self, steps: usize) -> (String, String) {
        (
            format!("(and {})", (0..steps).map(|time| self.step(time)).collect::<String>()),
            self.variables(1..steps, steps),
        )
    }

    fn random_state(&self, rng: &mut Rng) -> State {
        [rng.i64(-12..12), if self.counters == 2 { rng.i64(-12..12) } else { 0 }]
    }

    fn point(&self, time: usize, state: State) -> Point {
        self.names(time).into_iter().zip(state).take(self.counters).map(|(name, value)| (name, value.into())).collect()
    }
}

fn eliminate(formula: &str, variables: &str) -> String {
    let mut context = Context::new();
    // Only so that a blow-up names its formula instead of hanging the tests.
    context.set_option("timeout", "120000").unwrap();
    context.eliminate(formula, variables).unwrap_or_else(|error| panic!("{error} in {formula} for {variables}"))
}

#[test]
fn an_unrolling_relates_each_state_to_those_that_it_reaches() {
    for seed in seeds(120) {
        let mut rng = Rng::with_seed(seed);
        let program = Program::random(&mut rng);
        // The relation of two counters has a case for nearly each path.
        let steps = if program.counters == 2 { 3 } else { rng.usize(4..7) };
        let (formula, variables) = program.unrolled(steps);
        let result = parse(&eliminate(&formula, &variables));
        let path = (seed % 4 == 0).then(|| at_witness(&formula, &variables));
        for start in (0..4).map(|_| program.random_state(&mut rng)).collect::<Vec<_>>() {
            let reached = (0..steps).fold(BTreeSet::from([start]), |states, _| program.successors(&states));
            let sample = reached.iter().step_by(1 + reached.len() / 8).chain([&start]);
            for end in sample.flat_map(|&[a, b]| [[a, b], [a + 1, b], [a - rng.i64(1..4), b]]) {
                let point = [program.point(0, start), program.point(steps, end)].concat();
                assert_eq!(result.holds(&point), reached.contains(&end), "{formula} from {start:?} to {end:?}");
                if let Some(path) = &path {
                    assert_eq!(path.holds(&point), reached.contains(&end), "witness: {formula} at {point:?}");
                }
            }
        }
    }
}

#[test]
fn a_long_deterministic_unrolling_has_a_linear_image() {
    const STEPS: usize = 14;
    for seed in seeds(12) {
        let mut rng = Rng::with_seed(seed);
        let (limit, updates) = (rng.i64(-3..9), [Update::AddOther, Update::Add(-7), Update::Add(3), Update::Keep]);
        let mut command = |guard| Command { guard: Some(guard), updates: [0, 1].map(|_| updates[rng.usize(..4)]) };
        let commands = vec![command((0, 1, limit)), command((0, -1, 1 - limit))];
        let program = Program { commands, inputs: 0, counters: 2 };
        let (formula, variables) = program.unrolled(STEPS);
        assert!(size_of(&formula, &variables) < 20 * STEPS, "{formula}");
        let (result, path) = (parse(&eliminate(&formula, &variables)), at_witness(&formula, &variables));
        for start in (0..8).map(|_| program.random_state(&mut rng)) {
            let reached = (0..STEPS).fold(BTreeSet::from([start]), |states, _| program.successors(&states));
            let [a, b] = *reached.first().unwrap();
            for end in [[a, b], [a + 1, b], [a, b - 7]] {
                let point = [program.point(0, start), program.point(STEPS, end)].concat();
                assert_eq!([result.holds(&point), path.holds(&point)], [end == [a, b]; 2], "{formula} from {start:?}");
            }
        }
    }
}

#[test]
fn fed_back_pre_images_hold_the_states_that_reach_the_goal() {
    for seed in seeds(120) {
        let mut rng = Rng::with_seed(seed);
        let (program, accumulates, goal) = (Program::random(&mut rng), rng.bool(), rng.i64(0..6));
        let ([a, b], [next_a, next_b]) = (program.names(0), program.names(1));
        let renaming =
            if program.counters == 2 { format!("({a} {next_a}) ({b} {next_b})") } else { format!("({a} {next_a})") };
        let start = format!("(and (= {a} {goal}) (>= {b} 0))");
        let (mut formula, steps) = (start.clone(), 4);
        for _ in 0..steps {
            let image = format!("(and {} (let ({renaming}) {formula}))", program.step(0));
            formula = eliminate(
                &if accumulates { format!("(or {start} {image})") } else { image },
                &program.variables(1..2, 1),
            );
        }
        let result = parse(&formula);
        for state in (0..30).map(|_| program.random_state(&mut rng)) {
            let layers: Vec<_> =
                std::iter::successors(Some(BTreeSet::from([state])), |now| Some(program.successors(now)))
                    .take(steps + 1)
                    .collect();
            let reaches =
                layers[if accumulates { 0 } else { steps }..].iter().flatten().any(|end| end[0] == goal && end[1] >= 0);
            assert_eq!(
                result.holds(&program.point(0, state)),
                reaches,
                "{} gave {formula} at {state:?}",
                program.step(0)
            );
        }
    }
}

#[test]
fn sums_of_bounded_variables_take_the_values_that_enumeration_finds() {
    for seed in seeds(120) {
        let mut rng = Rng::with_seed(seed);
        let digits: Vec<_> = (0..rng.usize(2..8)).map(|_| (rng.i64(1..4), [rng.i64(-9..30), rng.i64(-9..9)])).collect();
        let row = |row: usize| -> String {
            digits.iter().enumerate().map(|(i, digit)| format!(" (* {} x{i})", numeral(digit.1[row]))).collect()
        };
        let ranges: String = digits.iter().enumerate().map(|(i, digit)| format!("(<= 0 x{i} {})", digit.0)).collect();
        let (first, second, kind) = (row(0), row(1), seed % 4);
        let rest = match kind {
            0 => format!("(= y (+{first}))"),
            1 => format!("(= y (mod (+{first}) 97))"),
            2 => format!("(= y (+{first})) (<= (+{second}) z)"),
            _ => format!("(= y (+{first})) (= (+{second}) z)"),
        };
        let variables: String = (0..digits.len()).map(|i| format!("x{i} ")).collect();
        let result: Sexp = parse(&eliminate(&format!("(and {ranges} {rest})"), &variables));
        let instance = (seed % 5 == 0).then(|| at_witness(&format!("(and {ranges} {rest})"), &variables));
        let sums = digits.iter().fold(BTreeSet::from([[0, 0]]), |sums, &(most, [a, b])| {
            sums.iter().flat_map(|sum| (0..=most).map(move |x| [sum[0] + a * x, sum[1] + b * x])).collect()
        });
        for near in sums.iter().step_by(1 + sums.len() / 40) {
            let (y, z) = (near[0] + rng.i64(-1..=1), near[1] + rng.i64(-1..=0));
            let fits = |sum: &State| match kind {
                0 => sum[0] == y,
                1 => sum[0].rem_euclid(97) == y,
                2 => sum[0] == y && sum[1] <= z,
                _ => *sum == [y, z],
            };
            let point = vec![("y".into(), y.into()), ("z".into(), z.into())];
            assert_eq!(result.holds(&point), sums.iter().any(fits), "{ranges} {rest} at {y} {z}");
            if let Some(instance) = &instance {
                assert_eq!(instance.holds(&point), result.holds(&point), "witness: {ranges} {rest} at {y} {z}");
            }
        }
    }
}

fn size_of(formula: &str, variables: &str) -> usize {
    let mut size = 0;
    Job { variables, ..Job::default() }
        .run(formula, &Budget::new(Limits::default()), |answer| size = answer.size)
        .unwrap();
    size
}

#[test]
fn the_image_of_many_plain_steps_is_as_small_as_that_of_a_few() {
    use Update::{Add, AddInput, Keep, Saturate, Set, Wrap};
    let programs: [&[Update]; 6] =
        [&[Add(1), Keep], &[Add(5), Add(-3)], &[Add(1), Set(0)], &[AddInput(7)], &[Wrap(1000)], &[Saturate(500)]];
    for updates in programs {
        let commands = updates.iter().map(|&update| Command { guard: None, updates: [update, Set(0)] }).collect();
        let (formula, variables) = Program { commands, inputs: 3, counters: 1 }.unrolled(60);
        assert!(size_of(&formula, &variables) <= 6, "{formula}");
        assert!(at_witness(&formula, &variables).words().len() < 60 * 1000, "{formula}");
    }
}

#[test]
fn a_pre_image_of_definitions_is_no_larger_than_their_substitution() {
    for step in ["(= b (div x 2)) (= c (+ y (mod x 2)))", "(= b (div (+ (* 3 x) y) 4)) (= c (+ y 1))"] {
        let mut formula = "(and (= x 0) (= y 3))".to_string();
        for _ in 0..50 {
            formula = eliminate(&format!("(and {step} (let ((x b) (y c)) {formula}))"), "b c");
        }
        assert!(formula.matches("(div ").count() <= 50 + 1, "{formula}");
    }
}

#[test]
fn many_holes_do_not_multiply() {
    let holes: String = (0..20).map(|i| format!("(distinct x a{i})")).collect();
    let result = parse(&eliminate(&format!("(and (<= l x u) {holes})"), "x"));
    for mut rng in (0..200).map(Rng::with_seed) {
        let (holes, upper): (Vec<_>, _) = ((0..20).map(|_| rng.i64(0..9)).collect(), rng.i64(-1..9));
        let mut point: Point = holes.iter().enumerate().map(|(i, &hole)| (format!("a{i}"), hole.into())).collect();
        point.extend([("l".into(), 0.into()), ("u".into(), upper.into())]);
        assert_eq!(result.holds(&point), (0..=upper).any(|x| !holes.contains(&x)));
    }
}
