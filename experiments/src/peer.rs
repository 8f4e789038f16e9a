//! Other systems, and the programs that they are given.
//!
//! Each program prints [`START`] and [`STOP`] around its work, and then its result. So start-up and
//! compilation are left out, with no need for a clock that all systems have.

use std::{fs, path::Path, process::Command};

use crate::{
    Result,
    trial::{START, STOP, Trial},
    workload::Workload,
};

#[derive(Clone)]
pub(crate) enum Peer {
    Scheme { name: String, command: String },
    Swi,
    Gnu,
    Vulcan,
}

impl Peer {
    pub(crate) const DEFAULTS: [Self; 3] = [Self::Swi, Self::Gnu, Self::Vulcan];

    pub(crate) fn scheme(text: &str) -> Result<Self, &'static str> {
        let parts = text
            .split_once('=')
            .filter(|(name, command)| !name.is_empty() && command.contains("{}"));
        let (name, command) =
            parts.ok_or("expected NAME=COMMAND, with {} where the script's path goes")?;
        Ok(Self::Scheme { name: name.to_owned(), command: command.to_owned() })
    }

    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Scheme { name, .. } => name,
            Self::Swi => "swi-prolog",
            Self::Gnu => "gnu-prolog",
            Self::Vulcan => "proto-vulcan",
        }
    }

    /// Why it cannot run here, if it cannot.
    pub(crate) fn absence(&self) -> Option<String> {
        let program = match self {
            Self::Scheme { command, .. } => command
                .split_whitespace()
                .next()
                .filter(|word| !word.contains(['=', '(', '"', '\'']))?,
            Self::Swi => "swipl",
            Self::Gnu => "gplc",
            Self::Vulcan if cfg!(feature = "proto-vulcan") => return None,
            Self::Vulcan => return Some("build with --features proto-vulcan".to_owned()),
        };
        let found = Command::new("sh").args(["-c", &format!("command -v {program}")]).output();
        (!found.is_ok_and(|found| found.status.success()))
            .then(|| format!("`{program}` is not installed"))
    }

    /// The trial of a workload, if the peer has a program for it. Its files go in `folder`.
    pub(crate) fn prepare(
        &self,
        workload: &Workload,
        size: Option<u64>,
        folder: &Path,
    ) -> Result<Option<Trial>> {
        let twin = |extension| fs::read_to_string(workload.path.with_extension(extension)).ok();
        let write = |name: &str, text: String| -> Result<String> {
            fs::write(folder.join(name), text)?;
            Ok(format!("'{}'", folder.join(name).display().to_string().replace('\'', r"'\''")))
        };
        let command = match self {
            Self::Scheme { command, .. } if workload.is_portable => {
                command.replace("{}", &write("workload.scm", scheme_program(&workload.text(size)))?)
            }
            Self::Swi if let Some(twin) = twin("swipl") => {
                format!("swipl -O -q {}", write("workload.pl", prolog_program(&twin, size))?)
            }
            Self::Gnu if let Some(twin) = twin("gprolog") => {
                let source = write("workload.pl", prolog_program(&twin, size))?;
                format!(
                    "gplc --no-top-level -o {source}.out {source} && GLOBALSZ=262144 {source}.out"
                )
            }
            #[cfg(feature = "proto-vulcan")]
            Self::Vulcan if crate::trial::vulcan::twin(&workload.name).is_some() => {
                return Ok(Some(Trial::Vulcan { workload: workload.name.clone() }));
            }
            _ => return Ok(None),
        };
        Ok(Some(Trial::Shell { command }))
    }
}

/// One form, so that it is compiled before it starts. Schemes share no way to flush their output,
/// so blanks push each mark out of the buffer.
fn scheme_program(workload: &str) -> String {
    format!(
        r#"(let ([mark (lambda (word) (newline) (display word) (newline) (display (make-string 16384 #\space)))])
  (mark "{START}")
  (let ([result (let ()
{workload}
        )])
    (mark "{STOP}")
    (write result)
    (newline)))
"#
    )
}

/// A twin defines `result/1`, and may use `size/1`.
fn prolog_program(twin: &str, size: Option<u64>) -> String {
    format!(
        "{twin}
size({}).
mark(Word) :- write(Word), nl, flush_output.
:- initialization((mark('{START}'), result(R), mark('{STOP}'), write(R), nl, halt ; halt(1))).
",
        size.unwrap_or_default()
    )
}
