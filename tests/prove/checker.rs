//! Replays a TSTP refutation from its text alone: each step must follow from its premises by the rule that it names.

use std::collections::{BTreeMap, BTreeSet};

use tptp::top::{AnnotatedFormula, TPTPInput};
use tptp::{Parse, TPTPIterator, cnf};

use crate::logic::{self, Clause, Literal, Substitution, Term, plain, renamed, subsumes, unify, variables};

/// The formulas of a text that the `tptp` crate accepts whole.
pub fn statements(text: &str) -> Option<Vec<AnnotatedFormula<'_>>> {
    let mut parser = TPTPIterator::<()>::new(text.as_bytes());
    let inputs: Vec<_> = parser.by_ref().collect::<Result<_, _>>().ok()?;
    let formula = |input| if let TPTPInput::Annotated(formula) = input { Some(*formula) } else { None };
    parser.remaining.is_empty().then(|| inputs.into_iter().filter_map(formula).collect())
}

/// The clauses of a problem, with their names.
pub fn inputs(problem: &str) -> Vec<(String, Clause)> {
    let named = |statement| match statement {
        AnnotatedFormula::Cnf(cnf) => (plain(&cnf.0.name), logic::clause(&cnf.0.formula)),
        other => panic!("{other} is no clause"),
    };
    statements(&format!("{problem}\n")).expect("the problem is TPTP").into_iter().map(named).collect()
}

pub fn replay(problem: &str, report: &str) -> Result<(), String> {
    let proof = report.strip_prefix("% SZS status Unsatisfiable\n% SZS output start Refutation\n");
    let proof = proof.and_then(|proof| proof.strip_suffix("% SZS output end Refutation\n")).ok_or("no refutation")?;
    let inputs = inputs(problem);
    let terms = inputs.iter().flat_map(|(_, clause)| clause).flat_map(|literal| literal.atom.subterms());
    let symbols = terms.map(|term| term.name().to_owned()).collect();
    let mut checker = Checker { inputs, symbols, clauses: BTreeMap::new(), definitions: BTreeMap::new() };
    for statement in statements(proof).ok_or("the refutation is not TPTP")? {
        checker.step(&statement).ok_or_else(|| format!("{statement} does not follow"))?;
    }
    checker.clauses.values().any(Vec::is_empty).then_some(()).ok_or("no empty clause".into())
}

/// `name` is true just when `body` holds for all values of its variables.
struct Definition {
    name: Literal,
    body: Clause,
}

impl Definition {
    /// Each literal of the name that is equivalent to a clause, with that clause.
    fn meanings(&self) -> Vec<(Literal, Clause)> {
        let mut meanings = vec![(self.name.clone(), renamed(&self.body, self.name.atom.name()))];
        if self.body.len() == 1 && variables(&self.body).is_empty() {
            meanings.push((self.name.negated(), vec![self.body[0].negated()]));
        }
        meanings
    }
}

struct Checker {
    inputs: Vec<(String, Clause)>,
    /// Every symbol so far, none of which may be defined.
    symbols: BTreeSet<String>,
    clauses: BTreeMap<String, Clause>,
    definitions: BTreeMap<String, Definition>,
}

impl Checker {
    fn step(&mut self, statement: &AnnotatedFormula) -> Option<()> {
        match statement {
            AnnotatedFormula::Cnf(cnf) => {
                let (clause, source) = (logic::clause(&cnf.0.formula), cnf.0.annotations.0.as_ref()?.0.to_string());
                self.follows(&clause, &source)?.then_some(())?;
                self.note_symbols(&clause);
                self.clauses.insert(cnf.0.name.to_string(), clause).is_none().then_some(())
            }
            AnnotatedFormula::Fof(fof) => {
                let definition = self.definition(&fof.0.formula.to_string())?;
                let source =
                    format!("introduced(definition,[new_symbols(definition,[{}])],[])", definition.name.atom.name());
                (fof.0.annotations.0.as_ref()?.0.to_string() == source).then_some(())?;
                self.definitions.insert(fof.0.name.to_string(), definition).is_none().then_some(())
            }
            AnnotatedFormula::Tfx(_) => None,
        }
    }

    fn note_symbols(&mut self, clause: &[Literal]) {
        self.symbols.extend(clause.iter().flat_map(|literal| literal.atom.subterms()).map(|t| t.name().to_owned()));
    }

    /// Reads `name<=>![X,Y]:(clause)`, where the name must be new and every variable bound.
    fn definition(&mut self, formula: &str) -> Option<Definition> {
        let (name, body) = formula.split_once("<=>")?;
        let (bound, body) = body.strip_prefix("![").map_or(Some(("", body)), |rest| rest.split_once("]:"))?;
        let (rest, body) = <cnf::Formula as Parse<()>>::parse(body.as_bytes()).ok()?;
        let body = logic::clause(&body);
        self.note_symbols(&body);
        let closed = variables(&body).iter().all(|variable| bound.split(',').any(|other| other == *variable));
        let name = Literal { atom: Term::Apply(name.into(), Vec::new()), positive: true };
        (rest.is_empty() && closed && self.symbols.insert(name.atom.name().into())).then_some(Definition { name, body })
    }

    fn follows(&self, conclusion: &Clause, source: &str) -> Option<bool> {
        if source == "introduced(theory,[equality],[])" {
            return Some(is_equality_axiom(conclusion) || is_congruence_instance(conclusion));
        }
        if let Some(place) = source.strip_prefix("file(") {
            let name = place.split_once("',")?.1.strip_suffix(')')?;
            return Some(self.inputs.iter().any(|(own, input)| own == name && subsumes(input, conclusion)));
        }
        let (rule, premises) = source.strip_prefix("inference(")?.strip_suffix("])")?.split_once(",[status(thm)],[")?;
        let premises: Vec<_> = premises.split(',').collect();
        let clause = |name: &str| self.clauses.get(name);
        let meanings = |name: &str| self.definitions.get(name).map(Definition::meanings);
        let candidates = match (rule, &premises[..]) {
            ("resolution" | "subsumption_resolution", [a, b]) => resolvents(clause(a)?, &renamed(clause(b)?, "")),
            ("factoring", [premise]) => factors(clause(premise)?),
            ("component", [definition]) => {
                meanings(definition)?.into_iter().map(|(name, body)| [body, vec![name.negated()]].concat()).collect()
            }
            ("split", [premise, definitions @ ..]) => {
                let meanings = definitions.iter().map(|name| meanings(name)).collect::<Option<Vec<_>>>()?.concat();
                let bodies =
                    meanings.into_iter().filter(|(name, _)| conclusion.contains(name)).flat_map(|(_, body)| body);
                let expanded: Clause = bodies.chain(renamed(conclusion, "")).collect();
                return Some(subsumes(clause(premise)?, &expanded));
            }
            ("sat_refutation", _) => {
                let clauses: Vec<_> = premises.iter().map(|name| clause(name).cloned()).collect::<Option<_>>()?;
                return Some(!logic::satisfiable(&clauses));
            }
            _ => return None,
        };
        Some(candidates.iter().any(|candidate| subsumes(candidate, conclusion)))
    }
}

/// The literals of `clause` but the one at `omitted`, under `unifier`.
fn remainder(clause: &[Literal], omitted: usize, unifier: &Substitution) -> Clause {
    let kept = clause.iter().filter(|&literal| *literal != clause[omitted]);
    kept.map(|literal| literal.map(|atom| atom.under(unifier))).collect()
}

/// Each pair of positions whose literals `fit` and whose atoms unify, with the unifier.
fn unifiers(
    a: &[Literal],
    b: &[Literal],
    fit: impl Fn(&Literal, &Literal) -> bool,
) -> Vec<(usize, usize, Substitution)> {
    let pairs = (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))).filter(|&(i, j)| fit(&a[i], &b[j]));
    let unified = |(i, j): (usize, usize)| {
        let mut unifier = Substitution::new();
        unify(&a[i].atom, &b[j].atom, &mut unifier).then_some((i, j, unifier))
    };
    pairs.filter_map(unified).collect()
}

fn resolvents(left: &[Literal], right: &[Literal]) -> Vec<Clause> {
    let pairs = unifiers(left, right, |a, b| a.positive != b.positive);
    pairs.iter().map(|(i, j, unifier)| [remainder(left, *i, unifier), remainder(right, *j, unifier)].concat()).collect()
}

fn factors(clause: &[Literal]) -> Vec<Clause> {
    let pairs = unifiers(clause, clause, |a, b| a.positive == b.positive && a != b);
    pairs.iter().map(|(i, _, unifier)| remainder(clause, *i, unifier)).collect()
}

/// Whether the clause is trivial once the variables that it supposes equal are made one, or sets two constants apart
/// that TPTP says are distinct.
fn is_equality_axiom(clause: &[Literal]) -> bool {
    let is_distinct = |term: &Term| term.name().starts_with(|c: char| c == '"' || c == '-' || c.is_ascii_digit());
    let mut unifier = Substitution::new();
    for [left, right] in clause.iter().filter(|literal| !literal.positive).filter_map(|literal| literal.atom.sides()) {
        match (left, right) {
            (Term::Variable(_), Term::Variable(_)) => assert!(unify(left, right, &mut unifier)),
            _ if left != right && is_distinct(left) && is_distinct(right) => return true,
            _ => {}
        }
    }
    let merged: Clause = clause.iter().map(|literal| literal.map(|atom| atom.under(&unifier))).collect();
    let trivial = |l: &Literal| merged.contains(&l.negated()) || l.atom.sides().is_some_and(|[a, b]| a == b);
    merged.iter().filter(|literal| literal.positive).any(trivial)
}

/// Whether the clause equates two applications of one function, and supposes equal all arguments in which they differ.
fn is_congruence_instance(clause: &[Literal]) -> bool {
    let equations = |positive| clause.iter().filter(move |l| l.positive == positive).filter_map(|l| l.atom.sides());
    let supposed = |(a, b): (&Term, &Term)| a == b || equations(false).any(|[s, t]| s == a && t == b);
    equations(true).any(|sides| match sides {
        [Term::Apply(f, left), Term::Apply(g, right)] => {
            f == g && left.len() == right.len() && left.iter().zip(right).all(supposed)
        }
        _ => false,
    })
}

#[test]
fn forged_steps_are_rejected() {
    let problem = crate::cnf(&["p(X,f(X))", "~p(Y,Y)", "q(X) | r(X)"]);
    let inputs = "cnf(c0, axiom, p(X,f(X)), file('input', a0)). cnf(c1, axiom, ~p(X,X), file('input', a1)).
        cnf(c2, axiom, q(X) | r(X), file('input', a2)).
        fof(q, definition, s <=> ![X]: (q(X)), introduced(definition, [new_symbols(definition, [s])], [])).
        fof(r, definition, t <=> ![X]: (r(X)), introduced(definition, [new_symbols(definition, [t])], [])).";
    let forgeries = [
        "cnf(c, plain, $false, inference(resolution, [status(thm)], [c0, c1])).",
        "cnf(c, plain, $false, inference(sat_refutation, [status(thm)], [c0, c1])).",
        "cnf(c, plain, q(X), inference(factoring, [status(thm)], [c2])).",
        "cnf(c, plain, s | t, inference(split, [status(thm)], [c2, q, r])).",
        "cnf(c, plain, ~q(X) | s, inference(component, [status(thm)], [q])).",
        "cnf(c, axiom, q(X), file('input', a2)).",
        "cnf(c, axiom, f(X) != f(Y) | X = Y, introduced(theory, [equality], [])).",
        "cnf(c, axiom, f(a) != f(b) | a = b, introduced(theory, [equality], [])).",
        "cnf(c, axiom, a != b | f(a) = h(b), introduced(theory, [equality], [])).",
        "cnf(c, axiom, a = b | f(a) = f(b), introduced(theory, [equality], [])).",
        "cnf(c, axiom, a != b | f(a) != f(b), introduced(theory, [equality], [])).",
        "cnf(c, axiom, a != b | g(a,a) = g(b,d), introduced(theory, [equality], [])).",
        "fof(c, definition, s <=> (q(a)), introduced(definition, [new_symbols(definition, [s])], [])).",
    ];
    for forgery in forgeries {
        let head = "% SZS status Unsatisfiable\n% SZS output start Refutation";
        let fault = replay(&problem, &format!("{head}\n{inputs}{forgery}\n% SZS output end Refutation\n")).unwrap_err();
        assert!(fault[3..].starts_with("(c,") && fault.ends_with("does not follow"), "{fault}");
    }
}
