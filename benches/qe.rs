//! Quantifier elimination on generated formulas, beside the textbook procedure, and beside Z3 if `z3` is on the path.
//!
//! A time is the best of several calls, text in and text out; a row shows geometric means over its formulas.
//! Z3 runs as one process a formula, so its times include starting it, which is shown apart.

use std::fmt::Write as _;
use std::io::Write as _;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use cooper::internal::qe::{Job, Method};
use cooper::internal::{Budget, Limits};
use fastrand::Rng;

const LIMIT: Duration = Duration::from_secs(1);
const FORMULAS: u64 = 12;

/// `exists bound. body`, over the integers `free`.
struct Problem {
    bound: Vec<String>,
    free: Vec<String>,
    body: String,
}

fn names(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|i| format!("{prefix}{i}")).collect()
}

fn numeral(value: i64) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

/// Six guarded steps of eight counters, of which only the first state is kept.
fn path(rng: &mut Rng) -> Problem {
    let states: Vec<_> = (0..=6).map(|step| names(&format!("s{step}_"), 8)).collect();
    let mut body = String::new();
    for pair in states.windows(2) {
        let (from, to) = (rng.usize(..8), rng.usize(..8));
        write!(body, " (>= {} 1) (< {} {})", pair[0][from], pair[0][to], rng.u8(20..)).unwrap();
        for (i, (old, new)) in pair[0].iter().zip(&pair[1]).enumerate() {
            write!(body, " (= {new} (+ {old} {}))", numeral(i64::from(i == to) - i64::from(i == from))).unwrap();
        }
    }
    Problem { bound: states[1..].concat(), free: states[0].clone(), body: format!("(and{body})") }
}

/// Bounds and a congruence on `count` variables, with coefficients up to `size`.
fn dense(rng: &mut Rng, count: usize, size: i64) -> Problem {
    let (bound, free) = (names("x", count), names("y", 3));
    let mut body = format!("(= (mod (+ x0 y0) {}) 0)", rng.i64(2..=size));
    for i in 0..2 * count + 1 {
        let coefficient = numeral(rng.i64(2..=size) * if i % 2 == 0 { 1 } else { -1 });
        let (x, other, y) = (&bound[i / 2 % count], &bound[(i / 2 + 1) % count], &free[rng.usize(..3)]);
        let coupling = if count > 1 { other } else { "0" };
        write!(body, " (> (+ (* {coefficient} {x}) {coupling} {y}) {})", numeral(rng.i64(-size..=size))).unwrap();
    }
    Problem { bound, free, body: format!("(and {body})") }
}

/// The states of four counters that reach a bad one in three steps, with a choice of four rules at each.
fn pre_image(rng: &mut Rng) -> Problem {
    let states: Vec<_> = (0..=3).map(|step| names(&format!("s{step}_"), 4)).collect();
    let rules: Vec<_> = (0..4).map(|from| (from, (from + rng.usize(1..4)) % 4, rng.u8(1..3))).collect();
    let mut body = format!("(>= {} 2) (>= {} 1)", states[3][0], states[3][1]);
    for pair in states.windows(2) {
        body += " (or";
        for &(from, to, least) in &rules {
            write!(body, " (and (>= {} {least})", pair[0][from]).unwrap();
            for (i, (old, new)) in pair[0].iter().zip(&pair[1]).enumerate() {
                write!(body, " (= {new} (+ {old} {}))", numeral(i64::from(i == to) - i64::from(i == from))).unwrap();
            }
            body += ")";
        }
        body += ")";
    }
    Problem { bound: states[1..].concat(), free: states[0].clone(), body: format!("(and {body})") }
}

fn chain(length: usize) -> Problem {
    let bound = names("x", length);
    Problem { body: format!("(< y {} z)", bound.join(" ")), bound, free: vec!["y".into(), "z".into()] }
}

/// The least time of `call`, over as many runs as fit in a moment, and its result.
fn best<T>(mut call: impl FnMut() -> Option<T>) -> Option<(f64, T)> {
    let (start, mut least) = (Instant::now(), f64::MAX);
    for run in 1.. {
        let before = Instant::now();
        let result = call()?;
        least = least.min(before.elapsed().as_secs_f64());
        if run >= 3 && start.elapsed() > LIMIT / 20 || start.elapsed() > LIMIT / 2 {
            return Some((least, result));
        }
    }
    None
}

/// Seconds and size.
fn ours(problem: &Problem, method: Method) -> Option<(f64, usize)> {
    let variables = &problem.bound.join(" ");
    best(|| {
        let (budget, mut size) = (Budget::new(Limits { time: Some(LIMIT), ..Limits::default() }), None);
        Job { variables, method, ..Job::default() }
            .run(&problem.body, &budget, |answer| size = Some(answer.size))
            .ok()?;
        size
    })
}

fn run_z3(script: &str) -> Option<f64> {
    let once = || {
        let mut command = Command::new("z3");
        command.args(["-in", &format!("-T:{}", LIMIT.as_secs())]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut z3 = command.spawn().ok()?;
        let written = z3.stdin.take()?.write_all(script.as_bytes());
        let output = z3.wait_with_output().ok()?;
        (written.is_ok() && output.stdout.starts_with(b"(goals")).then_some(())
    };
    best(once).map(|(seconds, ())| seconds)
}

fn z3(problem: &Problem) -> Option<f64> {
    let declarations: String = problem.free.iter().map(|name| format!("(declare-const {name} Int)")).collect();
    let binders: String = problem.bound.iter().map(|name| format!("({name} Int)")).collect();
    let script = format!("{declarations}(assert (exists ({binders}) {}))", problem.body);
    let times = ["(then qe-light qe)", "qe2"].map(|tactic| run_z3(&format!("{script}(apply {tactic})")));
    times.into_iter().flatten().reduce(f64::min)
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

fn cell(results: &[(f64, usize)]) -> String {
    if results.is_empty() {
        return format!("{:>6} {:>10} {:>8}", 0, "-", "-");
    }
    let (time, size) =
        (mean(results.iter().map(|result| result.0)), mean(results.iter().map(|result| result.1.max(1) as f64)));
    format!("{:>6} {:>10.3} {size:>8.1}", results.len(), time * 1e3)
}

fn main() {
    type Family = (&'static str, fn(&mut Rng) -> Problem);
    let families: [Family; 5] = [
        ("path of 6 steps", path),
        ("1 variable, to 12", |rng| dense(rng, 1, 12)),
        ("1 variable, to 10^6", |rng| dense(rng, 1, 1_000_000)),
        ("2 variables, to 12", |rng| dense(rng, 2, 12)),
        ("pre-image of 3 steps", pre_image),
    ];
    let start_up = run_z3("(apply skip)");
    let note = start_up.map_or("is not installed".into(), |seconds| format!("takes {:.1} ms to start", seconds * 1e3));
    println!("{FORMULAS} formulas a row, {LIMIT:?} each; z3 {note}");
    println!("{:22}{:>26}  {:>26}  {:>17}", "", "cooper", "textbook", "z3");
    println!("{:22}{1:>26}  {1:>26}  {2:>17}", "", "solved         ms     size", "solved         ms");
    for (name, generate) in families {
        let problems: Vec<_> = (0..FORMULAS).map(|seed| generate(&mut Rng::with_seed(seed))).collect();
        let row = |method| cell(&problems.iter().filter_map(|problem| ours(problem, method)).collect::<Vec<_>>());
        let times: Vec<_> = problems.iter().filter(|_| start_up.is_some()).filter_map(z3).collect();
        let peer = if times.is_empty() { "-".into() } else { format!("{:.3}", mean(times.iter().copied()) * 1e3) };
        println!("{name:22}{}  {}  {:>6} {peer:>10}", row(Method::Engine), row(Method::Textbook), times.len());
    }
    let [short, long] =
        [2_000, 20_000].map(|length| ours(&chain(length), Method::Engine).map_or(f64::NAN, |result| result.0 * 1e3));
    println!(
        "a chain of 2,000 takes {short:.2} ms, one of 20,000 takes {long:.2} ms: {:.1} times as long",
        long / short
    );
}
