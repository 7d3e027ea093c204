//! The order of the crate's folders, as docs/architecture.md gives it.

use std::path::Path;

use crate::files_in;

/// A folder may use only those in earlier rows.
const ROWS: [&[&str]; 6] =
    [&["base"], &["intake"], &["records"], &["execution", "presentation"], &["api"], &["commands"]];
const FOR_COMMANDS_ONLY: [&str; 8] = [
    "clap::",
    "ctrlc::",
    "indicatif::",
    "process::exit",
    "print!(",
    "println!(",
    "stdout()",
    "stderr()",
];

#[test]
fn folders_use_only_those_below_them_and_only_commands_use_the_terminal() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for (row, folders) in ROWS.iter().enumerate() {
        for &folder in *folders {
            let above = ROWS[row..].concat().into_iter().filter(|&other| other != folder);
            let mut banned = Vec::from_iter(above.map(|other| format!("crate::{other}::")));
            banned.extend(FOR_COMMANDS_ONLY.map(String::from).into_iter().filter(|_| row < 5));
            for (file, bytes) in files_in(&source.join(folder)) {
                let text = String::from_utf8(bytes).unwrap();
                let found = banned.iter().find(|word| text.contains(*word));
                let file = file.display().to_string();
                let is_test = file.contains("tests") || file.contains("fuzz");
                assert!(found.is_none() || is_test, "{folder}/{file}: {found:?}");
            }
        }
    }
}
