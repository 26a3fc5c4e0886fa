//! The three algorithms for congruence closure over growing sizes. Prints a table, and writes it to `target/cc.csv`.
//! Then it shows how the time grows from 100,000 literals to a million, for the library and for the program.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

use cooper::internal::cc::{Algorithm, Recipe, Session};
use cooper::internal::{Budget, Limits};

const TIME_LIMIT: Duration = Duration::from_secs(5);

/// Before a file, this has the benchmark decide that file and print the seconds it took.
const ONCE: &str = "--once";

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

/// The verdict, the time from text to verdict, and the bytes held.
fn decide(text: &str, algorithm: Algorithm) -> cooper::Result<(&'static str, Duration, usize)> {
    let budget = Budget::new(Limits { time: Some(TIME_LIMIT), ..Limits::default() });
    let start = Instant::now();
    let mut session = Session::read(text, algorithm, &budget)?;
    let answer = session.answer(&budget)?;
    Ok((answer.name(), start.elapsed(), budget.held()))
}

/// As [`decide`], with the best time of a few runs.
fn measure(text: &str, algorithm: Algorithm) -> cooper::Result<(&'static str, Duration, usize)> {
    let (mut best, mut spent) = (Duration::MAX, Duration::ZERO);
    loop {
        let (verdict, time, bytes) = decide(text, algorithm)?;
        (best, spent) = (best.min(time), spent + time);
        if spent > Duration::from_millis(200) {
            return Ok((verdict, best, bytes));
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

/// What `command` prints. It must succeed.
fn output(command: &mut Command) -> Result<String, Box<dyn Error>> {
    let output = command.output()?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

/// The library's time from text to verdict in a new process. In a loop, only a small problem finds its heap warm.
fn library_time(file: &Path) -> Result<Duration, Box<dyn Error>> {
    Ok(Duration::from_secs_f64(output(Command::new(env::current_exe()?).arg(ONCE).arg(file))?.parse()?))
}

/// The program's time from start to exit.
fn program_time(file: &Path) -> Result<Duration, Box<dyn Error>> {
    let start = Instant::now();
    output(Command::new(env!("CARGO_BIN_EXE_cooper")).args(["cc", "--quiet"]).arg(file))?;
    Ok(start.elapsed())
}

/// Prints the best times of ten runs at two sizes. The sizes take turns, so that a busy spell slows both.
fn show_growth(family: &str, satisfiable: bool) -> Result<(), Box<dyn Error>> {
    let files = ["small.txt", "large.txt"].map(|name| Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
    for (file, literals) in files.iter().zip([100_000, 1_000_000]) {
        fs::write(file, mixed(literals, satisfiable).generate(&Budget::default())?)?;
    }
    for (name, time) in [("library", library_time as fn(&Path) -> _), ("cooper cc", program_time)] {
        let (mut small, mut large) = (Duration::MAX, Duration::MAX);
        for _ in 0..10 {
            (small, large) = (small.min(time(&files[0])?), large.min(time(&files[1])?));
        }
        let (ratio, small, large) = (large.div_duration_f64(small), small.as_millis(), large.as_millis());
        println!("{name}, {family}: {small} ms for 100,000 literals, {large} ms for 1,000,000: {ratio:.1} times");
    }
    Ok(files.iter().try_for_each(fs::remove_file)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    if let Some(file) = env::args().skip_while(|argument| argument != ONCE).nth(1) {
        let (_, time, _) = decide(&fs::read_to_string(file)?, Algorithm::Fast)?;
        print!("{}", time.as_secs_f64());
        return Ok(());
    }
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
    show_growth("random", false)?;
    show_growth("satisfiable", true)
}
