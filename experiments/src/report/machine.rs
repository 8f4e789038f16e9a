//! A description of the machine.

use std::{fmt, fs, thread};

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(super) struct Machine {
    processor: String,
    cores: usize,
    memory_bytes: Option<u64>,
    system: String,
    kanren: String,
    is_optimised: bool,
}

impl Machine {
    pub(super) fn this() -> Self {
        let field = |file: &str, key: &str| {
            let text = fs::read_to_string(file).ok()?;
            Some(
                text.lines()
                    .find(|line| line.starts_with(key))?
                    .split_once(':')?
                    .1
                    .trim()
                    .to_owned(),
            )
        };
        let memory = field("/proc/meminfo", "MemTotal")
            .and_then(|kib| kib.trim_end_matches(" kB").parse::<u64>().ok());
        let system = rustix::system::uname();
        Self {
            processor: field("/proc/cpuinfo", "model name")
                .unwrap_or_else(|| std::env::consts::ARCH.to_owned()),
            cores: thread::available_parallelism().map_or(1, usize::from),
            memory_bytes: memory.map(|kib| kib << 10),
            system: format!(
                "{} {}",
                system.sysname().to_string_lossy(),
                system.release().to_string_lossy()
            ),
            kanren: env!("CARGO_PKG_VERSION").to_owned(),
            is_optimised: !cfg!(debug_assertions),
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { processor, cores, system, kanren, .. } = self;
        let memory =
            self.memory_bytes.map(|bytes| format!(", {} GiB", bytes >> 30)).unwrap_or_default();
        let build = if self.is_optimised { "" } else { ", built without --release," };
        write!(f, "kanren {kanren}{build} on {processor}, {cores} cores{memory}, {system}")
    }
}
