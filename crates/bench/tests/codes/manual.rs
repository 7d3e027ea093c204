//! What `docs/codes.md` shows is what the program does.

use crate::*;

fn manual() -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/codes.md"))
        .unwrap()
}

#[test]
fn its_commands_run() {
    let manual = manual();
    let blocks = manual.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
    let commands: Vec<_> =
        blocks.flat_map(str::lines).filter_map(|line| line.strip_prefix("lrcsim ")).collect();
    assert!(commands.len() >= 4);
    for command in commands {
        assert!(!printed(&command.split('#').next().unwrap().replace('\'', "")).is_empty());
    }
}

#[test]
fn its_table_of_families_is_right() {
    let manual = manual();
    let cells = |line: &str| {
        Vec::from_iter(line.split('|').map(|cell| cell.trim().trim_matches('`').to_owned()))
    };
    let rows: Vec<_> = manual
        .lines()
        .map(cells)
        .filter(|row| row.len() > 5 && row[1] != "example" && row[2].starts_with('['))
        .collect();
    assert_eq!(rows.len(), 22);
    let specs: Vec<_> = rows.iter().map(|row| row[1].as_str()).collect();
    let (_, out, notes) = run_in(Path::new("."), &format!("code {} --json", specs.join(" ")));
    assert!(notes.lines().count() == 1 && notes.contains("decoder is weaker"), "{notes}");
    for (row, code) in rows.iter().zip(serde_json::from_str::<Vec<Value>>(&out).unwrap()) {
        let measured = [
            format!("[{}, {}, {}]", code["n"], code["k"], code["d"]),
            code["locality"].to_string(),
            code["availability"].to_string(),
        ];
        assert_eq!(row[2..5], measured, "{}", row[1]);
    }
}
