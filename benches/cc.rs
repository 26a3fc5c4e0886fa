//! The three algorithms for congruence closure over growing sizes. Prints a table, and writes it to `target/cc.csv`.
//! Then it shows how the program's time grows from 100,000 literals to a million.

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use cooper::internal::cc::{Algorithm, Recipe, Session};
use cooper::internal::{Budget, Limits};

const TIME_LIMIT: Duration = Duration::from_secs(5);

/// A mix of all kinds of literal. Unless it is made satisfiable, it is all but certain not to be.
fn mixed(literals: u32, satisfiable: bool) -> Recipe {
    let few = literals / 20;
    let equalities = literals - 4 * few;
    Recipe {
        equalities,
        disequalities: few,
        atoms: few,
        non_atoms: few,
        predicates: few,
        satisfiable,
        ..Recipe::default()
    }
}

/// Wide terms over few constants: many edges to a node.
fn wide(equalities: u32, constants: u32, satisfiable: bool) -> Recipe {
    Recipe { equalities, disequalities: 50, arity: 6, constants: Some(constants), satisfiable, ..Recipe::default() }
}

/// The verdict, the best time of a few runs from text to verdict, and the bytes held.
fn measure(text: &str, algorithm: Algorithm) -> cooper::Result<(&'static str, Duration, usize)> {
    let (mut best, mut spent) = (Duration::MAX, Duration::ZERO);
    loop {
        let budget = Budget::new(Limits { time: Some(TIME_LIMIT), ..Limits::default() });
        let start = Instant::now();
        let mut session = Session::read(text, algorithm, &budget)?;
        let answer = session.answer(&budget)?;
        (best, spent) = (best.min(start.elapsed()), spent + start.elapsed());
        if spent > Duration::from_millis(200) {
            return Ok((answer.name(), best, budget.held()));
        }
    }
}

/// The rows for one problem. An algorithm that runs out of time is taken off `algorithms`.
fn rows(family: &str, recipe: Recipe, algorithms: &mut Vec<(&str, Algorithm)>) -> cooper::Result<String> {
    let text = recipe.generate(&Budget::default())?;
    let size = Session::read(&text, Algorithm::Fast, &Budget::default())?.statistics();
    let mut rows = String::new();
    for (name, algorithm) in algorithms.clone() {
        let outcome = match measure(&text, algorithm) {
            Ok((verdict, time, bytes)) => format!("{verdict},{:.6},{}", time.as_secs_f64(), bytes / size.nodes),
            Err(cooper::Error::Timeout) => {
                algorithms.retain(|&(_, other)| other != algorithm);
                "timeout,,".into()
            }
            Err(error) => return Err(error),
        };
        rows += &format!("{family},{name},{},{},{},{outcome}\n", size.literals(), size.nodes, size.edges);
    }
    Ok(rows)
}

/// The best time of a few runs of the program. Each starts with a cold heap, which a small problem in a loop does not.
fn program_time(recipe: Recipe) -> Result<Duration, Box<dyn Error>> {
    let (path, mut best) = (Path::new(env!("CARGO_TARGET_TMPDIR")).join("problem.txt"), Duration::MAX);
    fs::write(&path, recipe.generate(&Budget::default())?)?;
    for _ in 0..5 {
        let start = Instant::now();
        let output = Command::new(env!("CARGO_BIN_EXE_cooper")).args(["cc", "--quiet"]).arg(&path).output()?;
        best = best.min(start.elapsed());
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
    fs::remove_file(path)?;
    Ok(best)
}

fn main() -> Result<(), Box<dyn Error>> {
    let sizes = [100, 300, 1_000, 3_000, 10_000, 100_000, 1_000_000];
    let families = [
        ("wide-unsat", vec![wide(1_400, 120, false)]),
        ("wide-sat", vec![wide(3_550, 200, true)]),
        ("random", sizes.map(|literals| mixed(literals, false)).into()),
        ("satisfiable", sizes.map(|literals| mixed(literals, true)).into()),
    ];
    let mut table = String::from("family,algorithm,literals,nodes,edges,verdict,seconds,bytes_per_node\n");
    print!("{table}");
    for (family, recipes) in families {
        let mut algorithms = Algorithm::NAMED.to_vec();
        for recipe in recipes {
            let rows = rows(family, recipe, &mut algorithms)?;
            print!("{rows}");
            table += &rows;
        }
    }
    fs::write(Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("cc.csv"), table)?;
    for (family, satisfiable) in [("random", false), ("satisfiable", true)] {
        let (small, large) = (program_time(mixed(100_000, satisfiable))?, program_time(mixed(1_000_000, satisfiable))?);
        let ratio = large.div_duration_f64(small);
        println!("cooper cc, {family}: {small:.0?} for 100,000 literals, {large:.0?} for 1,000,000: {ratio:.1} times");
    }
    Ok(())
}
