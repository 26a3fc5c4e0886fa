//! Random scripts over finite sorts, against brute force.
//!
//! Every value is a number below the size of its sort. The declared sort has two elements, because an assertion says so.

use fastrand::Rng;

use super::responses;

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Bool,
    Proc,
    /// `off`, or `on` with a Bool.
    Switch,
    Colour,
    /// From `Proc` to Bool.
    Flags,
    /// From Bool to `Flags`.
    Grid,
}

use Sort::*;

const SORTS: [Sort; 6] = [Bool, Proc, Switch, Colour, Flags, Grid];
const DECLARATIONS: &str = "
    (declare-sort Proc 0) (declare-const p0 Proc) (declare-const p1 Proc)
    (assert (and (distinct p0 p1) (forall ((p Proc)) (or (= p p0) (= p p1)))))
    (declare-datatypes ((Switch 0) (Colour 0)) (((off) (on (level Bool))) ((red) (green) (blue))))
    (define-sort Flags () (Array Proc Bool)) (define-sort Grid () (Array Bool Flags))
    (declare-fun f (Switch) Bool)";

impl Sort {
    fn name(self) -> &'static str {
        ["Bool", "Proc", "Switch", "Colour", "Flags", "Grid"][self as usize]
    }

    fn size(self) -> usize {
        [2, 2, 3, 3, 4, 16][self as usize]
    }

    /// The sorts of an array's indexes and elements. Its value has an element as each digit.
    fn parts(self) -> (Self, Self) {
        if self == Flags { (Proc, Bool) } else { (Bool, Flags) }
    }
}

type Meaning = Box<dyn Fn(&mut Vec<usize>) -> usize>;

/// A term, and its value as a function of: the table of `f`, the level of `off`, and then the variables.
struct Term {
    text: String,
    value: Meaning,
}

const TABLE: usize = 0;
const STRAY_LEVEL: usize = 1;
const FIRST_VARIABLE: usize = 2;

struct Generator {
    rng: Rng,
    variables: Vec<Sort>,
}

impl Generator {
    fn apply(
        &mut self,
        head: &str,
        sorts: &[Sort],
        depth: usize,
        meaning: impl Fn(&[usize], &[usize]) -> usize + 'static,
    ) -> Term {
        let parts: Vec<_> = sorts.iter().map(|&sort| self.term(sort, depth.saturating_sub(1))).collect();
        let texts: Vec<_> = parts.iter().map(|part| part.text.as_str()).collect();
        let text = if parts.is_empty() { head.into() } else { format!("({head} {})", texts.join(" ")) };
        let value = move |point: &mut Vec<usize>| {
            let values: Vec<_> = parts.iter().map(|part| (part.value)(point)).collect();
            meaning(&values, point)
        };
        Term { text, value: Box::new(value) }
    }

    fn term(&mut self, sort: Sort, depth: usize) -> Term {
        let variables = (0..self.variables.len()).filter(|&place| self.variables[place] == sort);
        if let Some(place) = self.rng.choice(variables.collect::<Vec<_>>())
            && (depth == 0 || (sort != Bool && self.rng.bool()))
        {
            return self.apply(&format!("x{place}"), &[], 0, move |_, point| point[FIRST_VARIABLE + place]);
        }
        let choice = if depth == 0 { 0 } else { self.rng.usize(0..6) };
        let number = self.rng.usize(0..sort.size());
        match (sort, choice) {
            (Bool, 1..) => self.formula(depth),
            (_, 1) => self.apply("ite", &[Bool, sort, sort], depth, |v, _| v[2 - v[0]]),
            (Flags, 2) => self.read(Grid, depth),
            (Flags | Grid, 2..) => {
                let (index, element) = sort.parts();
                let write = move |v: &[usize], _: &[usize]| {
                    let weight = element.size().pow(v[1] as u32);
                    v[0] - v[0] / weight % element.size() * weight + v[2] * weight
                };
                self.apply("store", &[sort, index, element], depth, write)
            }
            (Flags | Grid, _) => {
                let (head, element) = (format!("(as const {})", sort.name()), sort.parts().1);
                self.apply(&head, &[element], depth, move |v, _| v[0] * (element.size() + 1))
            }
            (Switch, _) if number > 0 => self.apply("on", &[Bool], depth, |v, _| 1 + v[0]),
            (Switch, _) => self.apply("off", &[], 0, |_, _| 0),
            (Colour, _) => self.apply(["red", "green", "blue"][number], &[], 0, move |_, _| number),
            (Proc, _) => self.apply(["p0", "p1"][number], &[], 0, move |_, _| number),
            (Bool, _) => self.apply(["false", "true"][number], &[], 0, move |_, _| number),
        }
    }

    fn read(&mut self, array: Sort, depth: usize) -> Term {
        let (index, element) = array.parts();
        self.apply("select", &[array, index], depth, move |v, _| {
            v[0] / element.size().pow(v[1] as u32) % element.size()
        })
    }

    fn formula(&mut self, depth: usize) -> Term {
        let sort = self.variables[self.rng.usize(0..self.variables.len())];
        match self.rng.usize(0..10) {
            0 => self.apply("or", &[Bool, Bool], depth, |v, _| v[0] | v[1]),
            1 => self.apply("f", &[Switch], depth, |v, point| point[TABLE] >> v[0] & 1),
            2 => self.apply("level", &[Switch], depth, |v, point| v[0].checked_sub(1).unwrap_or(point[STRAY_LEVEL])),
            3 => self.apply("(_ is on)", &[Switch], depth, |v, _| usize::from(v[0] > 0)),
            4 => self.read(Flags, depth),
            5 => self.quantifier(depth),
            6 | 7 => self.apply("distinct", &[sort, sort], depth, |v, _| usize::from(v[0] != v[1])),
            _ => self.apply("=", &[sort, sort], depth, |v, _| usize::from(v[0] == v[1])),
        }
    }

    fn quantifier(&mut self, depth: usize) -> Term {
        let (sort, is_universal, place) =
            ([Proc, Proc, Switch, Colour][self.rng.usize(0..4)], self.rng.bool(), self.variables.len());
        self.variables.push(sort);
        let body = self.formula(depth.max(2) - 1);
        self.variables.pop();
        let text =
            format!("({} ((x{place} {})) {})", if is_universal { "forall" } else { "exists" }, sort.name(), body.text);
        let value = move |point: &mut Vec<usize>| {
            let mut truths = (0..sort.size()).map(|value| {
                point.push(value);
                ((body.value)(point) == 1, point.pop()).0
            });
            usize::from(if is_universal { truths.all(|truth| truth) } else { truths.any(|truth| truth) })
        };
        Term { text, value: Box::new(value) }
    }
}

/// Whether some values below `sizes` after those in `point` satisfy all of `formulas`.
fn has_model(formulas: &[Term], sizes: &[usize], point: &mut Vec<usize>) -> bool {
    let Some(&size) = sizes.get(point.len()) else { return formulas.iter().all(|formula| (formula.value)(point) == 1) };
    (0..size).any(|value| {
        point.push(value);
        (has_model(formulas, sizes, point), point.pop()).0
    })
}

#[test]
fn answers_agree_with_brute_force() {
    let (mut counts, mut given_up) = ([0; 2], 0);
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let variables: Vec<_> = (0..3).map(|_| SORTS[rng.usize(0..SORTS.len())]).collect();
        let sizes: Vec<_> =
            [1 << Switch.size(), Bool.size()].into_iter().chain(variables.iter().map(|sort| sort.size())).collect();
        let declared =
            variables.iter().enumerate().map(|(place, sort)| format!("(declare-const x{place} {})", sort.name()));
        let mut script = DECLARATIONS.to_owned() + &declared.collect::<String>();
        let (mut generator, mut formulas, mut expected) = (Generator { rng, variables }, Vec::new(), Vec::new());
        for _ in 0..6 {
            formulas.push(generator.formula(3));
            script += &format!("\n(push) (assert {}) (check-sat)", formulas[formulas.len() - 1].text);
            expected.push(has_model(&formulas, &sizes, &mut Vec::new()));
            if expected.last() == Some(&false) {
                script += " (pop)";
                formulas.pop();
            }
        }
        let answers = responses(&script);
        assert_eq!(answers.split(' ').count(), expected.len());
        for (answer, is_satisfiable) in answers.split(' ').zip(expected) {
            given_up += usize::from(answer == "unknown");
            counts[usize::from(is_satisfiable)] += 1;
            assert_ne!(answer, if is_satisfiable { "unsat" } else { "sat" }, "{answers}\n{script}");
        }
    }
    assert!(counts.iter().all(|&count| count > 400) && given_up == 0, "{counts:?}, {given_up} given up");
}
