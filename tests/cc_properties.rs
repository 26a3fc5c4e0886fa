//! Congruence closure on seeded random problems, and on very deep and very wide ones.
#![cfg(feature = "cli")]

use cooper::internal::cc::{Algorithm, Answer, Notation, Recipe, Session};
use cooper::internal::{Budget, Limits};
use cooper::{Congruence, Error, Verdict, solve_congruence};
use fastrand::Rng;

fn recipe(seed: u64) -> Recipe {
    let mut rng = Rng::with_seed(seed);
    Recipe {
        seed,
        equalities: rng.u32(1..14),
        disequalities: rng.u32(1..3),
        atoms: rng.u32(..2),
        non_atoms: rng.u32(..3),
        predicates: rng.u32(..4),
        depth: rng.u32(1..3),
        arity: rng.u8(1..4),
        constants: Some(rng.u32(3..7)),
        notation: Notation::Lines,
        satisfiable: false,
    }
}

fn generate(recipe: Recipe) -> String {
    recipe.generate(&Budget::default()).unwrap()
}

fn solve(text: &str, algorithm: Algorithm) -> (Answer, String) {
    let budget = Budget::default();
    let mut session = Session::read(text, algorithm, &budget).unwrap();
    (session.answer(&budget).unwrap(), session.classes(&budget).unwrap().to_string())
}

fn verdict(text: &str) -> Answer {
    solve(text, Algorithm::Textbook).0
}

#[test]
fn the_three_algorithms_agree() {
    let mut unsatisfiable = 0;
    for seed in 0..3000 {
        let text = generate(recipe(seed));
        let [fast, textbook, heuristic] = Algorithm::NAMED.map(|(_, algorithm)| solve(&text, algorithm));
        assert_eq!((&fast, &fast), (&textbook, &heuristic), "{text}");
        unsatisfiable += usize::from(fast.0 == Answer::Unsat);
    }
    assert!((500..2500).contains(&unsatisfiable));
}

#[test]
fn they_agree_on_graphs_large_enough_for_reading_ahead() {
    let recipe = Recipe { equalities: 18_000, non_atoms: 500, satisfiable: true, ..Recipe::default() };
    let text = generate(Recipe { constants: Some(40_000), ..recipe });
    assert!(solve(&text, Algorithm::Fast) == solve(&text, Algorithm::Heuristic));
}

#[test]
fn the_notation_does_not_change_the_verdict() {
    for seed in 0..300 {
        let expected = verdict(&generate(recipe(seed))) == Answer::Unsat;
        for (_, notation) in Notation::NAMED {
            let text = generate(Recipe { notation, ..recipe(seed) });
            assert_eq!(matches!(verdict(&text), Answer::Unsat | Answer::Entailed), expected, "{text}");
        }
    }
}

#[test]
fn a_goal_is_entailed_just_when_its_negation_has_no_model() {
    for seed in 0..200 {
        let text = generate(recipe(seed));
        let literals: Vec<_> = text.lines().collect();
        let (goals, premises) = literals.split_at(2);
        let premises = premises.join(",");
        let entailed = goals.iter().all(|goal| verdict(&format!("{premises}, -({goal})")) == Answer::Unsat);
        for (_, algorithm) in Algorithm::NAMED {
            let answer = solve(&format!("{{{premises}}} {{{}}}", goals.join(",")), algorithm).0;
            assert_eq!(answer == Answer::Entailed, entailed, "{text}");
        }
    }
}

#[test]
fn the_generator_keeps_to_its_recipe() {
    for seed in 0..500 {
        let recipe = Recipe { satisfiable: true, equalities: 40, depth: seed as u32 % 4, ..recipe(seed) };
        let (text, budget) = (generate(recipe), Budget::default());
        assert_eq!(verdict(&text), Answer::Sat, "{text}");
        let counts = Session::read(&text, Algorithm::Fast, &budget).unwrap().statistics();
        assert_eq!(
            [counts.equalities, counts.disequalities, counts.atoms, counts.non_atoms, counts.predicates],
            [40, recipe.disequalities, recipe.atoms, recipe.non_atoms, recipe.predicates].map(|count| count as usize)
        );
    }
}

#[test]
fn any_sequence_of_push_assert_and_pop_equals_a_fresh_run() {
    for seed in 0..400 {
        let (mut rng, mut cc) = (Rng::with_seed(seed), Congruence::new());
        let (text, mut asserted, mut scopes) = (generate(recipe(seed)), Vec::new(), Vec::new());
        let literals: Vec<_> = text.lines().collect();
        for _ in 0..40 {
            let literal = *rng.choice(&literals).unwrap();
            match rng.u32(..7) {
                0 => scopes.push(cc.push().map(|()| asserted.len()).unwrap()),
                1 => {
                    assert_eq!(cc.pop().is_ok(), !scopes.is_empty());
                    asserted.truncate(scopes.pop().unwrap_or(usize::MAX));
                }
                2 => assert!(cc.assert(&format!("{literal}; cons(a0)")).is_err()),
                3 => {
                    let (answer, classes) = solve(&asserted.join("\n"), Algorithm::Heuristic);
                    assert_eq!(cc.check().unwrap() == Verdict::Sat, answer == Answer::Sat, "{asserted:?}");
                    assert!(rng.bool() || cc.classes().unwrap() == classes, "{asserted:?}");
                }
                _ => asserted.push(cc.assert(literal).map(|()| literal).unwrap()),
            }
        }
    }
}

#[test]
fn explanations_and_conflicts_are_asserted_literals_and_enough() {
    for seed in 0..600 {
        let (text, mut cc) = (generate(recipe(seed)), Congruence::new());
        let is_asserted = |literals: &str| literals.lines().all(|literal| text.lines().any(|line| line == literal));
        cc.assert(&text).unwrap();
        if cc.check().unwrap() == Verdict::Unsat {
            let conflict = cc.conflict().unwrap();
            assert!(is_asserted(&conflict) && verdict(&conflict) == Answer::Unsat, "{text}");
        }
        for class in cc.classes().unwrap().lines() {
            let members: Vec<_> = class.trim_matches(['{', '}']).split(", ").collect();
            for pair in members.windows(2) {
                let (a, b) = (cc.term(pair[0]).unwrap(), cc.term(pair[1]).unwrap());
                let explanation = cc.explain(a, b).unwrap();
                assert!(is_asserted(&explanation), "{text}");
                assert_eq!(verdict(&format!("{{{explanation}}} {{{}}}", pair.join("="))), Answer::Entailed, "{text}");
            }
        }
    }
}

#[test]
fn lists_and_predicates_have_their_axioms() {
    for (text, report) in [
        ("x=cons(a,b); car(x)!=a", "unsat\ncar(x) clashes with a\nx=cons(a,b)\ncar(x)!=a\n"),
        ("cons(a,b)=cons(c,d); b!=d", "unsat\nb clashes with d\ncons(a,b)=cons(c,d)\nb!=d\n"),
        ("atom(x); x=cons(a,b)", "unsat\natom(x) clashes with cons(a,b)\natom(x)\nx=cons(a,b)\n"),
        ("p(x); x=y; -p(y)", "unsat\np(x) clashes with p(y)\np(x)\nx=y\n-p(y)\n"),
        ("x=cons(a,x); atom(a)", "sat\n{x, cons(a,x)}\n{a}\n"),
        ("car(x)=car(y); cdr(x)=cdr(y); -atom(x); x!=y", "sat\n{x}\n{car(x), car(y)}\n{y}\n{cdr(x), cdr(y)}\n"),
        ("-atom(x); -atom(y); car(x)=car(y); cdr(x)=cdr(y)", "sat\n{x, y}\n{car(x), car(y)}\n{cdr(x), cdr(y)}\n"),
        ("P(a); f(a); f(b); F(a); F(b)=a", "sat\n{a, F(b)}\n{f(a)}\n{b}\n{f(b)}\n{F(a)}\n"),
    ] {
        assert_eq!(solve_congruence(text).unwrap(), report);
    }
}

fn nested(open: &str, inside: &str, depth: usize) -> String {
    open.repeat(depth) + inside + &")".repeat(depth)
}

#[test]
fn deep_input_needs_no_deep_stack() {
    let job = || {
        let report = solve_congruence(&format!("{{x=f(x)}} {{x={}}}", nested("f(", "x", 150_000))).unwrap();
        assert!(report.starts_with("entailed\n{x, f(x), f(f(x)), ") && report.ends_with("\n@150000=f(@149999)\n"));
        let report = solve_congruence(&format!(
            "(= a b) (not (= {} {}))",
            nested("(f ", "a", 150_000),
            nested("(f ", "b", 150_000)
        ));
        assert_eq!(report.unwrap().lines().nth(2), Some("a=b"));
        assert_eq!(solve_congruence(&nested("(not ", "(= a b)", 150_000)).unwrap(), "sat\n{a, b}\n");
        for open in ["f(", "(f ", "(and ", "("] {
            assert!(matches!(solve_congruence(&nested(open, "a=a", 200_001)), Err(Error::Limit(_))), "{open}");
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(job).unwrap().join().unwrap();
}

#[test]
fn wide_applications_take_linear_work() {
    const WIDTH: usize = 50_000;
    let join = |part: &dyn Fn(usize) -> String| (0..WIDTH).map(part).collect::<Vec<_>>().join(",");
    let parts = [join(&|i| format!("a{i}")), join(&|i| format!("b{i}")), join(&|i| format!("a{i}=b{i}"))];
    let (text, budget) = (format!("f({})!=f({}); {}", parts[0], parts[1], parts[2]), Budget::default());
    let blame = Session::read(&text, Algorithm::Fast, &budget).unwrap().blame(&budget).unwrap().unwrap();
    assert_eq!(blame.literals.len(), WIDTH + 1);
    assert!(budget.steps() < 50 * WIDTH);
}

#[test]
#[cfg(feature = "meter")]
fn a_node_takes_at_most_200_bytes() {
    let text =
        generate(Recipe { equalities: 20_000, atoms: 500, non_atoms: 500, satisfiable: true, ..Recipe::default() });
    let budget = Budget::new(Limits::default());
    let mut session = Session::read(&text, Algorithm::Fast, &budget).unwrap();
    assert_eq!(session.answer(&budget), Ok(Answer::Sat));
    assert!(budget.held() <= 200 * session.statistics().nodes, "{} bytes", budget.held() / session.statistics().nodes);
}
