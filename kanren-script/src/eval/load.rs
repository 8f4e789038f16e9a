//! Running whole scripts, and those that they load.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
    rc::Rc,
    sync::Arc,
};

use crate::{
    error::{Error, Result},
    expand::{Expander, TopLevel},
    program::{Env, Value},
    read::{read_all, unreadable},
    runtime::Runtime,
    source::Source,
    syntax::Syntax,
};

/// The usual names of the files that implement miniKanren, without their extensions.
const IMPLEMENTATIONS: &[&str] = &[
    "alphakanren",
    "alphakanren-r6rs",
    "matche",
    "microkanren",
    "minikanren",
    "mk",
    "mk-chez",
    "mk-chicken",
    "mk-guile",
    "mk-racket",
    "mk-vicare",
    "mkextraforms",
    "racket-compatibility",
    "trs2-impl",
];

/// Takes the value of each top-level expression that has one.
pub(crate) type Take<'a> = &'a mut dyn FnMut(Value) -> Result<()>;

impl Runtime {
    pub(crate) fn run_source(self: &Rc<Self>, source: Source, take: Take<'_>) -> Result<()> {
        read_all(&Arc::new(source))?.into_iter().try_for_each(|form| {
            // Scripts that load or evaluate each other are one piece of work for the limits.
            if self.depth.get() == 0 {
                self.steps.set(0);
                self.queries.has_part.set(self.queries.keeps_part.get());
                self.unsuspended_calls.set(0);
            }
            self.run_form(form, take)
        })
    }

    pub(crate) fn run_form(self: &Rc<Self>, form: Syntax, take: Take<'_>) -> Result<()> {
        let mut expander = Expander::new(&self.globals, self.solver.borrow().clone());
        let mut pending = vec![form];
        while let Some(syntax) = pending.pop() {
            match expander.top_level(&syntax)? {
                TopLevel::Forms(forms) => pending.extend(forms.into_iter().rev()),
                TopLevel::Expr(expr) => match self.eval(&expr, &Env::default())? {
                    Value::Unspecified => {}
                    value => take(value)?,
                },
            }
        }
        Ok(())
    }

    pub(crate) fn run_file(self: &Rc<Self>, path: &Path, take: Take<'_>) -> Result<()> {
        let name = path.display().to_string();
        let source =
            Source::read(&name, File::open(path).map_err(|error| unreadable(&name, &error))?)?;
        let identity = |path: &Path| fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        if self.files.borrow().iter().any(|open| identity(open) == identity(path)) {
            return Err(Error::new(format!(
                "{name} is already being loaded, so this would never end"
            )));
        }
        self.files.borrow_mut().push(path.to_owned());
        let ran = self.run_source(source, take);
        self.files.borrow_mut().pop();
        ran
    }

    /// Scheme's `load`. It prints no values.
    pub(crate) fn load(self: &Rc<Self>, path: &str) -> Result<()> {
        let stem = Path::new(path).file_stem().unwrap_or_default();
        if IMPLEMENTATIONS.iter().any(|name| stem.eq_ignore_ascii_case(name)) {
            return Ok(());
        }
        let folder = self.files.borrow().last().and_then(|file| file.parent().map(PathBuf::from));
        self.run_file(&folder.unwrap_or_default().join(path), &mut |_| Ok(()))
    }
}
