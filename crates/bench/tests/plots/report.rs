use crate::{folder_with, output_of, read};

/// The report's text, without its tags.
fn words_of(files: &[(&str, &str)]) -> String {
    let folder = folder_with(files);
    output_of(folder.path(), &["plot", "."]);
    let page = read(folder.path(), "report.html");
    page.split('<').filter_map(|piece| Some(piece.split_once('>')?.1)).collect()
}

#[track_caller]
fn assert_says(words: &str, parts: &[&str]) {
    for part in parts {
        assert!(words.contains(part), "{part} not in {words}");
    }
}

const A_AGAINST_B: (&str, &str) = ("run.json", r#"{"format": 1, "compare": [["a", "b"]]}"#);

#[test]
fn the_answer_comes_from_paired_differences_however_the_trials_were_saved() {
    // The trials vary a hundredfold, yet `b` reads 1 MB more in each: 25% of its mean of 4 MB.
    // It rebuilds more slowly on average only by one trial's luck.
    let trials = "code,trial,repair_read_bytes,rebuild_s\n\
        a,0,1e5,10\na,1,1e7,20\na,2,9e5,30\na,3,1e6,40\n\
        b,3,2e6,39\nb,2,1.9e6,50\nb,1,1.1e7,19\nb,0,1.1e6,9\n";
    for trials in [trials.to_owned(), trials.replace(',', ";").replace('.', ",")] {
        let summary = ("summary.csv", "code,overhead\na,3\nb,1.5\n");
        assert_says(
            &words_of(&[("trials.csv", &trials), summary, A_AGAINST_B]),
            &[
                "The first stores 2 times as much. Its repair traffic is 25% lower. \
                 Which is better in rebuild time is unsettled.",
                "), unsettled",
            ],
        );
    }
}

#[test]
fn a_wild_code_is_told_apart_from_one_that_is_steadily_behind() {
    let trials = "code,trial,repair_read_bytes,lost\na,0,1,0\na,1,1,0\na,2,1,0\n\
        steady,0,200,1\nsteady,1,201,1\nsteady,2,199,1\nwild,0,0,0\nwild,1,0,0\nwild,2,900,1\n";
    assert_says(
        &words_of(&[("trials.csv", trials)]),
        &[
            "a came out with the lowest, at 1 B. wild (≥300 B, but it lost data) came out higher, \
             but that is unsettled. steady is behind, at ≥200 B.",
            "Data was lost in every trial with steady, in 1 of 3 trials with wild and in none with a.",
        ],
    );
}

#[test]
fn a_code_that_did_not_rebuild_its_chunks_wins_nothing() {
    let head = "code,trials,repair_read_bytes,repair_read_bytes_ci95,rebuild_s,rebuild_s_ci95,\
        chunks_repaired,repair_mean_s,outages,stripes_lost";
    for (columns, short, whole, reason) in [
        ("loss_probability", "0.5", "0", "lost data"),
        ("chunks_without_home", "1", "0", "had no disk for some chunks"),
        ("chunks_pending", "50", "0", "left chunks unrepaired"),
        ("chunks_stranded", "50", "0", "could not rebuild some chunks"),
        ("unavailable_stripe_s", "500", "0.01", "could not rebuild some chunks"),
        ("rebuilds,wasted_bytes", "0,10", "1,0", "finished no rebuild"),
    ] {
        let summary = format!(
            "{head},{columns}\na,20,10,0,5,0,100,3,1,0,{short}\nb,20,20,0,9,0,100,3,1,0,{whole}\n"
        );
        let paired = words_of(&[("summary.csv", &summary), A_AGAINST_B]);
        let not_ranked = format!("Not ranked, for work left undone: a (≥5 s, but it {reason}");
        assert_says(&paired, &["left open", "b has the shortest, at 9 s", &not_ranked]);
        assert!(!paired.contains("% shorter") && !paired.contains("% lower"), "{paired}");
    }
}

#[test]
fn an_earlier_releases_rebuild_time_is_not_taken_for_a_count_of_rebuilds() {
    let summary = "code,trials,incidents,rebuild_s\na,2,1,20\nb,2,1,50\n";
    assert_says(&words_of(&[("summary.csv", summary)]), &["a mean over incidents"]);
    let folder = folder_with(&[("summary.csv", summary)]);
    let refusal = crate::refusal_of(folder.path(), &["table", ".", "--columns", "code,rebuilds"]);
    assert!(refusal.contains("`rebuilds`"), "{refusal}");
}

#[test]
fn a_difference_without_an_interval_is_unsettled() {
    // Only one trial of the three has a rebuild.
    let trials = "code,trial,incidents,rebuilds,repair_read_bytes,rebuild_s\n\
        a,0,0,0,0,\na,1,1,1,7,80\na,2,0,0,0,\nb,0,0,0,0,\nb,1,1,1,7,100\nb,2,0,0,0,\n";
    let summary = "code,trials,read_p99_s,read_p99_s_ci95\na,20,1,0.1\nb,20,9,\n";
    for file in [("trials.csv", trials), ("summary.csv", summary)] {
        let words = words_of(&[file, A_AGAINST_B]);
        assert_says(&words, &["unsettled"]);
        for claim in ["% shorter", "within 1%", "has the shortest"] {
            assert!(!words.contains(claim), "{claim} in {words}");
        }
    }
}

#[test]
fn no_interval_reaches_below_zero() {
    let summary =
        "code,trials,unreadable_share,unreadable_share_ci95\na,20,0.1,0.101\nb,20,0.5,0.6\n";
    let words = words_of(&[("summary.csv", summary), A_AGAINST_B]);
    assert_says(&words, &["-80% (-100% or above), unsettled", "0% to 20.1%", "0% to 100%"]);
    let folder = folder_with(&[("summary.csv", summary)]);
    assert_says(&output_of(folder.path(), &["table", "."]), &["10 [0, 20.1]"]);
}

#[test]
fn a_lower_bound_wins_nothing_but_can_lose() {
    let summary = "code,trials,read_p50_s,read_p50_s_ci95,read_p99_s,read_p99_s_ci95,lower_bounds\n\
        a,20,3,0,5,0,read_p50_s read_p99_s\nb,20,1,0,9,0,\n";
    assert_says(
        &words_of(&[("summary.csv", summary), A_AGAINST_B]),
        &["median read latency is at least 3 times as long", "p99 read latency is left open"],
    );
}

#[test]
fn a_sweep_is_told_in_plain_words_and_zeros_as_zeros() {
    let summary = "code,repair.wait,trials,unreadable_share,unreadable_share_ci95\n\
        a,1h,9,0,0\nb,1h,9,0,0\na,2h,9,0.1,0\nb,2h,9,0.4,0\n";
    assert_says(
        &words_of(&[("summary.csv", summary), A_AGAINST_B]),
        &[
            "lower at 1 of the 2 sweep points (where wait before rebuilding = 2h: 75% lower, 10% against 40%)",
            "zero, like",
        ],
    );
}

#[test]
fn trials_beyond_the_limit_of_a_table_are_read() {
    let trials = format!("code,trial,lost\n{}a,1,1\nb,0,0\n", "a,0,0\n".repeat(5_000_000));
    assert_says(&words_of(&[("trials.csv", &trials)]), &["in 1 of 5,000,001 trials with a"]);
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
        format!("code,repair.choose,overhead,rebuild_s\n{name},{name},2,5\n{name},b,2,6\n");
    let run = r#"{"format": 1, "name": "<img src=x>", "engine": "<img src=x>", "question": "<img src=x>"}"#;
    let folder =
        folder_with(&[("summary.csv", &summary), ("run.json", run), ("scenario.toml", name)]);
    output_of(folder.path(), &["plot", "."]);
    let page = read(folder.path(), "report.html");
    for file in [&page, &read(folder.path(), "plots/rebuild-time-sweep.svg")] {
        assert!(file.contains("&lt;img src=x&gt;&amp;") && !file.contains("<img"));
    }
    assert!(!page.contains("://") && !page.contains("url("));
}

#[test]
fn a_change_may_reverse_a_verdict_remove_it_or_leave_it_unsettled() {
    let mut summary = "code,repair.choose,varied,trials,rebuild_s,rebuild_s_ci95\n".to_owned();
    for (choose, own, half) in
        [("x", 80, 1), ("turned", 110, 1), ("gone", 101, 2), ("noisy", 95, 20), ("kept", 70, 1)]
    {
        let varied = if choose == "x" { "" } else { "repair.choose" };
        summary +=
            &format!("a,{choose},{varied},9,{own},{half}\nb,{choose},{varied},9,100,{half}\n");
    }
    let verdict = "Its rebuild time is 20% shorter, which reverses with repair.choose = turned (10% \
        longer), vanishes with repair.choose = gone, is unsettled with repair.choose = noisy and \
        holds with repair.choose = kept (30% shorter).";
    assert_says(&words_of(&[("summary.csv", &summary), A_AGAINST_B]), &[verdict]);
}

#[test]
fn the_code_is_credited_only_with_what_the_floors_show() {
    // `a` rebuilds in 80 s and `b` in 100 s, whose floor is 50 s.
    for (floor, half, verdict) in [
        (55, 0, "take 1.45 and 2.00 times their floors, held back by disks and by rack uplinks"),
        (55, 0, "Its floor is 10% longer, so the gap is the policy"),
        (50, 0, "The floors are the same, so the gap is the policy"),
        (47, 0, "Its floor is only 6.0% shorter, so the rest of the gap is the policy"),
        (40, 0, "Its floor is 20% shorter, which accounts for the gap."),
        (45, 20, "The floors do not settle whether"),
    ] {
        let summary = format!(
            "code,trials,rebuild_s,rebuild_s_ci95,rebuild_floor_s,rebuild_floor_s_ci95,bottleneck\n\
             a,9,80,1,{floor},{half},disk\nb,9,100,1,50,0,rack\n"
        );
        assert_says(
            &words_of(&[("summary.csv", &summary), A_AGAINST_B]),
            &[verdict, "Black strokes"],
        );
    }
}

#[test]
fn without_pairs_a_sweep_gives_values_and_a_change_may_upset_the_choice() {
    let summary = "code,repair.wait,repair.choose,varied,overhead,trials,rebuild_s,rebuild_s_ci95\n\
        a,1h,x,,2,9,10,1\nb,1h,x,,2,9,30,1\n\
        a,1h,y,repair.choose,2,9,30,1\nb,1h,y,repair.choose,2,9,10,1\n\
        a,1h,z,repair.choose,2,9,20,9\nb,1h,z,repair.choose,2,9,21,9\n\
        a,2h,x,,2,9,20,1\nb,2h,x,,2,9,30,1\n";
    let verdict = "Rebuild time: 10 s to 20 s for a (2x). That choice of codes fails with \
        repair.choose = y and is unsettled with repair.choose = z.";
    assert_says(&words_of(&[("summary.csv", summary)]), &[verdict]);
}
