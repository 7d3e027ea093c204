//! From a file, the files it includes and the command line to one tree.

use std::path::{Path, PathBuf};

use super::inputs::Inputs;
use super::keys::SCENARIO;
use super::tree::{Node, Role, Source, Value};
use super::{check, edit, sweep};
use crate::base::error::{Error, Result};
use crate::intake::input::read_noting;

const MAX_DEPTH: usize = 16;
const MAX_FILES: usize = 256;
/// For all files of a scenario together.
const MAX_BYTES: usize = 1 << 20;

/// A value given on the command line.
pub struct Setting {
    /// The argument as it was typed, for errors.
    argument: String,
    key: String,
    value: String,
}

#[derive(Clone, Default)]
pub struct Layers {
    /// Every scenario file read, in canonical form.
    pub files: Vec<PathBuf>,
    pub inputs: Inputs,
    pub notes: Vec<String>,
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    bytes: usize,
}

impl Layers {
    /// The file laid over those that it includes. `include` is the entry that named it.
    pub fn read(&mut self, path: &Path, include: Option<&Node>) -> Result<Node> {
        self.read_named(path, include.map(|entry| (entry, "include")))
    }

    /// `include` is the entry that named the file, with its key.
    fn read_named(&mut self, path: &Path, include: Option<(&Node, &str)>) -> Result<Node> {
        let text = self.enter(path).map_err(|error| match include {
            Some((node, key)) => node.origin.blame(error.within(key)),
            None => error,
        })?;
        let tree = self.parse(Source {
            name: path.display().to_string(),
            folder: path.parent().unwrap_or(Path::new("")).into(),
            text,
            role: include.map_or(Role::Main, |_| Role::Included),
        })?;
        self.open.pop();
        Ok(tree)
    }

    /// The text laid over the files that it includes.
    pub fn parse(&mut self, source: Source) -> Result<Node> {
        self.bytes += source.text.len();
        if self.bytes > MAX_BYTES {
            let name = source.name;
            return Err(Error::input(format!(
                "with {name} the scenario is larger than the limit of 1 MiB"
            ))
            .with_help("put long lists of failures in a trace file"));
        }
        let folder = &source.folder.clone();
        let mut own = Node::parse_file(source)?;
        check::value(&SCENARIO, &mut own, "")?;
        if let Some(files) = own.remove("files") {
            self.inputs.relocate(&files);
        }
        let mut tree = Node::new(Value::Table(Vec::new()), &own.origin);
        for entry in own.remove("include").iter().flat_map(Node::items) {
            let included =
                self.read(&super::inputs::beside(folder, &entry.label()), Some(entry))?;
            self.lay(&mut tree, included);
        }
        self.expand_failures(&mut own)?;
        self.lay(&mut tree, own);
        Ok(tree)
    }

    /// Replaces each `[[failures]]` table that has a `from` by that file's tables.
    pub fn expand_failures(&mut self, tree: &mut Node) -> Result<()> {
        let Some(Node { value: Value::List(tables), .. }) = tree.get_mut("failures") else {
            return Ok(());
        };
        for (place, table) in std::mem::take(tables).into_iter().enumerate() {
            let Some(from) = table.get("from") else {
                tables.push(table);
                continue;
            };
            let written = from.label();
            if let Some((name, node)) = table.entries().iter().find(|(name, _)| name != "from") {
                let path = format!("failures.{place}.{name}");
                let fix = "keep one of the two; to change a table of that file, copy it here";
                return Err(node.key_origin().error(&path, "contradicts `from`", fix));
            }
            let path = super::inputs::beside(&from.origin.source.folder, &written);
            let key = format!("failures.{place}.from");
            let file = self.read_named(&path, Some((from, &key)))?;
            let theirs = file.get("failures").map_or(&[][..], Node::items);
            if theirs.is_empty() {
                let problem = format!("{written} has no [[failures]] table");
                return Err(from.origin.error(&key, problem, "name a file that has one"));
            }
            if file.entries().len() > 1 {
                self.notes.push(format!(
                    "`from` takes only the failures of {written}; include it for its other keys"
                ));
            }
            tables.extend_from_slice(theirs);
        }
        Ok(())
    }

    fn enter(&mut self, path: &Path) -> Result<String> {
        let canonical = path.canonicalize().unwrap_or_else(|_| path.into());
        let name = path.display();
        if self.open.contains(&canonical) {
            return Err(Error::input(format!("{name} includes itself, in a cycle"))
                .with_help("remove one include of the cycle"));
        }
        if self.open.len() > MAX_DEPTH || self.files.len() >= MAX_FILES {
            return Err(Error::input(format!(
                "{name} is past the limit of {MAX_FILES} files, nested to a depth of {MAX_DEPTH}"
            ))
            .with_help("join some of the files"));
        }
        if !path.exists() {
            let help = match self.bytes == 0 {
                true => "`lrcsim init` writes scenarios to start from into scenarios/",
                false => "paths are relative to the file that names them",
            };
            return Err(Error::input(format!("there is no file {name}")).with_help(help));
        }
        let text = read_noting(path, &mut self.notes)?;
        self.open.push(canonical.clone());
        self.files.push(canonical);
        Ok(text)
    }

    fn lay(&mut self, tree: &mut Node, over: Node) {
        let failures = (tree.find("failures.0"), over.find("failures.0"));
        if let (Some(old), Some(new)) = failures {
            let (old, new) = (&old.origin.source.name, &new.origin.source.name);
            self.notes.push(format!("the failures in {new} replace those in {old}"));
        }
        sweep::forget(tree, "sweep", |swept| {
            sweep::displaced_by(swept).iter().any(|path| over.find(path).is_some())
        });
        edit::merge(tree, over, &SCENARIO);
    }
}

impl Setting {
    pub fn new(argument: String, key: &str, value: &str) -> Self {
        Self { argument, key: key.into(), value: value.into() }
    }

    /// An empty value takes the key away.
    pub fn apply(&self, tree: &mut Node) -> Result<()> {
        let mut node = Node::parse_argument(Source {
            name: self.argument.clone(),
            folder: PathBuf::new(),
            text: self.value.trim().into(),
            role: Role::Argument,
        })?;
        let origin = node.origin.clone();
        let key = self.key.trim().replace(['"', '\'', ']'], "").replace('[', ".");
        let (list, path) = match key.split_once('.') {
            Some((list @ ("sweep" | "vary"), path)) => (Some(list), path),
            _ => (None, &*key),
        };
        if matches!(path.split('.').next(), Some("include" | "files")) {
            return Err(origin.error(path, "cannot be set here", "write it in the scenario file"));
        }
        let known = check::key_at(path, &origin)?;
        let is_displaced = |other: &str| sweep::overrides(path, other);
        // A plain setting changes what the varied values are set against, so they stay.
        let was_listed = sweep::forget(tree, "sweep", is_displaced)
            | (list.is_some() && sweep::forget(tree, "vary", is_displaced));
        if origin.source.text.is_empty() {
            if was_listed | (list.is_none() && tree.remove(path).is_some()) {
                return Ok(());
            }
            let fix = "give a value after the =; an empty one takes a key away";
            return Err(origin.error(path, "is not in the scenario", fix));
        }
        if let Some(list) = list {
            let mut sweep = Node::new(Value::Table(vec![(path.into(), node)]), &origin);
            check::sweep(&mut sweep, list)?;
            let layer = Node::new(Value::Table(vec![(list.into(), sweep)]), &origin);
            let file = tree.origin.clone();
            edit::merge(tree, layer, &SCENARIO);
            tree.origin = file;
            return Ok(());
        }
        if let Some(whole) = sweep::Sweep::of(tree)
            .keys()
            .iter()
            .find(|swept| path.starts_with(&format!("{swept}.")))
        {
            let problem = format!("would have no effect, as `{whole}` is swept");
            return Err(origin.error(path, problem, format!("set `{whole}` as a whole")));
        }
        check::value(&known, &mut node, path)?;
        edit::set(tree, path, node)
    }
}
