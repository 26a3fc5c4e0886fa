//! The options of a context.

use std::time::Duration;

use crate::budget::Limits;
use crate::error::{Cause, Error, Result, excerpt};
use crate::syntax::smtlib::Style;

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub limits: Limits,
    pub style: Style,
    /// Whether a command without a response says `success`.
    pub print_success: bool,
}

impl Options {
    pub const NAMES: [&str; 3] = ["timeout", "memory", "output"];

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
}
