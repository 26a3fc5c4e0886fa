//! The names of the built-in operators.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Not,
    And,
    Or,
    Implies,
    Xor,
    Iff,
    Equal,
    Distinct,
    Ite,
    Let,
    Forall,
    Exists,
    Annotate,
    As,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Abs,
    Div,
    Mod,
    Divide,
    ToReal,
    ToInt,
    IsInt,
    Select,
    Store,
    Match,
}

impl Operator {
    /// The operator called `name` in every logic, which no declaration can take over.
    #[inline]
    pub fn reserved(name: &str) -> Option<Self> {
        Some(match name {
            "=" => Self::Equal,
            "<" => Self::Less,
            ">" => Self::Greater,
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "!" => Self::Annotate,
            "<=" => Self::AtMost,
            ">=" => Self::AtLeast,
            "=>" => Self::Implies,
            "or" => Self::Or,
            "not" => Self::Not,
            "and" => Self::And,
            "ite" => Self::Ite,
            "let" => Self::Let,
            "xor" => Self::Xor,
            "forall" => Self::Forall,
            "exists" => Self::Exists,
            "distinct" => Self::Distinct,
            _ => return None,
        })
    }

    /// The operator called `name` unless a script declares a function of that name.
    pub fn unreserved(name: &str) -> Option<Self> {
        Some(match name {
            "as" => Self::As,
            "div" => Self::Div,
            "mod" => Self::Mod,
            "/" => Self::Divide,
            "to_real" => Self::ToReal,
            "to_int" => Self::ToInt,
            "is_int" => Self::IsInt,
            "abs" => Self::Abs,
            "select" => Self::Select,
            "store" => Self::Store,
            "match" => Self::Match,
            "implies" => Self::Implies,
            "iff" => Self::Iff,
            "/=" => Self::Distinct,
            _ => return None,
        })
    }
}

/// Whether `name` is an operator on bit-vectors.
pub fn is_bit_vector(name: &str) -> bool {
    const BIT_VECTOR: [&str; 20] = [
        "add", "sub", "mul", "neg", "not", "and", "or", "xor", "nand", "nor", "xnor", "comp", "shl", "lshr", "ashr",
        "udiv", "urem", "sdiv", "srem", "smod",
    ];
    const BIT_VECTOR_ORDER: [&str; 9] = ["ult", "ule", "ugt", "uge", "slt", "sle", "sgt", "sge", "2nat"];
    name.strip_prefix("bv").is_some_and(|rest| BIT_VECTOR.contains(&rest) || BIT_VECTOR_ORDER.contains(&rest))
}

/// What to call `name` in an error, if it would be wrong to take it for an uninterpreted function.
pub fn foreign(name: &str) -> Option<&'static str> {
    match name {
        _ if is_bit_vector(name) => Some("unsupported bit-vector term"),
        "_" | "lambda" | "rem" | "concat" => Some("unsupported term"),
        _ if name.bytes().all(|byte| byte.is_ascii_punctuation()) => Some("unknown operator in"),
        _ => None,
    }
}
