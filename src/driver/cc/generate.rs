//! Seeded random problems. A satisfiable one keeps only literals that are true in a model chosen first.

use fastrand::Rng;

use super::session::argument;
use crate::budget::Budget;
use crate::cc::planted::{Model, Value};
use crate::cc::{Literal, Node, Symbol};
use crate::error::Result;
use crate::syntax::cc::{Dialect, Printer, Problem};

/// The ways to write a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `{a=b} {f(a)=f(b)};`, where the goal denies the last disequality.
    Entailment,
    /// `a=b; -P(a)`.
    Semicolons,
    /// `a=b & !P(a)`.
    Ampersands,
    /// One literal a line.
    Lines,
    /// `(and (= a b) (not (P a)))`.
    Smtlib,
}

impl Notation {
    /// Each notation, after the name that users give it.
    pub const NAMED: [(&str, Self); 5] = [
        ("entailment", Self::Entailment),
        ("semicolons", Self::Semicolons),
        ("ampersands", Self::Ampersands),
        ("lines", Self::Lines),
        ("smtlib", Self::Smtlib),
    ];
}

/// What to generate. Terms have `cons`, `car` and `cdr` in them if there are atoms or non-atoms.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    /// The same seed gives the same problem.
    pub seed: u64,
    /// The number of literals `s=t`.
    pub equalities: u32,
    /// The number of literals `s!=t`.
    pub disequalities: u32,
    /// The number of literals `atom(t)`.
    pub atoms: u32,
    /// The number of literals `-atom(t)`.
    pub non_atoms: u32,
    /// The number of literals with another predicate, negated or not.
    pub predicates: u32,
    /// The greatest nesting of a term, at most [`Recipe::MAX_DEPTH`].
    pub depth: u32,
    /// There is a function of each arity up to this one.
    pub arity: u8,
    /// The number of constants; `None` for one to every three literals.
    pub constants: Option<u32>,
    /// How to write it.
    pub notation: Notation,
    /// Whether the problem must have a model.
    pub satisfiable: bool,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            seed: 0,
            equalities: 8,
            disequalities: 2,
            atoms: 0,
            non_atoms: 0,
            predicates: 0,
            depth: 2,
            arity: 2,
            constants: None,
            notation: Notation::Semicolons,
            satisfiable: false,
        }
    }
}

impl Recipe {
    /// Terms grow exponentially with their depth.
    pub const MAX_DEPTH: u32 = 64;

    /// The text of the problem.
    pub fn generate(&self, budget: &Budget) -> Result<String> {
        if self.depth > Self::MAX_DEPTH {
            return Err(argument(format!("the depth is at most {}", Self::MAX_DEPTH)));
        }
        if self.notation == Notation::Entailment && self.disequalities == 0 {
            return Err(argument("the entailment notation needs a disequality to make its goal from"));
        }
        let mut generator = Generator::new(self, budget)?;
        let mut literals = Vec::new();
        for (kind, count) in self.counts() {
            for _ in 0..count {
                literals.push(generator.literal(kind)?);
            }
        }
        // The last, a disequality if there is one, stays in its place.
        let shuffled = literals.len().saturating_sub(1);
        for index in 1..shuffled {
            budget.tick()?;
            literals.swap(index, generator.below(index + 1));
        }
        write(&generator.problem, &literals, self.notation, budget)
    }

    fn counts(&self) -> [(Kind, u32); 5] {
        [
            (Kind::Equality, self.equalities),
            (Kind::Atom, self.atoms),
            (Kind::NonAtom, self.non_atoms),
            (Kind::Predicate, self.predicates),
            (Kind::Disequality, self.disequalities),
        ]
    }
}

#[derive(Clone, Copy)]
enum Kind {
    Equality,
    Disequality,
    Atom,
    NonAtom,
    Predicate,
}

struct Generator<'a> {
    recipe: &'a Recipe,
    budget: &'a Budget,
    rng: Rng,
    problem: Problem,
    /// The constants are the first nodes.
    constants: usize,
    functions: Vec<Symbol>,
    predicates: [Symbol; 2],
    model: Model,
    /// The value of each node in the model.
    values: Vec<Value>,
    /// For each basic value, a term that has it.
    witnesses: Vec<Node>,
}

impl<'a> Generator<'a> {
    fn new(recipe: &'a Recipe, budget: &'a Budget) -> Result<Self> {
        let literals: u64 = recipe.counts().iter().map(|&(_, count)| u64::from(count)).sum();
        let constants = recipe.constants.unwrap_or(u32::try_from(literals / 3).unwrap_or(u32::MAX)).max(3);
        let basic = constants.div_ceil(2);
        let (mut problem, mut values) = (Problem::default(), Vec::new());
        for number in 0..constants {
            budget.tick()?;
            problem.check_size()?;
            problem.symbol(&format!("a{number}"), 0);
            values.push(Value(number % basic));
        }
        let name = |arity: usize| ["f", "g", "h"].get(arity - 1).map_or(format!("f{arity}"), |&name| name.into());
        let mut functions: Vec<_> =
            (1..=recipe.arity.max(1).into()).map(|arity| problem.symbol(&name(arity), arity)).collect();
        if recipe.atoms > 0 || recipe.non_atoms > 0 {
            functions.extend([Symbol::CONS, Symbol::CAR, Symbol::CDR]);
        }
        let predicates = ["P", "Q"].map(|name| problem.symbol(name, 1));
        let mut rng = Rng::with_seed(recipe.seed);
        let (model, witnesses) = (Model::new(basic, rng.u32(..)), (0..basic).map(Node).collect());
        let constants = constants as usize;
        Ok(Self { recipe, budget, rng, problem, constants, functions, predicates, model, values, witnesses })
    }

    /// A random number that is the same on machines of any word size.
    fn below(&mut self, bound: usize) -> usize {
        self.rng.u64(..bound as u64) as usize
    }

    fn literal(&mut self, kind: Kind) -> Result<Literal> {
        loop {
            let term = self.term(self.recipe.depth)?;
            let literal = match kind {
                Kind::Equality if self.recipe.satisfiable => Literal::Equal(term, self.witness(term)),
                Kind::Equality => Literal::Equal(term, self.term(self.recipe.depth)?),
                Kind::Disequality => Literal::Distinct(term, self.term(self.recipe.depth)?),
                Kind::Atom => Literal::Holds(self.apply(Symbol::ATOM, &[term])),
                Kind::NonAtom => Literal::Fails(self.apply(Symbol::ATOM, &[term])),
                Kind::Predicate => {
                    let symbol = self.predicates[usize::from(self.rng.bool())];
                    let literal = Literal::Holds(self.apply(symbol, &[term]));
                    if self.rng.bool() { literal } else { literal.negated() }
                }
            };
            let is_trivial = matches!(literal, Literal::Equal(a, b) | Literal::Distinct(a, b) if a == b);
            if !is_trivial && (!self.recipe.satisfiable || self.is_true(literal)) {
                return Ok(literal);
            }
        }
    }

    fn term(&mut self, depth: u32) -> Result<Node> {
        self.budget.tick()?;
        self.problem.check_size()?;
        if depth == 0 || self.rng.u32(..10) < 3 {
            return Ok(Node(self.below(self.constants) as u32));
        }
        let choice = self.below(self.functions.len());
        let symbol = self.functions[choice];
        let arguments = (0..self.problem.symbols.arity(symbol)).map(|_| self.term(depth - 1));
        let arguments = arguments.collect::<Result<Vec<_>>>()?;
        Ok(self.apply(symbol, &arguments))
    }

    fn apply(&mut self, symbol: Symbol, arguments: &[Node]) -> Node {
        let node = self.problem.apply(symbol, arguments);
        if node.index() == self.values.len() {
            let arguments: Vec<_> = arguments.iter().map(|&argument| self.value(argument)).collect();
            self.values.push(self.model.apply(symbol, &arguments));
        }
        node
    }

    /// The last term asked about that has the value of `term`; `term` itself if that value is not basic.
    fn witness(&mut self, term: Node) -> Node {
        let value = self.value(term);
        self.witnesses.get_mut(value.0 as usize).map_or(term, |witness| std::mem::replace(witness, term))
    }

    fn value(&self, node: Node) -> Value {
        self.values[node.index()]
    }

    fn is_true(&self, literal: Literal) -> bool {
        let graph = self.problem.graph();
        match literal {
            Literal::Equal(a, b) => self.value(a) == self.value(b),
            Literal::Holds(node) => self.model.holds(graph.symbol(node), self.value(graph.arguments(node)[0])),
            Literal::Distinct(..) | Literal::Fails(_) => !self.is_true(literal.negated()),
        }
    }
}

fn write(problem: &Problem, literals: &[Literal], notation: Notation, budget: &Budget) -> Result<String> {
    let (dialect, [start, between, end]) = match notation {
        Notation::Entailment => (Dialect::Infix, ["{", ", ", "}"]),
        Notation::Semicolons => (Dialect::Infix, ["", "; ", "\n"]),
        Notation::Ampersands => (Dialect::Infix, ["", " & ", "\n"]),
        Notation::Lines => (Dialect::Infix, ["", "\n", "\n"]),
        Notation::Smtlib => (Dialect::Prefix, ["(and ", "\n     ", ")\n"]),
    };
    let (premises, denied) = literals.split_at(literals.len() - usize::from(notation == Notation::Entailment));
    let mut printer = Printer::new(problem, dialect, budget);
    printer.text.push_str(start);
    for (index, &literal) in premises.iter().enumerate() {
        printer.text.push_str(if index > 0 { between } else { "" });
        if let (Literal::Fails(_), Notation::Ampersands) = (literal, notation) {
            printer.text.push('!');
            printer.literal(literal.negated())?;
        } else {
            printer.literal(literal)?;
        }
    }
    printer.text.push_str(end);
    if let [disequality] = denied {
        printer.text.push_str(" {");
        printer.literal(disequality.negated())?;
        printer.text.push_str("};\n");
    }
    Ok(printer.text)
}
