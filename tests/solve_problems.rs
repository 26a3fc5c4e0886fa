//! Families of problems that each need one of the solver's methods, with answers known by other means.

use cooper::{Context, Verdict};

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(" ")
}

/// Whether `wff` has a model. If it has, it must evaluate to true in it.
#[track_caller]
fn is_satisfiable(script: &str, wff: &str) -> bool {
    let mut context = Context::new();
    context.eval(script).unwrap();
    let satisfiable = context.check(Some(wff)).unwrap() == Verdict::Sat;
    assert!(!satisfiable || context.eval(&format!("(get-value ({wff}))")).unwrap().ends_with(" true))\n"));
    satisfiable
}

#[test]
fn unbounded_problems_end() {
    assert!(!is_satisfiable("", "(and (= x (* 2 y)) (= x (+ (* 2 z) 1)))"));
    // Pugh's polygon without an integer point, drawn out into a prism.
    let (x, y) = ("(+ a (* 3 c))", "(- b (* 5 c))");
    assert!(!is_satisfiable(
        "",
        &format!("(and (<= 27 (+ (* 11 {x}) (* 13 {y})) 45) (<= -10 (- (* 7 {x}) (* 9 {y})) 4))")
    ));
    assert!(is_satisfiable("", "(and (= (mod x 4294967296) 5) (= (mod x 4294967291) 77) (< x y 0))"));
    assert!(!is_satisfiable("", "(and (= (mod (* 3 x) 4294967296) 1) (< 0 x 2863311531))"));
}

#[test]
fn unbounded_mixed_problems_end() {
    let reals = "(declare-const r Real) (declare-const s Real) (declare-const t Real)";
    let holds = |wff: &str| is_satisfiable(&format!("{reals} (declare-const m Int) (declare-const n Int)"), wff);
    assert!(!holds("(and (< m r n) (< n (+ m 1)))"));
    assert!(!holds("(and (= r (* 2 m)) (= s (* 2 n)) (< 0 (- r s) 2))"));
    assert!(holds("(and (= r (* 2 m)) (= s (* 2 n)) (< 0 (- r s) 2.5))"));
    assert!(!holds("(and (is_int r) (is_int (* 3 s)) (< 0.34 (- r s) 0.66))"));
    assert!(holds("(and (is_int (/ r 10007)) (is_int (/ s 10009)) (< 0.5 (- r s t) 1.5) (< 0 t 0.1))"));
    assert!(!holds("(> (to_int (+ r s)) (+ (to_int r) (to_int s) 1))"));
    assert!(!holds("(distinct (to_int (* 2 r)) (+ (to_int r) (to_int (+ r 0.5))))"));
}

#[test]
fn strict_bounds_leave_room_for_distinct_reals() {
    let script = each(60, |i| format!("(declare-const x{i} Real)")) + "(declare-fun f (Real) Real)";
    let within = |relation: &str, top: &str| each(60, |i| format!("({relation} 0 x{i} {top})"));
    let values = [each(60, |i| format!("x{i}")), each(60, |i| format!("(f (/ x{i} 3))")), "x0 x1 0.0005".into()];
    for values in values {
        assert!(is_satisfiable(&script, &format!("(and {} (distinct {values}))", within("<", "0.001"))));
        assert!(!is_satisfiable(&script, &format!("(and {} (distinct {values}))", within("<=", "0"))));
    }
}

/// The conflicts that it takes to refute `script`.
fn conflicts(script: &str) -> usize {
    let (answers, conflicts) = answers_and_count(&format!("{script} (check-sat)"), ":conflicts");
    assert_eq!(answers, ["unsat"]);
    conflicts
}

/// The answers of the checks in `script`, and one of the statistics at its end.
fn answers_and_count(script: &str, keyword: &str) -> (Vec<String>, usize) {
    let output = Context::new().eval(&format!("{script} (get-info :all-statistics)")).unwrap();
    let answers = output.lines().take_while(|line| !line.starts_with('(')).map(String::from).collect();
    let count = output.split_whitespace().skip_while(|word| !word.ends_with(keyword)).nth(1).unwrap();
    (answers, count.parse().unwrap())
}

/// Bounded model checking of tokens that move among four places, with a variable for each branch of an assignment, as
/// compilers of dataflow languages write it. After each step it asks whether that step has changed their number.
fn moving_tokens(steps: usize, leak: usize) -> String {
    let declare = |t| {
        each(4, |p| {
            format!("(declare-const go{t}_{p} Bool) {}", each(5, |m| format!("(declare-const x{t}_{p}_{m} Int)")))
        })
    };
    let total = |t| format!("(+ {})", each(4, |p| format!("x{t}_{p}_4 ")));
    let step =
        |t: usize| {
            // Move m takes all tokens but one from its place to the next, or one if there is just one. The last may leak.
            let moves = each(16, |number| {
                let (p, m, old) = (number / 4, number % 4, |p| format!("x{t}_{p}_4"));
                let moved = format!("(ite (> {0} 1) (- {0} 1) 1)", old(m));
                let value = match (p + 4 - m) % 4 {
                    0 => format!("(- {} {moved})", old(p)),
                    1 => format!("(- (+ {} {moved}) {})", old(p), if m == 3 { leak } else { 0 }),
                    _ => old(p),
                };
                let (taken, [before, after]) =
                    (format!("(and go{t}_{m} (> {} 0))", old(m)), [m, m + 1].map(|m| format!("x{}_{p}_{m}", t + 1)));
                format!("(=> {taken} (= {after} {value})) (or {taken} (= {after} {before}))")
            });
            let alone = each(16, |n| {
                if n / 4 < n % 4 { format!("(not (and go{t}_{} go{t}_{}))", n / 4, n % 4) } else { "".into() }
            });
            let kept = each(4, |p| format!("(= x{}_{p}_0 x{t}_{p}_4)", t + 1));
            let question = format!("(push 1) (assert (distinct {} {})) (check-sat) (pop 1)", total(t), total(t + 1));
            format!("{} (assert (and {kept} {moves} {alone})) {question}", declare(t + 1))
        };
    format!("{} (assert (and (= x0_0_4 3) (= x0_1_4 x0_2_4 x0_3_4 0))) {}", declare(0), each(steps, step))
}

#[test]
fn a_check_after_one_more_step_does_not_search_the_earlier_ones_again() {
    const STEPS: usize = 30;
    // A refutation needs no values for the earlier steps, and a model keeps those that they had.
    for (leak, first_failure, keyword, most) in [(0, STEPS, ":final-checks", STEPS / 2), (1, 3, ":pivots", 400 * STEPS)]
    {
        let (answers, count) = answers_and_count(&moving_tokens(STEPS, leak), keyword);
        let expected: Vec<_> = (0..STEPS).map(|step| if step < first_failure { "unsat" } else { "sat" }).collect();
        assert_eq!(answers, expected);
        assert!(count < most, "{keyword} {count}");
    }
}

#[test]
fn unrollings_and_sums_are_not_refuted_path_by_path() {
    const LENGTH: usize = 60;
    for (sort, [short, long]) in [("Int", ["1", "2"]), ("Real", ["0.25", "1.5"])] {
        let declarations = each(LENGTH + 1, |i| format!("(declare-const x{i} {sort})"));
        let steps = each(LENGTH, |i| format!("(or (= x{0} (+ x{i} {short})) (= x{0} (+ x{i} {long})))", i + 1));
        let too_far = format!("(and {steps} (> x{LENGTH} (+ x0 (* {LENGTH} {long}))))");
        let negative = format!("(< (+ {}) 0)", each(LENGTH, |i| format!("(ite (< x{i} 0) (- x{i}) x{i})")));
        for wff in [too_far, negative] {
            assert!(conflicts(&format!("{declarations} (assert {wff})")) < 10 * LENGTH);
        }
    }
}

#[test]
fn a_knapsack_of_choices_is_worth_what_dynamic_programming_says() {
    const ITEMS: usize = 7;
    const CAPACITY: usize = 130;
    for (seed, sort) in [(1, "Real"), (2, "Real"), (3, "Int")] {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut script = String::new();
        // By weight, the greatest value of the items so far that weigh at most that.
        let mut best = vec![0; CAPACITY + 1];
        for i in 0..ITEMS {
            let options: Vec<_> = (0..5).map(|k| (k * random.usize(8..14), k * random.usize(8..14))).collect();
            let cases = each(5, |k| format!("(and (= w{i} {}) (= v{i} {}))", options[k].0, options[k].1));
            script += &format!("(declare-const w{i} {sort}) (declare-const v{i} {sort}) (assert (or {cases}))");
            let with = |room: usize| options.iter().filter(|o| o.0 <= room).map(|o| best[room - o.0] + o.1).max();
            best = (0..=CAPACITY).filter_map(with).collect();
        }
        let [weight, value] = ["w", "v"].map(|name| each(ITEMS, |i| format!("{name}{i}")));
        for (relation, exists) in [(">=", true), (">", false)] {
            let wff = format!("(and (<= (+ {weight}) {CAPACITY}) ({relation} (+ {value}) {}))", best[CAPACITY]);
            assert_eq!(is_satisfiable(&script, &wff), exists);
        }
    }
}

#[test]
fn coins_pay_all_above_the_frobenius_number() {
    let pays = |sum: i64| is_satisfiable("", &format!("(and (>= x 0) (>= y 0) (= (+ (* 10007 x) (* 10009 y)) {sum}))"));
    let largest_gap = 10007 * 10009 - 10007 - 10009;
    assert!(!pays(largest_gap) && (1..20).all(|more| pays(largest_gap + more)));
}

#[test]
fn a_chain_of_diamonds_has_equal_ends() {
    let way = |via, i: usize| format!("(and (= x{i} {via}{i}) (= {via}{i} x{}))", i + 1);
    let diamonds = each(60, |i| format!("(or {} {})", way("y", i), way("z", i)));
    let elements = each(61, |i| format!("(declare-const x{i} U) (declare-const y{i} U) (declare-const z{i} U)"));
    for script in [String::new(), format!("(declare-sort U 0) {elements}")] {
        assert!(!is_satisfiable(&script, &format!("(and {diamonds} (distinct x0 x60))")));
        assert!(is_satisfiable(&script, &format!("(and {diamonds} (distinct x0 y30))")));
    }
}

#[test]
fn queens_find_their_places() {
    let lines = ["(+ q# 0)", "(+ q# #)", "(- q# #)"];
    for (size, solvable) in [(3, false), (6, true), (30, true)] {
        let safe = lines.map(|line| format!("(distinct {})", each(size, |i| line.replace('#', &i.to_string()))));
        let board = each(size, |i| format!("(<= 1 q{i} {size})"));
        assert_eq!(is_satisfiable("", &format!("(and {board} {})", safe.join(" "))), solvable);
    }
}

/// Declares the `size` elements `e0`, `e1`, ..., and says that each of `terms` is one of them.
fn domain(size: usize, declarations: &str, terms: &[String]) -> String {
    let members = each(terms.len(), |t| format!("(assert (or {}))", each(size, |i| format!("(= {} e{i})", terms[t]))));
    let elements = each(size, |i| format!("(declare-const e{i} U)"));
    format!(
        "(declare-sort U 0) {elements} (assert (distinct {})) {declarations} {members}",
        each(size, |i| format!("e{i}"))
    )
}

#[test]
fn symmetry_refutes_pigeons_and_loses_no_model() {
    let pigeons: Vec<_> = (0..15).map(|i| format!("p{i}")).collect();
    let script = domain(14, &each(15, |i| format!("(declare-const p{i} U)")), &pigeons);
    let mut context = Context::new();
    context.eval(&script).unwrap();
    let crowded = format!("(distinct {})", pigeons.join(" "));
    assert_eq!(context.check(Some(&crowded)).unwrap(), Verdict::Unsat);
    // What was assumed for the sake of symmetry is gone.
    assert_eq!(context.check(Some("(and (= p0 e13) (= p14 e13) (= p1 e12))")).unwrap(), Verdict::Sat);
    // Here the last hole is special, and two pigeons must share it.
    let apart = each(7, |i| each(i, |j| format!("(or (distinct p{i} p{j}) (and (= p{i} e5) (= p0 e5)))")));
    assert!(is_satisfiable(
        &domain(6, &each(7, |i| format!("(declare-const p{i} U)")), &pigeons[..7]),
        &format!("(and {apart})")
    ));
}

#[test]
fn steiner_quasigroups_have_orders_one_or_three_modulo_six() {
    for size in 2..=9 {
        let pairs = || (0..size * size).map(|k| (k / size, k % size));
        let products: Vec<_> = pairs().map(|(a, b)| format!("(m e{a} e{b})")).collect();
        let laws = pairs().map(|(a, b)| {
            format!("(= (m e{a} e{a}) e{a}) (= (m e{a} e{b}) (m e{b} e{a})) (= (m e{a} (m e{a} e{b})) e{b})")
        });
        let wff = format!("(and {})", laws.collect::<Vec<_>>().join(" "));
        let script = domain(size, "(declare-fun m (U U) U)", &products);
        assert_eq!(is_satisfiable(&script, &wff), matches!(size % 6, 1 | 3), "order {size}");
    }
}

#[test]
fn an_unrolled_program_counter_reaches_what_running_it_does() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..10 {
        let jumps: Vec<[usize; 2]> = (0..20).map(|_| [random.usize(..24), random.usize(..24)]).collect();
        let switch = each(20, |at| format!("(ite (= pc {at}) (ite go {} {})", jumps[at][0], jumps[at][1].max(at)));
        let mut script = format!("(define-fun next ((pc Int) (go Bool)) Int {switch} pc{})", ")".repeat(20));
        script += "(define-fun pc0 () Int 0)";
        let mut reached = vec![0];
        for step in 0..4 {
            script +=
                &format!("(declare-const go{step} Bool) (define-fun pc{} () Int (next pc{step} go{step}))", step + 1);
            reached = reached.iter().flat_map(|&at| jumps.get(at).map_or([at; 2], |&[a, b]| [a, b.max(at)])).collect();
        }
        for target in 0..24 {
            assert_eq!(is_satisfiable(&script, &format!("(= pc4 {target})")), reached.contains(&target));
            let beyond = reached.iter().any(|&at| at >= target);
            assert_eq!(is_satisfiable(&script, &format!("(>= (* 2 pc4) {})", 2 * target)), beyond);
            assert_eq!(is_satisfiable(&script, &format!("(and (> pc4 y) (>= (+ y 1) {target}))")), beyond);
        }
    }
}

#[test]
fn deep_terms_fit_a_small_stack() {
    const DEPTH: usize = 4_000;
    let nest = |open: &str, core: &str, close: &str| {
        format!("{} {core} {}", each(DEPTH, |i| open.replace('#', &i.to_string())), close.repeat(DEPTH))
    };
    let wffs = [
        nest("(xor p# ", "q", ")"),
        nest("(or p# (and q# ", "r", "))"),
        format!("(> {} 0)", nest("(f ", "x", ")")),
        format!("(= y {})", nest("(ite p# # ", "x", ")")),
        format!("(= y {})", nest("(ite (= x #) # ", "x", ")")),
    ];
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(move || wffs.iter().for_each(|wff| assert!(is_satisfiable("", wff)))).unwrap().join().unwrap();
}

#[test]
fn a_function_with_many_results_spreads_its_arguments() {
    let constants = each(1_001, |i| format!("(declare-const x{i} Int)"));
    let declarations = format!("(declare-fun f (Int) Int) (declare-fun g (Int Int) Int) {constants}");
    for fact in ["(= (f x#) #)", "(= (f x#) #) (< x# 0)", "(= (f x#) #) (< 0 x# 2000)", "(> (g x# x@) (g x@ x#))"] {
        let facts = each(1_000, |i| fact.replace('#', &i.to_string()).replace('@', &(i + 1).to_string()));
        assert!(is_satisfiable(&declarations, &format!("(and {facts})")));
    }
}

#[test]
fn a_new_function_does_not_inherit_the_table_of_an_undeclared_one() {
    let mut context = Context::new();
    assert_eq!(context.check(Some("(> (g 1) 5)")), Ok(Verdict::Sat));
    let model = context.eval("(declare-fun h (Int Int) Int) (get-model)").unwrap();
    assert_eq!(model, "(\n  (define-fun h ((x!0 Int) (x!1 Int)) Int 0)\n)\n");
}

#[test]
fn a_constant_can_be_defined_without_a_list_of_parameters() {
    assert!(!is_satisfiable("(declare-const x Int) (define-const twice Int (* 2 x))", "(= twice 7)"));
}
