//! What to use in place of the commands, sorts and logics that other solvers have and Cooper has not.

use super::operator::is_bit_vector;
use super::{Expr, Kind};

const BIT_VECTORS: &str = "use an Int with bounds, and (mod t 256) where 8 bits wrap around";
const HORN_CLAUSES: &str = "Horn clauses are not solved: write a transition system in VMT-LIB, and check it with reach, \
                            the model checker in examples/reach";
const OPTIMIZATION: &str = "to optimize t, apply get-qe to (exists (...) (and formula (= best t))) and read off the \
                            bounds on best, or assert ever better bounds between checks";

/// What to use in place of `refused`: a command, a sort or a term.
pub fn instead_of(refused: Expr<'_>) -> Option<&'static str> {
    let name = match refused.head() {
        Some("_") => refused.elements().nth(1)?.name()?,
        Some(head) => head,
        None if refused.kind() == Kind::OtherNumber => return Some(BIT_VECTORS),
        None => refused.name()?,
    };
    let is_bit_vector_constant = name.strip_prefix("bv").is_some_and(|rest| rest.starts_with(|c: char| c.is_numeric()));
    Some(match name {
        _ if is_bit_vector(name) || is_bit_vector_constant => BIT_VECTORS,
        "BitVec" | "concat" | "extract" | "zero_extend" | "sign_extend" | "int2bv" => BIT_VECTORS,
        "FloatingPoint" | "Float16" | "Float32" | "Float64" | "Float128" | "RoundingMode" => {
            "use Real, which does not round"
        }
        "String" => "if strings are only compared, use declare-sort",
        "Seq" => "use an array and an Int for its length",
        "at-most" | "at-least" | "pble" | "pbge" | "pbeq" => "compare a sum of terms such as (ite p 1 0)",
        "rem" => "use mod, which is never negative",
        "maximize" | "minimize" | "get-objectives" => OPTIMIZATION,
        "assert-soft" => "use check-sat-assuming, and drop assumptions that get-unsat-assumptions blames",
        "declare-rel" | "declare-var" | "rule" | "query" => HORN_CLAUSES,
        "define-fun-rec" | "define-funs-rec" => "use define-fun, with the recursion unrolled to a fixed depth",
        "eval" => "use (get-value (term))",
        "get-proof" => "get-unsat-core gives the named assertions that contradict each other",
        "get-abduct" => {
            "get-qe of (forall (...) (=> assertions goal)) gives the weakest condition on the other symbols"
        }
        "check-allsat" => "repeat get-qe-disjunct, and assert the negation of each answer",
        "elim-quantifiers" | "eliminate" => "use (get-qe formula)",
        _ => return None,
    })
}

/// What to try when a check in `logic` has no answer.
pub fn for_logic(logic: &str) -> Option<&'static str> {
    (logic == "HORN").then_some(HORN_CLAUSES)
}

/// `message`, followed by `advice` if there is any.
pub fn advised(message: String, advice: Option<&str>) -> String {
    advice.into_iter().fold(message, |message, advice| message + "; " + advice)
}
