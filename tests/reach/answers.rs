//! Every answer comes with evidence, which is checked here without the program's loop.

use cooper::{Context, Verdict};
use fastrand::Rng;

use crate::host::{BUGGY_CACHE, STRIDE_COUNTER, TICKET_LOCK, check, rounds, run};
use crate::system::{State, System};

/// A new context that has read the system.
fn context_of(text: &str) -> Context {
    let (mut context, mut script) = (Context::new(), text.to_owned());
    for variable in System::new(text).variables {
        if !text.contains(&format!("(declare-fun {} ", variable.next)) {
            script.insert_str(
                script.find("(define-fun").unwrap(),
                &format!("(declare-const {} {})", variable.next, variable.sort),
            );
        }
    }
    context.eval(&script).unwrap();
    context
}

/// Asks a new context whether a trace starts and ends rightly, and each line leads to the next.
fn verify_trace_by_solver(text: &str, trace: &str) {
    let (system, lines) = (System::new(text), trace.lines().collect::<Vec<_>>());
    let steps =
        lines.windows(2).map(|pair| format!("(and {} {} trans)", pair[0], system.state_in(pair[1], |v| &v.next)));
    let ends = [
        format!("(and {} init)", system.state_in(lines[0], |v| &v.now)),
        format!("(and {} (not property))", lines[lines.len() - 1]),
    ];
    let mut context = context_of(text);
    for claim in steps.chain(ends) {
        assert_eq!(context.check(Some(&claim)).unwrap(), Verdict::Sat, "{text}\n{claim}");
    }
}

/// Replays a trace in the interpreter, if that knows its sorts.
fn verify_trace(text: &str, trace: &str) {
    let system = System::new(text);
    if !system.can_be_interpreted() {
        return verify_trace_by_solver(text, trace);
    }
    let states: Vec<_> = trace.lines().map(|line| system.read_state(line)).collect();
    assert!(system.is_initial(&states[0]), "{text}\n{trace}");
    assert!(states.windows(2).all(|pair| system.is_step(&pair[0], &pair[1])), "{text}\n{trace}");
    assert!(system.is_bad(states.last().unwrap()), "{text}\n{trace}");
    let mut lines = trace.lines().enumerate();
    assert!(lines.all(|(i, line)| system.has_the_right_inputs(line, states.get(i + 1))), "{text}\n{trace}");
}

/// Asks a new context whether the invariant holds at first, lasts, and implies the property.
fn verify_invariant(text: &str, invariant: &str) {
    let (variables, mut context) = (System::new(text).variables, context_of(text));
    let parameters: String = variables.iter().map(|variable| format!("({} {})", variable.now, variable.sort)).collect();
    let next: Vec<_> = variables.iter().map(|variable| &*variable.next).collect();
    // Without the file's definitions, so that the parameters reach every variable.
    let expanded = context.eliminate(invariant, "").unwrap();
    context.eval(&format!("(define-fun invariant ({parameters}) Bool {expanded})")).unwrap();
    for escape in [
        format!("(and init (not {invariant}))"),
        format!("(and {invariant} trans (not (invariant {})))", next.join(" ")),
        format!("(and {invariant} (not property))"),
    ] {
        assert_eq!(context.check(Some(&escape)).unwrap(), Verdict::Unsat, "{text}\n{escape}");
    }
}

/// The program's answer, once its evidence has been verified.
pub fn verified_answer(text: &str) -> String {
    let outcome = check(text);
    assert_eq!((outcome.status, &*outcome.message), (Some(0), ""), "{text}");
    verify(text, &outcome.output)
}

pub fn verify(text: &str, output: &str) -> String {
    let (answer, evidence) = output.split_once('\n').unwrap();
    if answer == "safe" {
        verify_invariant(text, evidence)
    } else {
        verify_trace(text, evidence)
    }
    answer.into()
}

/// A system over `integers` and `booleans`, in which `x_` is the next `x`, and an input `i`.
fn system(integers: &str, booleans: &str, init: &str, trans: &str, property: &str) -> String {
    system_over(&[(integers, "Int"), (booleans, "Bool")], init, trans, property)
}

/// The same, with variables of any sorts.
pub fn system_over(variables: &[(&str, &str)], init: &str, trans: &str, property: &str) -> String {
    let mut text = String::from("(declare-fun i () Bool)\n");
    for (names, sort) in variables {
        for x in names.split_whitespace() {
            text += &format!("(declare-fun {x} () {sort}) (define-fun .{x} () {sort} (! {x} :next {x}_))\n");
        }
    }
    text + &format!(
        "(define-fun init () Bool (! {init} :init true))\n(define-fun trans () Bool (! {trans} :trans true))\n\
         (define-fun property () Bool (! {property} :invar-property 0))\n"
    )
}

#[test]
fn our_own_systems() {
    assert_eq!(verified_answer(TICKET_LOCK), "safe");
    assert_eq!(verified_answer(STRIDE_COUNTER), "safe");
    assert_eq!(verified_answer(BUGGY_CACHE), "unsafe");
}

#[test]
fn our_own_systems_changed() {
    let mended =
        BUGGY_CACHE.replace("(+ modified 1) (- shared 1) invalid", "(+ modified 1) 0 (+ invalid shared (- 1))");
    assert_eq!(verified_answer(&mended), "safe");
    assert_eq!(verified_answer(&TICKET_LOCK.replace("(+ drawn 1)", "drawn")), "unsafe");
    assert_eq!(verified_answer(&STRIDE_COUNTER.replace("count 4", "count 5")), "unsafe");
}

#[test]
fn degenerate_systems() {
    for (init, trans, property, answer) in [
        ("false", "true", "false", "safe"),
        ("true", "true", "true", "safe"),
        ("true", "false", "false", "unsafe"),
        ("(= x 0)", "false", "(= x 0)", "safe"),
        ("(= x 0)", "true", "(= x 0)", "unsafe"),
        // The bad state has no successor.
        ("(= x 0)", "(and (< .x 3) (= x_ (+ x 1)))", "(< x 3)", "unsafe"),
        ("(= x 0)", "(and (< .x 3) (= x_ (+ x 1)))", "(< x 4)", "safe"),
        // Each formula chooses the inputs for itself.
        ("(and i (= x 0))", "(= x_ (ite i x 1))", "(= x 0)", "unsafe"),
        ("(= x 0)", "(and i (= x_ 1))", "(or i (= x 0))", "unsafe"),
    ] {
        assert_eq!(verified_answer(&system("x", "", init, trans, property)), answer, "{init} {trans} {property}");
    }
    assert_eq!(check(system("", "", "true", "i", "i")).output, "unsafe\n(and (= i false))\n");
}

#[test]
fn the_first_inputs_of_a_trace_satisfy_the_initial_condition_if_they_can() {
    for (input, value) in [("i", true), ("(not i)", false)] {
        for property in ["(< x 0)", "(< x 1)"] {
            let output = check(system("x", "", &format!("(and {input} (= x 0))"), "(= x_ 1)", property)).output;
            assert_eq!(output.lines().nth(1).unwrap(), format!("(and (= x 0) (= i {value}))"));
        }
    }
}

#[test]
fn an_invariant_is_simplified() {
    assert_eq!(check(STRIDE_COUNTER).output, "safe\n(= (mod count 2) 1)\n");
    assert_eq!(check(system("x", "", "(= x 4)", "(= x_ x)", "(distinct x 0)")).output.matches("(- x)").count(), 0);
    assert_eq!(check(system("x", "", "true", "true", "true")).output, "safe\ntrue\n");
}

/// A counter that climbs from 0 in twos, with `property` as number 0, and `others` from number 1 on.
fn counter(property: &str, others: &[&str]) -> String {
    let define = |(other, n)| format!("(define-fun p{n} () Bool (! {other} :invar-property {n}))\n");
    let others: String = others.iter().zip(1..).map(define).collect();
    system("x", "", "(= x 0)", "(= x_ (+ x 2))", property) + &others
}

fn comments(output: &str) -> Vec<&str> {
    output.lines().filter_map(|line| line.strip_prefix("; property ")).collect()
}

#[test]
fn each_property_gets_its_verdict_and_its_trace() {
    let properties = ["(>= x 0)", "(< x 7)", "(distinct x 5)", "(or i (distinct x 2))", "(or (not i) (distinct x 2))"];
    let text = counter(properties[0], &properties[1..]);
    let outcome = check(&text);
    assert_eq!((outcome.status, outcome.output.lines().next()), (Some(0), Some("unsafe")));
    assert_eq!(comments(&outcome.output), ["3 is violated", "4 is violated", "1 is violated", "0 holds", "2 holds"]);
    for part in outcome.output.split("; property ") {
        if let Some((number, trace)) = part.split_once(" is violated\n") {
            verify_trace(&counter(properties[number.parse::<usize>().unwrap()], &[]), trace);
        }
    }
    for (number, verdict) in ["safe", "unsafe", "safe", "unsafe"].into_iter().enumerate() {
        let output = run(&["--property", &number.to_string(), "-"], &text).output;
        assert_eq!(verify(&counter(properties[number], &[]), &output), verdict);
    }
    let missing = run(&["--property=5", "-"], &text);
    assert_eq!((missing.status, &*missing.message), (Some(1), "reach: - has no :invar-property 5\n"));

    let output = check(counter("(>= x 0)", &["(distinct x 5)"])).output;
    assert_eq!(comments(&output), ["0 holds", "1 holds"]);
    assert_eq!(verify(&counter("(and (>= x 0) (distinct x 5))", &[]), &output), "safe");
}

#[test]
fn a_limit_does_not_take_back_a_violation() {
    let outcome = run(&["--timeout", "1", "-"], counter("(< x 1000000000000000)", &["(> x 0)"]));
    assert_eq!((outcome.status, outcome.output.lines().next()), (Some(0), Some("unsafe")));
    assert_eq!(comments(&outcome.output), ["1 is violated", "0 is unknown"]);
}

#[test]
fn remainders_that_the_library_shares_with_let() {
    let step = "(and (= x_ (mod (+ x (div z (- 2))) 7)) (= z_ (mod (mod x 3) 7)))";
    verified_answer(&system("x z", "", "(and (= x 5) (= z 1))", step, "(distinct x 0)"));
}

#[test]
fn a_variable_may_have_the_name_of_an_operator() {
    let outcome = check(system("mod", "", "(= mod 0)", "(= mod_ (+ mod 2))", "(distinct (mod mod 4) 1)"));
    assert!(outcome.output.starts_with("safe\n"), "{outcome:?}");
}

#[test]
fn numbers_beyond_a_machine_word() {
    let step = "(= x_ (+ (* 1000000007 x) 100000000000000000000))";
    let bad = "100000000800000000000000000000";
    assert_eq!(verified_answer(&system("x", "", "(= x 0)", step, &format!("(distinct x {bad})"))), "unsafe");
    assert_eq!(verified_answer(&system("x", "", "(= x 0)", step, "(>= x 0)")), "safe");
}

#[test]
fn an_invariant_may_need_numbers_of_any_size() {
    let step = "(and (= x_ (+ x 100000000000000000000003)) (= z_ (+ z 7))
                     (= y_ (ite i (+ y 6000000000000000000000) (- y 4000000000000000000000))))";
    let property = "(and (distinct y 1000000000000000000000) (=> (= z 7000000) (= x 100000000000000000000003000000)))";
    assert_eq!(verified_answer(&system("x y z", "", "(and (= x 0) (= y 0) (= z 0))", step, property)), "safe");
}

#[test]
fn a_bug_that_takes_many_steps() {
    let text = system("x y", "", "(and (= x 0) (= y 0))", "(and (= x_ (+ x 1)) (= y_ (+ y 2)))", "(< (+ x y) 150)");
    assert_eq!(verified_answer(&text), "unsafe");
}

/// A plain backward search unrolls each of these loops for ever.
#[test]
fn loops_whose_invariant_is_in_no_guard() {
    let up = "(and (not down) (= down_ i) (= x_ (+ x 1)) (= y_ (+ y 2)) (= z_ (+ z 3)))";
    let back = "(and down down_ (> x 0) (= x_ (- x 1)) (= y_ (- y 2)) (= z_ (- z 3)))";
    let (init, trans) = ("(and (not down) (= x 0) (= y 0) (= z 0))", format!("(or {up} {back})"));
    assert_eq!(verified_answer(&system("x y z", "down", init, &trans, "(=> (= x 0) (= (+ y z) 0))")), "safe");

    let serve = "(and (> a 0) (= a_ (- a 1)) (= b_ (+ b 1)) (= c_ c))";
    let lose = "(and (> b 0) (= a_ a) (= b_ (- b 1)) (= c_ (ite i c (+ c 1))))";
    let (init, trans) = ("(and (>= n 0) (= a n) (= b 0) (= c 0))", format!("(and (= n_ n) (or {serve} {lose}))"));
    assert_eq!(verified_answer(&system("a b c n", "", init, &trans, "(<= c n)")), "safe");
}

#[test]
fn too_many_locations_to_guess_an_invariant_for_each() {
    let bits: Vec<_> = (0..9).map(|bit| format!("p{bit}")).collect();
    let trans = format!("(= x_ (ite (and i (or {})) (+ x 6) (- x 4)))", bits.join(" "));
    assert_eq!(verified_answer(&system("x", &bits.join(" "), "(= x 1)", &trans, "(distinct x 0)")), "safe");
}

fn term(rng: &mut Rng) -> String {
    let (variable, constant) = (rng.choice(["x", "y", ".x", ".y"]).unwrap(), rng.u8(..5));
    match rng.u8(..9) {
        0 => format!("{constant}"),
        1 => format!("(- {variable} 1)"),
        2 => format!("(mod (+ x y {constant}) 3)"),
        3 => format!("(- (* 2 {variable}) y)"),
        4 => format!("(div {variable} 2)"),
        5 | 6 => format!("(+ {variable} 1)"),
        _ => variable.into(),
    }
}

fn condition(rng: &mut Rng, depth: u8) -> String {
    match rng.u8(..if depth == 0 { 5 } else { 9 }) {
        0 => rng.choice(["p", "(not .p)", "i"]).unwrap().into(),
        1..5 => format!("({} {} {})", rng.choice(["<", "<=", "=", "distinct"]).unwrap(), term(rng), term(rng)),
        5 => format!("(and {} {})", condition(rng, depth - 1), condition(rng, depth - 1)),
        _ => format!("(or {} {})", condition(rng, depth - 1), condition(rng, depth - 1)),
    }
}

/// Its variables stay in `0..5`. A conjunct over the state alone may be redundant, or may stop the system.
fn finite_system(rng: &mut Rng) -> String {
    let mut command = || {
        let (guard, x, y, p) = (condition(rng, 1), term(rng), term(rng), condition(rng, 0));
        format!("(and {guard} (= x_ {x}) (= y_ {y}) (= p_ {p}))")
    };
    let commands = [command(), command(), command()].join(" ");
    let on_state = if rng.bool() { "(<= .x 4) (<= 0 y)".into() } else { condition(rng, 2) };
    let trans = format!("(and (<= 0 x_) (<= x_ 4) (<= 0 y_) (<= y_ 4) {on_state} (or {commands}))");
    let init = format!("(and (= x {}) (<= 0 y) (<= y {}) p)", rng.u8(..2), rng.u8(..2));
    let property = format!("(or (< (+ x y) {}) {})", rng.u8(3..7), condition(rng, 1));
    system("x y", "p", &init, &trans, &property)
}

fn explore(system: &System) -> &'static str {
    let states = (0..50).map(|n| vec![n % 5, n / 5 % 5, n / 25]);
    let (mut todo, mut unseen): (Vec<State>, Vec<State>) = states.partition(|state| system.is_initial(state));
    while let Some(state) = todo.pop() {
        if system.is_bad(&state) {
            return "unsafe";
        }
        todo.extend(unseen.extract_if(.., |next| system.is_step(&state, next)));
    }
    "safe"
}

#[test]
fn finite_systems_agree_with_exhaustive_search() {
    let mut safe = 0;
    for seed in 0..rounds(120) {
        let text = finite_system(&mut Rng::with_seed(seed));
        let expected = explore(&System::new(&text));
        assert_eq!(verified_answer(&text), expected, "{text}");
        safe += u64::from(expected == "safe");
    }
    assert!((10..rounds(120) - 10).contains(&safe), "{safe} are safe");
}

#[test]
fn the_timeout_ends_a_search() {
    // The bug is 10^15 steps away.
    let text = system("x", "", "(= x 0)", "(= x_ (+ x 1))", "(< x 1000000000000000)");
    for arguments in [&["--timeout", "0.2", "-"][..], &["-", "--timeout=0.001"]] {
        let outcome = run(arguments, &text);
        assert_eq!((outcome.status, &*outcome.output), (Some(3), "unknown\n"));
        assert!(outcome.message.contains("limit"), "{outcome:?}");
    }
}

#[test]
fn the_output_is_the_same_on_every_run() {
    assert_eq!(check(TICKET_LOCK), run(&["examples/reach/systems/ticket_lock.vmt"], ""));
}

/// Which evidence the program finds depends on the solver's choices, so the page's is verified, not compared.
#[test]
fn the_tutorial_shows_right_answers() {
    let examples: Vec<_> = include_str!("../../docs/tutorial.md").split("$ target/examples/reach ").skip(1).collect();
    assert_eq!(examples.len(), 4);
    for example in examples {
        let (command, printed) = example.split("```").next().unwrap().split_once('\n').unwrap();
        let text = std::fs::read_to_string(command.trim_end_matches(" | head -1")).unwrap();
        assert_eq!(printed.lines().next(), check(&text).output.lines().next());
        if !command.ends_with("head -1") {
            verify(&text, printed);
        }
    }
}
