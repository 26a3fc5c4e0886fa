//! On random formulas, every form of the result means what the input does.

use cooper::internal::qe::{Job, Method};
use cooper::internal::{Budget, Limits};
use cooper::{Context, Error, Verdict};

use crate::generate::Coefficients::{AroundWordSize, UpTo};
use crate::generate::{Generator, seeds};
use crate::oracle::{Sexp, parse};

const POINTS: usize = 24;
const DECLARATIONS: &str = "(declare-const y Int) (declare-const z Int) (declare-const p Bool)";

fn eliminate(formula: &str) -> String {
    let mut context = Context::new();
    // Only so that a blow-up names its formula instead of hanging the tests.
    context.set_option("timeout", "120000").unwrap();
    context.eliminate(formula, "").unwrap_or_else(|error| panic!("{error} in {formula}"))
}

/// The oracle knows only `y`, `z` and `p`, so it also fails on any eliminated variable that is left.
#[track_caller]
fn assert_agree(generator: &mut Generator, input: &str, results: &[&str]) {
    let (expected, trees) = (parse(input), results.iter().map(|result| parse(result)).collect::<Vec<_>>());
    for (tree, result) in trees.iter().zip(results) {
        assert!(
            !tree.words().iter().any(|word| word.starts_with(['x', 'q', '_']) && *word != "xor"),
            "{input} gave {result}"
        );
    }
    for point in (0..POINTS).map(|_| generator.point()) {
        let holds = expected.holds(&point);
        for (tree, result) in trees.iter().zip(results) {
            assert_eq!(tree.holds(&point), holds, "at {point:?}\n{input}\ngave {result}");
        }
    }
}

/// The result is right, and reads back to a formula that is right too.
#[track_caller]
fn check_compact(generator: &mut Generator, input: &str) {
    let result = eliminate(input);
    assert_agree(generator, input, &[&result, &eliminate(&result)]);
}

#[test]
fn conjunctions_agree_with_brute_force() {
    for seed in seeds(300) {
        let mut generator = Generator::new(seed, UpTo([3, 7, 30][seed as usize % 3]));
        let input = generator.exists(1 + seed as usize / 3 % 3, |this| this.cube(4));
        check_compact(&mut generator, &input);
    }
}

#[test]
fn coefficients_around_the_word_size_do_not_overflow() {
    for seed in seeds(200) {
        let mut generator = Generator::new(seed, AroundWordSize);
        generator.rich = false;
        let input = generator.exists(1 + seed as usize % 2, |this| this.cube(3));
        check_compact(&mut generator, &input);
    }
}

#[test]
fn boolean_structure_agrees_with_brute_force() {
    for seed in seeds(200) {
        let mut generator = Generator::new(seed, UpTo(1 + seed as i64 % 3));
        let input = generator.exists(1 + seed as usize % 2, |this| this.formula(3));
        check_compact(&mut generator, &input);
    }
}

#[test]
fn three_alternations_agree_with_brute_force() {
    for seed in seeds(60) {
        let mut generator = Generator::new(seed, UpTo(1 + seed as i64 % 2));
        let input = generator.alternation(2 + seed as usize % 3);
        check_compact(&mut generator, &input);
    }
}

#[test]
fn the_classic_forms_are_classic_and_right() {
    for seed in seeds(200) {
        let mut generator = Generator::new(seed, UpTo(3));
        let input = generator.exists(1, |this| if seed % 2 == 0 { this.cube(3) } else { this.formula(1) });
        let classic = cooper::eliminate_classic(&input, "").unwrap();
        assert!(parse(&classic).is_classic(), "{input} gave {classic}");
        let cubes = cooper::eliminate_cubes(&input, "").unwrap();
        for cube in &cubes {
            assert!(parse(cube).conjuncts().iter().all(Sexp::is_classic_literal), "{input} gave {cube}");
        }
        assert_agree(&mut generator, &input, &[&classic, &format!("(or false {})", cubes.join(" "))]);
    }
}

#[test]
fn unbounded_variables_agree_with_the_textbook_procedure() {
    let mut blown_up = 0;
    for seed in seeds(400) {
        let mut generator = Generator::new(seed, UpTo(3));
        (generator.confined, generator.rich) = (false, seed % 4 == 0);
        let count = if generator.rich { 1 } else { 1 + seed as usize % 2 };
        let input = generator.exists(count, |this| if seed % 3 == 0 { this.formula(1) } else { this.cube(4) });
        let mut reference = String::new();
        let job = Job { method: Method::Textbook, ..Job::default() };
        let budget = Budget::new(Limits { memory: 4 << 20, ..Limits::default() });
        match job.run(&input, &budget, |answer| reference = answer.text) {
            Err(Error::Limit(_)) => blown_up += 1,
            outcome => outcome.map(|_| assert_agree(&mut generator, &reference, &[&eliminate(&input)])).unwrap(),
        }
    }
    assert!(blown_up < seeds(400).end / 10);
}

#[test]
fn the_textbook_procedure_agrees_with_brute_force() {
    for seed in seeds(100) {
        let mut generator = Generator::new(seed, UpTo(3));
        let input = generator.exists(1, |this| this.formula(1));
        let job = Job { method: Method::Textbook, ..Job::default() };
        job.run(&input, &Budget::default(), |answer| assert_agree(&mut generator, &input, &[&answer.text])).unwrap();
    }
}

/// Without bounds, brute force is sure only of the witnesses that it finds; the solver checks the rest.
#[test]
fn unbounded_polyhedra_lose_no_point_and_gain_none() {
    for seed in seeds(150) {
        let mut generator = Generator::new(seed, UpTo(12));
        (generator.confined, generator.rich) = (false, false);
        let input = generator.exists(2, |this| this.cube(6));
        let (tree, result) = (parse(&input), parse(&eliminate(&input)));
        let body = &input[input.find("(and").unwrap()..input.len() - 1];
        for point in (0..6).map(|_| generator.point()) {
            let at = format!("(and (= y {}) (= z {}) (= p (= {} 1)) {body})", point[0].1, point[1].1, point[2].1);
            let expected = tree.holds_within(&point, 8) || Context::new().check(Some(&at)).unwrap() == Verdict::Sat;
            assert_eq!(result.holds(&point), expected, "at {point:?}: {input}");
        }
    }
}

#[test]
fn projected_cubes_imply_the_projection_and_exhaust_it() {
    for seed in seeds(120) {
        let mut generator = Generator::new(seed, UpTo(1 + seed as i64 % 5));
        let input = generator.exists(2, |this| if seed % 2 == 0 { this.cube(4) } else { this.formula(2) });
        let (mut context, mut cubes) = (Context::new(), Vec::new());
        context.eval(DECLARATIONS).unwrap();
        loop {
            let cube = context.project(&input, "").unwrap();
            if cube == "false" {
                break;
            }
            assert!(!parse(&cube).words().iter().any(|word| ["or", "ite"].contains(word)), "{cube} is not a cube");
            assert_eq!(context.check(Some(&cube)), Ok(Verdict::Sat), "{cube} is not new for {input}");
            context.eval(&format!("(assert (not {cube}))")).unwrap();
            cubes.push(cube);
        }
        assert_agree(&mut generator, &input, &[&format!("(or false {})", cubes.join(" "))]);
    }
}

#[test]
fn simplification_keeps_the_meaning_under_the_assertions() {
    for seed in seeds(200) {
        let mut generator = Generator::new(seed, UpTo(2));
        let (assertion, formula) = (generator.formula(1), generator.formula(3));
        let mut context = Context::new();
        context.eval(&format!("{DECLARATIONS} (assert {assertion})")).unwrap();
        let result = context.simplify(&formula).unwrap();
        assert_agree(
            &mut generator,
            &format!("(and {assertion} {formula})"),
            &[&format!("(and {assertion} {result})")],
        );
    }
}

#[test]
fn quantified_checks_agree_with_brute_force() {
    for seed in seeds(100) {
        let mut generator = Generator::new(seed, UpTo(2));
        let parts = [generator.exists(2, |this| this.formula(2)), generator.alternation(2), generator.formula(1)];
        let [a, b, c] = &parts;
        let body = format!(
            "(and (<= (- 3) y 3) (<= (- 3) z 3) (not {a}) ({} {b} {c}))",
            ["or", "=", "and"][seed as usize % 3]
        );
        let mut context = Context::new();
        let answer = context.eval(&format!("{DECLARATIONS} (assert {body}) (check-sat)")).unwrap();
        if answer == "sat\n" {
            let model = context.eval("(get-value (y z p))").unwrap();
            assert!(parse(&format!("(let {model} {body})")).holds(&Vec::new()), "{model} is no model of {body}");
        } else {
            assert_eq!(answer, "unsat\n");
            assert!(!parse(&format!("(exists ((y Int) (z Int) (p Bool)) {body})")).holds(&Vec::new()), "{body}");
        }
    }
}

#[test]
fn a_printed_cube_reads_back_to_itself() {
    for seed in seeds(200) {
        let mut generator = Generator::new(seed, UpTo(9));
        (generator.confined, generator.rich) = (false, false);
        let input = generator.exists(1, |this| this.cube(3));
        let mut context = Context::new();
        context.eval(DECLARATIONS).unwrap();
        let result = context.eliminate(&input, "").unwrap();
        assert_eq!(context.eliminate(&input, "").unwrap(), result, "the same input gives the same output");
        assert_eq!(context.check(Some(&format!("(distinct {result} {input})"))), Ok(Verdict::Unsat), "{input}");
        // An independent reader sees the same text.
        assert_eq!(cooper::lexpr::from_str(&result).unwrap().to_string(), result);
    }
}
