//! Results in mathematical notation, for people to read.
//!
//! It transcribes what the SMT-LIB printer wrote, so both forms show the same parts in the same order. Divisors are
//! positive there, which makes `div` a floor. Brackets stand wherever precedence alone might leave a doubt.

use super::smtlib::{Expr, Kind, Reader};
use crate::budget::{Budget, check_length, deep};
use crate::error::Result;
use crate::num::Int;

/// The longest SMT-LIB text whose outermost `and` or `or` stays on one line.
const LINE: usize = 80;

/// `printed`, a result, in mathematical notation. Each name of a `let` gets a line at the end.
pub fn transcribe(printed: &str, budget: &Budget) -> Result<String> {
    let mut reader = Reader::new(printed)?;
    let (mut body, mut bindings) = (reader.read_only(budget)?, Vec::new());
    while body.head() == Some("let") {
        let [group, inner] = body.operands("(let (binding ...) formula)")?;
        bindings.extend(group.elements());
        body = inner;
    }
    let mut writer = Writer { budget, out: String::new() };
    match body.head() {
        Some("and") if body.text().len() > LINE => writer.join(&operands(body), "\n∧ ", Binding::Relation)?,
        Some("or") if body.text().len() > LINE => writer.join(&operands(body), "\n∨ ", Binding::Relation)?,
        _ => writer.write(body, Binding::Choice)?,
    }
    for binding in bindings {
        writer.put("\nwhere ")?;
        writer.join(&binding.elements().collect::<Vec<_>>(), " := ", Binding::Choice)?;
    }
    Ok(writer.out)
}

/// How tightly a form holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Connective,
    Relation,
    Remainder,
    Sum,
    Product,
    Atom,
}

impl Binding {
    fn of(expr: Expr<'_>) -> Self {
        match (expr.head(), operands(expr).as_slice()) {
            (Some("ite" | "let" | "exists" | "forall"), _) => Self::Choice,
            (Some("and" | "or"), _) => Self::Connective,
            (Some("="), sides) if sides.iter().any(|&side| is_formula(side)) => Self::Connective,
            (Some("to_real"), &[operand]) => deep(|| Self::of(operand)),
            (Some("not" | "is_int" | "=" | "<" | "<=" | ">" | ">="), _) => Self::Relation,
            (Some("mod"), _) => Self::Remainder,
            (Some("+" | "-"), _) => Self::Sum,
            (Some("*" | "/"), _) => Self::Product,
            _ => Self::Atom,
        }
    }
}

/// The signs of an equation, or of its negation.
struct Signs {
    equal: &'static str,
    congruent: &'static str,
    divides: &'static str,
}

const AFFIRMED: Signs = Signs { equal: " = ", congruent: " ≡ ", divides: " ∣ " };
const DENIED: Signs = Signs { equal: " ≠ ", congruent: " ≢ ", divides: " ∤ " };

struct Writer<'a> {
    budget: &'a Budget,
    out: String,
}

impl Writer<'_> {
    /// Writes `expr`, in brackets unless it binds at least as tightly as `least`.
    fn write(&mut self, expr: Expr<'_>, least: Binding) -> Result<()> {
        self.budget.tick()?;
        let (open, close) = if Binding::of(expr) < least { ("(", ")") } else { ("", "") };
        self.put(open)?;
        deep(|| self.form(expr))?;
        self.put(close)
    }

    fn form(&mut self, expr: Expr<'_>) -> Result<()> {
        use Binding::{Atom, Choice, Connective, Product, Relation, Remainder};
        let Some(head) = expr.elements().next() else {
            let whole = expr.text().strip_suffix(".0").filter(|_| expr.kind() == Kind::OtherNumber);
            return self.put(whole.unwrap_or(expr.text()));
        };
        let parts = operands(expr);
        match (head.text(), &parts[..]) {
            ("and", _) => self.join(&parts, " ∧ ", Relation),
            ("or", _) => self.join(&parts, " ∨ ", Relation),
            ("=", _) if Binding::of(expr) == Connective => self.join(&parts, " ↔ ", Relation),
            ("=", _) => self.equation(expr, &AFFIRMED),
            ("not", &[part]) if part.head() == Some("=") && Binding::of(part) == Relation => {
                self.equation(part, &DENIED)
            }
            ("not", &[part]) if part.head() == Some("is_int") => {
                self.sequence([("", operands(part)[0], Remainder)], " ∉ ℤ")
            }
            ("not", &[part]) => self.sequence([("¬", part, Atom)], ""),
            ("<", _) => self.join(&parts, " < ", Remainder),
            (">", _) => self.join(&parts, " > ", Remainder),
            ("<=", _) => self.join(&parts, " ≤ ", Remainder),
            (">=", _) => self.join(&parts, " ≥ ", Remainder),
            ("+", _) => self.sum(&parts, " + "),
            ("-", &[part]) => self.sequence([("−", part, Product)], ""),
            ("-", _) => self.sum(&parts, " − "),
            ("*", &[_, factor]) if can_touch_a_number(factor) => self.join(&parts, "", Atom),
            ("*", _) => self.join(&parts, "·", Atom),
            ("div", &[dividend, divisor]) => self.sequence([("⌊", dividend, Product), ("/", divisor, Atom)], "⌋"),
            ("/", &[dividend, divisor]) => self.sequence([("", dividend, Product), ("/", divisor, Atom)], ""),
            ("to_real", &[operand]) => self.form(operand),
            ("to_int", &[operand]) => self.sequence([("⌊", operand, Choice)], "⌋"),
            ("is_int", &[operand]) => self.sequence([("", operand, Remainder)], " ∈ ℤ"),
            ("mod", _) => self.join(&parts, " mod ", Atom),
            ("ite", &[condition, then, otherwise]) => self.sequence(
                [("if ", condition, Connective), (" then ", then, Connective), (" else ", otherwise, Choice)],
                "",
            ),
            ("select", &[array, index]) => self.sequence([("", array, Atom), ("[", index, Choice)], "]"),
            ("store", &[array, index, element]) => {
                self.sequence([("", array, Atom), ("[", index, Choice), (" ↦ ", element, Choice)], "]")
            }
            (_, &[element]) if head.head() == Some("as") => self.sequence([("[_ ↦ ", element, Choice)], "]"),
            (_, &[value]) if head.head() == Some("_") => {
                self.sequence([("is-", operands(head)[1], Atom), ("(", value, Choice)], ")")
            }
            (quantifier @ ("exists" | "forall"), &[variables, body]) => {
                let names: Vec<_> = variables.elements().filter_map(|variable| variable.elements().next()).collect();
                self.put(if quantifier == "exists" { "∃" } else { "∀" })?;
                self.join(&names, ", ", Atom)?;
                self.sequence([(". ", body, Choice)], "")
            }
            ("let", &[bindings, body]) => {
                for binding in bindings.elements() {
                    self.put("let ")?;
                    self.join(&binding.elements().collect::<Vec<_>>(), " := ", Connective)?;
                    self.put(" in ")?;
                }
                self.write(body, Choice)
            }
            ("as", &[name, _]) => self.form(name),
            (function, _) => {
                self.out.extend([function, "("]);
                self.join(&parts, ", ", Choice)?;
                self.put(")")
            }
        }
    }

    fn equation(&mut self, equation: Expr<'_>, signs: &Signs) -> Result<()> {
        use Binding::{Atom, Product, Remainder, Sum};
        match congruence(equation) {
            Some([term, residue, modulus]) if residue.text() == "0" => {
                self.sequence([("", modulus, Atom), (signs.divides, term, Product)], "")
            }
            Some([term, residue, modulus]) => {
                self.sequence([("", term, Sum), (signs.congruent, residue, Atom), (" (mod ", modulus, Atom)], ")")
            }
            None => self.join(&operands(equation), signs.equal, Remainder),
        }
    }

    /// Sums group to the left, so only the first of `parts` may be one without brackets.
    fn sum(&mut self, parts: &[Expr<'_>], sign: &str) -> Result<()> {
        parts.iter().enumerate().try_for_each(|(place, &part)| {
            self.sequence([if place == 0 { ("", part, Binding::Sum) } else { (sign, part, Binding::Product) }], "")
        })
    }

    fn join(&mut self, parts: &[Expr<'_>], separator: &str, least: Binding) -> Result<()> {
        let mut parts = parts.iter().enumerate();
        parts.try_for_each(|(place, &part)| self.sequence([(if place == 0 { "" } else { separator }, part, least)], ""))
    }

    /// Writes each part after the text that leads up to it, and then `end`.
    fn sequence<const N: usize>(&mut self, parts: [(&str, Expr<'_>, Binding); N], end: &str) -> Result<()> {
        for (lead, part, least) in parts {
            self.put(lead)?;
            self.write(part, least)?;
        }
        self.put(end)
    }

    fn put(&mut self, text: &str) -> Result<()> {
        self.out.push_str(text);
        check_length("result", self.out.len())
    }
}

fn operands(expr: Expr<'_>) -> Vec<Expr<'_>> {
    expr.elements().skip(1).collect()
}

/// Whether `factor` starts with a bracket or a name of one letter, so that its coefficient needs no dot.
fn can_touch_a_number(factor: Expr<'_>) -> bool {
    let factor = if factor.head() == Some("to_real") { operands(factor)[0] } else { factor };
    let start = factor.head().unwrap_or(factor.text());
    matches!(start, "div" | "mod" | "to_int" | "ite")
        || matches!(start.as_bytes(), [letter] if letter.is_ascii_alphabetic())
}

/// Whether its operator shows `expr` to be a formula. An equation of two Boolean names reads well as it is.
fn is_formula(expr: Expr<'_>) -> bool {
    matches!(expr.head(), Some("and" | "or" | "not" | "is_int" | "=" | "<" | "<=" | ">" | ">="))
}

/// `[t, r, k]` if `equation` is `(= (mod t k) r)` with numerals `r < k`.
fn congruence(equation: Expr<'_>) -> Option<[Expr<'_>; 3]> {
    let [_, remainder, residue] = equation.elements().exactly()?;
    let [operator, term, modulus] = remainder.elements().exactly()?;
    let number = |expr: Expr<'_>| Int::from_digits((expr.kind() == Kind::Numeral).then(|| expr.text())?);
    (operator.text() == "mod" && number(residue)? < number(modulus)?).then_some([term, residue, modulus])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_has_its_notation_and_the_brackets_that_it_needs() {
        for (printed, expected) in [
            ("true", "true"),
            ("(or (and (<= x 1) (>= y (- 2))) (not p))", "(x ≤ 1 ∧ y ≥ −2) ∨ ¬p"),
            ("(not (= (+ (* 2 x) 1) y))", "2x + 1 ≠ y"),
            ("(< (- (+ x y) z 1) (- (+ a b)))", "x + y − z − 1 < −(a + b)"),
            ("(< (* 89 (div (- 5 y) 97)) (* 2 |3 z|))", "89⌊(5 − y)/97⌋ < 2·|3 z|"),
            ("(<= (+ (mod (* 2 x) 5) (* 3 (mod y 4))) (mod z 2))", "((2x) mod 5) + 3(y mod 4) ≤ z mod 2"),
            ("(and (= (mod (- y 1) 3) 0) (not (= (mod y 2) 0)))", "3 ∣ (y − 1) ∧ 2 ∤ y"),
            ("(or (= (mod y 3) 2) (not (= (mod y 5) 1)))", "y ≡ 2 (mod 3) ∨ y ≢ 1 (mod 5)"),
            ("(< (+ (* 2.0 (to_real n)) 0.5) (/ (- x 1.0) 3.0))", "2n + 0.5 < (x − 1)/3"),
            ("(and (is_int (* 2.0 x)) (not (is_int y)) (= n (to_int (- x))))", "2x ∈ ℤ ∧ y ∉ ℤ ∧ n = ⌊−x⌋"),
            ("(= (mod y 3) 3)", "y mod 3 = 3"),
            ("(not (= p (< x 0)))", "¬(p ↔ x < 0)"),
            ("(< (ite p x (f x y)) (select a (+ i 1)))", "(if p then x else f(x, y)) < a[i + 1]"),
            ("(= (store a i 0) ((as const (Array Int Int)) 7))", "a[i ↦ 0] = [_ ↦ 7]"),
            ("(and p (exists ((i Int) (j Int)) (and ((_ is c) (f i j)) q)))", "p ∧ (∃i, j. is-c(f(i, j)) ∧ q)"),
            ("(forall ((i Int)) (let ((?1 (f i))) (< ?1 (as @U_0 U))))", "∀i. let ?1 := f(i) in ?1 < @U_0"),
            ("(let ((?1 (div x 2))) (let ((?2 (< ?1 y))) (not ?2)))", "¬?2\nwhere ?1 := ⌊x/2⌋\nwhere ?2 := ?1 < y"),
        ] {
            assert_eq!(transcribe(printed, &Budget::default()).unwrap(), expected);
        }
    }

    #[test]
    fn a_long_disjunction_has_a_line_for_each_case() {
        let printed = format!("(or{})", " (and (< x y) (< y z))".repeat(4));
        assert_eq!(transcribe(&printed, &Budget::default()).unwrap(), ["(x < y ∧ y < z)"; 4].join("\n∨ "));
    }

    #[test]
    fn depth_needs_no_stack() {
        let printed = format!("{}x{}", "(f ".repeat(100_000), ")".repeat(100_000));
        assert_eq!(transcribe(&printed, &Budget::default()).unwrap(), printed.replace("(f ", "f("));
    }
}
