//! Specs: `family:key=value,...`.

mod braces;
mod matrix;

use std::fmt;
use std::str::FromStr;

use matrix::FILE_KEYS;
pub use matrix::MAX_MATRIX_ENTRIES;

use crate::error::quoted;
use crate::families::{FAMILIES, Family};
use crate::values::SpecValues;
use crate::{Code, Error};

/// The name of a code, such as `bent:m=6` or `rs:k=10,parity=4`. Case and spaces are ignored,
/// except in a file name.
///
/// ```
/// use lrcsim_codec::Spec;
///
/// let spec: Spec = "RS: k = 10, Parity = 4".parse()?;
/// assert_eq!(spec.to_string(), "rs:k=10,parity=4");
/// assert_eq!(spec.build()?.n(), 14);
/// # Ok::<(), lrcsim_codec::Error>(())
/// ```
#[derive(Clone)]
pub struct Spec {
    family: &'static Family,
    values: SpecValues,
}

impl Spec {
    /// The family's name.
    pub fn family(&self) -> &'static str {
        self.family.name
    }

    /// The file that a `matrix:` spec names.
    pub fn file(&self) -> Option<&str> {
        self.values
            .pairs
            .iter()
            .find(|(key, _)| self.names_a_file(key))
            .map(|(_, file)| file.as_str())
    }

    /// The same spec naming another file. A spec without a file stays as it is.
    #[must_use]
    pub fn with_file(&self, file: &str) -> Self {
        let mut spec = self.clone();
        for (_, value) in spec.values.pairs.iter_mut().filter(|(key, _)| self.names_a_file(key)) {
            file.clone_into(value);
        }
        spec
    }

    /// Builds the code. This crate reads no files, so a `matrix:` spec needs
    /// [`build_from_text`](Self::build_from_text).
    pub fn build(&self) -> Result<Code, Error> {
        (self.family.build)(&self.values).map(Code::new)
    }

    /// Builds the code, given the contents of its [`file`](Self::file) if it has one.
    pub fn build_from_text(&self, text: &str) -> Result<Code, Error> {
        Ok(self.build_with_notes(text)?.0)
    }

    /// As [`build_from_text`](Self::build_from_text), with notes for the user on whatever in the
    /// text was doubtful, and how it was read, or on where the family differs from the real system.
    pub fn build_with_notes(&self, text: &str) -> Result<(Code, Vec<String>), Error> {
        match self.file() {
            Some(_) => {
                matrix::read(&self.values, text).map(|(linear, notes)| (Code::new(linear), notes))
            }
            None => Ok((self.build()?, Vec::from_iter(self.family.note().map(String::from)))),
        }
    }

    fn names_a_file(&self, key: &str) -> bool {
        self.family.name == "matrix" && FILE_KEYS.contains(&key)
    }

    fn add(&mut self, pair: &str) -> Result<(), Error> {
        let Some((key, value)) = pair.split_once(['=', '＝']) else {
            return Err(self.values.error(format!("`{}` is not key=value", quoted(pair.trim()))));
        };
        let (key, keys) = (plain(key), self.family.keys);
        if keys.is_empty() {
            return Err(self.values.error("this is one code, and takes no keys"));
        }
        let Some(known) = self.family.key(&key) else {
            let hint = suggestion(&key, keys.iter().copied());
            let (key, keys) = (quoted(&key), keys.join(", "));
            return Err(self
                .values
                .error(format!("there is no key `{key}`{hint}; the keys are {keys}")));
        };
        let key = known;
        if self.values.text(key).is_some() {
            let other = if self.family.key("m") == Some(key) && key != "m" {
                "; `m` is another word for it"
            } else {
                ""
            };
            return Err(self.values.error(format!("`{key}` is given twice{other}")));
        }
        let value = match self.names_a_file(key) {
            true => value.trim().trim_matches('"').to_owned(),
            false => plain(value),
        };
        if value.is_empty() {
            return Err(self.values.error(format!("`{key}` has no value")));
        }
        self.values.pairs.push((key, value));
        Ok(())
    }
}

impl Code {
    /// Builds the code that a [`Spec`] names.
    pub fn from_spec(spec: &str) -> Result<Self, Error> {
        spec.parse::<Spec>()?.build()
    }
}

impl FromStr for Spec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if !text.contains('=') && text.contains(['.', '/', '\\']) {
            let file = text.trim().trim_start_matches("matrix:");
            let file =
                if file.len() > 200 { quoted(file) } else { file.replace(char::is_control, "?") };
            return Err(Error::Spec(format!(
                "`{}` looks like a file, not a spec; write matrix:generator={file}, with `checks` or `parity` in place of `generator` if its rows are those, and `,q=` and the field's size unless it is binary",
                quoted(&file)
            )));
        }
        let (name, pairs) = text.split_once([':', '：']).unwrap_or((text, ""));
        let family = family(name)?;
        let values = SpecValues { family: family.name, example: family.example, pairs: Vec::new() };
        let mut spec = Self { family, values };
        let mut in_quotes = false;
        let separator = |c: char| {
            in_quotes ^= c == '"';
            (c == ',' || (c == '，' && family.name != "matrix")) && !in_quotes
        };
        for pair in pairs.split(separator).filter(|pair| !pair.trim().is_empty()) {
            spec.add(pair)?;
        }
        if spec.names_a_file(FILE_KEYS[0]) {
            spec.values.one_of(FILE_KEYS)?;
        }
        Ok(spec)
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pair = |(key, value): &(&str, String)| match value.contains(',') {
            true => format!("{key}=\"{value}\""),
            false => format!("{key}={value}"),
        };
        let pairs: Vec<_> = self.values.pairs.iter().map(pair).collect();
        let colon = if pairs.is_empty() { "" } else { ":" };
        f.pad(&format!("{}{colon}{}", self.family.name, pairs.join(",")))
    }
}

impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Spec({self})")
    }
}

fn family(name: &str) -> Result<&'static Family, Error> {
    let name = plain(name);
    let letters = |name: &str| name.replace(['-', '_'], "");
    let wanted = letters(&name);
    FAMILIES.iter().find(|family| letters(family.name) == wanted).ok_or_else(|| {
        let names = FAMILIES.iter().map(|family| family.name);
        let hint = match wanted.as_str() {
            "reedsolomon" | "mds" => " (did you mean `rs`?)".to_owned(),
            "lrc" => " (did you mean `azure-lrc`? Ceph's is `ceph-lrc`)".to_owned(),
            _ => suggestion(&name, names.clone()),
        };
        Error::Spec(format!(
            "there is no code family `{}`{hint}; a spec is family:key=value, as in bent:m=6, and the families are {}",
            quoted(&name),
            names.collect::<Vec<_>>().join(", ")
        ))
    })
}

/// Lower case, without spaces.
fn plain(text: &str) -> String {
    text.split_whitespace()
        .flat_map(str::chars)
        .map(to_ascii_width)
        .collect::<String>()
        .to_lowercase()
}

/// East Asian keyboards type full-width forms of the ASCII characters.
fn to_ascii_width(c: char) -> char {
    match c {
        '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    }
}

fn suggestion<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> String {
    let word = quoted(word);
    known
        .map(|name| (strsim::jaro_winkler(&word, name), name))
        .filter(|&(likeness, _)| likeness > 0.7)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or_else(String::new, |(_, name)| format!(" (did you mean `{name}`?)"))
}
