//! `kanren repl`.

use std::{
    env, fmt,
    io::{self, IsTerminal, Write},
    path::PathBuf,
    sync::Arc,
};

use clap::{Args, ValueEnum};
use rustyline::{CompletionType, Config, Editor, error::ReadlineError, history::FileHistory};

use super::{
    domains::Registry,
    editor::{Assistant, is_unfinished},
    options::{Options, Search},
    output::{complain, noting_doubts, report},
    watch::{Watch, catch_interrupts},
};
use crate::script::{Error, ErrorKind, Interpreter};

const COMMANDS: [(&str, &str); 7] = [
    (":more [N]", "print further answers of the last query"),
    (":domains [LIST]", "show or switch the domains"),
    (":search ORDER", "switch to interleave, dfs, iddfs or micro"),
    (":trace [DEPTH|off]", "trace queries, or stop"),
    (":load FILE", "run a script"),
    (":help", "print this"),
    (":quit", "leave, as Ctrl-D does"),
];

#[derive(Args)]
pub(super) struct Repl {
    /// Scripts to run first
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Where to keep what was typed [default: ~/.kanren_history]
    #[arg(long, value_name = "FILE")]
    history: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

struct Session<'a> {
    registry: &'a Registry,
    options: Options,
    interpreter: Interpreter,
    watch: Arc<Watch>,
}

fn mistake(message: impl fmt::Display) -> Error {
    crate::Error::host(message.to_string()).into()
}

impl Repl {
    pub(super) fn main(&self, registry: &Registry) -> u8 {
        self.converse(registry).map_or_else(|error| report(&error), |()| 0)
    }

    fn converse(&self, registry: &Registry) -> Result<(), Error> {
        let (options, watch) = (self.options.clone(), Arc::<Watch>::default());
        let interpreter = Interpreter::new(options.solver(registry)?, watch.around(io::stdout()));
        let mut session = Session { registry, options, interpreter, watch };
        let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true);
        let mut editor = Editor::<_, FileHistory>::with_config(config.build()).map_err(mistake)?;
        let is_typed = io::stdin().is_terminal();
        let home = || Some(env::home_dir()?.join(".kanren_history"));
        let mut history = self.history.clone().or_else(home).filter(|_| is_typed);
        history.take_if(|path| path.exists() && warn(editor.load_history(path)));
        catch_interrupts();
        if is_typed {
            writeln!(
                io::stdout(),
                "kanren {}. Type :help for the commands.",
                env!("CARGO_PKG_VERSION")
            )?;
        }
        for file in &self.files {
            let ran = session.run(|interpreter| interpreter.run_file(file));
            session.recover(ran)?;
        }
        // The editor would drop piped input that is unfinished at the end, so it gets only lines.
        let mut input = String::new();
        loop {
            editor.set_helper(is_typed.then(|| Assistant { words: session.words() }));
            match editor.readline(if is_typed { "> " } else { "" }) {
                Ok(line) if line.trim() == ":quit" => return Ok(()),
                Ok(line) => input += &line,
                Err(ReadlineError::Interrupted) => continue,
                Err(ReadlineError::Eof) => {
                    return session.run(|interpreter| interpreter.run("<repl>", &input));
                }
                Err(error) => return Err(mistake(format!("cannot read the input: {error}"))),
            }
            if is_unfinished(&input) {
                input.push('\n');
                continue;
            }
            let input = std::mem::take(&mut input);
            history.take_if(|path| warn(editor.append_history(path)));
            let ran = match input.trim().strip_prefix(':') {
                Some(command) => session.command(command),
                None => session.run(|interpreter| interpreter.run("<repl>", &input)),
            };
            session.recover(ran)?;
        }
    }
}

/// Whether the history failed.
fn warn(result: rustyline::Result<()>) -> bool {
    result
        .map_err(|error| complain(format_args!("warning: the history is not kept: {error}\n")))
        .is_err()
}

impl Session<'_> {
    fn words(&self) -> Vec<String> {
        let commands = COMMANDS.iter().filter_map(|(usage, _)| usage.split(' ').next());
        commands.chain(self.interpreter.names()).map(str::to_owned).collect()
    }

    fn run(
        &mut self,
        work: impl FnOnce(&mut Interpreter) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Self { options, interpreter, watch, .. } = self;
        options.observers.observe(|| {
            watch.over(options, |limits| {
                interpreter.set_limits(limits);
                noting_doubts(interpreter, work).and(interpreter.end_line())
            })
        })
    }

    /// Reports an error, unless it ends the session.
    fn recover(&self, ran: Result<(), Error>) -> Result<(), Error> {
        ran.or_else(|error| {
            if matches!(error.kind(), ErrorKind::Exit(_) | ErrorKind::Io(io::ErrorKind::BrokenPipe))
            {
                return Err(error);
            }
            report(&self.registry.with_hint(error, &self.options.domains));
            Ok(())
        })
    }

    fn command(&mut self, command: &str) -> Result<(), Error> {
        let (name, arg) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
        let not_a_number = |_| mistake(format!("`{}` is not a number", arg.trim()));
        let mut options = self.options.clone();
        match (name, arg.trim()) {
            ("more", "") => return self.run(|interpreter| interpreter.more(1)),
            ("more", count) => {
                let count = count.parse().map_err(not_a_number)?;
                return self.run(|interpreter| interpreter.more(count));
            }
            ("load", path) if !path.is_empty() => {
                return self.run(|interpreter| interpreter.run_file(path.trim_matches('"')));
            }
            ("help", _) => {
                let line =
                    |(usage, about): &(&str, &str)| writeln!(io::stdout(), "{usage:20}{about}");
                return Ok(COMMANDS.iter().try_for_each(line)?);
            }
            ("domains", "") => {
                return Ok(writeln!(io::stdout(), "{}", options.domains.domains.join(","))?);
            }
            ("domains", list) => options.domains.domains = self.domains(list)?,
            ("search", order) => {
                let unknown = |_| mistake("the orders are interleave, dfs, iddfs and micro");
                options.search = Search::from_str(order, true).map_err(unknown)?;
            }
            ("trace", depth @ ("" | "on" | "off")) => {
                (options.observers.trace, options.observers.trace_depth) = (depth != "off", None);
            }
            ("trace", depth) => {
                options.observers.trace_depth = Some(depth.parse().map_err(not_a_number)?)
            }
            _ => return Err(mistake(format!("`:{command}` is not a command; :help lists them"))),
        }
        self.interpreter.set_solver(options.solver(self.registry)?);
        self.options = options;
        Ok(())
    }

    fn domains(&self, list: &str) -> Result<Vec<String>, Error> {
        let known: Vec<_> = self.registry.names().collect();
        let check = |name: &str| {
            let unknown = || mistake(format!("`{name}` is not one of {}", known.join(", ")));
            known.contains(&name).then(|| name.to_owned()).ok_or_else(unknown)
        };
        list.split([',', ' ']).filter(|name| !name.is_empty()).map(check).collect()
    }
}
