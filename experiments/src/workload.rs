//! Workloads: scripts, with a few optional lines of settings in their opening comment.

use std::{
    fs,
    path::{Path, PathBuf},
};

use crate::{Result, design::Design};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/workloads");
const SIZE: &str = "(define size ";
/// Those that search in the standard order and bring no definitions.
const DEFAULT_DESIGNS: &str = "default neq violation violation-all goals-eager goals-lazy";

pub(crate) struct Workload {
    pub(crate) name: String,
    pub(crate) path: PathBuf,
    pub(crate) about: String,
    pub(crate) study: String,
    pub(crate) designs: Vec<String>,
    pub(crate) sizes: Vec<u64>,
    /// Whether any Scheme miniKanren can run it.
    pub(crate) is_portable: bool,
    text: String,
}

impl Workload {
    /// Each name is a file, a workload or a study. No names means every workload.
    pub(crate) fn select(names: &[String]) -> Result<Vec<Self>> {
        let mut chosen = if names.is_empty() { Self::all()? } else { Vec::new() };
        for name in names {
            let before = chosen.len();
            if Path::new(name).is_file() {
                chosen.push(Self::read(Path::new(name))?);
            } else {
                chosen.extend(
                    Self::all()?.into_iter().filter(|it| it.name == *name || it.study == *name),
                );
            }
            if chosen.len() == before {
                return Err(format!("`{name}` is no file, no workload and no study").into());
            }
        }
        Ok(chosen)
    }

    fn all() -> Result<Vec<Self>> {
        let entries =
            fs::read_dir(FOLDER).map_err(|error| format!("cannot read {FOLDER}: {error}"))?;
        let paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        let scripts = paths.iter().filter(|path| path.extension().is_some_and(|it| it == "scm"));
        let mut all = scripts.map(|path| Self::read(path)).collect::<Result<Vec<_>>>()?;
        all.sort_by(|a, b| (&a.study, &a.name).cmp(&(&b.study, &b.name)));
        Ok(all)
    }

    fn read(path: &Path) -> Result<Self> {
        let fault = |problem: String| format!("{}: {problem}", path.display());
        let bytes = fs::read(path).map_err(|error| fault(error.to_string()))?;
        let text =
            String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let header: Vec<_> = text
            .lines()
            .map_while(|line| Some(line.strip_prefix(';')?.trim_start_matches(';').trim()))
            .collect();
        let setting = |key: &str| {
            header.iter().find_map(|line| Some(line.strip_prefix(key)?.strip_prefix(':')?.trim()))
        };
        let words = |list: &str| {
            Vec::from_iter(list.split([' ', ',']).filter(|it| !it.is_empty()).map(str::to_owned))
        };
        let designs = words(setting("designs").unwrap_or(DEFAULT_DESIGNS));
        designs
            .iter()
            .try_for_each(|name| Design::named(name).map(drop))
            .map_err(|error| fault(error.to_string()))?;
        let size = |word: &String| word.parse().ok().filter(|&size| size > 0);
        let sizes: Option<Vec<_>> =
            words(setting("sizes").unwrap_or_default()).iter().map(size).collect();
        let sizes = sizes.ok_or_else(|| fault("sizes must be whole numbers above zero".into()))?;
        if !sizes.is_empty() && !text.contains(SIZE) {
            return Err(fault("it has sizes, but no (define size N)".into()).into());
        }
        Ok(Self {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            path: path.to_owned(),
            about: header.first().copied().unwrap_or_default().to_owned(),
            study: setting("study").unwrap_or("own").to_owned(),
            is_portable: setting("portable").map_or(setting("study").is_none(), |it| it == "yes"),
            designs,
            sizes,
            text: text.clone(),
        })
    }

    /// The script, with `size` defined as given.
    pub(crate) fn text(&self, size: Option<u64>) -> String {
        let parts = self
            .text
            .split_once(SIZE)
            .and_then(|(before, rest)| Some((before, rest.split_once(')')?.1)));
        match size.zip(parts) {
            Some((size, (before, after))) => format!("{before}{SIZE}{size}){after}"),
            None => self.text.clone(),
        }
    }
}
