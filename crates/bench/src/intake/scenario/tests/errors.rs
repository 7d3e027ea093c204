use super::{BASE, assert_refused, load_files, load_text};

#[test]
fn a_slip_is_shown_with_its_line_its_key_and_the_fix() {
    assert_refused(load_text("# Nothing.", &[]), &["s.toml is empty"]);
    assert_refused(load_text(BASE, &["name=' '"]), &["name: is empty"]);
    for (right, wrong, parts) in [
        (
            "nodes_per_rack",
            "nodes_per_rak",
            &["s.toml, line 4", "cluster.nodes_per_rak", "mean `nodes_per_rack`"][..],
        ),
        ("[cluster]", "[Cluster]", &["line 2", "mean `cluster`"]),
        ("[[failures]]", "[[failure]]", &["line 9", "mean `failures`"]),
        ("count = 1", "count = 1\ntrials = 5", &["line 13", "top of the file"]),
        ("stripes = 10", "stripes = 10\nwait = \"1s\"", &["line 8", "`repair.wait`"]),
        ("\"8 MB\"", "8", &["line 8", "data.chunk", "no unit", "MiB"]),
        ("\"8 MB\"", "8 MB", &["line 8", "in quotes"]),
        ("\"8 MB\"", "“8 MB”", &["line 8", "curly"]),
        ("\"crash\"", "\"crahs\"", &["line 10", "mean `crash`"]),
        ("rs:", "bnet:", &["line 1", "codes.0", "bent"]),
        ("racks = 8", "racks = [8, 16]", &["line 3", "[sweep]"]),
        ("racks = 8\n", "", &["line 2", "cluster.racks: is missing", "racks = 40"]),
        ("codes = [\"rs:k=4,parity=2\"]", "", &["s.toml: codes: is missing"]),
        ("codes", "format = 2\ncodes", &["line 1", "format", "only 1"]),
    ] {
        assert_refused(load_text(&BASE.replace(right, wrong), &[]), parts);
    }
}

#[test]
fn what_the_simulator_refuses_is_traced_to_the_line_that_gave_it() {
    let wide = BASE.replace("\"]", "\",\n\"rs:k=30,parity=4\"]");
    assert_refused(load_text(&wide, &[]), &["line 2", "codes.1", "34", "32 nodes"]);
    let swept = format!("{BASE}[sweep]\n\"failures.0.count\" = [\n1,\n99]");
    assert_refused(load_text(&swept, &[]), &["line 16", "failures.0.count", "99"]);
    let base = BASE.replace("count = 1", "targets = [32]");
    let files = [("s.toml", "include = [\"base.toml\"]"), ("base.toml", &base)];
    assert_refused(load_files(&files, &[]), &["base.toml, line 12", "targets"]);
}

#[test]
fn zero_negative_and_nan_are_refused_by_name() {
    let recurring = ["duration=1h", "failures.0.every=1h", "failures.0.lasts=1s"];
    for (key, unit) in [
        ("trials", ""),
        ("duration", "s"),
        ("cluster.racks", ""),
        ("cluster.node_bandwidth", "MB/s"),
        ("data.stripes", ""),
        ("data.size", "GB"),
        ("data.chunk", "MB"),
        ("repair.lazy", ""),
        ("repair.max_per_node", ""),
        ("repair.bandwidth", "MB/s"),
        ("failures.0.every", "s"),
        ("failures.0.afr", ""),
    ] {
        for number in ["0", "-1", "nan", "inf"] {
            let bad = format!("{key}={number}{unit}");
            let sets = [&recurring[..], &[&bad]].concat();
            assert_refused(load_text(BASE, &sets), &[&format!(": {key}: ")]);
        }
    }
    assert_refused(load_text(BASE, &["failures.0.count=0"]), &["failures.0.count: cannot be zero"]);
}

#[test]
fn keys_that_contradict_each_other_are_refused() {
    for (beside, key) in [
        ("stripes = 10", "size = \"1 GB\""),
        ("count = 1", "targets = [0]"),
        ("count = 1", "every = \"1h\""),
    ] {
        let text = BASE.replace(beside, &format!("{beside}\n{key}"));
        assert_refused(load_text(&text, &[]), &["contradicts"]);
    }
    let text = BASE.replace("at = \"1s\"", "afr = \"2%\"");
    assert_refused(load_text(&text, &[]), &["failures.0.count", "burst"]);
}

#[test]
fn keys_that_would_do_nothing_are_refused() {
    for sets in [
        &["data.copysets_per_node=2"][..],
        &["failures.0.factor=0.5"],
        &["repair.scrub=1d"],
        &["repair.time=1h", "repair.hedge=1s"],
        &["repair.time=1h", "repair.max_per_node=4"],
        &["failures.0.kind=corruption", "failures.0.lasts=1h"],
    ] {
        let key = sets.last().unwrap().split('=').next().unwrap();
        assert_refused(load_text(BASE, sets), &[&format!("{key}: has no effect")]);
    }
}

#[test]
fn limits_are_stated() {
    let hundred = format!("{:?}", Vec::from_iter(1..=100));
    let sweeps =
        ["seed", "repair.lazy", "data.stripes"].map(|key| format!("sweep.{key}={hundred}"));
    let sweeps = sweeps.each_ref().map(String::as_str);
    assert_refused(load_text(BASE, &sweeps), &["limit of 10,000 points"]);
    assert_refused(load_text(BASE, &["trials=1e12"]), &["1,000,000,000"]);
    assert_refused(load_text(BASE, &["data.stripes=1e15"]), &["data.stripes", "limit"]);
    assert_refused(load_text(&"#\n".repeat(600_000), &[]), &["limit of 1 MiB"]);
    let nested = format!("codes = {}", "[".repeat(100_000));
    assert_refused(load_text(&nested, &[]), &["line 1"]);
}

#[test]
fn includes_cannot_go_round_or_on_for_ever() {
    let cycle =
        [("a.toml", "include = \"sub/b.toml\""), ("sub/b.toml", "\ninclude = \"../a.toml\"")];
    assert_refused(load_files(&cycle, &[]), &["b.toml, line 2", "cycle"]);
    assert_refused(load_text("include = \"gone.toml\"", &[]), &["line 1", "gone.toml"]);
    for (links, copies) in [(30, 1), (12, 9)] {
        let link = |at| {
            (
                format!("{at}.toml"),
                format!("include = {:?}", vec![format!("{}.toml", at + 1); copies]),
            )
        };
        let mut files: Vec<_> = (0..links).map(link).collect();
        files.push((format!("{links}.toml"), String::new()));
        let files: Vec<_> =
            files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
        assert_refused(load_files(&files, &[]), &["limit of 256 files", "depth of 16"]);
    }
}

#[test]
fn sweeps_that_make_no_sense_are_refused() {
    for (sweep, part) in [
        ("\"repair.wiat\" = [\"1s\"]", "mean `wait`"),
        ("\"repair.wait\" = []", "no values"),
        ("\"repair.wait\" = \"1s\"", "needs a list"),
        ("\"repair.wait\" = [\"1s\", \"1s\"]", "twice"),
        ("\"failures.count\" = [1]", "`failures.0`"),
        ("\"failures.3.count\" = [1]", "no number 3"),
        ("trials = [1, 2]", "cannot be swept"),
        ("\"data.size\" = [\"1 GB\"]\n\"data.stripes\" = [1]", "swept too"),
    ] {
        assert_refused(load_text(&format!("{BASE}[sweep]\n{sweep}"), &[]), &["line 14", part]);
    }
}
