//! Flags that pair a name with a value, such as `--where COL=VALUE`.

use std::collections::BTreeMap;

use crate::error::{Error, Result};

/// For clap's `value_parser`.
pub fn name_and_value(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("put `=` between the name and the value")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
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
