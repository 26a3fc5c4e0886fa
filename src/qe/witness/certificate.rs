//! The quantifier-free questions whose answers confirm an elimination.

use super::{no_witness, witness};
use crate::budget::Budget;
use crate::error::Result;
use crate::projection::Binding;
use crate::qe::{eliminate, open_block};
use crate::term::{Formula, Memo, Memoized, Rewrite, Store, memoized, replaces_quantifiers};

/// Two formulas that have no model together, once some of their variables are defined.
pub struct Obligation {
    /// What that shows.
    pub claim: &'static str,
    pub definitions: Vec<Binding>,
    pub formulas: [Formula; 2],
}

/// What shows that `formula` is equivalent to `result`: two obligations for each block of quantifiers, innermost
/// first, in each of which the blocks inside are replaced by their results.
pub fn obligations(store: &mut Store, formula: Formula, result: Formula, budget: &Budget) -> Result<Vec<Obligation>> {
    let whole = (formula.positive(), result.negate_if(formula.is_negated()));
    let mut prover = Prover { memo: Memo::new(budget), whole, obligations: Vec::new() };
    let replaced = prover.formula(store, formula)?;
    if replaced != result || prover.obligations.is_empty() {
        prover.implies("The formula, with a result for each block, implies the result.", replaced, result);
        prover.implies("The result implies the formula, with a result for each block.", result, replaced);
    }
    Ok(prover.obligations)
}

/// Replaces each block of quantifiers by its result.
struct Prover<'a> {
    memo: Memo<'a>,
    /// The whole formula without its sign, and the result that is given for it.
    whole: (Formula, Formula),
    obligations: Vec<Obligation>,
}

memoized!(Prover);
replaces_quantifiers!(Prover, block);

impl Prover<'_> {
    fn implies(&mut self, claim: &'static str, premise: Formula, conclusion: Formula) {
        self.obligations.push(Obligation { claim, definitions: Vec::new(), formulas: [premise, !conclusion] });
    }

    fn block(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let (budget, (variables, body)) = (self.memo.budget, open_block(store, formula));
        let body = self.formula(store, body)?;
        let block = store.exists(&variables, body);
        let result = if formula == self.whole.0 { self.whole.1 } else { eliminate(store, block, budget)? };
        let definitions = witness(store, &variables, body, budget)?;
        let definitions = definitions.filter(|_| !store.has_quantifier(result)).ok_or_else(no_witness)?;
        self.implies("The body of a block implies its result.", body, result);
        let claim = "The result of that block implies its body at the witness.";
        self.obligations.push(Obligation { claim, definitions, formulas: [result, !body] });
        Ok(result)
    }
}
