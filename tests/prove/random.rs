//! Random clause sets, on which every strategy must agree with grounding and brute force.

use cooper::internal::Budget;
use cooper::internal::prove::{Loop, Merit, Search, Selection, Sign, Strategy, prove_text};
use cooper::{Error, Verdict};
use fastrand::Rng;

use crate::logic::{Clause, Literal, Term, satisfiable};
use crate::{checker, cnf, verdict_of};

const CONSTANTS: [&str; 3] = ["a", "b", "c"];
const VARIABLES: [&str; 3] = ["X", "Y", "Z"];

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

/// Clauses over `atoms`, where each `_` becomes one of `terms`.
fn problem(rng: &mut Rng, atoms: &[&str], terms: &[&str]) -> String {
    let literal = |rng: &mut Rng| {
        let atom = format!("{}{}", pick(rng, &["", "~"]), pick(rng, atoms));
        atom.chars().map(|c| if c == '_' { pick(rng, terms).into() } else { c.to_string() }).collect::<String>()
    };
    let clause = |rng: &mut Rng| (0..pick(rng, &[1, 2, 2, 2, 2, 3, 3, 3])).map(|_| literal(rng)).collect::<Vec<_>>();
    cnf(&(0..rng.usize(4..24)).map(|_| clause(rng).join(" | ")).collect::<Vec<_>>())
}

/// A random strategy, and after it a complete one in case it is not.
fn schedule(rng: &mut Rng) -> [Strategy; 2] {
    let strategy = Strategy {
        form: pick(rng, &[Loop::Otter, Loop::Discount]),
        sign: pick(rng, &[Sign::Negative, Sign::Positive]),
        selection: pick(rng, &[Selection::Signed, Selection::Maximal, Selection::Either, Selection::Any]),
        merit: pick(rng, &[Merit::Large, Merit::Specific, Merit::Lookahead]),
        splitting: rng.bool(),
        age_period: rng.u32(1..8),
    };
    [strategy, Strategy { selection: Selection::Signed, splitting: true, ..strategy }]
}

/// The verdict on a function-free problem, by trying each way for its constants to be equal if it has equality.
fn brute_force(problem: &str) -> Verdict {
    let partitions = [[0, 1, 2], [0, 0, 2], [0, 1, 0], [0, 1, 1], [0, 0, 0]];
    let clauses = checker::inputs(problem);
    let has_model = |classes: &[usize; 3]| {
        let choices = (0..27).map(|n| [n % 3, n / 3 % 3, n / 9].map(|constant| classes[constant]));
        let instances = choices.flat_map(|values| clauses.iter().filter_map(move |(_, c)| ground(c, classes, &values)));
        let mut instances: Vec<_> = instances.collect();
        instances.sort();
        instances.dedup();
        satisfiable(&instances)
    };
    let tried = if problem.contains('=') { &partitions[..] } else { &partitions[..1] };
    if tried.iter().any(has_model) { Verdict::Sat } else { Verdict::Unsat }
}

/// The clause with elements for its constants and variables, unless an equation makes it true.
fn ground(clause: &Clause, constants: &[usize; 3], variables: &[usize; 3]) -> Option<Clause> {
    let element = |term: &Term| {
        let mut elements = CONSTANTS.iter().zip(constants).chain(VARIABLES.iter().zip(variables));
        Term::Apply(elements.find(|(name, _)| **name == term.name()).unwrap().1.to_string(), Vec::new())
    };
    let mut instance = Clause::new();
    for literal in clause {
        let Term::Apply(predicate, arguments) = &literal.atom else { unreachable!() };
        let literal = literal.map(|_| Term::Apply(predicate.clone(), arguments.iter().map(element).collect()));
        match literal.atom.sides() {
            Some([left, right]) if (left == right) == literal.positive => return None,
            Some(_) => {}
            None => instance.push(literal),
        }
    }
    Some(instance)
}

/// The verdict on a ground problem, by trying each partition of its subterms that is a congruence.
fn by_partitions(problem: &str) -> Verdict {
    fn arguments(term: &Term) -> &[Term] {
        if let Term::Apply(_, arguments) = term { arguments } else { unreachable!() }
    }
    let clauses: Vec<_> = checker::inputs(problem).into_iter().map(|(_, clause)| clause).collect();
    let mut terms: Vec<_> =
        clauses.iter().flatten().flat_map(|l| arguments(&l.atom)).flat_map(Term::subterms).collect();
    terms.sort();
    terms.dedup();
    let partitions = terms.iter().fold(vec![Vec::new()], |partitions: Vec<Vec<usize>>, _| {
        let classes = |p: &[usize]| 0..=p.iter().max().map_or(0, |last| last + 1);
        partitions.iter().flat_map(|p| classes(p).map(move |class| [&p[..], &[class]].concat())).collect()
    });
    let has_model = |classes: &Vec<usize>| {
        let class = |term: &Term| classes[terms.binary_search(&term).unwrap()];
        let element = |term: &Term| Term::Apply(class(term).to_string(), Vec::new());
        let entry = |term: &Term| Term::Apply(term.name().into(), arguments(term).iter().map(element).collect());
        let mut table = std::collections::BTreeMap::new();
        let holds = |l: &Literal| l.atom.sides().is_some_and(|[a, b]| (class(a) == class(b)) == l.positive);
        let rest = |c: &Clause| c.iter().filter(|l| l.atom.sides().is_none()).map(|l| l.map(entry)).collect();
        terms.iter().all(|&term| *table.entry(entry(term)).or_insert(class(term)) == class(term))
            && satisfiable(&clauses.iter().filter(|c| !c.iter().any(holds)).map(rest).collect::<Vec<Clause>>())
    };
    if partitions.iter().any(has_model) { Verdict::Sat } else { Verdict::Unsat }
}

/// The report, unless the search outlasts a number of turns.
fn attempt(problem: &str, schedule: &[Strategy], most_turns: u32) -> Option<String> {
    let (interrupter, turns) = (cooper::Interrupter::default(), std::cell::Cell::new(0));
    let budget = Budget::default().interruptible(&interrupter);
    let count = |_: &_| {
        if turns.replace(turns.get() + 1) == most_turns {
            interrupter.interrupt();
        }
    };
    match prove_text(problem, &mut Search { schedule, progress: Some(&count), ..Search::default() }, &budget) {
        Err(Error::Interrupted) => None,
        report => Some(report.unwrap()),
    }
}

/// Checks random strategies against an `oracle`, or else each other, and returns all their reports.
fn agree(rounds: u64, atoms: &[&str], terms: &[&str], oracle: impl Fn(&str) -> Option<Verdict>) -> String {
    let mut reports = String::new();
    for seed in 0..rounds {
        let mut rng = Rng::with_seed(seed);
        let problem = problem(&mut rng, atoms, terms);
        let mut expected = oracle(&problem);
        for schedule in [Search::default().schedule, &schedule(&mut rng), &schedule(&mut rng), &schedule(&mut rng)] {
            let Some(report) = attempt(&problem, schedule, 3) else { continue };
            let verdict = verdict_of(&problem, &report);
            assert_eq!(verdict, *expected.get_or_insert(verdict), "{schedule:?}\n{problem}");
            reports += &report;
        }
    }
    for status in ["status Satisfiable", "status Unsatisfiable"] {
        assert!(reports.matches(status).count() as u64 > rounds / 3, "too few with {status}");
    }
    reports
}

#[test]
fn function_free_verdicts_agree_with_grounding() {
    let atoms = ["s", "p(_)", "q(_)", "u(_)", "r(_,_)", "t(_,_)"];
    let reports = agree(600, &atoms, &[CONSTANTS, VARIABLES].concat(), |problem| Some(brute_force(problem)));
    for rule in ["resolution", "factoring", "subsumption_resolution", "component", "split", "sat_refutation"] {
        assert!(reports.contains(&format!("inference({rule},")), "no refutation uses {rule}");
    }
}

#[test]
fn verdicts_with_equality_agree_with_grounding() {
    let terms = [&CONSTANTS[..], &CONSTANTS, &VARIABLES].concat();
    let reports = agree(150, &["_ = _", "p(_)", "q(_)", "r(_,_)"], &terms, |problem| Some(brute_force(problem)));
    assert!(reports.contains("introduced(theory, [equality], [])"));
}

#[test]
fn ground_equations_are_decided() {
    let terms = ["a", "b", "a", "b", "f(a)", "f(b)", "f(f(a))", "g(a,b)", "g(b,f(a))"];
    let (mut refuted, mut by_congruence) = (0, 0);
    for seed in 0..100 {
        let problem = problem(&mut Rng::with_seed(seed), &["_ = _", "_ = _", "_ = _", "p(_)"], &terms);
        let report = attempt(&problem, Search::default().schedule, 200).unwrap_or_else(|| panic!("no end\n{problem}"));
        let verdict = verdict_of(&problem, &report);
        assert_eq!(verdict, by_partitions(&problem), "{problem}");
        refuted += u32::from(verdict == Verdict::Unsat);
        by_congruence +=
            u32::from(report.lines().any(|l| l.contains("introduced(theory, [equality], [])") && !l.contains('X')));
    }
    assert!((10..90).contains(&refuted) && by_congruence > 2, "{refuted} refuted, {by_congruence} by congruence");
}

#[test]
fn strategies_agree_on_clauses_with_functions() {
    agree(300, &["p(_)", "q(_)", "u(_)", "r(_,_)"], &["a", "b", "X", "X", "Y", "f(X)", "f(a)", "g(X,Y)"], |_| None);
}
