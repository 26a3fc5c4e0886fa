//! Terms without text: building, substituting and inspecting them, and every job of a context.

use std::cell::RefCell;
use std::fmt;
use std::hash::{Hash, Hasher};

use smallvec::SmallVec;

use super::{Answer, Context, Verdict};
use crate::budget::Budget;
use crate::error::Result;
use crate::script::{Handle, Session, Task};
use crate::syntax::smtlib::Head;
use crate::term::Function;

impl Context {
    /// Runs `job` with the means to make [`Term`]s in this context. What it declares and asserts stays.
    ///
    /// ```
    /// cooper::Context::new().with_terms(|terms| {
    ///     let (x, y) = (terms.declare("x", "Int")?, terms.declare("y", "Int")?);
    ///     let between = terms.apply("<", [&terms.integer(5)?, &x, &y])?;
    ///     let result = between.eliminate([&x])?;
    ///     assert_eq!(result, terms.parse("(> y 6)")?);
    ///     assert_eq!(result.substitute([(&y, &x)])?.print()?, "(>= x 7)");
    ///     Ok::<(), cooper::Error>(())
    /// })?;
    /// # Ok::<(), cooper::Error>(())
    /// ```
    ///
    /// A term cannot leave `job`:
    ///
    /// ```compile_fail
    /// let one = cooper::Context::new().with_terms(|terms| terms.integer(1));
    /// ```
    ///
    /// Nor can it be used in another context:
    ///
    /// ```compile_fail,E0521
    /// let (mut a, mut b) = (cooper::Context::new(), cooper::Context::new());
    /// a.with_terms(|a| b.with_terms(|b| drop(b.apply("-", [&a.integer(1).unwrap()]))));
    /// ```
    pub fn with_terms<T>(&mut self, job: impl for<'c> FnOnce(Terms<'c>) -> T) -> T {
        job(Terms(&RefCell::new(self)))
    }
}

/// A context, while [`Context::with_terms`] runs. The lifetime stands for that one context, and cannot be changed.
#[derive(Clone, Copy)]
pub struct Terms<'c>(&'c RefCell<&'c mut Context>);

/// A term of any sort. Equal terms compare equal, cloning one is cheap, and dropping the last clone frees it.
///
/// It outlives a `pop`, unless that removes one of its symbols. From then on it is [`Error::Argument`](crate::Error).
pub struct Term<'c> {
    terms: Terms<'c>,
    handle: Handle,
}

/// What stands at the top of a [`Term`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The formula `false`.
    False,
    /// The formula `true`.
    True,
    /// An Int or a Real without a symbol.
    Number,
    /// A declared constant, an abstract value, or a variable of an opened quantifier.
    Variable,
    /// A declared function or a datatype's selector, applied.
    Function,
    /// A datatype's constructor, applied; or a value of an enumeration.
    Constructor,
    /// An operator of SMT-LIB, applied.
    Operator,
    /// `exists` or `forall`.
    Quantifier,
}

impl Kind {
    pub(crate) fn of(head: &Head) -> Self {
        match head {
            Head::Truth(false) => Self::False,
            Head::Truth(true) => Self::True,
            Head::Number(..) => Self::Number,
            Head::Variable(_) => Self::Variable,
            Head::Function(Function::Declared(_) | Function::Field(_), _) => Self::Function,
            Head::Function(Function::Construct(_), _) => Self::Constructor,
            Head::Function(..) | Head::Operator(_) | Head::Indexed(_) => Self::Operator,
            Head::Quantifier(_) => Self::Quantifier,
        }
    }
}

fn handles<'a, 'c: 'a>(terms: impl IntoIterator<Item = &'a Term<'c>>) -> SmallVec<[Handle; 8]> {
    terms.into_iter().map(|term| term.handle).collect()
}

impl<'c> Terms<'c> {
    /// [`Context::eval`]: text and terms mix freely.
    pub fn eval(self, script: &str) -> Result<String> {
        self.0.borrow_mut().eval(script)
    }

    /// [`Context::set_option`]
    pub fn set_option(self, name: &str, value: &str) -> Result<()> {
        self.0.borrow_mut().set_option(name, value)
    }

    /// The term that `text` is. The symbols that it declares, or uses without a declaration, stay declared.
    pub fn parse(self, text: &str) -> Result<Term<'c>> {
        self.term(|session, budget| session.parse(text, budget))
    }

    /// Declares the constant `name`, which needs no bars, with the SMT-LIB `sort`.
    pub fn declare(self, name: &str, sort: &str) -> Result<Term<'c>> {
        self.term(|session, budget| session.declare(name, sort, budget))
    }

    /// An interpolant for each cut of two or more `parts`. Each, with the next part, implies the next.
    pub fn interpolants<'a>(self, parts: impl IntoIterator<Item = &'a Term<'c>>) -> Result<Vec<Term<'c>>>
    where
        'c: 'a,
    {
        let parts = handles(parts);
        self.list(|session, budget| session.interpolants_by_handle(&parts, budget))
    }

    /// The Int `value`.
    pub fn integer(self, value: i64) -> Result<Term<'c>> {
        self.term(|session, budget| session.integer(value, budget))
    }

    /// A number of any size: an Int such as `-12`, or a Real such as `1.5` or `-7/2`.
    pub fn number(self, text: &str) -> Result<Term<'c>> {
        self.term(|session, budget| session.number(text, budget))
    }

    /// `(head arguments...)`, with the meaning and the errors of that text. `head` is an SMT-LIB operator, or a
    /// declared or defined symbol.
    pub fn apply<'a>(self, head: &str, arguments: impl IntoIterator<Item = &'a Term<'c>>) -> Result<Term<'c>>
    where
        'c: 'a,
    {
        let arguments = handles(arguments);
        self.term(|session, budget| session.application(head, &arguments, budget))
    }

    /// A `term` of another context, as one of this, which must have declared its symbols too.
    pub fn copy(self, term: &Term<'_>) -> Result<Term<'c>> {
        let text = term.terms.run(|session, budget| session.export(term.handle, budget))?;
        self.term(|session, budget| session.import(&text, budget))
    }

    /// Opens a level.
    pub fn push(self) -> Result<()> {
        self.run(|session, _| session.push())
    }

    /// Closes the innermost level.
    pub fn pop(self) -> Result<()> {
        self.run(|session, _| session.pop())
    }

    /// Decides the assertions together with `assumptions`. [`Term::value`] or [`Terms::core`] may follow.
    ///
    /// ```
    /// use cooper::Verdict;
    ///
    /// cooper::Context::new().with_terms(|terms| {
    ///     let (positive, small) = (terms.parse("(> n 0)")?, terms.parse("(< n 0)")?);
    ///     let odd = terms.parse("(= (mod n 2) 1)")?;
    ///     terms.parse("(<= n 2)")?.assert()?;
    ///     assert_eq!(terms.check([&positive, &odd])?, Verdict::Sat);
    ///     assert_eq!(terms.parse("n")?.value()?.to_fraction()?, (1, 1));
    ///     assert_eq!(terms.check([&positive, &small])?, Verdict::Unsat);
    ///     assert_eq!(terms.core()?, [positive, small]);
    ///     Ok::<(), cooper::Error>(())
    /// })?;
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn check<'a>(self, assumptions: impl IntoIterator<Item = &'a Term<'c>>) -> Result<Verdict>
    where
        'c: 'a,
    {
        let assumptions = handles(assumptions);
        self.run(|session, budget| {
            Ok(if session.check_by_handle(&assumptions, budget)? { Verdict::Sat } else { Verdict::Unsat })
        })
    }

    /// After [`Verdict::Unsat`]: some of the assumptions, in their order, that contradict the assertions.
    pub fn core(self) -> Result<Vec<Term<'c>>> {
        self.list(|session, budget| session.core(budget))
    }

    fn run<T: Answer>(self, job: impl FnOnce(&mut Session, &Budget) -> Result<T>) -> Result<T> {
        self.0.borrow_mut().in_session(job)
    }

    fn term(self, job: impl FnOnce(&mut Session, &Budget) -> Result<Handle>) -> Result<Term<'c>> {
        self.run(job).map(|handle| Term { terms: self, handle })
    }

    fn list(self, job: impl FnOnce(&mut Session, &Budget) -> Result<Vec<Handle>>) -> Result<Vec<Term<'c>>> {
        Ok(self.run(job)?.into_iter().map(|handle| Term { terms: self, handle }).collect())
    }
}

impl<'c> Term<'c> {
    /// `exists variables. self`
    pub fn exists<'a>(&self, variables: impl IntoIterator<Item = &'a Term<'c>>) -> Result<Self>
    where
        'c: 'a,
    {
        let variables = handles(variables);
        self.terms.term(|session, budget| session.quantify(false, &variables, self.handle, budget))
    }

    /// `forall variables. self`
    pub fn forall<'a>(&self, variables: impl IntoIterator<Item = &'a Term<'c>>) -> Result<Self>
    where
        'c: 'a,
    {
        let variables = handles(variables);
        self.terms.term(|session, budget| session.quantify(true, &variables, self.handle, budget))
    }

    /// This term with the first of each pair replaced by the second, all at once.
    pub fn substitute<'a>(&self, pairs: impl IntoIterator<Item = (&'a Self, &'a Self)>) -> Result<Self>
    where
        'c: 'a,
    {
        let (from, to): (SmallVec<[_; 8]>, SmallVec<[_; 8]>) =
            pairs.into_iter().map(|(from, to)| (from.handle, to.handle)).unzip();
        self.terms.term(|session, budget| session.substitute(self.handle, &from, &to, budget))
    }

    /// [`Context::eliminate`]
    pub fn eliminate<'a>(&self, variables: impl IntoIterator<Item = &'a Term<'c>>) -> Result<Self>
    where
        'c: 'a,
    {
        self.answer(Task::Eliminate, &handles(variables))
    }

    /// [`Context::reduce`]
    pub fn reduce<'a>(&self, variables: impl IntoIterator<Item = &'a Term<'c>>) -> Result<Self>
    where
        'c: 'a,
    {
        self.answer(Task::Reduce, &handles(variables))
    }

    /// [`Context::cover`]
    pub fn cover<'a>(&self, variables: impl IntoIterator<Item = &'a Term<'c>>) -> Result<Self>
    where
        'c: 'a,
    {
        self.answer(Task::Cover, &handles(variables))
    }

    /// [`Context::project`]
    pub fn project<'a>(&self, variables: impl IntoIterator<Item = &'a Term<'c>>) -> Result<Self>
    where
        'c: 'a,
    {
        self.answer(Task::Project, &handles(variables))
    }

    /// [`Context::witness`]: a term for each of `variables`, in their order. None mentions any of the variables, so
    /// [`Term::substitute`] takes them as they are.
    pub fn witness<'a>(&self, variables: impl IntoIterator<Item = &'a Term<'c>>) -> Result<Vec<Self>>
    where
        'c: 'a,
    {
        let variables = handles(variables);
        self.terms.list(|session, budget| session.witness_by_handle(self.handle, &variables, budget))
    }

    /// [`Context::simplify`]
    pub fn simplify(&self) -> Result<Self> {
        self.answer(Task::Simplify, &[])
    }

    /// [`Context::interpolate`], with this formula as the first.
    pub fn interpolate(&self, other: &Self) -> Result<Self> {
        let parts = [self.handle, other.handle];
        self.terms.term(|session, budget| Ok(session.interpolants_by_handle(&parts, budget)?[0]))
    }

    fn answer(&self, task: Task, variables: &[Handle]) -> Result<Self> {
        self.terms.term(|session, budget| session.answer_by_handle(task, self.handle, variables, budget))
    }

    /// Conjunctions of literals whose union is this formula. `false` has none.
    pub fn cubes(&self) -> Result<Vec<Self>> {
        self.terms.list(|session, budget| session.cubes(self.handle, budget))
    }

    /// Asserts this formula, until the present level is popped.
    pub fn assert(&self) -> Result<()> {
        self.terms.run(|session, budget| session.assert_by_handle(self.handle, budget))
    }

    /// After [`Verdict::Sat`]: the value of this term in the model.
    pub fn value(&self) -> Result<Self> {
        self.terms.term(|session, budget| session.value(self.handle, budget))
    }

    /// This term as SMT-LIB, on one line.
    pub fn print(&self) -> Result<String> {
        self.terms.run(|session, budget| session.print(self.handle, budget))
    }

    /// Its sort, as SMT-LIB writes it.
    pub fn sort(&self) -> Result<String> {
        self.terms.run(|session, _| session.sort_text(self.handle))
    }

    /// What stands at its top.
    pub fn kind(&self) -> Result<Kind> {
        self.terms.run(|session, _| Ok(Kind::of(&session.head(self.handle)?)))
    }

    /// The operator or the symbol at its top, in its normal form; for a term without arguments, its text. Unless it is
    /// a quantifier, [`Terms::apply`] on that and on [`Term::arguments`] gives this term again.
    pub fn head(&self) -> Result<String> {
        self.terms.run(|session, budget| session.head_text(self.handle, budget))
    }

    /// Its arguments. Those of a comparison of numbers are a sum without a constant, and a number. Those of a
    /// quantifier are new variables with the names of its own, and then its body over them.
    pub fn arguments(&self) -> Result<Vec<Self>> {
        self.terms.list(|session, budget| session.arguments(self.handle, budget))
    }

    /// The parts of this formula that are not conjunctions, through any nesting of `and`. `true` has none.
    pub fn conjuncts(&self) -> Result<Vec<Self>> {
        self.terms.list(|session, budget| session.conjuncts(self.handle, budget))
    }

    /// The declared constants in it, in the order of their declarations.
    pub fn variables(&self) -> Result<Vec<Self>> {
        self.terms.list(|session, budget| session.variables(self.handle, budget))
    }

    /// For the Int or Real `c1*t1 + ... + cn*tn + k`, the pairs `(ci, ti)`, and `k`. For a comparison, the same for its
    /// left side less its right side.
    ///
    /// ```
    /// cooper::Context::new().with_terms(|terms| {
    ///     let atom = terms.parse("(< (* 2 x) (+ y 5))")?;
    ///     let (monomials, constant) = atom.coefficients()?;
    ///     assert_eq!(format!("{} {monomials:?} {constant:?}", atom.head()?), "<= [(2, x), ((- 1), y)] (- 4)");
    ///     Ok::<(), cooper::Error>(())
    /// })?;
    /// # Ok::<(), cooper::Error>(())
    /// ```
    pub fn coefficients(&self) -> Result<(Vec<(Self, Self)>, Self)> {
        let mut parts = self.terms.list(|session, budget| session.coefficients(self.handle, budget))?;
        let (constant, mut parts) = (parts.pop().expect("a sum has a constant"), parts.into_iter());
        Ok((std::iter::from_fn(|| parts.next().zip(parts.next())).collect(), constant))
    }

    /// The number that it is, of any size, as `-12` or `7/2`.
    pub fn to_number(&self) -> Result<String> {
        self.terms.run(|session, budget| session.number_text(self.handle, budget))
    }

    /// The numerator and the positive denominator of the number that it is, if they fit.
    pub fn to_fraction(&self) -> Result<(i64, i64)> {
        self.terms.run(|session, budget| session.fraction(self.handle, budget))
    }
}

// Counting fails only for a handle that has ended, and that stays so.
impl Clone for Term<'_> {
    fn clone(&self) -> Self {
        let _ = self.terms.run(|session, _| session.retain(self.handle));
        Self { terms: self.terms, handle: self.handle }
    }
}

impl Drop for Term<'_> {
    fn drop(&mut self) {
        let _ = self.terms.run(|session, _| session.release(&[self.handle]));
    }
}

impl PartialEq for Term<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.handle == other.handle
    }
}

impl Eq for Term<'_> {}

impl Hash for Term<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.handle.hash(state);
    }
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.print().unwrap_or_else(|error| format!("<{error}>")))
    }
}
