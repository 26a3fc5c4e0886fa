//! Verdicts and their evidence, on models that each turn on one point of the languages or the search.

use crate::interpreter::Instance;
use crate::{BUGGY_RWLOCK, DIRECTORY, PROTOCOL, TIMED_LOCK, check, syntax, verdict};

/// That `model` is safe, and unsafe with `from` replaced by `to`.
#[track_caller]
fn turns_on(model: &str, from: &str, to: &str) {
    assert!(model.contains(from));
    assert_eq!([verdict(model), verdict(&model.replace(from, to))], ["safe", "unsafe"]);
}

/// The first line, for a model with forms that the interpreter does not read.
fn first_line(model: &str) -> String {
    check(model).output.lines().next().unwrap().to_owned()
}

#[test]
fn the_examples_have_their_verdicts() {
    turns_on(DIRECTORY, "Serving = Read && Client = p && Owned = False", "Serving = Read && Client = p");
    turns_on(TIMED_LOCK, "Slow < Clock[p]", "Slow <= Clock[p]");
    assert_eq!(verdict(BUGGY_RWLOCK), "unsafe");
    assert_eq!(check(BUGGY_RWLOCK).output.lines().filter(|line| line.contains(". t")).count(), 3);
}

#[test]
fn the_interpreter_refuses_a_wrong_trace() {
    let (model, output) = (syntax::read(BUGGY_RWLOCK), check(BUGGY_RWLOCK).output);
    let trace = output.strip_prefix("unsafe\n").unwrap();
    for (from, to, flaw) in
        [("readers = 0", "readers = 1", "not initial"), ("t3", "t1", "no step"), ("s = 1", "s = 2", "no step")]
    {
        assert!(Instance::replay(&model, &trace.replace(from, to)).unwrap_err().contains(flaw));
    }
}

#[test]
fn a_printed_invariant_can_be_pasted_into_the_model() {
    for model in [DIRECTORY, TIMED_LOCK] {
        let proof = check(model).output.strip_prefix("safe\n").unwrap().replace("invariant", "unsafe");
        assert_eq!(verdict(&format!("{model}{proof}")), "safe");
    }
}

#[test]
fn every_run_prints_the_same() {
    assert_eq!(check(DIRECTORY), check(DIRECTORY));
}

#[test]
fn a_bug_may_need_more_processes_than_are_sampled() {
    let model =
        "var Count : int  array Done[proc] : bool  init (p) { Count = 0 && Done[p] = False }  unsafe { Count = 7 }
        transition join (p) requires { Done[p] = False } { Done[p] := True; Count := Count + 1 }";
    assert_eq!(verdict(model), "unsafe");
    assert_eq!(first_line(&format!("number_procs 6 {model}")), "safe");
}

#[test]
fn a_bug_may_need_values_that_no_sample_has() {
    let model = "var Key : int  var Try : int  var Open : bool  init { Key = 12345678902 && Open = False && Try = 0 }
        unsafe { Open = True }  transition guess () { Try := . }
        transition turn () requires { 2 * Try = Key + 1 } { Open := True }";
    turns_on(model, "Key + 1", "Key + 2");
}

#[test]
fn an_elimination_may_leave_a_remainder() {
    let model = "var Any : int  array Sum[proc] : int  init (p) { Sum[p] = 1 }  unsafe (p) { Sum[p] = 0 }
        transition add (p) { Sum[p] := Sum[p] + 3 * Any; Any := . }";
    turns_on(model, "Sum[p] = 0", "Sum[p] = 7");
    assert!(check(model).output.contains(") mod 3 "));
}

#[test]
fn reals_are_dense_and_integers_are_not() {
    let model = "var X : int  var In : bool  init { X = 0 && In = False }  unsafe { In = True }
        transition pick () { X := ? }  transition enter () requires { 0 < 3 * X && 3 * X < 2 } { In := True }";
    turns_on(model, ": int", ": real");
}

/// `lose` can fire only if a process has raised its flag, and none has.
const NEEDS_A_DROPOUT: &str = "var Raised : bool  var Lost : bool  array Flag[proc] : bool
    init (p) { Raised = False && Lost = False && Flag[p] = False }  unsafe { Lost = True }
    transition raise (p) { Flag[p] := True; Raised := True }
    transition lose () requires { Raised = True && forall_other p. Flag[p] = False } { Lost := True }";

#[test]
fn a_trace_that_does_not_replay_is_no_answer() {
    let outcome = check(NEEDS_A_DROPOUT);
    assert_eq!((outcome.status, &*outcome.output), (Some(3), "unknown\n"));
    assert!(outcome.message.contains("does not replay"), "{outcome:?}");
    assert_eq!(first_line(&format!("number_procs 3 {NEEDS_A_DROPOUT}")), "safe");
}

#[test]
fn a_real_trace_is_found_behind_a_spurious_one() {
    let lower = "var Pin : int  init { Pin = 0 }  transition dial () { Pin := . }
        transition lower (p) requires { Pin = 4711 } { Flag[p] := False }";
    assert_eq!(verdict(&format!("{NEEDS_A_DROPOUT} {lower}")), "unsafe");
}

#[test]
fn an_invariant_of_the_file_is_proved_or_else_declared() {
    let assumed = check(format!("{NEEDS_A_DROPOUT}\ninvariant {{ Lost = True }}")).output;
    assert!(assumed.starts_with("safe\n(* This rests on the invariant in line 5, which was assumed"), "{assumed}");
    let proved = check(format!("{TIMED_LOCK}invariant (p) {{ Taken = False && Phase[p] = Inside }}")).output;
    assert!(proved.starts_with("safe\n") && !proved.contains("assumed"), "{proved}");
    let wrong =
        "var X : bool  init { X = False }  unsafe { X = True }  invariant { X = True }  transition t () { X := True }";
    assert_eq!(verdict(wrong), "unsafe");
}

#[test]
fn a_model_without_initial_states_is_called_that() {
    let model = "var X : real  init { X = 0.0 && X = 1.0 }  unsafe { X = 5.0 }  transition t () { X := X + 1.0 }";
    assert_eq!(check(model).output, "safe\n(* No state is initial. *)\ninvariant () { true }\n");
}

#[test]
fn counting_processes_does_not_derail_the_search() {
    let model = "type phase = Idle | Queued | Inside  var Users : int  var Locked : bool  array At[proc] : phase
        init (p) { Users = 0 && Locked = False && At[p] = Idle }  unsafe (p q) { At[p] = Inside && At[q] = Inside }
        transition queue (p) requires { At[p] = Idle } { At[p] := Queued; Users := Users + 1 }
        transition enter (p) requires { At[p] = Queued && Locked = False && Users > 0 }
            { At[p] := Inside; Locked := True }
        transition leave (p) requires { At[p] = Inside } { At[p] := Idle; Locked := False; Users := Users - 1 }";
    turns_on(model, "Locked = False && Users", "Users");
}

#[test]
fn parameters_are_distinct_but_those_of_init_are_not() {
    let model = "array Met[proc, proc] : bool  init (p q) { Met[p, q] = False }  unsafe (p) { Met[p, p] = True }
        transition meet (p q) { Met[p, q] := True }";
    turns_on(model, "Met[p, q] := True", "Met[p, r] := case | r = q : True | _ : True");
}

#[test]
fn a_variable_of_sort_proc_need_not_hold_a_process() {
    let model = "var Home : proc  var X : bool  init (p) { Home <> p && X = False }  unsafe { X = True }
        transition t (p) requires { Home = p } { X := True }";
    turns_on(model, "Home = p", "Home <> p");
}

#[test]
fn a_large_enumeration_keeps_its_range() {
    let names: Vec<_> = (0..40).map(|number| format!("C{number}")).collect();
    let others: Vec<_> = names[1..].iter().map(|name| format!("X <> {name}")).collect();
    let (names, others) = (names.join(" | "), others.join(" && "));
    turns_on(&format!("type t = {names}  var X : t  init {{ X <> C0 }}  unsafe {{ {others} }}"), "X <> C0", "X <> C1");
}

#[test]
fn a_long_program_has_a_short_invariant() {
    let names: Vec<_> = (0..100).map(|line| format!("L{line}")).collect();
    let numbers: Vec<_> = (0..100).map(|line| line.to_string()).collect();
    for (sort, lines) in [("line", &names), ("int", &numbers)] {
        let step = |pair: &[String]| {
            format!("transition next (p) requires {{ At[p] = {} }} {{ At[p] := {} }}", pair[0], pair[1])
        };
        let (first, second, last) = (&lines[0], &lines[1], &lines[99]);
        let model = format!(
            "type line = {}  var Lock : bool  array At[proc] : {sort}  init (p) {{ Lock = False && At[p] = {first} }}
            unsafe (p q) {{ At[p] = {last} && At[q] = {last} }}  {}
            transition lock (p) requires {{ At[p] = {first} && Lock = False }} {{ At[p] := {second}; Lock := True }}
            transition unlock (p) requires {{ At[p] = {last} }} {{ At[p] := {first}; Lock := False }}",
            names.join(" | "),
            lines[1..].windows(2).map(step).collect::<String>()
        );
        turns_on(&model, "&& Lock = False }", "}");
        assert!(check(&model).output.lines().count() < 20);
    }
}

#[test]
fn the_rare_forms_of_cubicle_are_read() {
    let model = "number_procs 2  (* comments (* nest *) *)
        array Want[proc] : bool  array In[proc] : bool  var Turn : proc
        predicate calm(p) { Want[p] = False && In[p] = False }  predicate both(f, g) { f && g }
        init { both(calm(#1), calm(#2)) }  unsafe { not (forall p <> q. In[p] = True => In[q] = False) }
        transition ask (p q) requires { calm(p) } { let next = q in Want[p] := True; Turn := next }
        transition enter (p) requires {
            Want[p] = True && if exists_other q. Want[q] = True then Turn = p else (true <=> true)
        } { In[p] := True }
        transition leave () requires { exists p. p = Turn && In[Turn] = True }
            { In[Turn] := False; Want[Turn] := False }";
    assert_eq!([first_line(model), first_line(&model.replace("Turn := next", "Turn := p"))], ["safe", "unsafe"]);
}

/// An MCMT model with one array and one global, which start at 1, and one transition.
fn mcmt(declarations: &str, bad: &str, guard: &str, [own, global]: [&str; 2]) -> String {
    format!(
        "{declarations}\n:initial\n:var x\n:cnj (= a[x] 1) (= g 1)\n:unsafe\n:var x\n:cnj {bad}
         :transition\n:var x\n:var j\n:guard {guard}\n:numcases 2
         :case (= x j)\n:val {own}\n:val {global}\n:case\n:val a[j]\n:val {global}\n"
    )
}

#[test]
fn ranges_and_axioms_hold_in_every_state() {
    let counts_down = |declarations| mcmt(declarations, "(= a[x] 3)", "true", ["(+ a[x] 1)", "(- g[j] 1)"]);
    turns_on(&counts_down(":local a int\n:global g nat"), "g nat", "g int");
    turns_on(&counts_down(":smt (define-type t (subrange 0 1))\n:local a int\n:global g t"), "0 1", "-1 1");
    turns_on(&counts_down(":local a int\n:global g int\n:system_axiom\n:var x\n:cnj (< a[x] (+ g 4))"), "g 4", "g 5");
}

#[test]
fn an_eevar_is_chosen_afresh_in_each_step() {
    let model = mcmt(":local a int\n:global g int\n:eevar d int", "(< a[x] 1)", "(< g d) (< d 5)", ["(- d g)", "d"]);
    turns_on(&model, "(- d g)", "(- d 3)");
}

#[test]
fn indexes_are_numbers() {
    let model = mcmt(":index nat\n:local a int\n:global g int", "(= g 2)", "(< x 0)", ["a[x]", "2"]);
    turns_on(&model, ":index nat", ":index int");
    let model = mcmt(":local a int\n:global g int", "(= g 2)", "(> x 5)", ["2", "a[3]"]);
    turns_on(&model, "a[3]", "a[7]");
}

#[test]
fn the_rare_forms_of_mcmt_are_read() {
    let declarations = ":smt (define-type data)\n:smt (define-type colour (scalar red green))\n:smt (define limit::int)
        :smt (define step::int 2)\n:smt (assert (< limit 4))\n:map_back Phase\n:local a int\n:global g int
        :key_search g\n:max_transitions_number 9\n:suggested_negated_invariants\n:cnj (< a[z1] 0)\n:cnj (= g 3)
        :end_of_suggested_negated_invariants\n:u_cnj (> a[z1] 4) (> a[z2] 4) ; two of them";
    let model = mcmt(declarations, "false", "(=> (/= red green) (< a[x] limit))", ["(+ a[x] step)", "(* 3 1)"]);
    assert_eq!([first_line(&model), first_line(&model.replace("limit 4", "limit 5"))], ["safe", "unsafe"]);
}

/// The script `certificates`, beside this file, has Z3 answer the checks.
#[test]
fn a_certificate_has_a_check_for_each_obligation() {
    let output = PROTOCOL.run(&["--certificate", "-", "-"], TIMED_LOCK).output;
    assert_eq!(output.matches("(check-sat)").count(), 2 + TIMED_LOCK.matches("transition ").count());
    assert!(!PROTOCOL.run(&["--certificate=-", "-"], BUGGY_RWLOCK).output.contains("check-sat"));
}

#[test]
fn the_graph_and_the_counters_come_with_any_answer() {
    for model in [TIMED_LOCK, BUGGY_RWLOCK, NEEDS_A_DROPOUT] {
        let outcome = PROTOCOL.run(&["--dot", "-", "--stats", "-"], model);
        assert!(outcome.output.contains("\ndigraph search {\n") && outcome.output.ends_with("}\n"), "{outcome:?}");
        assert!(outcome.message.contains("\npre-images "), "{outcome:?}");
    }
    assert!(PROTOCOL.run(&["--dot", "-", "-"], TIMED_LOCK).output.contains("label=\"enter\""));
}

#[test]
fn a_search_without_end_stops_at_the_limit() {
    let model = "var X : int  var Y : int  init { X = 0 && Y = 0 }  unsafe { X = 1000000000000 }
        transition t () { X := X + Y; Y := Y + 1 }";
    let outcome = PROTOCOL.run(&["--timeout", "0.05", "-"], model);
    assert_eq!((outcome.status, &*outcome.output), (Some(3), "unknown\n"));
}
