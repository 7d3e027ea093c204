//! The scenario as one file that needs only the result folder.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::inputs::{INPUTS_FOLDER, InputFile};
use super::tree::{Node, Value, quoted, quoted_key};

/// `tree` has been checked, which puts its keys in one order however they were given.
pub fn render(tree: &Node, files: &BTreeMap<String, InputFile>) -> String {
    let mut text = String::new();
    let mut tables = String::new();
    for (name, node) in tree.entries() {
        match &node.value {
            Value::Table(entries) if entries.is_empty() => {}
            Value::Table(_) => write_table(&mut tables, &format!("[{name}]"), node),
            Value::List(items) if name == "failures" => {
                for item in items {
                    write_table(&mut tables, "[[failures]]", item);
                }
            }
            _ => write_entry(&mut text, name, node),
        }
    }
    text += &tables;
    if !files.is_empty() {
        text += "\n[files]\n";
    }
    for (written, file) in files {
        write_entry(&mut text, written, quoted(&format!("{INPUTS_FOLDER}/{}", file.name)));
    }
    text
}

fn write_table(text: &mut String, heading: &str, table: &Node) {
    let _ = writeln!(text, "\n{heading}");
    for (name, node) in table.entries() {
        write_entry(text, name, node);
    }
}

fn write_entry(text: &mut String, name: &str, value: impl std::fmt::Display) {
    let _ = writeln!(text, "{} = {value}", quoted_key(name));
}
