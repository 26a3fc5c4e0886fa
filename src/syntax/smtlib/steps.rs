//! The steps of the textbook procedure, for people to read.

use super::{Printer, Style};
use crate::budget::{Budget, check_length, deep};
use crate::error::Result;
use crate::projection::textbook::{Normal, Part, Relation};
use crate::qe::textbook::Round;
use crate::term::{Linear, Store, Value};

/// One step: what it is, and what it gave.
pub struct Step {
    /// What the step is.
    pub title: &'static str,
    /// What it gave.
    pub text: String,
}

struct Writer<'a> {
    store: &'a Store,
    budget: &'a Budget,
}

/// The steps of one round, in order.
pub fn describe(store: &Store, round: &Round, budget: &Budget) -> Result<Vec<Step>> {
    let writer = Writer { store, budget };
    let x = writer.value(Value::Element(round.variable))?;
    let result = writer.value(Value::Bool(round.result))?;
    let mut lines = vec![("eliminate", format!("{x} from {}", writer.value(Value::Bool(round.body))?))];
    match &round.steps {
        None => lines.push(("disjunction", format!("{x} = true, false: {result}"))),
        Some(steps) => {
            let points = steps.boundary.iter().map(|point| writer.sum(point)).collect::<Result<Vec<_>>>()?;
            lines.extend([
                ("normal form", writer.normal(&steps.normal)?),
                ("scaled coefficients", format!("lcm {}: {}", steps.scale, writer.normal(&steps.unit)?)),
                ("minus infinity", writer.normal(&steps.minus_infinity)?),
                ("boundary points", if points.is_empty() { "none".into() } else { points.join(", ") }),
                ("disjunction", format!("j = 1 to {}: {result}", steps.period)),
            ]);
        }
    }
    Ok(lines.into_iter().map(|(title, text)| Step { title, text }).collect())
}

impl Writer<'_> {
    fn value(&self, value: Value) -> Result<String> {
        Printer::new(self.store, Style::Classic, self.budget).print(&value)
    }

    fn sum(&self, sum: &Linear) -> Result<String> {
        self.value(Value::Int(sum.clone()))
    }

    fn normal(&self, normal: &Normal) -> Result<String> {
        let mut out = String::new();
        self.part(normal, normal.0.len() - 1, &mut out).map(|()| out)
    }

    fn part(&self, normal: &Normal, place: usize, out: &mut String) -> Result<()> {
        match &normal.0[place] {
            Part::Other(formula) => out.push_str(&self.value(Value::Bool(*formula))?),
            Part::Atom(relation, sum) => {
                let t = self.sum(sum)?;
                out.push_str(&match relation {
                    Relation::Zero => format!("(= 0 {t})"),
                    Relation::NonZero => format!("(distinct 0 {t})"),
                    Relation::Positive => format!("(< 0 {t})"),
                    Relation::Multiple(k) => format!("((_ divisible {k}) {t})"),
                    Relation::NonMultiple(k) => format!("(not ((_ divisible {k}) {t}))"),
                });
            }
            part @ (Part::And(places) | Part::Or(places)) => {
                out.push_str(if matches!(part, Part::And(_)) { "(and" } else { "(or" });
                for &place in places {
                    out.push(' ');
                    deep(|| self.part(normal, place, out))?;
                }
                out.push(')');
            }
        }
        check_length("result", out.len())
    }
}
