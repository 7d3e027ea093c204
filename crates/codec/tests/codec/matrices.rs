//! Matrices as people and programs write them.

use proptest::prelude::*;

use crate::*;

fn rows(q: usize, text: &str) -> Vec<Vec<u8>> {
    let code = from_text("generator", q, text).unwrap_or_else(|error| panic!("{text}: {error}"));
    code.generator().map(<[u8]>::to_vec).collect()
}

#[test]
fn every_usual_layout_gives_the_same_matrix() {
    let layouts = [
        "1,0,1,1\n0,1,0,1",
        "\u{feff}1;0;1;1\r\n\r\n0;1;0;1;\r\n;;;\r\n",
        "1\t0\t1\t1\r0\t1\t0\t1\r",
        "  1 0  1 1\n\t0 1\u{a0}0 1  # a comment",
        "\"1\", \"0\", \"1\", \"1\"\n\"0\", \"1\", \"0\", \"1\"",
        "sep=;\n1,0;0,0;1,0;1,0\n0,0;1,0;0,0;1,0",
        "A [4,2,2] code,,,\nc0,c1,c2,c3\n,1,0,1,1,,\n,0,1,0,1,,",
        "Table 1\n1011\n0101",
        "1.000e+00 0.000e+00 1.0 1.\n0 1 0 -1",
        "1 0 1 1; 0 1 0 1",
        "(1, 0, 1, 1)\n(0, 1, 0, 1)",
        "[4, 2, 2] Linear Code over GF(2)\nGenerator matrix:\n[1 0 1 1]\n[0 1 0 1]",
        "[1 0|1 1]\n[---+---]\n[0 1|0 1]",
        "G = matrix(GF(2), [[1,0,1,1],\n   [0,1,0,1]])",
        "G := Matrix(GF(2), 2, 4,\n  [1,0,1,1,0,1,0,1]);",
        "G = [1 0 1 1; 0 1 0 1];",
        "G = [\n 1, 0, 1, 1\n 0, 1, 0, 1\n]",
        "2×4 Matrix{Int64}:\n 1  0  1  1\n 0  1  0  1",
        "{{1, 0, 1, 1}, {0, 1, 0, 1}}",
        "array([[1., 0., 1.,\n        1.],\n       [0., 1., 0.,\n        1.]], dtype=float32)",
        "[ [ Z(2)^0, 0*Z(2), Z(2)^0, Z(2)^0 ], \n  [ 0*Z(2), Z(2)^0, 0*Z(2), Z(2)^0 ] ]",
        " 1 . 1 1\n . 1 . 1",
        "\\begin{pmatrix}\n1 & 0 & 1 & 1 \\\\\n0 & 1 & 0 & 1\n\\end{pmatrix}",
    ];
    for text in layouts {
        assert_eq!(rows(2, text), [[1, 0, 1, 1], [0, 1, 0, 1]], "{text}");
    }
}

#[test]
fn extension_fields_take_powers_and_polynomials() {
    for text in [
        "1 2 3",
        "[1 a a + 1]",
        "[1 $.1 $.1^2]",
        "1,z2,z2^5",
        "[[Z(2)^0, Z(2^2), Z(4)^2]]",
        "a,b,c\n1,γ,γ^2",
        "0x1 0x2 0x3",
    ] {
        assert_eq!(rows(4, text), [[1, 2, 3]], "{text}");
    }
    assert_eq!(rows(9, "1 2*a+1 a^2 -1"), [[1, 7, 4, 2]]);
    assert_eq!(rows(7, "1 Z(7) −2"), [[1, 3, 5]]);
}

#[test]
fn columns_keep_the_users_order_and_rows_may_be_dependent() {
    let code = from_text("generator", 2, "1 1 0 1\n0 0 1 1\n1 1 1 0").unwrap();
    assert_eq!((code.k(), code.data_chunks()), (2, &[0, 2][..]));
    assert_eq!(code.stripe(&[&[3], &[5]]).unwrap().concat(), [3, 3, 5, 6]);
    assert!(
        from_text("checks", 2, "1 1 0 0\n0 1 1 1\n1 0 1 1")
            .unwrap()
            .generator()
            .eq(code.generator())
    );
}

#[test]
fn what_could_be_misread_is_refused_by_line() {
    let cases = [
        ("1,0,1\n0,1", "line 2: this row has 2 entries"),
        ("1,0,1\n\n0,2,1", "line 3: entry 2, `2`, is not in GF(2)"),
        ("l,0,1\n0,1,1", "line 1: entry 1, `l`"),
        ("1,O\n0,1", "line 1: entry 2, `O`"),
        ("1,,1\n,1,1", "line 1: entry 2 is empty"),
        ("1,0,1\n,1,1", "line 2: entry 1 is empty"),
        ("1 0 0.5", "`0.5`"),
        (",0,1\n0,1,1", "line 1: entry 1 is empty"),
        ("#N/A,0,1\n0,1,1", "line 1: entry 1, `#N/A`"),
        ("1,0,1%\n0,1,1%", "line 1: entry 3, `1%`"),
        ("a a 1\n1 0 1", "line 1: entry 1, `a`"),
        ("1 0 1\ntotal 1 1", "line 2: entry 1, `total`"),
        ("[[1,0,1],\n[0,1,1]", "brackets are not complete"),
        ("[[1,0,1],\n 0,1,1]", "stands outside"),
        ("[1 0 1]\n0 1 1", "line 2: `0` follows the matrix"),
        ("[[1,0,...,1]]", "`...`"),
        ("Matrix(GF(2), 2, [1,0,0,1])", "flat list"),
        ("matrix(GF(3), [[1,0,1]])", "write q=3"),
        ("just words", "no matrix"),
        ("", "no matrix"),
        ("0 0\n0 0", "dimension 0"),
        ("1 0 0\n0 0 1", "chunk 1 (counting from 0) is zero"),
    ];
    for (text, part) in cases {
        let error = from_text("generator", 2, text).expect_err(text).to_string();
        assert!(error.contains(part), "{text}: {error}");
    }
}

#[test]
fn limits_are_refused_by_name() {
    let row = "1 ".repeat(4096) + "\n";
    assert_eq!(from_text("generator", 2, &row).unwrap().n(), 4096);
    for (text, limit) in [
        ("1 ".repeat(4097), "4096 entries"),
        (row.repeat(257), "1048576 entries"),
        (" ".repeat(17 << 20), "16 MiB"),
        ("\n".repeat(200_001), "200000 lines"),
    ] {
        assert!(from_text("generator", 2, &text).unwrap_err().to_string().contains(limit));
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_text_panics_as_a_matrix(
        text in r"\PC{0,40}|([0-3]|[0-3] |[01],|\n|[\[\]{}();|.^*+\t#-]|a|é|Z\(|GF\(|matrix\(|99999999999){0,24}",
        q in prop::sample::select(&[2, 4, 7, 9][..]),
        role in prop::sample::select(&["generator", "checks"][..]),
    ) {
        if let Ok(code) = from_text(role, q, &text) {
            prop_assert_eq!(code.join(&keeping(&code.split(b"data"), &ChunkSet::full(code.n()))), Ok(b"data".to_vec()));
            prop_assert_eq!(code.failure_profile()[code.n()].value(), 1.0);
            prop_assert!(!code.bounds().is_empty() && code.availability().at_most() < code.n());
        }
    }
}
