//! Seeded random models in both languages, against the interpreter.

use crate::hosts::rounds;
use crate::interpreter::Instance;
use crate::{check, syntax, verdict};

/// An instance is explored up to this many states.
const STATES: usize = 400;

/// Writes a model with a phase and a flag for each process, and a mode, a counter and an owner for all.
struct Writer {
    seed: u64,
    is_mcmt: bool,
}

impl Writer {
    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.seed >> 33) as usize % bound
    }

    fn pick<'a>(&mut self, items: &[&'a str]) -> &'a str {
        items[self.below(items.len())]
    }

    fn operation(&self, left: &str, sign: &str, right: &str) -> String {
        match (self.is_mcmt, sign) {
            (false, "&&" | "||") => format!("({left} {sign} {right})"),
            (false, _) => format!("{left} {sign} {right}"),
            (true, "<>") => format!("(not (= {left} {right}))"),
            (true, _) => format!("({} {left} {right})", sign.replace("&&", "and").replace("||", "or")),
        }
    }

    fn phase(&self, number: usize) -> String {
        format!("{}{number}", if self.is_mcmt { "" } else { "L" })
    }

    fn any_phase(&mut self) -> String {
        let number = 1 + self.below(4);
        self.phase(number)
    }

    fn truth(&self, value: bool) -> String {
        String::from([["False", "True"], ["false", "true"]][usize::from(self.is_mcmt)][usize::from(value)])
    }

    fn any_truth(&mut self) -> String {
        let value = self.below(2) == 0;
        self.truth(value)
    }

    /// A literal about `process`, the globals, and perhaps one of `others`.
    fn literal(&mut self, process: &str, others: &[&str]) -> String {
        let (sign, order, other) = (self.pick(&["=", "<>"]), self.pick(&["<", "<=", "=", ">"]), self.pick(others));
        let (left, sign, right) = match self.below(10) {
            0..=2 => (format!("Phase[{process}]"), sign, self.any_phase()),
            3 | 4 => (format!("Flag[{process}]"), "=", self.any_truth()),
            5 => ("Mode".into(), "=", self.any_truth()),
            6 => ("Count".into(), order, self.below(3).to_string()),
            7 => ("Owner".into(), sign, process.into()),
            8 if other != process => (process.into(), "<", other.into()),
            _ => (format!("Phase[{process}]"), sign, format!("Phase[{other}]")),
        };
        self.operation(&left, sign, &right)
    }

    fn formula(&mut self, process: &str, others: &[&str]) -> String {
        let (first, second) = (self.literal(process, others), self.literal(process, others));
        match self.pick(&["", "", "&&", "||"]) {
            "" => first,
            sign => self.operation(&first, sign, &second),
        }
    }

    /// The next values of the globals, and what keeps the counter small.
    fn globals(&mut self, guard: &mut Vec<String>) -> [String; 3] {
        let mode = match self.below(6) {
            0 | 1 => self.any_truth(),
            2 => "Flag[x]".into(),
            _ => "Mode".into(),
        };
        let count = match self.pick(&["+", "-", "0", "", "", ""]) {
            "" => "Count".into(),
            "0" => "0".into(),
            sign => {
                guard.push(if sign == "+" {
                    self.operation("Count", "<", "2")
                } else {
                    self.operation("Count", ">", "0")
                });
                self.operation("Count", sign, "1")
            }
        };
        let any = if self.is_mcmt { "Any" } else { "." };
        [mode, count, self.pick(&["Owner", "Owner", "Owner", "x", "x", any]).into()]
    }

    /// A transition that moves `x` on from phase `from`.
    fn transition(&mut self, number: usize, from: usize) -> String {
        let parameters: &[&str] = if self.below(4) == 0 { &["x", "y"] } else { &["x"] };
        let mut guard = vec![self.operation("Phase[x]", "=", &self.phase(from))];
        guard.extend(parameters.iter().map(|process| self.formula(process, parameters)));
        let universal = (self.below(3) == 0).then(|| self.formula("j", parameters));
        let [mode, count, owner] = self.globals(&mut guard);
        let target = if self.below(4) == 0 { self.any_phase() } else { self.phase(from % 4 + 1) };
        let flag = if self.below(2) == 0 { self.any_truth() } else { "Flag[j]".into() };
        let mut cases = vec![(self.operation("j", "=", "x"), target, flag)];
        if self.below(3) == 0 {
            let phase = if self.below(2) == 0 { self.any_phase() } else { "Phase[j]".into() };
            cases.push((self.formula("j", parameters), phase, self.any_truth()));
        }
        if self.is_mcmt {
            cases.push((String::new(), "Phase[j]".into(), "Flag[j]".into()));
            let case = |(condition, phase, flag): &(String, String, String)| {
                format!(":case {condition}\n:val {phase}\n:val {flag}\n:val {mode}\n:val {count}\n:val {owner}\n")
            };
            let universal = universal.map(|formula| format!(":uguard {formula}\n")).unwrap_or_default();
            let head =
                format!(":transition\n:var {}\n:var j\n:guard {}\n", parameters.join("\n:var "), guard.join(" "));
            return format!(
                "{head}{universal}:numcases {}\n{}",
                cases.len(),
                cases.iter().map(case).collect::<String>()
            );
        }
        guard.extend(universal.map(|formula| format!("forall_other j. {formula}")));
        let phases: Vec<_> = cases.iter().map(|(condition, phase, _)| format!("| {condition} : {phase}")).collect();
        let flags: Vec<_> = cases.iter().map(|(condition, _, flag)| format!("| {condition} : {flag}")).collect();
        let [parameters, guard, phases, flags] =
            [parameters.join(" "), guard.join(" && "), phases.join(" "), flags.join(" ")];
        format!(
            "transition t{number} ({parameters}) requires {{ {guard} }}
             {{ Mode := {mode}; Count := {count}; Owner := {owner};
               Phase[j] := case {phases} | _ : Phase[j]; Flag[j] := case {flags} | _ : Flag[j] }}\n"
        )
    }

    fn model(&mut self) -> String {
        let (first, no, last) = (self.phase(1), self.truth(false), self.phase(3));
        let init = [("Phase[x]", &*first), ("Flag[x]", &no), ("Mode", &no), ("Count", "0")];
        let init = init.map(|(cell, value)| self.operation(cell, "=", value));
        let other = if self.below(2) == 0 { self.operation("Phase[y]", "=", &last) } else { self.formula("y", &["x"]) };
        let bad = [self.operation("Phase[x]", "=", &last), other];
        let head = if self.is_mcmt {
            format!(
                ":smt (define-type phases (subrange 1 4))\n:local Phase phases\n:local Flag bool\n:global Mode bool
                 :global Count int\n:global Owner int\n:eevar Any int\n:initial\n:var x\n:cnj {}
                 :unsafe\n:var x\n:var y\n:cnj {}\n",
                init.join(" "),
                bad.join(" ")
            )
        } else {
            format!(
                "type phase = L1 | L2 | L3 | L4  array Phase[proc] : phase  array Flag[proc] : bool
                 var Mode : bool  var Count : int  var Owner : proc\ninit (x) {{ {} }}\nunsafe (x y) {{ {} }}\n",
                init.join(" && "),
                bad.join(" && ")
            )
        };
        (0..5 + self.below(4)).fold(head, |text, number| text + &self.transition(number, number % 4 + 1))
    }
}

/// The invariant in `proof`, over the variables of `text`. MCMT's names are declared as Cubicle would.
fn with_invariant(text: &str, proof: &str) -> syntax::Model {
    let declarations =
        "array Phase[proc] : int  array Flag[proc] : bool  var Mode : bool  var Count : int  var Owner : int";
    syntax::read(&format!("{}\n{proof}", if text.starts_with(':') { declarations } else { text }))
}

fn agree(is_mcmt: bool) {
    let mut verdicts = Vec::new();
    for seed in 0..rounds("PROTOCOL_ROUNDS", 40) {
        let text = Writer { seed: 2 * seed + u64::from(is_mcmt), is_mcmt }.model();
        let (model, verdict) = (syntax::read(&text), verdict(&text));
        assert!(verdict != "unknown" || text.contains("forall_other") || text.contains(":uguard"), "{text}");
        let proof = check(&text).output.strip_prefix("safe\n").map(|proof| with_invariant(&text, proof));
        for size in (1..=3).filter(|_| verdict != "unsafe") {
            let instance = Instance::new(&model, size);
            for state in instance.reachable(STATES) {
                assert!(!instance.matches(&model.bad, &state), "{verdict}, but {state:?} is reachable\n{text}");
                let is_excluded = proof.as_ref().is_some_and(|proof| instance.matches(&proof.invariants, &state));
                assert!(!is_excluded, "the invariant excludes {state:?}\n{text}");
            }
        }
        verdicts.push(verdict);
    }
    for answer in ["safe", "unsafe"] {
        assert!(5 * verdicts.iter().filter(|verdict| *verdict == answer).count() >= verdicts.len(), "{verdicts:?}");
    }
}

#[test]
fn cubicle_models_agree_with_the_interpreter() {
    agree(false);
}

#[test]
fn mcmt_models_agree_with_the_interpreter() {
    agree(true);
}
