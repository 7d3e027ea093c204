//! TOML values that remember where they were written.

use std::fmt::{self, Display};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::base::error::{Error, Result};
use crate::base::units::to_ascii_width;

/// A scenario file, or a setting on the command line.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    /// What the paths in it are relative to.
    pub folder: PathBuf,
    pub text: String,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Main,
    Included,
    Argument,
}

#[derive(Clone, Debug)]
pub struct Origin {
    pub source: Arc<Source>,
    /// `None`: the source as a whole.
    pub span: Option<Range<usize>>,
}

impl Origin {
    /// Names the file and line in front of the error, and shows the line.
    pub fn blame(&self, error: Error) -> Error {
        let Source { name, text, .. } = &*self.source;
        match &self.span {
            Some(span) if self.source.role != Role::Argument => {
                let before = text.bytes().take(span.start.min(text.trim_end().len()));
                let line = before.filter(|&byte| byte == b'\n').count() + 1;
                let error = error.quoting(text, span.clone());
                error.within(format_args!("{name}, line {line}"))
            }
            _ => error.within(name),
        }
    }

    pub fn error(&self, key: &str, problem: impl Display, fix: impl Display) -> Error {
        self.blame(Error::input(problem).with_help(fix).within(key))
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub value: Value,
    pub origin: Origin,
    /// Where its key stands.
    key_span: Option<Range<usize>>,
}

#[derive(Clone, Debug)]
pub enum Value {
    Text(String),
    /// A number or a boolean, as it was written.
    Bare(String),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
}

impl Node {
    pub fn new(value: Value, origin: &Origin) -> Self {
        Self { value, origin: origin.clone(), key_span: origin.span.clone() }
    }

    /// The table that a whole file is.
    pub fn parse_file(mut source: Source) -> Result<Self> {
        if !source.text.is_ascii() && DeTable::parse(&source.text).is_err() {
            source.text = with_plain_syntax(&source.text);
        }
        let source = Arc::new(source);
        let at = |span| Origin { source: source.clone(), span };
        match DeTable::parse(&source.text) {
            Ok(table) => {
                let value = convert(DeValue::Table(table.into_inner()), &source);
                Ok(Self::new(value, &at(None)))
            }
            Err(error) => {
                let fix = syntax_fix(&source.text, &error);
                Err(at(error.span()).error("not valid TOML", error.message(), fix))
            }
        }
    }

    /// A TOML value, or else plain text, since shells swallow quotes.
    pub fn parse_argument(mut source: Source) -> Result<Self> {
        if source.text.starts_with(['[', '{']) {
            source.text = with_plain_syntax(&source.text);
        }
        let source = Arc::new(source);
        let origin = Origin { source: source.clone(), span: None };
        let value = match DeValue::parse(&source.text) {
            Ok(value) => convert(value.into_inner(), &source),
            Err(error) if source.text.starts_with(['[', '{']) => {
                let fix = "quote the text inside it, as in --set 'codes=[\"bent:m=4\"]'";
                return Err(origin.error("not a valid list or table", error.message(), fix));
            }
            Err(_) => Value::Text(source.text.clone()),
        };
        Ok(Self::new(value, &origin))
    }

    pub fn key_origin(&self) -> Origin {
        Origin { source: self.origin.source.clone(), span: self.key_span.clone() }
    }

    /// A single value's text, whether or not it was quoted.
    pub fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) | Value::Bare(text) => Some(text),
            _ => None,
        }
    }

    pub fn items(&self) -> &[Node] {
        match &self.value {
            Value::List(items) => items,
            _ => &[],
        }
    }

    pub fn entries(&self) -> &[(String, Node)] {
        match &self.value {
            Value::Table(entries) => entries,
            _ => &[],
        }
    }

    /// A table's value by key, or a list's by number.
    pub fn get(&self, step: &str) -> Option<&Node> {
        let entry = self.entries().iter().find(|(name, _)| name == step);
        entry.map(|(_, node)| node).or_else(|| self.items().get(step.parse::<usize>().ok()?))
    }

    pub fn get_mut(&mut self, step: &str) -> Option<&mut Node> {
        match &mut self.value {
            Value::Table(entries) => {
                let entry = entries.iter_mut().find(|(name, _)| name == step);
                entry.map(|(_, node)| node)
            }
            Value::List(items) => items.get_mut(step.parse::<usize>().ok()?),
            _ => None,
        }
    }

    /// The value at a dotted path.
    pub fn find(&self, path: &str) -> Option<&Node> {
        path.split('.').try_fold(self, Node::get)
    }

    /// Takes out the value at a dotted path.
    pub fn remove(&mut self, path: &str) -> Option<Node> {
        if let Some((step, rest)) = path.split_once('.') {
            return self.get_mut(step)?.remove(rest);
        }
        match &mut self.value {
            Value::Table(entries) => {
                let place = entries.iter().position(|(name, _)| name == path)?;
                Some(entries.remove(place).1)
            }
            Value::List(items) => {
                let place = path.parse().ok().filter(|&place| place < items.len())?;
                Some(items.remove(place))
            }
            _ => None,
        }
    }

    /// The values in it, itself included.
    pub fn size(&self) -> usize {
        let values = self.entries().iter().map(|(_, node)| node);
        1 + values.chain(self.items()).map(Node::size).sum::<usize>()
    }

    /// What stands for it in a CSV column.
    pub fn label(&self) -> String {
        self.text().map_or_else(|| self.to_string(), str::to_owned)
    }
}

fn convert(value: DeValue, source: &Arc<Source>) -> Value {
    let node = |value: Spanned<DeValue>| {
        let origin = Origin { source: source.clone(), span: Some(value.span()) };
        Node::new(convert(value.into_inner(), source), &origin)
    };
    match value {
        DeValue::String(text) => Value::Text(text.into_owned()),
        DeValue::Integer(number) => match u64::from_str_radix(number.as_str(), number.radix()) {
            Ok(whole) => Value::Bare(whole.to_string()),
            Err(_) => Value::Bare(number.to_string()),
        },
        DeValue::Float(number) => Value::Bare(number.to_string()),
        DeValue::Boolean(truth) => Value::Bare(truth.to_string()),
        DeValue::Datetime(time) => Value::Text(time.to_string()),
        DeValue::Array(items) => Value::List(items.into_iter().map(node).collect()),
        DeValue::Table(entries) => {
            let entries = entries.into_iter().map(|(key, value)| {
                let mut value = node(value);
                value.key_span = Some(key.span());
                (key.into_inner().into_owned(), value)
            });
            Value::Table(entries.collect())
        }
    }
}

/// With ASCII for the no-break spaces and full-width forms that stand outside strings.
fn with_plain_syntax(text: &str) -> String {
    let (mut closer, mut is_escaped) = (None, false);
    let plain = |letter: char| {
        let Some(end) = closer else {
            let letter = to_ascii_width(letter);
            closer = match letter {
                '"' | '\'' => Some(letter),
                '#' => Some('\n'),
                _ => None,
            };
            return letter;
        };
        let closes = to_ascii_width(letter) == end && !is_escaped;
        is_escaped = end == '"' && letter == '\\' && !is_escaped;
        closer = closer.filter(|_| !closes);
        if closes { end } else { letter }
    };
    text.chars().map(plain).collect()
}

/// The usual slips of someone typing TOML.
fn syntax_fix(text: &str, error: &toml::de::Error) -> &'static str {
    let at = text.floor_char_boundary(error.span().map_or(0, |span| span.start));
    let start = text[..at].rfind('\n').map_or(0, |at| at + 1);
    let line = text[start..].lines().next().unwrap_or_default();
    if error.message().contains("duplicate") {
        "give each key and each [table] once; each failure starts with [[failures]]"
    } else if line.contains(['“', '”', '„', '‘', '’']) {
        "replace the curly quotes by straight ones"
    } else if line.contains('\\') {
        "write paths with /, or put them in 'single quotes'"
    } else {
        "write key = value, with text and quantities in quotes: wait = \"15min\""
    }
}

/// A key as TOML needs it.
pub fn quoted_key(key: &str) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
    if !key.is_empty() && key.chars().all(plain) { key.into() } else { quoted(key) }
}

/// JSON's escapes are TOML's too, and keep the text on one line.
pub fn quoted(text: &str) -> String {
    let json = serde_json::Value::from(text).to_string();
    json.replace('\x7f', "\\u007f")
}

/// Inline TOML.
impl Display for Node {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.value {
            Value::Text(text) => out.write_str(&quoted(text)),
            Value::Bare(text) => out.write_str(text),
            Value::List(items) => {
                let items: Vec<_> = items.iter().map(Node::to_string).collect();
                write!(out, "[{}]", items.join(", "))
            }
            Value::Table(entries) => {
                let entry = |(key, node): &(String, Node)| format!("{} = {node}", quoted_key(key));
                let entries: Vec<_> = entries.iter().map(entry).collect();
                write!(out, "{{ {} }}", entries.join(", "))
            }
        }
    }
}
