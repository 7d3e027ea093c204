//! Reading typed values out of a checked table.

use std::collections::BTreeMap;
use std::fmt::Display;

use super::keys::SCENARIO;
use super::kind::{Key, join, parse_whole};
use super::tree::Node;
use crate::base::error::{Error, Result};
use crate::base::units::UnitError;

pub type Parsed<T> = std::result::Result<T, UnitError>;

/// A value with its key and path.
#[derive(Clone)]
pub struct Section<'a> {
    pub node: &'a Node,
    pub path: String,
    key: Key,
}

impl<'a> Section<'a> {
    pub fn root(node: &'a Node) -> Self {
        Self { node, path: String::new(), key: SCENARIO }
    }

    /// What is under `name`, unless it is omitted or turned off.
    pub fn child(&self, name: &str) -> Option<Section<'a>> {
        let (node, key) = (self.node.get(name)?, self.key.child(name)?);
        let path = join(&self.path, name);
        (!key.is_off(node)).then_some(Section { node, path, key })
    }

    pub fn required(&self, name: &str) -> Result<Section<'a>> {
        self.child(name).ok_or_else(|| {
            let fix = self.key.child(name).map(|key| key.usage());
            let path = join(&self.path, name);
            self.node.origin.error(&path, "is missing", fix.unwrap_or_default())
        })
    }

    /// The name of the file, which stands alone or under `file`.
    pub fn file(&self) -> Result<Section<'a>> {
        match self.node.text() {
            Some(_) => Ok(Section { node: self.node, path: self.path.clone(), key: self.key }),
            None => self.required("file"),
        }
    }

    /// If `name` is there, refuses the keys that it stands in place of.
    pub fn refuse_rivals_of(&self, name: &str) -> Result<()> {
        let rivals = self.child(name).map_or(&[][..], |child| child.key.rivals);
        match rivals.iter().find_map(|rival| self.child(rival)) {
            Some(rival) => Err(rival.error(format!("contradicts `{name}`"), "keep one of the two")),
            None => Ok(()),
        }
    }

    /// The one of these keys that is there.
    pub fn one_of(&self, names: &[&'static str], fix: &str) -> Result<(&'static str, Section<'a>)> {
        let mut present = names.iter().filter_map(|&name| Some((name, self.child(name)?)));
        match (present.next(), present.next()) {
            (Some(only), None) => Ok(only),
            (Some((first, _)), Some((_, second))) => {
                Err(second.error(format!("contradicts `{first}`"), "keep one of the two"))
            }
            _ => Err(self.error(format!("needs `{}`", names.join("` or `")), fix)),
        }
    }

    /// The value at a dotted path, or a rival written in its place (`afr` for `every`), or else
    /// the last table on the way; with the path to call it by.
    pub fn nearest(&self, path: &str) -> (String, &'a Node) {
        let (step, rest) = path.split_once('.').unwrap_or((path, ""));
        let rivals = self.key.child(step).map_or(&[][..], |key| key.rivals);
        let stand_in = || rivals.iter().rev().find_map(|rival| self.child(rival));
        match self.child(step).or_else(stand_in) {
            Some(child) if rest.is_empty() => (child.path, child.node),
            Some(child) => child.nearest(rest),
            None => (join(&self.path, path), self.node),
        }
    }

    pub fn items(&self) -> impl Iterator<Item = Section<'a>> {
        (0..self.node.items().len()).filter_map(|place| self.child(&place.to_string()))
    }

    pub fn parse<T>(&self, parse: impl Fn(&str) -> Parsed<T>) -> Result<T> {
        parse(&self.node.label()).map_err(|error| self.error(error.problem, error.fix))
    }

    pub fn need<T>(&self, name: &str, parse: impl Fn(&str) -> Parsed<T>) -> Result<T> {
        self.required(name)?.parse(parse)
    }

    pub fn get<T>(&self, name: &str, parse: impl Fn(&str) -> Parsed<T>) -> Result<Option<T>> {
        self.child(name).map(|child| child.parse(parse)).transpose()
    }

    /// Leaves the default in `slot` if the key is omitted.
    pub fn fill<T>(
        &self,
        slot: &mut T,
        name: &str,
        parse: impl Fn(&str) -> Parsed<T>,
    ) -> Result<()> {
        if let Some(value) = self.get(name, parse)? {
            *slot = value;
        }
        Ok(())
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.child(name).map(|child| child.node.label())
    }

    pub fn map(&self, name: &str) -> BTreeMap<String, String> {
        let entries = self.node.get(name).into_iter().flat_map(Node::entries);
        entries.map(|(name, node)| (name.clone(), node.label())).collect()
    }

    /// As [`Section::map`], where a name may have one value or a list.
    pub fn lists(&self, name: &str) -> BTreeMap<String, Vec<String>> {
        let values = |node: &Node| match node.text() {
            Some(text) => vec![text.to_owned()],
            None => node.items().iter().map(Node::label).collect(),
        };
        let entries = self.node.get(name).into_iter().flat_map(Node::entries);
        entries.map(|(name, node)| (name.clone(), values(node))).collect()
    }

    pub fn error(&self, problem: impl Display, fix: impl Display) -> Error {
        self.node.origin.error(&self.path, problem, fix)
    }

    /// Places here an error that came from elsewhere.
    pub fn blame(&self, error: Error) -> Error {
        self.node.origin.blame(error.within(&self.path))
    }
}

pub fn whole(text: &str) -> Parsed<u64> {
    parse_whole(text, 0..=u64::MAX)
}

pub fn count(text: &str) -> Parsed<u32> {
    parse_whole(text, 0..=u32::MAX.into()).map(|count| count as u32)
}
