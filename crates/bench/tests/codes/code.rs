//! `lrcsim code`.

use serde_json::json;

use crate::*;

#[test]
fn one_spec_gives_a_page() {
    assert_prints(
        "code bent:m=6",
        &[
            "[28, 6, 12] over GF(2)",
            "overhead 4.67x",
            "availability 6",
            "times the overhead 9.33",
            "weight:codewords 0:1 12:28 16:35",
            "Walsh, value:count -8:28 8:36",
            "autocorrelation 0:63 64:1",
            "pairs t, by Theorem 2 6",
            "pairs t, by counting 6",
            "Griesmer n >= 25 not met",
        ],
    );
}

#[test]
fn several_specs_give_a_table() {
    // Azure's 14 grouped chunks read 6 and its 2 global parities 12; an update touches 1 + 2.
    assert_prints(
        "code rs:k=10,parity=4 azure-lrc:k=12,local=2,global=2",
        &[
            "rs:k=10,parity=4 1.40x 256 14 10 5 10 1 10 10",
            "azure-lrc:k=12,local=2,global=2 1.33x 256 16 12 4 12 1 6.75 6",
            "rs:k=10,parity=4 1.40x 14 4",
            "azure-lrc:k=12,local=2,global=2 1.33x 9 3",
        ],
    );
}

#[test]
fn json_has_the_documented_members() {
    let codes = json("code Simplex:m=3 rs:k=2,parity=1 --profile");
    let expected = json!({
        "code": "Simplex:m=3", "q": 2, "n": 7, "k": 3, "d": 4, "locality": 2, "availability": 3, "overhead": 7.0 / 3.0,
        "generator": [[1, 0, 0, 1, 1, 0, 1], [0, 1, 0, 1, 0, 1, 1], [0, 0, 1, 0, 1, 1, 1]],
        "data_chunks": [0, 1, 2],
        "fatal_patterns": ["0", "0", "0", "0", "7", "21", "7", "1"],
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&codes[0][key], value, "{key}");
    }
    assert_eq!(codes[0]["repair_sets"][0], json!([[1, 3], [2, 4], [5, 6]]));
    assert_eq!(codes[1]["modulus"], 0x11d);
    assert_eq!(json("code simplex:m=3")[0].get("fatal_patterns"), None);
}

#[test]
fn bounds_and_samples_are_never_shown_as_exact() {
    let code = &json("code augmented-simplex:m=8")[0];
    let [low, high] = [0, 1].map(|end| code["ranges"]["availability"][end].as_u64().unwrap());
    assert!(code["availability"].is_null() && low < high);
    assert_prints("code augmented-simplex:m=8", &[&format!("availability {low} to {high}")]);

    let code = &json("code d7:q=256,groups=100 --profile")[0];
    assert!(code["fatal_patterns"][7].is_string() && code["fatal_patterns"][8].is_null());
    assert_eq!(
        [7, 8].map(|lost| code["fatal_share"][lost]["exact"].as_bool()),
        [Some(true), Some(false)]
    );
    assert!(printed("code d7:q=256,groups=100 --profile").contains("95% interval"));
}

#[test]
fn the_profile_has_a_row_per_number_lost() {
    // Of the other three lost chunks' 84 patterns, those that hit all three pairs number 8.
    assert_prints("code bent:m=4,weight=high --profile", &["3 120 0 0 1", "4 210 5 0.0238 0.905"]);
    // Pairs mend 145 of those 210 patterns in one round, and 205 in several.
    assert_prints("code bent:m=4,weight=high --profile", &["4 0.69 0.976"]);
    let code = &json("code bent:m=4,weight=high --profile")[0];
    for (member, patterns) in [("parallel_share", 145.0), ("sequential_share", 205.0)] {
        assert!((code[member][4]["value"].as_f64().unwrap() * 210.0 - patterns).abs() < 1e-9);
    }
}

#[test]
fn a_repair_is_explained_step_by_step() {
    // Chunk 0's pairs are (1, 3), (2, 4) and (5, 6), and each has lost a chunk.
    assert_prints(
        "code simplex:m=3 --lost 0,1,2,5",
        &[
            "Lost: 0, 1, 2, 5. The survivors have rank 3 of 3: no data is lost.",
            "c1 = c4 + c6",
            "4. Local repair of 0, reading 2 chunks, after rebuilding 1",
            "In all, 8 chunks read.",
            "One joint read would take 3 chunks: 3, 4, 6.",
        ],
    );
    assert_prints("code rs:k=4,parity=2 --lost 5,0,5", &["1. Decode of 0, 5, reading 4 chunks"]);
}

#[test]
fn clay_is_shown_by_what_its_helpers_send() {
    assert_prints(
        "code clay:k=10,m=4 --lost 5",
        &[
            "read per repair 3.25",
            "sub-chunks 256 in each chunk",
            "in 16 runs to repair 8, 9",
            "sub-chunks: 16-31, 80-95, 144-159, 208-223.",
            "In all, 3.25 chunks read.",
        ],
    );
    assert_prints("code clay:k=10,m=4 --lost 0,4", &["1. Decode of 0, 4, reading 10 chunks"]);
    let code = &json("code clay:k=4,m=2 --lost 3")[0];
    assert_eq!([&code["sub_chunks"], &code["reads_per_repair"]], [&json!(8), &json!(2.5)]);
    assert_eq!(code["repair"]["steps"][0]["runs"], json!([[2, 4], [6, 8]]));
    assert!(code["generator"].is_null());
}

#[test]
fn lost_data_is_a_result_and_what_can_be_rebuilt_still_is() {
    let line = "code azure-lrc:k=6,local=2,global=2 --lost 0,1,2,6,3";
    assert_prints(line, &["c3 = c4 + c5 + c7", "Beyond repair: 0, 1, 2, 6."]);
    let repair = &json(line)[0]["repair"];
    assert_eq!(
        [&repair["decodable"], &repair["rank"], &repair["reads"]],
        [&json!(false), &json!(5), &json!(3)]
    );
}

#[test]
fn a_matrix_file_is_read_as_a_spreadsheet_saves_it() {
    let folder = tempfile::tempdir().unwrap();
    let text = "\u{feff}Hamming checks\r\n1\t0\t1\t0\t1\t0\t1\r\n0\t1\t1\t0\t0\t1\t1\r\n0\t0\t0\t1\t1\t1\t1\r\n";
    std::fs::write(
        folder.path().join("H.txt"),
        Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)),
    )
    .unwrap();
    assert!(run_in(folder.path(), "code MATRIX:checks=H.txt").1.contains("[7, 4, 3] over GF(2)"));

    std::fs::write(folder.path().join("bad.csv"), "1,0\n0,5\n").unwrap();
    assert_refuses(folder.path(), "code matrix:generator=bad.csv", "bad.csv: line 2: entry 2, `5`");
    assert_refuses(folder.path(), "code matrix:generator=none.csv", "cannot read none.csv");
}

#[test]
fn bad_input_exits_2_before_any_output() {
    for (line, part) in [
        ("code bent:m=6 bnet:m=6", "did you mean `bent`?"),
        ("code rs:k=250,parity=125", "at most 256"),
        ("code simplex:m=40", "from 2 to 12"),
        ("code bent:m=6 simplex:m=3 --lost 7", "for simplex:m=3: there is no chunk 7"),
        ("code bent:m=6 --lost 1;2", "as in 0,3,7"),
    ] {
        assert_refuses(Path::new("."), line, part);
    }
}

#[test]
fn a_file_given_as_a_spec_gets_advice_and_a_doubtful_matrix_a_note() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("rows"), "Coding matrix:\n1 1 1\n1 2 4\n").unwrap();
    assert_refuses(folder.path(), "code rows", "matrix:generator=rows");
    let (status, out, error) = run_in(folder.path(), "code matrix:generator=rows,q=256");
    assert!(status == 0 && out.contains("[3, 2, 2]") && error.contains("`parity=`"), "{error}");
    let (_, out, error) = run_in(folder.path(), "code matrix:parity=rows,q=256");
    assert!(out.contains("[5, 3, 3]") && error.is_empty(), "{error}");
}

#[test]
fn tables_for_a_paper_come_as_markdown_or_latex() {
    let markdown = lines(&printed("code simplex:m=3 clay:k=4,m=2 --profile --format markdown"));
    for line in [
        "| simplex:m=3 | [7,3,4] | 2 | 2 | 3 | 2.33× | 2 | 1 |",
        "| simplex:m=3 | Wang-Zhang | d ≤ 4 | met |",
        // Of 35 patterns, 7 are fatal, and pairs mend the other 28 in several rounds.
        "| simplex:m=3 | 4 | 0.2 | 0.6 | 0 | 0.8 |",
    ] {
        assert!(markdown.contains(&line.into()), "no `{line}` in {markdown:#?}");
    }
    let latex = printed("code simplex:m=3 --format LaTeX");
    assert!(latex.contains(r"simplex:m=3 & Griesmer & n $\geq$ 7 & met \\"), "{latex}");
    assert_refuses(Path::new("."), "code simplex:m=3 --format latex --json", "cannot be used");
}

#[test]
fn table_puts_the_bounds_and_ranges_of_the_json_in_words() {
    let folder = tempfile::tempdir().unwrap();
    let saved = printed("code augmented-simplex:m=8 --json");
    std::fs::write(folder.path().join("codes.json"), &saved).unwrap();
    let t = &serde_json::from_str::<Value>(&saved).unwrap()[0]["ranges"]["availability"];
    let (_, out, _) = run_in(folder.path(), "table codes.json --columns r,t,ranges.d,bounds");
    let start =
        format!("| 3 | {} to {} | 63 | Singleton-like: d ≤ 118, not met; Griesmer", t[0], t[1]);
    assert!(lines(&out)[2].starts_with(&start), "{out}");
}
