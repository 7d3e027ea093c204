use crate::{folder_with, output_of, read};

/// The report's text, without its tags.
fn words_of(files: &[(&str, &str)]) -> String {
    let folder = folder_with(files);
    output_of(folder.path(), &["plot", "."]);
    let page = read(folder.path(), "report.html");
    page.split('<').filter_map(|piece| Some(piece.split_once('>')?.1)).collect()
}

#[test]
fn the_answer_comes_from_paired_differences() {
    // The trials vary a hundredfold, yet `b` reads 1 MB more in each: 25% of its mean of 4 MB.
    // Its recovery is slower on average only by one trial's luck.
    let trials = "code,trial,repair_read_bytes,recovery_s\n\
        a,0,1e5,10\na,1,1e7,20\na,2,9e5,30\na,3,1e6,40\n\
        b,3,2e6,39\nb,2,1.9e6,50\nb,1,1.1e7,19\nb,0,1.1e6,9\n";
    let words = words_of(&[("trials.csv", trials), ("summary.csv", "code,overhead\na,3\nb,1.5\n")]);
    assert!(
        words.contains("Repair traffica (3×): 3 MB25% less than the next: 4 MB for b (1.5×)."),
        "{words}"
    );
    assert!(words.contains("Recovery timeno clear difference between a (3×), b (1.5×)"), "{words}");
}

#[test]
fn a_lead_that_comes_with_lost_data_is_flagged() {
    let trials =
        "code,trial,repair_read_bytes,stripes_lost\na,0,10,7\na,1,10,0\nb,0,20,0\nb,1,20,0\n";
    let words = words_of(&[("trials.csv", trials)]);
    assert!(
        words.contains("But a lost data, which it did not repair, in 1 of 2 trials"),
        "{words}"
    );
}

#[test]
fn durability_alone_gets_its_answer_and_admits_what_is_unknown() {
    let durability = "code,overhead,method,loss_probability,loss_ci_low,loss_ci_high,nines\n\
        a,3,markov,1e-32,,,32\na,3,rare-event,,,,\n\
        b,2,markov,1e-30,,,30\nb,2,rare-event,1e-9,9e-10,1.1e-9,9\n";
    let words = words_of(&[("durability.csv", durability)]);
    assert!(words.contains("a (3×): 1e-32 (32.0 nines)The next, b (2×), is 100 times"), "{words}");
    assert!(words.contains("1 of 2 codes have no figure"));
    assert!(words.contains("Durability against storage overhead"));
}

#[test]
fn names_stay_text_and_the_page_needs_no_network() {
    let name = "</title></pre><img src=x>&\u{1}";
    let summary =
        format!("code,repair.choose,overhead,recovery_s\n{name},{name},2,5\n{name},b,2,6\n");
    let run = r#"{"format": 1, "name": "<img src=x>", "engine": "<img src=x>"}"#;
    let folder =
        folder_with(&[("summary.csv", &summary), ("run.json", run), ("scenario.toml", name)]);
    output_of(folder.path(), &["plot", "."]);
    let page = read(folder.path(), "report.html");
    for file in [&page, &read(folder.path(), "plots/recovery-sweep.svg")] {
        assert!(file.contains("&lt;img src=x&gt;&amp;") && !file.contains("<img"));
    }
    assert!(!page.contains("://") && !page.contains("url("));
}
