//! An interpreter for VMT-LIB systems that shares nothing with the program or the library.
//!
//! The systems of the tests call their parts `init`, `trans` and `property`, and their inputs are Boolean.

use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone)]
enum Tree {
    Token(String),
    List(Vec<Tree>),
}

impl Tree {
    fn token(&self) -> &str {
        if let Self::Token(token) = self { token } else { "" }
    }

    fn text(&self) -> String {
        match self {
            Self::Token(token) => token.clone(),
            Self::List(list) => format!("({})", list.iter().map(Self::text).collect::<Vec<_>>().join(" ")),
        }
    }

    fn list(&self) -> &[Self] {
        if let Self::List(list) = self { list } else { &[] }
    }
}

fn read(text: &str) -> Vec<Tree> {
    let code: Vec<_> = text.lines().flat_map(|line| line.split(';').next()).collect();
    let mut open = vec![Vec::new()];
    for token in code.join(" ").replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        let tree = match token {
            "(" => {
                open.push(Vec::new());
                continue;
            }
            ")" => Tree::List(open.pop().unwrap()),
            _ => Tree::Token(token.trim_matches('|').into()),
        };
        open.last_mut().unwrap().push(tree);
    }
    open.pop().unwrap()
}

/// The values of `System::variables`, with 0 for false and 1 for true.
pub type State = Vec<i128>;
/// Names and their values; a later one hides an earlier one.
type Scope<'a> = Vec<(&'a str, i128)>;

pub struct Variable {
    pub now: String,
    pub next: String,
    pub sort: String,
}

#[derive(Default)]
pub struct System {
    pub variables: Vec<Variable>,
    inputs: BTreeSet<String>,
    /// The parameters and the body.
    definitions: BTreeMap<String, (Tree, Tree)>,
}

impl System {
    pub fn new(text: &str) -> Self {
        let mut system = Self::default();
        for command in read(text) {
            match command.list() {
                [head, name, ..] if head.token() == "declare-fun" => drop(system.inputs.insert(name.token().into())),
                [head, name, parameters, sort, body] if head.token() == "define-fun" => {
                    system.definitions.insert(name.token().into(), (parameters.clone(), body.clone()));
                    if let Some(place) = body.list().iter().position(|part| part.token() == ":next") {
                        let [now, next] = [1, place + 1].map(|place| body.list()[place].token().to_owned());
                        system.inputs.retain(|input| *input != now && *input != next);
                        system.variables.push(Variable { now, next, sort: sort.text() });
                    }
                }
                _ => {}
            }
        }
        system
    }

    /// Reads `(and (= variable value) ...)`, which must give every variable a value.
    pub fn read_state(&self, line: &str) -> State {
        let tree = &read(line)[0];
        let value = |variable: &Variable| {
            let equation =
                tree.list().iter().find(|part| part.list().get(1).is_some_and(|v| v.token() == variable.now));
            self.value(&equation.unwrap().list()[2], &mut Vec::new())
        };
        self.variables.iter().map(value).collect()
    }

    /// Whether the interpreter knows the sorts of all state variables.
    pub fn can_be_interpreted(&self) -> bool {
        self.variables.iter().all(|variable| matches!(&*variable.sort, "Int" | "Bool"))
    }

    /// The equations of `line` that are about the state, each with the `name` that its variable is given.
    pub fn state_in(&self, line: &str, name: fn(&Variable) -> &str) -> String {
        let tree = &read(line)[0];
        let equation = |variable: &Variable| {
            let parts = tree
                .list()
                .iter()
                .map(Tree::list)
                .find(|parts| parts.get(1).is_some_and(|v| v.token() == variable.now));
            format!(" (= {} {})", name(variable), parts.unwrap()[2].text())
        };
        format!("(and{})", self.variables.iter().map(equation).collect::<String>())
    }

    /// Whether the inputs that `line` shows lead from its state to `next` or, without that, violate the property.
    pub fn has_the_right_inputs(&self, line: &str, next: Option<&State>) -> bool {
        let tree = &read(line)[0];
        let equations = tree.list().iter().filter_map(|part| part.list().get(1..3));
        let mut scope: Scope = equations.map(|pair| (pair[0].token(), self.value(&pair[1], &mut Vec::new()))).collect();
        scope.extend(self.variables.iter().zip(next.into_iter().flatten()).map(|(v, &value)| (&*v.next, value)));
        let (definition, truth) = if next.is_some() { ("trans", 1) } else { ("property", 0) };
        self.inputs.iter().all(|input| scope.iter().any(|binding| binding.0 == input))
            && self.value(&self.definitions[definition].1, &mut scope) == truth
    }

    pub fn is_initial(&self, state: &State) -> bool {
        self.can_be("init", 1, state, &[])
    }

    pub fn is_step(&self, from: &State, to: &State) -> bool {
        self.can_be("trans", 1, from, to)
    }

    pub fn is_bad(&self, state: &State) -> bool {
        self.can_be("property", 0, state, &[])
    }

    /// Whether some inputs give `definition` the value `truth`.
    fn can_be(&self, definition: &str, truth: i128, now: &[i128], next: &[i128]) -> bool {
        (0..1 << self.inputs.len()).any(|bits: i128| {
            let mut scope: Scope = self.inputs.iter().zip(0..).map(|(input, i)| (&**input, bits >> i & 1)).collect();
            scope.extend(self.variables.iter().zip(now).map(|(variable, &value)| (&*variable.now, value)));
            scope.extend(self.variables.iter().zip(next).map(|(variable, &value)| (&*variable.next, value)));
            self.value(&self.definitions[definition].1, &mut scope) == truth
        })
    }

    fn value<'a>(&'a self, tree: &'a Tree, scope: &mut Scope<'a>) -> i128 {
        let [head, operands @ ..] = tree.list() else {
            let bound = scope.iter().rev().find(|binding| binding.0 == tree.token()).map(|binding| binding.1);
            return bound.or_else(|| tree.token().parse().ok()).unwrap_or_else(|| self.apply(tree.token(), &[], scope));
        };
        match head.token() {
            "!" => self.value(&operands[0], scope),
            "and" => operands.iter().all(|operand| self.value(operand, scope) == 1).into(),
            "or" => operands.iter().any(|operand| self.value(operand, scope) == 1).into(),
            name => {
                let arguments: Vec<_> = operands.iter().map(|operand| self.value(operand, scope)).collect();
                self.apply(name, &arguments, scope)
            }
        }
    }

    fn apply<'a>(&'a self, name: &str, arguments: &[i128], scope: &mut Scope<'a>) -> i128 {
        match (name, arguments) {
            ("true", []) => 1,
            ("false", []) => 0,
            ("not", [p]) => 1 - p,
            ("=>" | "<=", [a, b]) => (a <= b).into(),
            (">=", [a, b]) => (a >= b).into(),
            ("<", [a, b]) => (a < b).into(),
            (">", [a, b]) => (a > b).into(),
            ("=", [a, b]) => (a == b).into(),
            ("distinct", [a, b]) => (a != b).into(),
            ("ite", [p, a, b]) => *if *p == 1 { a } else { b },
            ("+", _) => arguments.iter().sum(),
            ("-", [a]) => -a,
            ("-", [a, b]) => a - b,
            ("*", [a, b]) => a * b,
            ("div", [a, b]) => a.div_euclid(*b),
            ("mod", [a, b]) => a.rem_euclid(*b),
            _ => {
                let ((parameters, body), height) = (&self.definitions[name], scope.len());
                scope
                    .extend(parameters.list().iter().map(|pair| pair.list()[0].token()).zip(arguments.iter().copied()));
                let value = self.value(body, scope);
                scope.truncate(height);
                value
            }
        }
    }
}
