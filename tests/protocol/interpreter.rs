//! An explicit-state interpreter. It shares nothing with the library or the host.

use std::collections::HashSet;

use crate::syntax::{Block, Expr, Model, ONE, Sort, Transition};

/// By variable, the values of its cells.
pub type State = Vec<Vec<i64>>;
type Names<'a> = Vec<(&'a str, i64)>;

/// A model with particular processes.
pub struct Instance<'a> {
    model: &'a Model,
    processes: Vec<i64>,
}

/// Each way to pick one item from each list.
fn product(lists: impl IntoIterator<Item = Vec<i64>>) -> Vec<Vec<i64>> {
    lists.into_iter().fold(vec![Vec::new()], |tuples, list| {
        tuples.iter().flat_map(|tuple| list.iter().map(move |item| [&tuple[..], &[*item]].concat())).collect()
    })
}

fn are_distinct(tuple: &[i64]) -> bool {
    (0..tuple.len()).all(|i| !tuple[..i].contains(&tuple[i]))
}

fn bind<'a>(names: &'a [String], values: &[i64]) -> Names<'a> {
    names.iter().map(String::as_str).zip(values.iter().copied()).collect()
}

fn lookup(names: &Names, name: &str) -> Option<i64> {
    names.iter().rfind(|(other, _)| *other == name).map(|(_, value)| *value)
}

impl<'a> Instance<'a> {
    pub fn new(model: &'a Model, size: i64) -> Self {
        Self { model, processes: (1..=size).map(|process| process * ONE).collect() }
    }

    fn tuples(&self, length: usize) -> Vec<Vec<i64>> {
        product(vec![self.processes.clone(); length])
    }

    fn place(&self, indexes: impl IntoIterator<Item = i64>) -> Option<usize> {
        let position = |index| self.processes.iter().position(|process| *process == index);
        indexes.into_iter().try_fold(0, |place, index| Some(place * self.processes.len() + position(index)?))
    }

    /// It is `None` if an array is read at a number that is no process.
    fn evaluate(&self, expr: &Expr, state: &State, names: &Names) -> Option<i64> {
        let value = |expr| self.evaluate(expr, state, names);
        let truth = |holds: bool| Some(i64::from(holds) * ONE);
        let (head, arguments) = match expr {
            Expr::Number(number) => return Some(*number),
            Expr::Process(name) => return Some(lookup(names, name).unwrap_or_else(|| panic!("unknown name {name}"))),
            Expr::Read(variable, indexes) => {
                return Some(state[*variable][self.place(indexes.iter().map(|index| value(index).unwrap()))?]);
            }
            Expr::Others(name, body) => {
                let mut others = self.processes.iter().filter(|process| names.iter().all(|(_, own)| own != *process));
                return truth(others.all(|other| self.holds(body, state, &[&names[..], &[(name, *other)]].concat())));
            }
            Expr::Apply(head, arguments) => (head.as_str(), arguments),
        };
        let holds = |formula| self.holds(formula, state, names);
        match head {
            "and" | "&&" => return truth(arguments.iter().all(holds)),
            "or" | "||" => return truth(arguments.iter().any(holds)),
            "not" => return truth(!holds(&arguments[0])),
            "=>" => return truth(!holds(&arguments[0]) || holds(&arguments[1])),
            "ite" => return value(&arguments[if holds(&arguments[0]) { 1 } else { 2 }]),
            _ => {}
        }
        let (a, b) = (value(&arguments[0])?, value(&arguments[1])?);
        match head {
            "+" => Some(a + b),
            "-" => Some(a - b),
            "*" => (i128::from(a) * i128::from(b) / i128::from(ONE)).try_into().ok(),
            _ => truth(head.contains(if a < b {
                '<'
            } else if a > b {
                '>'
            } else {
                '='
            })),
        }
    }

    fn holds(&self, formula: &Expr, state: &State, names: &Names) -> bool {
        self.evaluate(formula, state, names) == Some(ONE)
    }

    fn always(&self, blocks: &[Block], state: &State) -> bool {
        blocks.iter().all(|Block(names, formula)| {
            self.tuples(names.len()).iter().all(|tuple| self.holds(formula, state, &bind(names, tuple)))
        })
    }

    /// Whether one of `blocks` holds for some distinct processes.
    pub fn matches(&self, blocks: &[Block], state: &State) -> bool {
        blocks.iter().any(|Block(names, formula)| {
            let mut tuples = self.tuples(names.len()).into_iter().filter(|tuple| are_distinct(tuple));
            tuples.any(|tuple| self.holds(formula, state, &bind(names, &tuple)))
        })
    }

    fn is_legal(&self, state: &State) -> bool {
        let in_range = self.model.variables.iter().zip(state).all(|(variable, cells)| match variable.sort {
            Sort::Range(low, high) => {
                variable.is_input || cells.iter().all(|cell| (low * ONE..=high * ONE).contains(cell))
            }
            _ => true,
        });
        in_range && self.always(&self.model.axioms, state)
    }

    fn is_initial(&self, state: &State) -> bool {
        self.always(&self.model.inits, state) && self.is_legal(state)
    }

    /// All the values of a small sort, and a few of another.
    fn domain(&self, variable: usize) -> Vec<i64> {
        match self.model.variables[variable].sort {
            Sort::Range(low, high) => (low..=high.min(low + 8)).map(|value| value * ONE).collect(),
            Sort::Process => (1..=self.processes.len() as i64 + 1).map(|process| process * ONE).collect(),
            Sort::Unbounded => vec![0, ONE, 2 * ONE],
        }
    }

    /// The states after a step. `choices` gives the values that a variable may take where the step leaves it open.
    fn successors(
        &self,
        state: &State,
        transition: &Transition,
        parameters: &[i64],
        choices: &dyn Fn(usize) -> Vec<i64>,
    ) -> Vec<State> {
        let Block(names, guard) = &transition.guard;
        let names = bind(names, parameters);
        let inputs = (0..state.len()).filter(|&variable| self.model.variables[variable].is_input);
        let havoc = transition.updates.iter().filter(|update| update.value.is_none()).map(|update| update.variable);
        let open: Vec<_> = inputs.chain(havoc).collect();
        let successor = |values: Vec<i64>| {
            let chosen = |variable| values[open.iter().position(|other| *other == variable).unwrap()];
            let (mut before, mut after) = (state.clone(), state.clone());
            for &input in open.iter().filter(|&&variable| self.model.variables[variable].is_input) {
                before[input][0] = chosen(input);
            }
            self.holds(guard, &before, &names).then_some(())?;
            for update in &transition.updates {
                let range = |index: &String| lookup(&names, index).map_or(self.processes.clone(), |own| vec![own]);
                for cell in product(update.indexes.iter().map(range)) {
                    let names = [names.clone(), bind(&update.indexes, &cell)].concat();
                    after[update.variable][self.place(cell)?] = match &update.value {
                        Some(value) => self.evaluate(value, &before, &names)?,
                        None => chosen(update.variable),
                    };
                }
            }
            self.is_legal(&after).then_some(after)
        };
        product(open.iter().map(|&variable| choices(variable))).into_iter().filter_map(successor).collect()
    }

    /// The states that are reached with the values of [`Self::domain`], up to `limit` of them.
    pub fn reachable(&self, limit: usize) -> Vec<State> {
        let cells = |(place, variable): (usize, &crate::syntax::Variable)| {
            let domain = if variable.is_input { vec![0] } else { self.domain(place) };
            product(vec![domain; self.processes.len().pow(variable.arity as u32)])
        };
        let extend = |states: Vec<State>, options: Vec<Vec<i64>>| {
            let longer = |state: &State| {
                options.iter().map(|cells| [&state[..], std::slice::from_ref(cells)].concat()).collect::<Vec<_>>()
            };
            states.iter().flat_map(longer).collect()
        };
        let mut states = self.model.variables.iter().enumerate().map(cells).fold(vec![Vec::new()], extend);
        states.retain(|state| self.is_initial(state));
        let mut seen: HashSet<_> = states.iter().cloned().collect();
        let mut next = 0;
        while next < states.len().min(limit) {
            for transition in &self.model.transitions {
                for parameters in self.tuples(transition.guard.0.len()).iter().filter(|tuple| are_distinct(tuple)) {
                    let found =
                        self.successors(&states[next], transition, parameters, &|variable| self.domain(variable));
                    states.extend(found.into_iter().filter(|state| seen.insert(state.clone())));
                }
            }
            next += 1;
        }
        states
    }

    /// Applies `A[#1] = Idle; B = 2`, and returns how many cells that names.
    fn assign(&self, state: &mut State, equations: &str) -> usize {
        let equations: Vec<_> = equations.split("; ").filter_map(|equation| equation.split_once(" = ")).collect();
        for (cell, value) in &equations {
            let (name, indexes) = cell.split_once('[').unwrap_or((cell, ""));
            let variable = self.model.variables.iter().position(|variable| variable.name == name).unwrap();
            state[variable][self.place(numbers(self.model, indexes)).unwrap()] = self.model.constant(value).unwrap();
        }
        equations.len()
    }

    /// Checks that `trace` is a run of `model` into a bad state, and that it shows just what each step changes.
    pub fn replay(model: &Model, trace: &str) -> Result<(), String> {
        let require = |holds: bool, flaw: &str| holds.then_some(()).ok_or_else(|| flaw.to_owned());
        let lines: Vec<_> = trace.lines().map(|line| line.split_once(": ").unwrap_or((line, ""))).collect();
        let [("processes", processes), ("init", first), steps @ .., _] = &lines[..] else {
            return Err("no trace".into());
        };
        let instance = Instance { model, processes: numbers(model, processes) };
        require(are_distinct(&instance.processes), "a process is listed twice")?;
        let mut state: State = model.variables.iter().map(|each| vec![0; instance.tuples(each.arity).len()]).collect();
        let cells = state.concat().len() - model.variables.iter().filter(|variable| variable.is_input).count();
        require(instance.assign(&mut state, first) == cells, "the first state is not complete")?;
        require(instance.is_initial(&state), "the first state is not initial")?;
        for (step, changes) in steps {
            let (name, parameters) = step.split_once(". ").unwrap().1.split_once('(').unwrap();
            let (parameters, mut next) = (numbers(model, parameters), state.clone());
            let changed = instance.assign(&mut next, changes);
            let differences = state.concat().iter().zip(next.concat()).filter(|(old, new)| *old != new).count();
            require(changed == differences, &format!("{step} shows a cell that stays"))?;
            let choices = |variable: usize| match model.variables[variable].is_input {
                true => [next.concat(), (-9..=9).map(|value| value * ONE).collect()].concat(),
                false => next[variable].clone(),
            };
            let mut named =
                model.transitions.iter().filter(|each| each.name == name && each.guard.0.len() == parameters.len());
            let is_step = named.any(|each| instance.successors(&state, each, &parameters, &choices).contains(&next));
            require(is_step && are_distinct(&parameters), &format!("{step} is no step"))?;
            state = next;
        }
        require(instance.matches(&model.bad, &state), "the last state is not bad")
    }
}

/// The processes in `#1, #2)`.
fn numbers(model: &Model, list: &str) -> Vec<i64> {
    list.trim_end_matches([')', ']']).split(", ").filter_map(|word| model.constant(word)).collect()
}
