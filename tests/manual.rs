//! Runs the examples of `README.md` and `docs/`, and compares what they print with what the pages say.
//!
//! In a `console` block, each `$` command that starts with `cooper`, or pipes into it, must print the lines below it
//! to standard output. A `c` block with a `main` must compile, succeed, and print the `text` block that follows it.
#![cfg(all(feature = "cli", unix))]

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

/// A fenced block of a page.
struct Block {
    /// The page and the line.
    place: String,
    language: String,
    text: String,
}

/// A shell command, and what the page says that it prints.
#[derive(Debug, PartialEq)]
struct Example {
    command: String,
    output: String,
}

/// The blocks of each page.
fn pages() -> Vec<Vec<Block>> {
    let entries = [".", "docs"].into_iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension() == Some("md".as_ref()));
    paths.sort();
    paths.iter().map(|path| blocks(path, &fs::read_to_string(path).unwrap())).collect()
}

fn blocks(path: &Path, page: &str) -> Vec<Block> {
    let (mut blocks, mut lines) = (Vec::new(), page.lines().zip(1..));
    while let Some((line, number)) = lines.next() {
        let Some((indent, language)) = line.split_once("```").filter(|(indent, _)| indent.trim().is_empty()) else {
            continue;
        };
        let inside = lines.by_ref().map(|(line, _)| line.strip_prefix(indent).unwrap_or(line));
        let text = inside.take_while(|line| *line != "```").flat_map(|line| [line, "\n"]).collect();
        blocks.push(Block { place: format!("{}:{number}", path.display()), language: language.into(), text });
    }
    blocks
}

/// The commands of a `console` block. One goes on over several lines, with or without `> `, until it is complete.
fn examples(text: &str) -> Vec<Example> {
    let (mut examples, mut lines) = (Vec::<Example>::new(), text.lines());
    while let Some(line) = lines.next() {
        if let Some(mut command) = line.strip_prefix("$ ").map(String::from) {
            while !is_complete(&command) {
                let more = lines.next().unwrap_or_else(|| panic!("this command does not end: {command}"));
                command.extend(["\n", more.strip_prefix("> ").unwrap_or(more)]);
            }
            examples.push(Example { command, output: String::new() });
        } else if let Some(example) = examples.last_mut() {
            example.output.extend([line, "\n"]);
        }
    }
    examples
}

fn is_complete(command: &str) -> bool {
    let document_end = command.split_once("<<").and_then(|(_, rest)| rest.split_whitespace().next());
    !command.ends_with('\\')
        && document_end.is_none_or(|word| command.lines().last() == Some(word.trim_matches(['\'', '"'])))
        && Command::new("sh").args(["-n", "-c", command]).output().unwrap().status.success()
}

/// Whether `command` runs the program to an end, which `cooper ui` has not.
fn runs_cooper(command: &str) -> bool {
    command.split('|').map(str::trim_start).any(|stage| stage.starts_with("cooper ") && !stage.starts_with("cooper ui"))
}

/// An empty folder for a test.
fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// A complaint, unless `output` has the `expected` text.
fn difference(place: &str, expected: &str, output: &Output) -> Option<String> {
    let [printed, messages] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    (printed.trim_end() != expected.trim_end()).then(|| {
        format!("{place}\n--- the page says\n{expected}--- it printed\n{printed}--- with messages\n{messages}")
    })
}

#[test]
fn the_commands_print_what_the_pages_say() {
    // They see the project's files, and leave their own elsewhere.
    let folder = scratch("manual-commands");
    for entry in fs::read_dir(env!("CARGO_MANIFEST_DIR")).unwrap().map(Result::unwrap) {
        if entry.file_name() != "target" {
            std::os::unix::fs::symlink(entry.path(), folder.join(entry.file_name())).unwrap();
        }
    }
    let program_folder = Path::new(env!("CARGO_BIN_EXE_cooper")).parent().unwrap();
    let path = format!("{}:{}", program_folder.display(), env::var("PATH").unwrap());
    let (mut count, mut complaints) = (0, Vec::new());
    for block in pages().iter().flatten().filter(|block| block.language == "console") {
        for Example { command, output } in examples(&block.text).iter().filter(|each| runs_cooper(&each.command)) {
            let ran = Command::new("sh").args(["-c", command]).env("PATH", &path).current_dir(&folder).output();
            complaints.extend(difference(&format!("{}: $ {command}", block.place), output, &ran.unwrap()));
            count += 1;
        }
    }
    assert!(count > 0, "the pages have no commands");
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

/// Builds the C program `block` against the shared library, which Cargo leaves beside the tests, and runs it.
fn run_c(block: &Block, folder: &Path) -> Output {
    let (source, program) = (folder.join("example.c"), folder.join("example"));
    let (target, libraries) = (env!("COOPER_TARGET"), env::current_exe().unwrap().with_file_name(""));
    fs::write(&source, &block.text).unwrap();
    let mut build = cc::Build::new();
    build.cargo_metadata(false).target(target).host(target).opt_level(0).std("c99").include(env!("OUT_DIR"));
    let mut compiler = build.get_compiler().to_command();
    compiler.args(["-Wall", "-Wextra", "-Werror", "-pedantic"]).arg(&source).arg("-o").arg(&program);
    let succeeds = |command: &mut Command| {
        let output = command.output().unwrap();
        assert!(output.status.success(), "{}: {}", block.place, String::from_utf8_lossy(&output.stderr));
        output
    };
    succeeds(compiler.arg("-L").arg(&libraries).args(["-lcooper", "-lpthread"]));
    succeeds(Command::new(&program).env("LD_LIBRARY_PATH", &libraries))
}

#[test]
fn the_c_programs_print_what_the_pages_say() {
    let (folder, mut complaints) = (scratch("manual-c"), Vec::new());
    for blocks in pages() {
        for (place, block) in blocks.iter().enumerate() {
            if block.language == "c" && block.text.contains("int main(") {
                let (output, shown) = (run_c(block, &folder), blocks.get(place + 1));
                let shown = shown.filter(|next| next.language == "text");
                complaints.extend(shown.and_then(|shown| difference(&block.place, &shown.text, &output)));
            }
        }
    }
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

#[test]
fn a_command_may_span_lines() {
    let commands =
        ["cooper qe \\\n  -e true", "cooper cc -e 'a\nb'", "cooper solve <<'END'\n(exit)\nEND", "ls |\ncooper cc"];
    let text: String = commands.iter().flat_map(|command| ["$ ", command, "\nanswer\n"]).collect();
    assert_eq!(examples(&text), commands.map(|command| Example { command: command.into(), output: "answer\n".into() }));
    assert!(commands.into_iter().all(runs_cooper) && !runs_cooper("make cooper all") && !runs_cooper("cooper ui"));
}
