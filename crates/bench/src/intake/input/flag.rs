//! Flags that pair a name with a value, such as `--where COL=VALUE`.

use std::collections::BTreeMap;

use crate::base::error::{Error, Result};

/// For the value of a flag.
pub fn name_and_value(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("put `=` between the name and the value")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

/// As [`name_and_value`], where it is the name that may hold a `=`.
pub fn word_and_meaning(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (word, meaning) =
        text.rsplit_once('=').ok_or("put `=` between the word and its meaning")?;
    Ok((word.trim().to_owned(), meaning.trim().to_owned()))
}

/// Refuses a name given twice, since only one of its values could count.
pub fn by_name(flag: &str, pairs: Vec<(String, String)>) -> Result<BTreeMap<String, String>> {
    let mut values = BTreeMap::new();
    for (name, value) in pairs {
        if values.insert(name.clone(), value).is_some() {
            return Err(Error::input(format!("{flag} names `{name}` twice")).with_help("keep one"));
        }
    }
    Ok(values)
}

/// Each name with all the values that it was given.
pub fn all_by_name(pairs: Vec<(String, String)>) -> BTreeMap<String, Vec<String>> {
    let mut values = BTreeMap::<_, Vec<_>>::new();
    for (name, value) in pairs {
        values.entry(name).or_default().push(value);
    }
    values
}
