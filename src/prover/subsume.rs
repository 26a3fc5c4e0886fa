//! Subsumption and clausal simplification by any of a set of clauses, in one search.
//!
//! `C` subsumes `D` if a substitution maps its literals to different literals of `D`. If that works once the sign
//! of one literal of `D` is changed, the resolvent of the two is `D` without that literal, and replaces it.
//! Whole clauses are filed in a trie, so that those which begin alike are matched together, as in a code tree.

use super::clause::ClauseId;
use super::term::{Cell, first_term, starts};
use super::trie::{NodeId, ROOT, Trie};
use crate::budget::Budget;
use crate::error::Result;

/// How a clause is made redundant.
#[derive(Clone, Copy)]
pub struct Reduction {
    pub by: ClauseId,
    /// The start of the literal that goes, or `None` if the whole clause does.
    pub cut: Option<usize>,
}

/// Invariant: the variables of each clause are numbered in the order in which they first occur.
#[derive(Default)]
pub struct Subsumers {
    trie: Trie<ClauseId>,
    attempts: Vec<Attempt>,
    /// Where the literals of the query start.
    literals: Vec<u32>,
    /// On the path being tried: where in the query each variable's value, and each literal used, starts.
    values: Vec<u32>,
    used: Vec<u32>,
}

/// A branch of the search: the cells `at..end` of the query's literal are to be matched below `node`.
#[derive(Clone, Copy)]
struct Attempt {
    node: NodeId,
    at: u32,
    end: u32,
    cut: Option<u32>,
    /// The lengths of `values` and `used` when the branch was made.
    values: u32,
    used: u32,
    entry: Entry,
}

/// What a branch adds to the path.
#[derive(Clone, Copy)]
enum Entry {
    Nothing,
    Value(u32),
    Literal(u32),
}

impl Subsumers {
    pub fn insert(&mut self, clause: &[Cell], id: ClauseId, budget: &Budget) -> Result<()> {
        self.trie.insert(clause.iter().map(|cell| cell.head), id, budget)
    }

    pub fn remove(&mut self, clause: &[Cell], id: ClauseId, budget: &Budget) -> Result<()> {
        self.trie.remove(clause.iter().map(|cell| cell.head), |&entry| entry == id, budget)
    }

    /// Some way in which one of the clauses reduces `query`.
    pub fn reduce(&mut self, query: &[Cell], budget: &Budget) -> Result<Option<Reduction>> {
        self.literals.clear();
        self.literals.extend(starts(query).map(|start| start as u32));
        self.attempts.clear();
        self.attempts.push(Attempt { node: ROOT, at: 0, end: 0, cut: None, values: 0, used: 0, entry: Entry::Nothing });
        while let Some(mut attempt) = self.attempts.pop() {
            self.enter(&mut attempt);
            if !self.match_literal(&mut attempt, query, budget)? {
                continue;
            }
            if let Some(&by) = self.trie.node(attempt.node).entries.first() {
                return Ok(Some(Reduction { by, cut: attempt.cut.map(|start| start as usize) }));
            }
            self.branch_on_literals(attempt, query, budget)?;
        }
        Ok(None)
    }

    fn enter(&mut self, attempt: &mut Attempt) {
        self.values.truncate(attempt.values as usize);
        self.used.truncate(attempt.used as usize);
        match std::mem::replace(&mut attempt.entry, Entry::Nothing) {
            Entry::Nothing => {}
            Entry::Value(start) => self.values.push(start),
            Entry::Literal(start) => self.used.push(start),
        }
        (attempt.values, attempt.used) = (self.values.len() as u32, self.used.len() as u32);
    }

    /// Follows the symbols of the current literal to its end, and leaves a branch for each variable that fits.
    fn match_literal(&mut self, attempt: &mut Attempt, query: &[Cell], budget: &Budget) -> Result<bool> {
        while attempt.at < attempt.end {
            budget.tick()?;
            let (node, term) = (self.trie.node(attempt.node), first_term(&query[attempt.at as usize..]));
            for (variable, node) in node.variable_edges() {
                budget.spend(1 + term.len() / 64)?;
                let entry = match self.values.get(variable) {
                    None => Entry::Value(attempt.at),
                    Some(&value) if query[value as usize..].starts_with(term) => Entry::Nothing,
                    Some(_) => continue,
                };
                self.attempts.push(Attempt { node, at: attempt.at + term[0].size, entry, ..*attempt });
            }
            let child = if term[0].head.is_variable() { None } else { node.child(term[0].head) };
            let Some(child) = child else { return Ok(false) };
            (attempt.node, attempt.at) = (child, attempt.at + 1);
        }
        Ok(true)
    }

    /// Leaves a branch for each unused literal of the query that some clause can go on with.
    fn branch_on_literals(&mut self, attempt: Attempt, query: &[Cell], budget: &Budget) -> Result<()> {
        let node = self.trie.node(attempt.node);
        for &start in self.literals.iter().rev() {
            budget.spend(1 + self.used.len() / 64)?;
            let Cell { head, size } = query[start as usize];
            let mut branch = |head, cut| {
                if let Some(node) = node.child(head).filter(|_| !self.used.contains(&start)) {
                    let (at, end, entry) = (start + 1, start + size, Entry::Literal(start));
                    self.attempts.push(Attempt { node, at, end, cut, entry, ..attempt });
                }
            };
            if attempt.cut.is_none() {
                branch(head.negated(), Some(start));
            }
            branch(head, attempt.cut);
        }
        Ok(())
    }
}
