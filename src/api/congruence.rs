//! Congruence closure, with lists and predicates.

use super::Verdict;
use super::poison::Poison;
use crate::budget::{Budget, check_length, deep};
use crate::cc::{Literal, Node, Symbol};
use crate::driver::cc::{Algorithm, Answer, Session};
use crate::error::{Cause, Error, Result};

/// Decides a problem in any notation, and returns the verdict, then the classes or the conflict.
///
/// ```
/// let report = cooper::solve_congruence("{y=f(x), x=g(y)} {x=g(f(x))};")?;
/// assert_eq!(report, "entailed\n{y, f(x)}\n{x, g(y), g(f(x))}\n");
/// # Ok::<(), cooper::Error>(())
/// ```
pub fn solve_congruence(problem: &str) -> Result<String> {
    let budget = Budget::default();
    deep(|| Session::read(problem, Algorithm::default(), &budget)?.report(&budget))
}

/// A term of one [`Congruence`], until the scope in which it first appeared is popped.
///
/// ```
/// let mut cc = cooper::Congruence::new();
/// let term: cooper::TermId = cc.term("f(a,b)")?;
/// assert_eq!(cc.term("(f a b)")?, term);
/// # Ok::<(), cooper::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermId(pub(crate) Node);

/// A symbol of one [`Congruence`], until the scope in which it first appeared is popped.
///
/// ```
/// let mut cc = cooper::Congruence::new();
/// let f: cooper::SymbolId = cc.symbol("f", 2)?;
/// assert_eq!(cc.symbol("f", 2)?, f);
/// # Ok::<(), cooper::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SymbolId(pub(crate) Symbol);

/// A conjunction of equalities, disequalities, predicates and list literals, built and asked step by step.
/// A call that fails changes nothing.
///
/// ```
/// use cooper::{Congruence, Verdict};
///
/// let mut cc = Congruence::new();
/// cc.assert("a=b; c=d; P(f(a))")?;
/// cc.push()?;
/// cc.assert("-P(f(b))")?;
/// assert_eq!(cc.check()?, Verdict::Unsat);
/// assert_eq!(cc.conflict()?, "a=b\nP(f(a))\n-P(f(b))\n");
/// cc.pop()?;
/// assert_eq!(cc.check()?, Verdict::Sat);
/// # Ok::<(), cooper::Error>(())
/// ```
#[derive(Default)]
pub struct Congruence {
    session: Session,
    /// The bytes that earlier calls left allocated.
    held: usize,
    poison: Poison,
}

impl Congruence {
    /// An empty conjunction.
    ///
    /// ```
    /// assert_eq!(cooper::Congruence::new().check(), Ok(cooper::Verdict::Sat));
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// The term written `f(a,b)` or `(f a b)`.
    ///
    /// ```
    /// let mut cc = cooper::Congruence::new();
    /// let a = cc.term("a")?;
    /// assert_ne!(cc.term("f(a)")?, a);
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn term(&mut self, text: &str) -> Result<TermId> {
        self.run(|session, budget| session.term(text, budget)).map(TermId)
    }

    /// The symbol `name`, which takes `arity` arguments. Any name without a `|` will do.
    ///
    /// ```
    /// let mut cc = cooper::Congruence::new();
    /// cc.symbol("f", 1)?;
    /// assert!(cc.symbol("f", 2).is_err());
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn symbol(&mut self, name: &str, arity: usize) -> Result<SymbolId> {
        self.run(|session, budget| session.symbol(name, arity, budget)).map(SymbolId)
    }

    /// The term that applies `symbol` to `arguments`.
    ///
    /// ```
    /// let mut cc = cooper::Congruence::new();
    /// let (f, a) = (cc.symbol("f", 2)?, cc.term("a")?);
    /// assert_eq!(cc.apply(f, &[a, a])?, cc.term("f(a,a)")?);
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn apply(&mut self, symbol: SymbolId, arguments: &[TermId]) -> Result<TermId> {
        self.run(|session, budget| {
            budget.copy(size_of_val(arguments))?;
            let arguments: Vec<_> = arguments.iter().map(|argument| argument.0).collect();
            session.apply(symbol.0, &arguments, budget).map(TermId)
        })
    }

    /// Asserts literals in any notation: all of them or, after an error, none.
    ///
    /// ```
    /// let mut cc = cooper::Congruence::new();
    /// assert!(cc.assert("a!=a; f(").is_err());
    /// assert_eq!(cc.check()?, cooper::Verdict::Sat);
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn assert(&mut self, literals: &str) -> Result<()> {
        self.run(|session, budget| session.assert(literals, budget))
    }

    /// Asserts `a = b`.
    ///
    /// ```
    /// let mut cc = cooper::Congruence::new();
    /// let (a, b) = (cc.term("a")?, cc.term("b")?);
    /// cc.merge(a, b)?;
    /// assert!(cc.equal(b, a)?);
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn merge(&mut self, a: TermId, b: TermId) -> Result<()> {
        self.run(|session, budget| session.relate(Literal::Equal, a.0, b.0, budget))
    }

    /// Asserts `a != b`.
    ///
    /// ```
    /// let mut cc = cooper::Congruence::new();
    /// let (a, b) = (cc.term("a")?, cc.term("car(cons(a,b))")?);
    /// cc.separate(a, b)?;
    /// assert_eq!(cc.check()?, cooper::Verdict::Unsat);
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn separate(&mut self, a: TermId, b: TermId) -> Result<()> {
        self.run(|session, budget| session.relate(Literal::Distinct, a.0, b.0, budget))
    }

    /// Whether the literals have a model.
    ///
    /// ```
    /// let mut cc = cooper::Congruence::new();
    /// cc.assert("x=cons(a,b) & atom(x)")?;
    /// assert_eq!(cc.check()?, cooper::Verdict::Unsat);
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn check(&mut self) -> Result<Verdict> {
        Ok(if self.run(Session::answer)? == Answer::Sat { Verdict::Sat } else { Verdict::Unsat })
    }

    /// Whether the literals entail `a = b`. Contradictory ones entail everything.
    ///
    /// ```
    /// let mut cc = cooper::Congruence::new();
    /// cc.assert("f(x)=x")?;
    /// let (x, ffx) = (cc.term("x")?, cc.term("f(f(x))")?);
    /// assert!(cc.equal(x, ffx)?);
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn equal(&mut self, a: TermId, b: TermId) -> Result<bool> {
        self.run(|session, budget| session.equal(a.0, b.0, budget))
    }

    /// Opens a scope.
    ///
    /// ```
    /// let mut cc = cooper::Congruence::new();
    /// cc.push()?;
    /// cc.assert("a!=a")?;
    /// cc.pop()?;
    /// assert_eq!(cc.check()?, cooper::Verdict::Sat);
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn push(&mut self) -> Result<()> {
        self.run(Session::push)
    }

    /// Closes the last scope, and forgets the literals, terms and symbols that first appeared in it.
    ///
    /// ```
    /// let mut cc = cooper::Congruence::new();
    /// cc.push()?;
    /// assert!(cc.pop().is_ok());
    /// assert!(cc.pop().is_err());
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn pop(&mut self) -> Result<()> {
        self.run(|session, _| session.pop())
    }

    /// Asserted literals that entail `a = b` by themselves, one a line. It is an error if that is not entailed.
    ///
    /// ```
    /// let mut cc = cooper::Congruence::new();
    /// cc.assert("a=b; c=d")?;
    /// let (fa, fb) = (cc.term("f(a)")?, cc.term("f(b)")?);
    /// assert_eq!(cc.explain(fa, fb)?, "a=b\n");
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn explain(&mut self, a: TermId, b: TermId) -> Result<String> {
        self.write(|session, budget| session.explain(a.0, b.0, budget).map(lines))
    }

    /// Asserted literals that contradict each other, one a line. It is an error if there is a model.
    ///
    /// ```
    /// let mut cc = cooper::Congruence::new();
    /// cc.assert("a=b; c=d; f(a)!=f(b)")?;
    /// assert_eq!(cc.conflict()?, "a=b\nf(a)!=f(b)\n");
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn conflict(&mut self) -> Result<String> {
        let no_conflict = || Error::Argument(Cause::new("there is no conflict: the literals are satisfiable"));
        self.write(|session, budget| Ok(lines(session.blame(budget)?.ok_or_else(no_conflict)?.literals)))
    }

    /// The classes of the terms, one a line.
    ///
    /// ```
    /// let mut cc = cooper::Congruence::new();
    /// cc.assert("f(a,b)=a")?;
    /// assert_eq!(cc.classes()?, "{a, f(a,b)}\n{b}\n");
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn classes(&mut self) -> Result<String> {
        self.write(|session, budget| Ok(session.classes(budget)?.to_string()))
    }

    /// The term graph before and after closure, in the DOT language of Graphviz.
    ///
    /// ```
    /// let mut cc = cooper::Congruence::new();
    /// cc.assert("f(a)=a")?;
    /// assert!(cc.dot()?.starts_with("digraph"));
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn dot(&mut self) -> Result<String> {
        self.write(Session::dot)
    }

    /// Runs `job` under the default limits, against which all that the session holds is counted.
    pub(crate) fn run<T>(&mut self, job: impl FnOnce(&mut Session, &Budget) -> Result<T>) -> Result<T> {
        let budget = Budget::default().holding(self.held);
        let result = self.poison.guard(|| job(&mut self.session, &budget));
        self.held = budget.held();
        result
    }

    /// Runs a job whose result is the caller's, and so is not held.
    fn write(&mut self, job: impl FnOnce(&mut Session, &Budget) -> Result<String>) -> Result<String> {
        let text = self.run(job)?;
        self.held = self.held.saturating_sub(text.capacity());
        check_length("result", text.len()).map(|()| text)
    }
}

fn lines(literals: Vec<String>) -> String {
    literals.iter().flat_map(|literal| [literal, "\n"]).collect()
}
