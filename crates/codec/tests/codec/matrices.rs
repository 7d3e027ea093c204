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
        "１，０，１，１\n０　１　０　１",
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
        "|1|0|1|1|\n|-|-|-|-|\n|0|1|0|1|",
        "⎡1  0  1  1⎤\n⎢          ⎥\n⎣0  1  0  1⎦",
        "\\left(\n1 & 0 & 1 & 1 \\\\\n0 & 1 & 0 & 1\n\\right)",
        "1 0 1 1 \\\\\n\\hline\n0 1 0 1",
        "1 0 1 1 \\\n0 1 0 1",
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
        ("G 1 0\n0 1 1", "put # before the line if it is a title"),
        ("1,,1\n,1,1", "line 1: entry 2 is empty"),
        ("1,0,1\n,1,1", "line 2: entry 1 is empty"),
        ("2 3\n1 0 1\n0 1 1", "line 1: this row has 2 entries"),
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

/// `[n, k, d]` and the notes, or the error.
fn outcome(keys: &str, text: &str) -> String {
    let built =
        format!("matrix:{keys}").parse::<Spec>().and_then(|spec| spec.build_with_notes(text));
    match built {
        Ok((code, notes)) => {
            format!("[{}, {}, {}] {}", code.n(), code.k(), code.distance(), notes.join("; "))
        }
        Err(error) => format!("refused: {error}"),
    }
}

#[track_caller]
fn check(keys: &str, text: &str, start: &str, part: &str) {
    let outcome = outcome(keys, text);
    let is_quiet = !part.is_empty() || outcome.trim() == start;
    assert!(
        outcome.starts_with(start) && outcome.contains(part) && is_quiet,
        "{keys}\n{text}\n{outcome}"
    );
}

#[test]
fn two_letters_are_two_elements() {
    let hexacode = "1 0 0 1 u v\n0 1 0 1 v u\n0 0 1 1 1 1";
    check("generator=f,q=4", hexacode, "refused", "such as `v = u^2`");
    for definition in ["v = u^2", "# where v = u + 1", "u = 2, v = 3", "Hexacode (v = u² = u + 1)"]
    {
        check("generator=f,q=4", &format!("{definition}\n{hexacode}"), "[6, 3, 4]", "");
    }
    check("generator=f,q=4", &format!("{hexacode}\nwith v = u^2"), "[6, 3, 4]", "");
    check("generator=f,q=4", "w W 1\n1 0 1", "refused", "second letter");
    check("generator=f,q=4", "w W w\n1 0 1", "refused", "second letter");
    check("generator=f,q=4", "w W\n1 w", "refused", "line 1");
    check("generator=f,q=4", "1 O 1\n0 1 1", "refused", "looks like a digit");
    check("generator=f,q=16", "1 z2 1", "refused", "degree 2");
    check("generator=f,q=4", "a = b\nb = a\n1 a b", "refused", "uses `a = b`");
}

#[test]
fn a_line_with_entries_is_never_a_title() {
    for first in [
        "The generator matrix of our code is: 1 0 1 1",
        "first row of it all 1 0 1 1",
        "G: [1 0 1 1]",
        "[1 0 1 1] is the first row",
        "G = 1011",
        "first row 1011",
        "1 0 [1 1]",
    ] {
        for rest in ["0 1 0 1", "[0 1 0 1]"] {
            check("generator=f", &format!("{first}\n{rest}"), "refused", "line ");
        }
    }
    check("generator=f", "[1 0 1; 0 1 1] 1 1", "refused", "line 1");
}

#[test]
fn latex_is_read_wherever_its_lines_break() {
    for text in [
        r"\begin{bmatrix}1&0&1&1\\0&1&0&1\end{bmatrix}",
        "\\[ G_1 = \\left(\\begin{array}{@{}cc|cc@{}} 1 & 0 & 1 &\n 1 \\\\[2pt]\n\\hline 0 & \\mathbf{1} & \\cdot & 1\\\\%end\n\\hline\\end{array}\\right). \\]",
        "\\begin{equation}\\label{eq:1}\n\\begin{pmatrix*}[r]\n1011\\cr 0101\n\\end{pmatrix*}\n\\end{equation}",
        "\\begin{tabular}{*{4}{c}}\\toprule $1$ & $0$ & $1$ & $1$ \\\\ \\cline{1-2} 0 & 1 & 0 & 1 \\end{tabular}",
        "1 & 0 & 1 & 1 \\\\\n\\hline 0 & 1 & 0 & 1",
    ] {
        assert_eq!(rows(2, text), [[1, 0, 1, 1], [0, 1, 0, 1]], "{text}");
    }
    for last in [r"\omega^2", r"\omega^{-1}", r"\bar{\omega}", r"\overline\omega", r"1 + \omega"] {
        assert_eq!(
            rows(4, &format!(r"\begin{{pmatrix}}1 & \omega & {last}\end{{pmatrix}}")),
            [[1, 2, 3]]
        );
    }
    assert_eq!(rows(9, r"1 & 2\alpha + 1 & \alpha^{10} & \alpha - 1 \\"), [[1, 7, 4, 5]]);
    for (text, cause) in [
        (r"\begin{pmatrix}1 & \cdots & 1\end{pmatrix}", "write them all"),
        (r"\begin{pmatrix}1 & & 1\end{pmatrix}", "entry 2 is empty"),
        (r"\begin{pmatrix}1 & 0 1 & 1\end{pmatrix}", "`0 1`"),
        (r"\begin{pmatrix}1 & 1", r"no `\end{pmatrix}`"),
        (r"\begin{matrix}1&1\end{matrix} \begin{matrix}1&1\end{matrix}", "second matrix"),
        (r"\begin{pmatrix}1 & 1\end{pmatrix}^{\top}", "transposed"),
        (r"G \in \mathbb{F}_{3}^{1 \times 2} = \begin{pmatrix}1 & 1\end{pmatrix}", "write q=3"),
    ] {
        check("generator=f", text, "refused", cause);
    }
}

#[test]
fn wrapped_rows_are_joined() {
    assert_eq!(
        rows(4, "gap> Display(g);\nz = Z(4)\n   1   . z^\\\n2\n   .   1 z^\\\n1\ngap>"),
        [[1, 0, 3], [0, 1, 2]]
    );
    check("generator=f", "z = Z(4)\n 1 z^1", "refused", "q=4");
    let wrapped = format!("{}\n 1 . .\n{}\n 1 1 1\n", " 1 .".repeat(19), " . 1".repeat(19));
    check("generator=f", &wrapped, "[41, 2, 20]", "wrapped row of 41");
    check("generator=f", "1 0 1\n1\n0 1 0\n1", "refused", "columns=N");
    check("generator=f,columns=4", "1 0 1\n1\n0 1 0\n1", "[4, 2, 2]", "");
    let matlab = "G =\n Columns 1 through 3\n 1 0 1\n 0 1 0\n\n Column 4\n 1\n 1";
    assert_eq!(rows(2, matlab), [[1, 0, 1, 1], [0, 1, 0, 1]]);
}

#[test]
fn sparse_formats_give_the_same_matrix() {
    let alist = "4 2\n2 3\n1 1 1 2\n3 2\n1 0\n2 0\n1 0\n1 2\n1 3 4\n2 4 0\n";
    let coordinates = "%%MatrixMarket matrix coordinate pattern general\n% by hand\n2 4 5\n1 1\n1 3\n1 4\n2 2\n2 4\n";
    let by_columns = "%%MatrixMarket matrix array integer general\n2 4\n1\n0\n0\n1\n1\n0\n1\n1\n";
    for text in [alist, &alist.replace(" 0", ""), coordinates, by_columns] {
        assert_eq!(rows(2, text), [[1, 0, 1, 1], [0, 1, 0, 1]], "{text}");
    }
    assert_eq!(rows(4, "3 1 4\n1 3\n1 1 1\n3\n1 1\n1 2\n1 3\n1 1 2 2 3 3"), [[1, 2, 3]]);
    assert_eq!(
        rows(5, "%%MatrixMarket matrix coordinate real general\n1 2 2\n1 2 3.0\n1 1 1.0"),
        [[1, 3]]
    );
    check("generator=f", alist, "[4, 2, 2]", "suggests `checks=`");
    check("checks=f", &alist.replace("2 4 0", "2 3 0"), "refused", "different matrices");
    check("checks=f", &coordinates.replace("2 4 5", "2 4 6"), "refused", "ends too soon");
    check("checks=f", &coordinates.replace("2 4 5", "2 4 4"), "refused", "more entries");
    check("checks=f", &coordinates.replace("2 2", "1 1"), "refused", "twice");
    check("checks=f", &coordinates.replace("2 2", "0 2"), "refused", "from 1 to 2");
    check("checks=f", &coordinates.replace("2 4 5", "99999 99999 5"), "refused", "limit");
}

#[test]
fn a_modulus_is_never_ignored() {
    // x * x^7 is 27 modulo 0x11b, which makes the last two columns parallel, and 29 modulo 0x11d.
    let matrix = "1 0 1 2\n0 1 128 27";
    check("generator=f,q=256", matrix, "[4, 2, 3]", "");
    for modulus in ["0x11b", "283", "0x1B", "0433", "x^8 + x^4 + x^3 + x + 1"] {
        check(&format!("generator=f,q=256,modulus={modulus}"), matrix, "[4, 2, 2]", "");
    }
    for remark in [
        "m = GF(2^8) array. Primitive polynomial = D^8+D^4+D^3+D+1 (283 decimal)",
        "# modulus 0x11B",
        "// AES field (0x11b)",
        "% prim_poly = 283",
        "# primitive polynomial 100011011",
        "# in the field of AES",
        "irreducible polynomial for GF(256): 283",
        "F.<t> = GF(2**8, modulus=x**8 + x**4 + x**3 + x + 1)",
        "over GF(2)[x]/(x⁸ + x⁴ + x³ + x + 1):",
        r"# $\alpha^{8} = \alpha^4 + \alpha^3 + \alpha + 1$",
    ] {
        let text = format!("{remark}\n{matrix}");
        check("generator=f,q=256", &text, "[4, 2, 2]", "x^8+x^4+x^3+x+1, as line 1 says");
        check("generator=f,q=256,modulus=0x11d", &text, "refused", "take out the wrong one");
    }
    for remark in ["# polynomial code, 2 data and 2 parity", "# by module rs2", "# sums modulo 2"] {
        check("generator=f,q=256", &format!("{remark}\n{matrix}"), "[4, 2, 3]", "");
    }
    let unclear = format!("# modulus=[1,1,0,1,1,0,0,0,1]\n{matrix}");
    check("generator=f,q=256", &unclear, "refused", "add the modulus to the spec");
    check("generator=f,q=256,modulus=283", &unclear, "[4, 2, 2]", "");
    check("generator=f,q=256,modulus=0x101", matrix, "refused", "irreducible");
    check("generator=f,q=7,modulus=7", "1 1", "refused", "prime field");
    check("generator=f", "# over GF(4)\n1 1", "[2, 1, 2]", "mentions GF(4)");
}

#[test]
fn bytes_are_coded_under_the_given_modulus() {
    let spec: Spec = "matrix:parity=f,q=256,modulus=0x11b".parse().unwrap();
    let code = spec.build_from_text("0x57").unwrap();
    // The worked example of FIPS 197, section 4.2, in chunks long enough for the SIMD kernels.
    assert_eq!(code.stripe(&[&[0x83; 300]]).unwrap()[1], [0xc1; 300]);
}

#[test]
fn a_tall_or_full_matrix_is_questioned() {
    let tall = "1 0\n0 1\n1 1\n1 2";
    check("generator=f,q=256", tall, "refused", "transpose=yes");
    check("checks=f,q=256", tall, "refused", "transpose=yes");
    check("parity=f,q=256", tall, "refused", "starts with the identity");
    check("generator=f,q=256,transpose=yes", tall, "[4, 2, 3]", "");
    check("generator=f", "1 0 1\n0 1 1\n1 1 0\n0 0 0", "[3, 2, 2]", "4 rows of 3");
    check("generator=f,q=256", "1 1\n1 2", "[2, 2, 1]", "no parity");
    for marked in
        ["[1 0; 0 1; 1 1]'", "np.array([[1,0,1],[0,1,1]]).T", "Transpose(Matrix([[1,1]]))"]
    {
        check("generator=f", marked, "refused", "marked as transposed");
    }
}

#[test]
fn a_textbooks_p_is_not_taken_for_parity_rows_in_silence() {
    let hamming = "1 1 0\n1 0 1\n0 1 1\n1 1 1";
    check(
        "parity=f",
        hamming,
        "[7, 3, 4]",
        "`transpose=yes` reads it as the P of G = [I P], a [7,4]",
    );
    check("parity=f,transpose=yes", hamming, "[7, 4, 3]", "");
    check("parity=f,transpose=no", hamming, "[7, 3, 4]", "");
    check("parity=f", "P = [1 1 0 1; 1 0 1 1; 0 1 1 1]", "[7, 4, 3]", "a [7,3] code");
}

#[test]
fn parity_rows_follow_the_data() {
    check("parity=f,q=256", "Coding matrix:\n\n 1 1 1\n 1 2 4", "[5, 3, 3]", "");
    check(
        "generator=f,q=256",
        "Coding matrix:\n\n 1 1 1\n 1 2 4",
        "[3, 2, 2]",
        "suggests `parity=`",
    );
    let generator = |keys: &str, text| {
        let spec: Spec = format!("matrix:parity=f,q=256{keys}").parse().unwrap();
        Vec::from_iter(spec.build_from_text(text).unwrap().generator().map(<[u8]>::to_vec))
    };
    assert_eq!(generator("", "a7 ba\n 7a 10"), [[1, 0, 0xa7, 0x7a], [0, 1, 0xba, 0x10]]);
    assert_eq!(generator(",base=16", "1 a\n10 20"), [[1, 0, 1, 0x10], [0, 1, 10, 0x20]]);
    check("parity=f,q=256", "01 01\n01 10", "refused", "base=16");
    check("parity=f,q=256", "1 1\n8 a", "refused", "base=16");
    check("parity=f,q=256", "1 1\n8 10", "[4, 2, 3]", "read as decimal");
    let spec: Spec = "matrix:parity=My Rows.txt".parse().unwrap();
    assert_eq!(spec.with_file("b").to_string(), "matrix:parity=b");
    assert_eq!(
        (spec.file(), "rs:k=4,parity=2".parse::<Spec>().unwrap().file()),
        (Some("My Rows.txt"), None)
    );
}

/// Files of every format, to be damaged.
const SAMPLES: [&str; 6] = [
    "4 2\n2 3\n1 1 1 2\n3 2\n1 0\n2 0\n1 0\n1 2\n1 3 4\n2 4 0\n",
    "%%MatrixMarket matrix coordinate integer symmetric\n2 2 2\n1 1 1\n2 1 1\n",
    "G = \\left[\\begin{array}{c|c}\\hline 1 & \\bar{\\omega}^{2} \\\\[1pt] 0 & 1\\end{array}\\right]",
    "z = Z(4)\n 1 . z^\\\n1\n . 1 z^2\n",
    "A [3,2] code over GF(2^2), modulus x^2+x+1 (7), b = a²\nColumns 1 and 2\n1 a\n0 b\nColumn 3\n1\n1",
    "Matrix(GF(4), 2, 2, [1, $.1, 0, 1])'",
];

proptest! {
    #![proptest_config(seeded(6000))]

    #[test]
    fn no_damaged_file_panics(
        sample in prop::sample::select(&SAMPLES[..]),
        edits in prop::collection::vec((0..200usize, 0..4usize, r"[0-9\n\\{}\[\]()&^=+,é¯ -]{0,2}|99999999999999999999|9999"), 0..4),
        keys in r"(generator|checks|parity)=f,q=(2|4|9|256)(,transpose=yes|,base=16|,columns=2|,modulus=[0-9x^+-]{1,7})?",
    ) {
        let mut text: Vec<char> = sample.chars().collect();
        for (place, length, new) in edits {
            let start = place % (text.len() + 1);
            text.splice(start..(start + length).min(text.len()), new.chars());
        }
        let outcome = outcome(&keys, &String::from_iter(text));
        prop_assert!(outcome.starts_with('[') || outcome.len() > "refused: ".len() + 20, "{outcome}");
    }
}

#[test]
fn an_empty_last_column_is_not_dropped_in_silence() {
    let spec: lrcsim_codec::Spec = "matrix:generator=g.csv".parse().unwrap();
    let (code, notes) = spec.build_with_notes("1,0,1,\n0,1,1,").unwrap();
    assert!(code.n() == 3 && notes[0].contains("ends in an empty cell"), "{notes:?}");
    assert_eq!(spec.build_with_notes("1,0,1\n0,1,1").unwrap().1, [""; 0]);
}
