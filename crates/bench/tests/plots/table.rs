use crate::{folder_with, format_1, output_of, refusal_of};

const SUMMARY: &str = "\
code,repair.wait,n,k,d,availability,overhead,rebuild_s,rebuild_s_ci95,loss_probability,loss_ci_low,loss_ci_high,label,lower_bounds
\"rs:k=8,parity=3\",1h,11,8,4,1,1.375,9000,360,0.00002,0.00001,0.00009,50% of R&D_1,
bent:m=6,1h,28,6,12,6,4.6667,36000,720,0,0,0.16,,rebuild_s
";

fn table(flags: &str) -> String {
    let folder = folder_with(&[("summary.csv", SUMMARY)]);
    output_of(folder.path(), &Vec::from_iter(["table", "."].into_iter().chain(flags.split(' '))))
}

#[test]
fn latex_has_one_unit_for_a_column_and_escapes_its_text() {
    let latex = table("--format latex --columns code,nkd,t,rebuild_s,loss_probability");
    for line in [
        r"\begin{tabular}{@{}llrrr@{}}",
        r"50\% of R\&D\_1 & {[}11,8,4] & $1$ & $2.50 \pm 0.10$ & $2{\times}10^{-5}\ [1{\times}10^{-5}, 9{\times}10^{-5}]$ \\",
        r"bent:m=6 & {[}28,6,12] & $6$ & $\geq 10$ & $0\ [0, 0.16]$ \\",
        "(h)",
    ] {
        assert!(latex.contains(line), "no `{line}` in\n{latex}");
    }
}

#[test]
fn markdown_is_aligned_and_csv_keeps_every_digit() {
    let markdown = "\
| Wait before rebuilding | Storage overhead | Rebuild time (h) |
| ---------------------- | ---------------: | ---------------: |
| 1h                     |            1.38× |              2.5 |
";
    assert_eq!(
        table("--columns repair.wait,overhead,rebuild_s --where n=11 --no-intervals"),
        markdown
    );
    let csv = "\
code,overhead,rebuild_s,rebuild_s_low,rebuild_s_high,rebuild_s_bound
\"rs:k=8,parity=3\",1.375,9000,8640,9360,
bent:m=6,4.6667,36000,,,lower
";
    assert_eq!(table("--format csv --columns code,overhead,rebuild_s"), csv);
}

#[test]
fn folders_of_format_1_give_tables_and_mistakes_get_advice() {
    let (folder, runs) = (folder_with(&[]), format_1());
    let text = output_of(folder.path(), &["table", runs.to_str().unwrap()]);
    assert!(
        text.contains("Nodes crashed at once")
            && text.contains("[6,4,3]")
            && text.lines().count() == 6
    );
    let durability = runs.with_file_name("format-1-durability");
    assert!(output_of(folder.path(), &["table", durability.to_str().unwrap()]).contains("Nines"));
    let message =
        refusal_of(folder.path(), &["table", runs.to_str().unwrap(), "--columns", "code,overhed"]);
    assert!(message.contains("did you mean `overhead`?"), "{message}");
    assert!(refusal_of(folder.path(), &["table", "."]).contains("holds no results"));
}

#[test]
fn labels_stay_text_or_say_which_engine_they_need() {
    let with = |label: &str, format: &str| {
        let folder = folder_with(&[("summary.csv", &format!("code,n,label\na,3,{label}\n"))]);
        output_of(folder.path(), &["table", ".", "--format", format, "--columns", "code"])
    };
    let markdown = with("![a](http://b) $x$ ~~y~~ &lt;", "markdown");
    assert!(markdown.contains(r"!\[a\](http\://b) \$x\$ \~\~y\~\~ \&lt;"), "{markdown}");
    let latex = with("α-bent over F₂ with d ≤ 4 by Erdős", "latex");
    assert!(latex.starts_with(r"\begin"), "{latex}");
    assert!(latex.contains(r"$\alpha$-bent over F$_2$ with d $\leq$ 4 by Erdős"), "{latex}");
    assert!(with("纠删码", "latex").starts_with("% Note: pdflatex cannot set `纠`"));
}

#[test]
fn a_code_that_did_not_rebuild_its_chunks_shows_bounds_in_tables_and_plots() {
    for shortfall in ["stripes_lost", "chunks_without_home", "chunks_stranded"] {
        let summary = format!(
            "code,overhead,repair_read_bytes,rebuild_s,chunks_repaired,{shortfall}\n\
             a,2,1000,7,100,50\nb,2,2000,9,100,0\n"
        );
        let folder = folder_with(&[("summary.csv", &summary)]);
        let columns = "code,repair_read_bytes,rebuild_s,chunks_repaired";
        let table = output_of(folder.path(), &["table", ".", "--columns", columns]);
        let marks = Vec::from_iter(table.lines().skip(2).map(|row| row.matches('≥').count()));
        assert_eq!(marks, [2, 0], "{table}");
        let drawn = ["plot", ".", "--x", "code", "--y", "rebuild_s", "--format", "svg"];
        let file = output_of(folder.path(), &drawn);
        let svg = std::fs::read_to_string(folder.path().join(file.trim())).unwrap();
        assert!(svg.contains("≥ 7 s") && !svg.contains("≥ 9 s"), "{svg}");
    }
}
