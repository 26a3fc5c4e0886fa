//! Seeded properties of terms by handle. The oracle is a second context that sees only text.

use cooper::{Context, Kind, Term, Terms, Verdict};
use fastrand::Rng;

const DECLARATIONS: &str = "(declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const p Bool)
    (declare-const r Real) (declare-fun f (Int) Int) (declare-const a (Array Int Int))
    (declare-sort U 0) (declare-const u U) (declare-const v U) (declare-fun g (U Bool) U)
    (declare-datatypes ((Light 0) (List 1)) (((red) (green)) (par (T) ((nil) (cons (first T) (rest (List T)))))))
    (declare-const light Light) (declare-const list (List Int))
    (define-fun even ((k Int)) Bool (exists ((h Int)) (= k (+ h h))))";

/// An expression, which can be written as text or built by handle.
#[derive(Clone)]
struct Tree(&'static str, Vec<Tree>);

impl Tree {
    fn text(&self) -> String {
        let parts: Vec<_> = self.1.iter().map(Self::text).collect();
        match (self.0, &parts[..]) {
            (_, []) => self.0.into(),
            ("exists" | "forall", [variable, body]) => format!("({} (({variable} Int)) {body})", self.0),
            _ => format!("({} {})", self.0, parts.join(" ")),
        }
    }

    fn build<'c>(&self, terms: Terms<'c>) -> Term<'c> {
        let parts: Vec<_> = self.1.iter().map(|part| part.build(terms)).collect();
        compose(terms, self.0, &parts)
    }
}

fn compose<'c>(terms: Terms<'c>, head: &str, parts: &[Term<'c>]) -> Term<'c> {
    match (head, parts) {
        ("exists", [variables @ .., body]) => body.exists(variables),
        ("forall", [variables @ .., body]) => body.forall(variables),
        _ => terms.apply(head, parts),
    }
    .unwrap()
}

/// What the formulas may have beyond integers and Booleans.
#[derive(Clone, Copy, Default)]
struct Language {
    quantifiers: bool,
    functions: bool,
    reals: bool,
    structures: bool,
}

const QUANTIFIED: Language = Language { quantifiers: true, functions: false, reals: false, structures: false };
const FUNCTIONS: Language = Language { quantifiers: false, functions: true, reals: false, structures: false };
const GROUND: Language = Language { quantifiers: false, ..EVERYTHING };
const EVERYTHING: Language = Language { quantifiers: true, functions: true, reals: true, structures: true };

struct Generator(Rng, Language);

impl Generator {
    fn leaf(&mut self, choices: &[&'static str]) -> Tree {
        Tree(self.0.choice(choices).unwrap(), Vec::new())
    }

    fn node(&mut self, heads: &[&'static str], parts: &[fn(&mut Self, u8) -> Tree], depth: u8) -> Tree {
        Tree(self.0.choice(heads).unwrap(), parts.iter().map(|part| part(self, depth.saturating_sub(1))).collect())
    }

    fn factor(&mut self, _: u8) -> Tree {
        self.leaf(&["2", "3", "-2"])
    }

    fn variable(&mut self, _: u8) -> Tree {
        self.leaf(&["x", "y", "z"])
    }

    fn integer(&mut self, depth: u8) -> Tree {
        match if depth == 0 { u8::MAX } else { self.0.u8(..12) } {
            0 | 1 => self.node(&["+", "-"], &[Self::integer, Self::integer], depth),
            2 => self.node(&["*", "div", "mod"], &[Self::integer, Self::factor], depth),
            3 => self.node(&["ite"], &[Self::formula, Self::integer, Self::integer], depth.min(1)),
            4 if self.1.functions => self.node(&["f"], &[Self::integer], depth),
            5 if self.1.functions => self.node(&["select"], &[|this, _| this.leaf(&["a"]), Self::integer], depth),
            7 if self.1.structures => self.node(&["select"], &[Self::array, Self::integer], depth),
            8 if self.1.structures => self.node(&["first"], &[Self::list], depth),
            6 if self.1.reals => self.node(&["to_int"], &[Self::real], depth),
            _ => self.leaf(&["x", "y", "z", "x", "y", "0", "1", "-3", "4"]),
        }
    }

    fn real(&mut self, depth: u8) -> Tree {
        match if depth == 0 { u8::MAX } else { self.0.u8(..6) } {
            0 => self.node(&["+", "-"], &[Self::real, Self::integer], depth),
            1 => self.node(&["*", "/"], &[Self::real, Self::factor], depth),
            2 => self.node(&["to_real"], &[Self::integer], depth),
            _ => self.leaf(&["r", "r", "0.5", "-1.25"]),
        }
    }

    fn element(&mut self, depth: u8) -> Tree {
        if depth > 0 && self.0.bool() {
            self.node(&["g"], &[Self::element, Self::formula], depth)
        } else {
            self.leaf(&["u", "v"])
        }
    }

    fn array(&mut self, depth: u8) -> Tree {
        match if depth == 0 { u8::MAX } else { self.0.u8(..4) } {
            0 | 1 => self.node(&["store"], &[Self::array, Self::integer, Self::integer], depth),
            2 => self.node(&["(as const (Array Int Int))"], &[Self::integer], depth),
            _ => self.leaf(&["a"]),
        }
    }

    fn list(&mut self, depth: u8) -> Tree {
        match if depth == 0 { u8::MAX } else { self.0.u8(..4) } {
            0 | 1 => self.node(&["cons"], &[Self::integer, Self::list], depth),
            2 => self.node(&["rest"], &[Self::list], depth),
            _ => self.leaf(&["list", "(as nil (List Int))"]),
        }
    }

    fn structural_literal(&mut self, depth: u8) -> Tree {
        let light: fn(&mut Self, u8) -> Tree = |this, _| this.leaf(&["light", "red", "green"]);
        match self.0.u8(..4) {
            0 => self.node(&["(_ is cons)", "(_ is nil)"], &[Self::list], depth),
            choice => self.node(&["="], &[[light, Self::array, Self::list][usize::from(choice) - 1]; 2], depth),
        }
    }

    fn formula(&mut self, depth: u8) -> Tree {
        const COMPARISONS: [&str; 6] = ["<", "<=", "=", ">=", ">", "distinct"];
        match if depth == 0 { self.0.u8(9..13) } else { self.0.u8(..13) } {
            0..4 => self.node(&["and", "or", "and", "or", "=>", "xor", "="], &[Self::formula, Self::formula], depth),
            4 => self.node(&["ite"], &[Self::formula, Self::formula, Self::formula], depth),
            5 if self.1.quantifiers => self.node(&["exists", "forall"], &[Self::variable, Self::formula], depth),
            6 if self.1.quantifiers => self.node(&["even", "(_ divisible 3)"], &[Self::integer], depth),
            7 if self.1.functions => self.node(&["="], &[Self::element, Self::element], depth),
            8 if self.1.reals => self.node(&COMPARISONS, &[Self::real, Self::real], depth + 1),
            10 if self.1.structures => self.structural_literal(depth + 1),
            9 => self.leaf(&["p"]),
            _ => self.node(&COMPARISONS, &[Self::integer, Self::integer], depth + 1),
        }
    }
}

/// Runs `test` on each seed. All share one context, whose memory limit makes it collect its terms again and again.
fn for_each_seed(count: u64, language: Language, test: impl for<'c> Fn(&mut Generator, Terms<'c>, &mut Context)) {
    let (mut context, mut oracle) = (Context::new(), Context::new());
    oracle.eval(DECLARATIONS).unwrap();
    context.eval(DECLARATIONS).unwrap();
    context.set_option("memory", "4").unwrap();
    let rounds = std::env::var("TERM_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    context.with_terms(|terms| {
        (0..count * rounds).for_each(|seed| test(&mut Generator(Rng::with_seed(seed), language), terms, &mut oracle))
    });
}

#[track_caller]
fn assert_valid(oracle: &mut Context, claim: &str) {
    assert_eq!(oracle.check(Some(&format!("(not {claim})"))), Ok(Verdict::Unsat), "{claim}");
}

#[track_caller]
fn assert_equivalent(oracle: &mut Context, term: &Term, text: &str) {
    assert_valid(oracle, &format!("(= {} {text})", term.print().unwrap()));
}

/// Takes `term` apart and puts it together again.
fn rebuild<'c>(terms: Terms<'c>, term: &Term<'c>) -> Term<'c> {
    let parts: Vec<_> = term.arguments().unwrap().iter().map(|part| rebuild(terms, part)).collect();
    if term.kind() == Ok(Kind::Variable) { term.clone() } else { compose(terms, &term.head().unwrap(), &parts) }
}

#[test]
fn a_term_is_the_same_however_it_is_made() {
    for_each_seed(800, GROUND, |generator, terms, _| {
        let tree = [Generator::formula, Generator::integer, Generator::real][generator.0.usize(..3)](generator, 3);
        let term = tree.build(terms);
        assert_eq!(term, terms.parse(&tree.text()).unwrap(), "{}", tree.text());
        assert_eq!(term, rebuild(terms, &term));
        if let (Ok((monomials, constant)), false) = (term.coefficients(), term.sort().unwrap() == "Bool") {
            let products: Vec<_> =
                monomials.iter().map(|(factor, part)| terms.apply("*", [factor, part]).unwrap()).collect();
            assert_eq!(term, terms.apply("+", products.iter().chain([&constant])).unwrap());
        }
    });
}

#[test]
fn a_quantified_text_always_has_one_handle() {
    for_each_seed(400, EVERYTHING, |generator, terms, _| {
        let tree = generator.formula(4);
        assert_eq!(terms.parse(&tree.text()), terms.parse(&tree.text()));
        assert_eq!(tree.build(terms), tree.build(terms));
    });
}

#[test]
fn printing_and_substitution_agree_with_let() {
    for language in [QUANTIFIED, GROUND] {
        for_each_seed(200, language, |generator, terms, oracle| {
            let (tree, values) =
                (generator.formula(3), [generator.integer(1), generator.integer(0), generator.formula(1)]);
            let (from, to) = (
                ["x", "y", "p"].map(|name| terms.parse(name).unwrap()),
                values.each_ref().map(|value| value.build(terms)),
            );
            let (term, [x, y, p]) = (tree.build(terms), values.map(|value| value.text()));
            assert_equivalent(oracle, &rebuild(terms, &term), &tree.text());
            let replaced = term.substitute(from.iter().zip(&to)).unwrap();
            assert_equivalent(oracle, &replaced, &format!("(let ((x {x}) (y {y}) (p {p})) {})", tree.text()));
            assert_eq!(replaced, term.substitute(from.iter().zip(&to)).unwrap());
        });
    }
}

#[test]
fn replacing_any_part_by_its_equal_changes_nothing() {
    let changed = std::cell::Cell::new(0);
    for_each_seed(300, GROUND, |generator, terms, oracle| {
        let whole = generator.formula(3).build(terms);
        let mut part = whole.clone();
        for _ in 0..generator.0.u8(..5) {
            part = generator.0.choice(part.arguments().unwrap()).unwrap_or(part);
        }
        terms.push().unwrap();
        let stand_in = terms.declare("s", &part.sort().unwrap()).unwrap();
        let replaced = whole.substitute([(&part, &stand_in)]).unwrap();
        changed.set(changed.get() + u64::from(replaced != whole));
        assert_equivalent(oracle, &whole, &format!("(let ((s {part:?})) {replaced:?})"));
        terms.pop().unwrap();
    });
    // The others are mostly the bounds of comparisons, which are no terms of the normal form.
    assert!(changed.get() > 200, "{changed:?}");
}

#[test]
fn a_sum_or_a_read_can_be_replaced() {
    Context::new().with_terms(|terms| {
        terms.eval(DECLARATIONS).unwrap();
        for [whole, from, to, expected] in [
            ["(< (+ x y y 1) (f (+ x y)))", "(+ x y)", "z", "(< (+ x y y 1) (f z))"],
            ["(< (* 2 (+ x y)) 7 (f x))", "(+ x y 1)", "z", "(< (* 2 (- z 1)) 7 (f x))"],
            ["(< (f x) (f (f x)) x)", "(f x)", "y", "(< y (f y) x)"],
            ["(< (f 1) (select a 1) (f 2))", "1", "x", "(< (f x) (select a x) (f 2))"],
            ["(or p (and (< x y) (> z 0)))", "(>= x y)", "p", "(or p (and (not p) (> z 0)))"],
            ["(< (+ r x) 1.5)", "(/ (+ r x) 2)", "y", "(< (* 2 y) 1.5)"],
            ["(< r x)", "r", "y", "(< y x)"],
        ] {
            let [whole, from, to, expected] = [whole, from, to, expected].map(|text| terms.parse(text).unwrap());
            assert_eq!(whole.substitute([(&from, &to)]).unwrap(), expected);
        }
    });
}

#[test]
fn elimination_gives_what_it_gives_by_text() {
    for_each_seed(120, QUANTIFIED, |generator, terms, oracle| {
        let (tree, fact) = (generator.formula(3), generator.formula(0));
        let (formula, variables) = (tree.build(terms), ["x", "p"].map(|name| terms.parse(name).unwrap()));
        let expected = oracle.eliminate(&tree.text(), "x p").unwrap();
        assert_equivalent(oracle, &formula.eliminate(&variables).unwrap(), &expected);
        let cubes = formula.cubes().unwrap();
        assert_equivalent(oracle, &terms.apply("or", &cubes).unwrap(), &tree.text());
        assert!(
            cubes
                .iter()
                .all(|cube| ["(or", "(ite", "(exists"].iter().all(|word| !cube.print().unwrap().contains(word)))
        );

        terms.push().unwrap();
        fact.build(terms).assert().unwrap();
        let (simpler, cube, fact) = (formula.simplify().unwrap(), formula.project(&variables).unwrap(), fact.text());
        terms.pop().unwrap();
        assert_valid(oracle, &format!("(=> {fact} (= {simpler:?} {}))", tree.text()));
        assert_valid(oracle, &format!("(=> {cube:?} {expected})"));
        let has_no_model = oracle.check(Some(&format!("(and {fact} {})", tree.text()))) == Ok(Verdict::Unsat);
        assert_eq!(cube.kind() == Ok(Kind::False), has_no_model);
    });
}

#[test]
fn reducing_and_covering_give_what_they_give_by_text() {
    for_each_seed(80, FUNCTIONS, |generator, terms, oracle| {
        let tree = generator.formula(2);
        let (formula, x) = (tree.build(terms), terms.parse("x").unwrap());
        let (reduced, cover) = (formula.reduce([&x]).unwrap(), formula.cover([&x]).unwrap());
        assert!([&reduced, &cover].iter().all(|result| !result.variables().unwrap().contains(&x)));
        assert_valid(oracle, &format!("(=> {} {cover:?})", tree.text()));
        let by_text = oracle.cover(&tree.text(), "x").unwrap();
        assert_valid(oracle, &format!("(=> {reduced:?} {by_text})"));
        match oracle.eliminate(&tree.text(), "x") {
            Ok(expected) => assert_equivalent(oracle, &reduced, &expected),
            Err(_) => assert!(reduced.print().unwrap().contains("(exists") && formula.eliminate([&x]).is_err()),
        }
    });
}

/// Levels, assertions and checks, by text and by handle in turn, with terms that outlive their level.
#[test]
fn checks_give_what_they_give_by_text() {
    for language in [GROUND, QUANTIFIED] {
        for_each_seed(25, language, |generator, terms, oracle| {
            let (mut held, mut depth) = (Vec::new(), 0);
            for step in 0..25 {
                let tree = generator.formula(2);
                held.push((tree.build(terms), tree.text()));
                let picked: Vec<_> = (0..3).map(|_| generator.0.choice(&held).unwrap()).collect();
                let command = match generator.0.u8(..7) {
                    choice if depth == 0 || choice == 0 => format!("(push) (declare-const w{step} Int)"),
                    1 => "(pop)".into(),
                    2 => format!("(assert {})", picked[0].1),
                    3 => {
                        picked[0].0.assert().unwrap();
                        oracle.eval(&format!("(assert {})", picked[0].1)).unwrap();
                        continue;
                    }
                    4 => format!("(check-sat-assuming ({}))", picked[0].1),
                    _ => {
                        check_both_ways(terms, oracle, &picked);
                        continue;
                    }
                };
                depth += i32::from(command.starts_with("(push")) - i32::from(command == "(pop)");
                assert_eq!(terms.eval(&command).unwrap(), oracle.eval(&command).unwrap());
            }
            assert_eq!(terms.eval(&format!("(pop {depth})")), oracle.eval(&format!("(pop {depth})")));
            held.iter().for_each(|(term, text)| assert_equivalent(oracle, term, text));
        });
    }
}

fn check_both_ways<'c>(terms: Terms<'c>, oracle: &mut Context, assumptions: &[&(Term<'c>, String)]) {
    let all: Vec<_> = assumptions.iter().map(|assumption| &*assumption.1).collect();
    let verdict = terms.check(assumptions.iter().map(|assumption| &assumption.0)).unwrap();
    assert_eq!(oracle.check(Some(&format!("(and {})", all.join(" ")))), Ok(verdict));
    // So many that a collection often comes between the check and the questions about it.
    (0..300).for_each(|k| drop(terms.parse(&format!("(< (f (+ x {k})) 0)"))));
    if verdict == Verdict::Unsat {
        let core = terms.core().unwrap();
        assert!(core.iter().all(|blamed| assumptions.iter().any(|assumption| assumption.0 == *blamed)));
        return assert_valid(oracle, &format!("(not {:?})", terms.apply("and", &core).unwrap()));
    }
    assert!(assumptions.iter().all(|assumption| assumption.0.value().unwrap().kind() == Ok(Kind::True)));
    for text in ["x", "(f y)", "r", "p", "(g u p)", "a", "light", "list"] {
        let value = terms.parse(text).unwrap().value().unwrap();
        let claim = format!("(= {text} {value:?})");
        assert_eq!(terms.eval(&format!("(get-value ({claim}))")).unwrap(), format!("(({claim} true))\n"));
    }
    let point =
        ["x", "y", "z", "p"].map(|name| format!("(= {name} {:?})", terms.parse(name).unwrap().value().unwrap()));
    assert_eq!(oracle.check(Some(&format!("(and {} {})", point.join(" "), all.join(" ")))), Ok(Verdict::Sat));
}

#[test]
fn quantifiers_that_share_a_name_stay_apart() {
    Context::new().with_terms(|terms| {
        terms.eval(DECLARATIONS).unwrap();
        let x = terms.parse("x").unwrap();
        let somewhere = |text: &str| terms.parse(text).unwrap().exists([&x]).unwrap();
        somewhere("(= (f x) 1)").assert().unwrap();
        let others = [somewhere("(= (f x) 2)"), somewhere("(= (f x) 3)"), terms.parse("(= (f x) 4)").unwrap()];
        assert_eq!(terms.check(&others), Ok(Verdict::Sat));
    });
}

#[test]
fn a_long_distinct_is_printed_and_taken_apart() {
    Context::new().with_terms(|terms| {
        let constants: Vec<_> = (0..100).map(|i| terms.declare(&format!("c {i}"), "Int").unwrap()).collect();
        let distinct = terms.apply("distinct", &constants).unwrap();
        assert_eq!(terms.parse(&distinct.print().unwrap()).unwrap(), distinct);
        assert_eq!(rebuild(terms, &distinct), distinct);
        let clash = distinct.substitute([(&constants[0], &constants[99])]).unwrap();
        assert_eq!(terms.check([&clash]), Ok(Verdict::Unsat));
    });
}

#[test]
#[cfg(feature = "meter")]
fn released_terms_make_room() {
    Context::new().with_terms(|terms| {
        terms.set_option("memory", "8").unwrap();
        let sum = |first: usize| {
            format!("(< 0 (+ {}))", (first..first + 12_000).map(|k| format!("(f {k}) ")).collect::<String>())
        };
        let mut held = Vec::new();
        while let Ok(term) = terms.parse(&sum(held.len() * 12_000)) {
            held.push(term);
        }
        assert!((1..10).contains(&held.len()));
        held.clear();
        (1..10).for_each(|round| drop(terms.parse(&sum(round * 1_000_000)).unwrap()));
    });
}
