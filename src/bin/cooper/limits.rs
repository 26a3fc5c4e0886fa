//! The flags that set limits.

use std::time::Duration;

use cooper::internal::Limits;

#[derive(clap::Args)]
pub struct LimitFlags {
    /// Give up after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up beyond this much memory
    #[arg(long, value_name = "MIB", default_value_t = 4096, value_parser = clap::value_parser!(u32).range(1..))]
    memory: u32,
}

impl LimitFlags {
    pub fn limits(&self) -> Limits {
        let time = self.timeout.filter(|time| !time.is_zero());
        Limits { time, memory: (self.memory as usize).saturating_mul(1 << 20) }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 2.5, or 0 for no limit")
}
