//! The crate, used as a library.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use lrcsim::{ErrorKind, Monitor, Options, Progress, Quiet, Results, Scenario, ScenarioBuilder};

use crate::{Desk, SMALL};

fn small() -> Scenario {
    Scenario::from_text(SMALL).unwrap().set("trials", 2).unwrap()
}

fn into(desk: &Desk, folder: &str) -> Options {
    let mut options = Options::default();
    (options.out, options.jobs) = (Some(desk.path(folder)), Some(1));
    options
}

/// Keeps the notes. If it is impatient, it cancels at the first sign of progress, and says so once.
#[derive(Default)]
struct Listener {
    notes: Mutex<Vec<String>>,
    is_impatient: bool,
    cancels: AtomicBool,
}

impl Monitor for Listener {
    fn note(&self, text: &str) {
        self.notes.lock().unwrap().push(text.into());
    }

    fn progress(&self, progress: &Progress) {
        assert!(progress.done <= progress.total && (0.0..=1.0).contains(&progress.share));
        self.cancels.fetch_or(self.is_impatient && progress.done > 0, SeqCst);
    }

    fn is_cancelled(&self) -> bool {
        self.cancels.swap(false, SeqCst)
    }
}

#[test]
fn the_library_writes_and_says_what_the_command_does() {
    let desk = Desk::with(SMALL);
    let printed = desk.run("--trials 2 --set repair.wait=5s --out command");
    let scenario = Scenario::load(desk.path("s.toml")).unwrap().set("repair.wait", "5s").unwrap();
    let scenario = scenario.set("trials", 2).unwrap();
    let results = lrcsim::run(&scenario, &into(&desk, "library"), &Quiet).unwrap();
    desk.assert_same("command", "library");
    assert!(printed.starts_with(&results.answer().unwrap()), "{printed}");

    let opened = Results::open(desk.path("command")).unwrap();
    let (summary, rows) = (opened.summary().unwrap(), desk.rows("command/summary.csv"));
    assert_eq!((summary.len(), summary.columns().len()), (rows.len(), rows[0].len()));
    assert!(summary.texts("code").unwrap().iter().eq(rows.iter().map(|row| &row["code"])));
    for column in ["failures.0.count", "rebuild_s", "first_loss_s"] {
        let expected = Vec::from_iter(rows.iter().map(|row| row[column].parse().ok()));
        assert_eq!(summary.numbers(column).unwrap(), expected);
    }
    assert!(summary.numbers("rebuilt_s").unwrap_err().render().contains("rebuild_s"));
    assert_eq!(opened.durability().unwrap_err().kind(), ErrorKind::Input);
    assert!(opened.answer().unwrap().contains("rs:k=4,parity=2"));
}

#[test]
fn cancelling_one_run_disturbs_neither_one_beside_it_nor_the_next() {
    let desk = Desk::new();
    let alone = lrcsim::run(&small(), &Options::default(), &Quiet).unwrap().trials().unwrap();
    let endless = small().set("trials", 1_000_000).unwrap();
    let cancel = |listener: &Listener| {
        lrcsim::run(&endless, &into(&desk, "endless"), listener).unwrap_err().kind()
    };
    let [first, second] = [(); 2].map(|()| Listener { is_impatient: true, ..Listener::default() });
    std::thread::scope(|scope| {
        let cancelled = scope.spawn(|| cancel(&first));
        let mut is_last = false;
        while !is_last {
            is_last = cancelled.is_finished();
            let beside = lrcsim::run(&small(), &Options::default(), &Quiet).unwrap();
            assert_eq!(beside.trials().unwrap(), alone);
        }
        assert_eq!(cancelled.join().unwrap(), ErrorKind::Cancelled);
    });
    assert_eq!(cancel(&second), ErrorKind::Cancelled);
    let resumed = |listener: Listener| listener.notes.lock().unwrap().concat().contains("resuming");
    assert_eq!([first, second].map(resumed), [false, true]);
}

#[test]
fn a_run_whose_worker_fails_does_not_stop_the_next() {
    /// Puts a folder where the first worker's file belongs, once the journal is there.
    struct Saboteur<'a>(&'a Desk);
    impl Monitor for Saboteur<'_> {
        fn note(&self, text: &str) {
            if text.starts_with("resuming") {
                let file = self.0.path("out/journal/repairs-0.csv");
                std::fs::remove_file(&file).and_then(|()| std::fs::create_dir(&file)).unwrap();
            }
        }
    }
    let desk = Desk::new();
    let (endless, mut options) = (small().set("trials", 1_000_000).unwrap(), into(&desk, "out"));
    options.events = true;
    let impatient = Listener { is_impatient: true, ..Listener::default() };
    lrcsim::run(&endless, &options, &impatient).unwrap_err();
    // The other worker would go on for hours, were it not told to stop.
    options.jobs = Some(2);
    let error = lrcsim::run(&endless, &options, &Saboteur(&desk)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io, "{error}");
    let next = lrcsim::run(&small(), &Options::default(), &Quiet).unwrap();
    assert_eq!(next.trials().unwrap().len(), 8);
}

#[test]
fn durability_can_be_cancelled_and_then_called_again() {
    let scenario = Scenario::from_text(crate::durability::TEXTBOOK).unwrap();
    let at_once = Listener { cancels: true.into(), ..Listener::default() };
    let error = lrcsim::durability(&scenario, &Options::default(), &at_once).unwrap_err();
    assert_eq!((error.kind(), error.help()), (ErrorKind::Cancelled, None));

    let mut options = Options::default();
    options.method = Some(lrcsim::Method::Markov);
    let results = lrcsim::durability(&scenario, &options, &Quiet).unwrap();
    let loss = results.durability().unwrap().numbers("loss_probability").unwrap();
    // As the four-state birth-death chain gives.
    assert!(results.is_finished() && (loss[0].unwrap() - 0.0734476).abs() < 1e-7);
    let folder = results.folder().to_owned();
    drop(results);
    assert!(!folder.exists());
}

#[test]
fn bad_input_is_an_error_of_that_kind_which_names_its_cause() {
    let with = |change: fn(&mut Options)| {
        let mut options = Options::default();
        change(&mut options);
        options
    };
    let run = |change| lrcsim::run(&small(), &with(change), &Quiet).unwrap_err();
    let durability = |change| lrcsim::durability(&small(), &with(change), &Quiet).unwrap_err();
    let desk = Desk::new();
    for (error, cause) in [
        (Scenario::load(desk.path("none.toml")).unwrap_err(), "there is no file"),
        (Scenario::from_text("").unwrap_err(), "is empty"),
        (Scenario::from_text("\nseed = 'x'").unwrap_err(), "line 2"),
        (small().set("repair.wait", "soon").unwrap_err(), "repair.wait"),
        (Results::open(desk.path("")).unwrap_err(), "holds no results"),
        (run(|options| options.jobs = Some(0)), "jobs"),
        (run(|options| options.time = Some(Duration::MAX)), "option of `durability`"),
        (durability(|options| options.events = true), "option of `run`"),
        (durability(|options| options.min_nines = Some(f64::NAN)), "min_nines"),
    ] {
        assert!(error.kind() == ErrorKind::Input && error.render().contains(cause), "{error:?}");
    }
}

#[test]
fn a_supplied_file_stands_in_for_the_one_that_a_scenario_names() {
    let desk = Desk::new();
    desk.write("elsewhere.txt", "1 0 1\n0 1 1\n");
    let builder = ScenarioBuilder::from_text(SMALL).unwrap().set("trials", 1).unwrap();
    let builder = builder.set("codes", "matrix:generator=mine").unwrap();
    let scenario = builder.file("mine", desk.path("elsewhere.txt")).build().unwrap();
    let results = lrcsim::run(&scenario, &Options::default(), &Quiet).unwrap();
    assert_eq!(results.summary().unwrap().numbers("overhead").unwrap(), [Some(1.5); 2]);
}

#[test]
fn the_first_releases_folders_open() {
    let plots = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/plots");
    for (folder, table, rows) in
        [("format-1", "trials", 16), ("format-1-durability", "durability", 8)]
    {
        let results = Results::open(plots.join(folder)).unwrap();
        assert_eq!(results.table(table).unwrap().len(), rows);
        assert!(results.answer().unwrap().contains("[n,k,d]"));
    }
}
