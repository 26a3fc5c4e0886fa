//! Terms as trees, read by the `tptp` crate's own grammar, with the textbook operations on them.
//! Nothing here is shared with the prover.

use std::collections::{BTreeMap, BTreeSet};

use tptp::{cnf, fof};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Variable(String),
    Apply(String, Vec<Term>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal {
    pub atom: Term,
    pub positive: bool,
}

pub type Clause = Vec<Literal>;
pub type Substitution = BTreeMap<String, Term>;

impl Term {
    /// This term with each variable replaced as `value` says.
    pub fn map(&self, value: &impl Fn(&str) -> Term) -> Term {
        match self {
            Self::Variable(name) => value(name),
            Self::Apply(name, arguments) => Self::Apply(name.clone(), arguments.iter().map(|t| t.map(value)).collect()),
        }
    }

    pub fn under(&self, unifier: &Substitution) -> Term {
        self.map(&|name| unifier.get(name).map_or(Self::Variable(name.into()), |value| value.under(unifier)))
    }

    pub fn subterms(&self) -> Vec<&Term> {
        let below = if let Self::Apply(_, arguments) = self { &arguments[..] } else { &[] };
        below.iter().flat_map(Self::subterms).chain([self]).collect()
    }

    pub fn name(&self) -> &str {
        let (Self::Variable(name) | Self::Apply(name, _)) = self;
        name
    }

    /// The sides of an equation.
    pub fn sides(&self) -> Option<&[Term; 2]> {
        match self {
            Self::Apply(name, sides) if name == "=" => sides[..].try_into().ok(),
            _ => None,
        }
    }
}

impl Literal {
    pub fn negated(&self) -> Self {
        Self { atom: self.atom.clone(), positive: !self.positive }
    }

    pub fn map(&self, change: impl Fn(&Term) -> Term) -> Self {
        Self { atom: change(&self.atom), positive: self.positive }
    }
}

pub fn variables(clause: &[Literal]) -> Vec<&str> {
    let terms = clause.iter().flat_map(|literal| literal.atom.subterms());
    terms.filter(|term| matches!(term, Term::Variable(_))).map(Term::name).collect()
}

pub fn renamed(clause: &[Literal], suffix: &str) -> Clause {
    clause.iter().map(|l| l.map(|atom| atom.map(&|name| Term::Variable(format!("{name}'{suffix}"))))).collect()
}

pub fn unify(left: &Term, right: &Term, unifier: &mut Substitution) -> bool {
    match (left.under(unifier), right.under(unifier)) {
        (left, right) if left == right => true,
        (Term::Apply(f, a), Term::Apply(g, b)) => f == g && a.iter().zip(&b).all(|(a, b)| unify(a, b, unifier)),
        (variable @ Term::Variable(_), value) | (value, variable) => {
            !value.subterms().contains(&&variable) && unifier.insert(variable.name().into(), value).is_none()
        }
    }
}

/// Whether an instance of `general` has no literal that `special` lacks.
pub fn subsumes(general: &[Literal], special: &[Literal]) -> bool {
    type Matcher<'a> = BTreeMap<&'a str, &'a Term>;
    fn matches<'a>(pattern: &'a Term, term: &'a Term, matcher: &mut Matcher<'a>) -> bool {
        match (pattern, term) {
            (Term::Variable(name), _) => *matcher.entry(name).or_insert(term) == term,
            (Term::Apply(f, a), Term::Apply(g, b)) => f == g && a.iter().zip(b).all(|(a, b)| matches(a, b, matcher)),
            _ => false,
        }
    }
    fn embeds<'a>(general: &'a [Literal], special: &'a [Literal], matcher: &Matcher<'a>) -> bool {
        let Some((first, rest)) = general.split_first() else { return true };
        special.iter().filter(|target| target.positive == first.positive).any(|target| {
            let mut matcher = matcher.clone();
            matches(&first.atom, &target.atom, &mut matcher) && embeds(rest, special, &matcher)
        })
    }
    embeds(general, special, &Matcher::new())
}

/// A clause over numbered atoms, with a negative number for a negated one.
type Numbered = Vec<isize>;

/// Finds a model of `clauses` that extends `assumed`, or else returns a consequence of them that `assumed` falsifies.
/// This is Davis, Logemann and Loveland's search, which keeps the resolvent of two failed branches.
fn search(clauses: &mut Vec<Numbered>, assumed: &mut BTreeSet<isize>) -> Result<(), Numbered> {
    let undecided = |clause: &Numbered| clause.iter().copied().filter(|l| !assumed.contains(&-l)).collect::<Numbered>();
    let open = clauses.iter().rev().filter(|clause| !clause.iter().any(|literal| assumed.contains(literal)));
    let Some(shortest) = open.min_by_key(|clause| undecided(clause).len()) else { return Ok(()) };
    let &literal = undecided(shortest).first().ok_or_else(|| shortest.clone())?;
    let (forced, mut resolvent) = (undecided(shortest).len() == 1, BTreeSet::new());
    for branch in [literal, -literal] {
        assumed.insert(branch);
        let Err(reason) = search(clauses, assumed) else { return Ok(()) };
        assumed.remove(&branch);
        if !reason.contains(&-branch) {
            return Err(reason);
        }
        resolvent.extend(reason.into_iter().filter(|&other| other != -branch));
    }
    let resolvent = Numbered::from_iter(resolvent);
    clauses.extend((!forced).then(|| resolvent.clone()));
    Err(resolvent)
}

/// Whether ground clauses have a model.
pub fn satisfiable(clauses: &[Clause]) -> bool {
    let mut numbers = BTreeMap::new();
    let mut number = |literal: &Literal| {
        let next = numbers.len() as isize + 1;
        *numbers.entry(literal.atom.clone()).or_insert(next) * if literal.positive { 1 } else { -1 }
    };
    search(&mut clauses.iter().map(|clause| clause.iter().map(&mut number).collect()).collect(), &mut BTreeSet::new())
        .is_ok()
}

/// A name without quotes that it does not need.
pub fn plain(name: impl ToString) -> String {
    let name = name.to_string();
    let word = name.trim_matches('\'');
    let is_word = word.starts_with(char::is_lowercase) && word.chars().all(|c| c.is_alphanumeric() || c == '_');
    if is_word { word.into() } else { name }
}

pub fn clause(formula: &cnf::Formula) -> Clause {
    let (cnf::Formula::Disjunction(literals) | cnf::Formula::Parenthesised(literals)) = formula;
    let literal = |literal: &cnf::Literal| match literal {
        cnf::Literal::Atomic(formula) => Literal { atom: atom(formula), positive: true },
        cnf::Literal::NegatedAtomic(formula) => Literal { atom: atom(formula), positive: false },
        cnf::Literal::Infix(infix) => Literal { atom: equation(&infix.left, &infix.right), positive: false },
    };
    let is_false = |literal: &Literal| literal.atom.name() == if literal.positive { "$false" } else { "$true" };
    literals.0.iter().map(literal).filter(|literal| !is_false(literal)).collect()
}

fn atom(formula: &fof::AtomicFormula) -> Term {
    match formula {
        fof::AtomicFormula::Plain(formula) => application(&formula.0),
        fof::AtomicFormula::Defined(fof::DefinedAtomicFormula::Infix(infix)) => equation(&infix.left, &infix.right),
        constant => Term::Apply(constant.to_string(), Vec::new()),
    }
}

fn equation(left: &fof::Term, right: &fof::Term) -> Term {
    Term::Apply("=".into(), vec![term(left), term(right)])
}

fn term(term: &fof::Term) -> Term {
    match term {
        fof::Term::Variable(variable) => Term::Variable(variable.to_string()),
        fof::Term::Function(function) => match &**function {
            fof::FunctionTerm::Plain(function) => application(function),
            constant => Term::Apply(constant.to_string(), Vec::new()),
        },
    }
}

fn application(function: &fof::PlainTerm) -> Term {
    match function {
        fof::PlainTerm::Constant(name) => Term::Apply(plain(name), Vec::new()),
        fof::PlainTerm::Function(name, arguments) => Term::Apply(plain(name), arguments.0.iter().map(term).collect()),
    }
}
