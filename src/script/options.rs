//! The options of a context.

use std::time::Duration;

use crate::budget::Limits;
use crate::error::{Cause, Error, Result, excerpt};
use crate::syntax::smtlib::{Dialect, Style};

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub limits: Limits,
    pub style: Style,
    /// Whether a formula that is given alone must declare its symbols, and those to eliminate.
    pub strict: bool,
    /// Whether declarations and definitions outlive their level.
    pub global_declarations: bool,
    pub(super) inert: InertOptions,
    /// What to try when a check has no answer, given the logic that was set.
    pub(super) logic_advice: Option<&'static str>,
    /// Whether a command without a response says `success`.
    pub print_success: bool,
}

impl Options {
    /// The options that a host sets.
    pub const NAMES: [&str; 4] = ["timeout", "memory", "output", "strict"];

    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let invalid =
            |wanted| Error::Argument(Cause::new(format!("{name} must be {wanted}, not \"{}\"", excerpt(value))));
        match name {
            "timeout" => {
                let milliseconds = value.parse().map_err(|_| invalid("a number of milliseconds, or 0 for none"))?;
                self.limits.time = (milliseconds > 0).then(|| Duration::from_millis(milliseconds));
            }
            "memory" => {
                let mebibytes = value.parse().ok().filter(|&mebibytes: &usize| mebibytes > 0);
                self.limits.memory =
                    mebibytes.ok_or_else(|| invalid("a positive number of MiB"))?.saturating_mul(1 << 20);
            }
            "strict" => self.strict = value.parse().map_err(|_| invalid("true or false"))?,
            "output" if value == "compact" => self.style = Style::Compact,
            "output" if value == "classic" => self.style = Style::Classic,
            "output" => return Err(invalid("compact or classic")),
            _ => {
                let message =
                    format!("unknown option \"{}\": the options are {}", excerpt(name), Self::NAMES.join(", "));
                return Err(Error::Argument(Cause::new(message)));
            }
        }
        Ok(())
    }

    /// The value of the option `name` as `get-option` prints it, if there is such an option.
    pub(super) fn get(&self, name: &str) -> Option<String> {
        Some(match name {
            "timeout" => self.limits.time.map_or(0, |time| time.as_millis()).to_string(),
            "memory" => (self.limits.memory >> 20).to_string(),
            "output" => if self.style == Style::Classic { "classic" } else { "compact" }.into(),
            "strict" => self.strict.to_string(),
            "print-success" => self.print_success.to_string(),
            "global-declarations" => self.global_declarations.to_string(),
            // Setting these is accepted, and they stay as they are.
            "produce-proofs" => "false".into(),
            "reproducible-resource-limit" => "0".into(),
            "regular-output-channel" => "\"stdout\"".into(),
            "diagnostic-output-channel" => "\"stderr\"".into(),
            _ => return self.inert.get(name),
        })
    }

    /// How to read a formula that is given alone.
    pub fn host_dialect(&self) -> Dialect {
        if self.strict { Dialect::Strict } else { Dialect::Host }
    }
}

/// The standard options that make no difference here. They are kept only for `get-option`.
#[derive(Clone, Copy, Default)]
pub(super) struct InertOptions {
    flags: [bool; Self::FLAGS.len()],
    numbers: [u64; Self::NUMBERS.len()],
}

impl InertOptions {
    const FLAGS: [&str; 6] = [
        "interactive-mode",
        "produce-assertions",
        "produce-assignments",
        "produce-models",
        "produce-unsat-assumptions",
        "produce-unsat-cores",
    ];
    const NUMBERS: [&str; 2] = ["random-seed", "verbosity"];

    /// Keeps `value`, if `name` is one of these options and may have it.
    pub fn note(&mut self, name: &str, value: &str) {
        if let (Some(place), Ok(flag)) = (place_in(&Self::FLAGS, name), value.parse()) {
            self.flags[place] = flag;
        }
        if let (Some(place), Ok(number)) = (place_in(&Self::NUMBERS, name), value.parse()) {
            self.numbers[place] = number;
        }
    }

    fn get(&self, name: &str) -> Option<String> {
        let flag = place_in(&Self::FLAGS, name).map(|place| self.flags[place].to_string());
        flag.or_else(|| place_in(&Self::NUMBERS, name).map(|place| self.numbers[place].to_string()))
    }
}

fn place_in(names: &[&str], name: &str) -> Option<usize> {
    names.iter().position(|&known| known == name)
}
