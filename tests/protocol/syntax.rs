//! The interpreter's own reader of the two languages, for well-formed models without predicates or `let`.

/// Every value is a multiple of 1 / ONE. True is ONE, and a constructor is its place.
pub const ONE: i64 = 720_720;

#[derive(Clone, Debug)]
pub enum Expr {
    Number(i64),
    Process(String),
    Read(usize, Vec<Expr>),
    Apply(String, Vec<Expr>),
    /// `forall_other`
    Others(String, Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Range(i64, i64),
    Process,
    Unbounded,
}

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    pub sort: Sort,
    pub arity: usize,
    pub is_input: bool,
}

/// A formula over named processes.
#[derive(Debug)]
pub struct Block(pub Vec<String>, pub Expr);

#[derive(Debug)]
pub struct Update {
    pub variable: usize,
    /// A name that is not a parameter ranges over all processes.
    pub indexes: Vec<String>,
    /// `None` is any value.
    pub value: Option<Expr>,
}

#[derive(Debug)]
pub struct Transition {
    pub name: String,
    pub guard: Block,
    pub updates: Vec<Update>,
}

#[derive(Debug, Default)]
pub struct Model {
    pub variables: Vec<Variable>,
    pub inits: Vec<Block>,
    pub axioms: Vec<Block>,
    pub bad: Vec<Block>,
    pub invariants: Vec<Block>,
    pub transitions: Vec<Transition>,
    constructors: Vec<(String, i64)>,
    sorts: Vec<(String, Sort)>,
}

impl Model {
    /// A constructor, a process such as `#2`, or a number.
    pub fn constant(&self, word: &str) -> Option<i64> {
        let named = self.constructors.iter().find(|(name, _)| name == word).map(|(_, place)| place * ONE);
        let word = word.trim_start_matches('#');
        let (numerator, denominator) = word.split_once('/').unwrap_or((word, "1"));
        let number = || Some(numerator.parse::<f64>().ok()? * ONE as f64 / denominator.parse::<f64>().ok()?);
        named.or_else(|| number().filter(|value| value.is_finite()).map(|value| value.round() as i64))
    }

    fn variable(&self, name: &str) -> Option<usize> {
        self.variables.iter().position(|variable| variable.name == name)
    }
}

struct Reader {
    /// In reverse.
    tokens: Vec<String>,
    model: Model,
}

fn apply(head: &str, arguments: impl Into<Vec<Expr>>) -> Expr {
    Expr::Apply(head.to_owned(), arguments.into())
}

pub fn read(text: &str) -> Model {
    let is_mcmt = text.trim_start().starts_with(':');
    let mut tokens = if is_mcmt { mcmt_tokens(text) } else { cubicle_tokens(text) };
    tokens.reverse();
    let truths = [("False", 0), ("True", 1), ("false", 0), ("true", 1)];
    let sorts = [("bool", Sort::Range(0, 1)), ("proc", Sort::Process), ("nat", Sort::Range(0, i64::MAX / ONE))];
    let model = Model {
        constructors: truths.map(|(name, value)| (name.to_owned(), value)).into(),
        sorts: sorts.map(|(name, sort)| (name.to_owned(), sort)).into(),
        ..Model::default()
    };
    let mut reader = Reader { tokens, model };
    while !reader.tokens.is_empty() {
        if is_mcmt { reader.directive() } else { reader.declaration() }
    }
    reader.model
}

fn mcmt_tokens(text: &str) -> Vec<String> {
    let lines = text.lines().filter(|line| !line.starts_with(":comment"));
    let spaced = |line: &str| {
        ["(", ")", "[", "]", "::"].iter().fold(line.to_owned(), |line, mark| line.replace(mark, &format!(" {mark} ")))
    };
    lines.flat_map(|line| spaced(line).split_whitespace().map(str::to_owned).collect::<Vec<_>>()).collect()
}

fn cubicle_tokens(mut text: &str) -> Vec<String> {
    let (mut tokens, mut depth) = (Vec::new(), 0);
    while let Some(first) = text.chars().next() {
        let in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '#' || (c == '.' && first.is_ascii_digit());
        let operator = ["(*", "*)", ":=", "<>", "<=", ">=", "=>", "&&", "||"].iter().any(|sign| text.starts_with(sign));
        let length = text.find(|c| !in_word(c)).unwrap_or(text.len()).max(if operator { 2 } else { first.len_utf8() });
        let token;
        (token, text) = text.split_at(length);
        match token {
            "(*" => depth += 1,
            "*)" => depth -= 1,
            _ if depth == 0 && !first.is_whitespace() => tokens.push(token.to_owned()),
            _ => {}
        }
    }
    tokens
}

impl Reader {
    fn next(&mut self) -> String {
        self.tokens.pop().unwrap()
    }

    fn accept(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| next == token).is_some()
    }

    fn expect(&mut self, token: &str) {
        assert_eq!(self.next(), token);
    }

    /// The words up to `end`, without commas.
    fn words(&mut self, end: &str) -> Vec<String> {
        std::iter::from_fn(|| Some(self.next())).take_while(|word| word != end).filter(|word| word != ",").collect()
    }

    fn declare(&mut self, name: String, arity: usize, is_input: bool) {
        let word = self.next();
        let sort = self.model.sorts.iter().find(|(name, _)| *name == word).map_or(Sort::Unbounded, |(_, sort)| *sort);
        self.model.variables.push(Variable { name, sort, arity, is_input });
    }

    fn symbol(&self, word: &str) -> Expr {
        match (self.model.variable(word), self.model.constant(word)) {
            (Some(variable), _) => Expr::Read(variable, Vec::new()),
            (_, Some(value)) => Expr::Number(value),
            _ => Expr::Process(word.to_owned()),
        }
    }

    fn symbol_or_read(&mut self, word: &str) -> Expr {
        if !self.accept("[") {
            return self.symbol(word);
        }
        let variable = self.model.variable(word).unwrap();
        let indexes = self.words("]").into_iter().take(self.model.variables[variable].arity);
        Expr::Read(variable, indexes.map(|index| self.symbol(&index)).collect())
    }

    fn infix(&mut self, level: usize) -> Expr {
        const LEVELS: [&[&str]; 6] =
            [&["=>"], &["||"], &["&&"], &["=", "<>", "<", "<=", ">", ">="], &["+", "-"], &["*"]];
        let Some(signs) = LEVELS.get(level) else { return self.primary() };
        let mut left = self.infix(level + 1);
        while let Some(sign) = signs.iter().find(|sign| self.accept(sign)) {
            left = apply(sign, [left, self.infix(level + 1)]);
        }
        left
    }

    fn primary(&mut self) -> Expr {
        match self.next().as_str() {
            "(" => (self.infix(0), self.expect(")")).0,
            "-" => apply("-", [Expr::Number(0), self.primary()]),
            "not" => apply("not", [self.infix(3)]),
            "forall_other" => Expr::Others(self.words(".").remove(0), self.infix(0).into()),
            word => self.symbol_or_read(word),
        }
    }

    fn braced(&mut self) -> Expr {
        self.expect("{");
        (self.infix(0), self.expect("}")).0
    }

    fn parameters(&mut self) -> Vec<String> {
        if self.accept("(") { self.words(")") } else { Vec::new() }
    }

    fn cases(&mut self) -> Expr {
        self.expect("|");
        let condition = self.infix(0);
        self.expect(":");
        let value = self.infix(4);
        if self.tokens.last().unwrap() == "|" { apply("ite", [condition, value, self.cases()]) } else { value }
    }

    fn cubicle_transition(&mut self) -> Transition {
        let (name, parameters) = (self.next(), self.parameters());
        let guard = Block(parameters, if self.accept("requires") { self.braced() } else { Expr::Number(ONE) });
        let mut updates = Vec::new();
        self.expect("{");
        while !self.accept("}") {
            let target = self.next();
            let indexes = if self.accept("[") { self.words("]") } else { Vec::new() };
            self.expect(":=");
            let is_any = self.accept(".") || self.accept("?");
            let value = (!is_any).then(|| if self.accept("case") { self.cases() } else { self.infix(4) });
            updates.push(Update { variable: self.model.variable(&target).unwrap(), indexes, value });
            self.accept(";");
        }
        Transition { name, guard, updates }
    }

    fn declaration(&mut self) {
        match self.next().as_str() {
            "type" => {
                let (name, mut count) = (self.next(), 0);
                while self.accept("=") | self.accept("|") {
                    let constructor = self.next();
                    self.model.constructors.push((constructor, count));
                    count += 1;
                }
                self.model.sorts.push((name, if count > 0 { Sort::Range(0, count - 1) } else { Sort::Unbounded }));
            }
            "var" | "const" | "array" => {
                let name = self.next();
                let arity = self.words(":").iter().filter(|word| *word == "proc").count();
                self.declare(name, arity, false);
            }
            "number_procs" => _ = self.next(),
            "transition" => {
                let transition = self.cubicle_transition();
                self.model.transitions.push(transition);
            }
            keyword => {
                let block = Block(self.parameters(), self.braced());
                match keyword {
                    "init" => self.model.inits.push(block),
                    "unsafe" => self.model.bad.push(block),
                    _ => self.model.invariants.push(block),
                }
            }
        }
    }

    fn prefix(&mut self) -> Expr {
        let word = self.next();
        if word != "(" {
            return self.symbol_or_read(&word);
        }
        let head = self.next();
        Expr::Apply(head, std::iter::from_fn(|| (!self.accept(")")).then(|| self.prefix())).collect())
    }

    fn conjunction(&mut self) -> Expr {
        let is_more = |reader: &Self| reader.tokens.last().is_some_and(|token| !token.starts_with(':'));
        apply("and", std::iter::from_fn(|| is_more(self).then(|| self.prefix())).collect::<Vec<_>>())
    }

    /// What `read` makes of each line that begins with `directive`.
    fn lines<T>(&mut self, directive: &str, read: impl Fn(&mut Self) -> T) -> Vec<T> {
        std::iter::from_fn(|| self.accept(directive).then(|| read(self))).collect()
    }

    fn mcmt_block(&mut self) -> Block {
        Block(self.lines(":var", Self::next), apply("and", self.lines(":cnj", Self::conjunction)))
    }

    fn mcmt_transition(&mut self) -> Transition {
        let parameters = self.lines(":var", Self::next).into_iter().filter(|name| name != "j").collect();
        let mut guard = self.lines(":guard", Self::conjunction);
        let alternatives = self.lines(":uguard", Self::conjunction);
        guard.extend((!alternatives.is_empty()).then(|| Expr::Others("j".into(), apply("or", alternatives).into())));
        self.lines(":numcases", Self::next);
        let cases = self.lines(":case", |reader| (reader.conjunction(), reader.lines(":val", Self::prefix)));
        let columns = self.model.variables.iter().enumerate().filter(|(_, variable)| !variable.is_input);
        let update = |(column, (variable, declared)): (usize, (usize, &Variable))| {
            let kept = Expr::Read(variable, vec![Expr::Process("j".into())]);
            let choose = |rest, (condition, values): &(Expr, Vec<Expr>)| {
                apply("ite", [condition.clone(), values[column].clone(), rest])
            };
            let value = if declared.arity == 0 { cases[0].1[column].clone() } else { cases.iter().rfold(kept, choose) };
            Update { variable, indexes: vec!["j".into(); declared.arity], value: Some(value) }
        };
        let name = format!("t{}", self.model.transitions.len() + 1);
        Transition {
            name,
            guard: Block(parameters, apply("and", guard)),
            updates: columns.enumerate().map(update).collect(),
        }
    }

    fn directive(&mut self) {
        match self.next().as_str() {
            ":smt" => {
                let words = self.words(")");
                let bound = |place: usize| words[place].parse().unwrap();
                self.model.sorts.push((words[2].clone(), Sort::Range(bound(5), bound(6))));
                self.expect(")");
            }
            kind @ (":local" | ":global" | ":eevar") => {
                let name = self.next();
                self.declare(name, usize::from(kind == ":local"), kind == ":eevar");
            }
            ":transition" => {
                let transition = self.mcmt_transition();
                self.model.transitions.push(transition);
            }
            kind @ (":initial" | ":system_axiom" | ":unsafe") => {
                let block = self.mcmt_block();
                match kind {
                    ":initial" => self.model.inits.push(block),
                    ":unsafe" => self.model.bad.push(block),
                    _ => self.model.axioms.push(block),
                }
            }
            _ => _ = self.conjunction(),
        }
    }
}
