//! Running one reader for a while, and reporting the inputs on which it panics or hangs.

use std::collections::BTreeSet;
use std::panic::{self, RefUnwindSafe};
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

use super::mutation::Dice;
use super::samples;

/// No text of a few kilobytes may take longer to read, in seconds of CPU time.
const HANG_SECONDS: f64 = 20.0;
/// Texts that were read are damaged further, and the latest so many are kept for it.
const MAX_KEPT: usize = 2_000;

/// The number, the choice of options and the text of the run in progress.
static CURRENT: Mutex<(u64, usize, String)> = Mutex::new((0, 0, String::new()));
static PANICKED_AT: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

/// The CPU time of this process, on Linux. Wall time says little on a busy machine.
fn cpu_seconds() -> f64 {
    let stat = std::fs::read_to_string("/proc/self/stat").unwrap();
    let fields = stat.rsplit(')').next().unwrap().split_whitespace();
    fields.skip(11).take(2).map(|ticks| ticks.parse::<f64>().unwrap() / 100.0).sum()
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

fn report(finding: &str) {
    let (_, choice, text) = &*CURRENT.lock().unwrap();
    println!("{finding}\n  with choice {choice} on {text:?}");
}

/// Ends the process if one run takes too long, as a thread cannot be stopped.
fn watch_for_hangs() {
    let (mut run, mut since) = (0, 0.0);
    loop {
        std::thread::sleep(Duration::from_secs(1));
        let (current, now) = (CURRENT.lock().unwrap().0, cpu_seconds());
        if current != run {
            (run, since) = (current, now);
        } else if now - since > HANG_SECONDS {
            report(&format!("hang in run {run}, after {now:.0} CPU-seconds"));
            std::process::exit(1);
        }
    }
}

/// `read` is given a text, a random number to choose its options by, and a scratch file. It says
/// whether the text was accepted.
pub fn fuzz(
    name: &str,
    sources: &[&str],
    read: impl Fn(&str, usize, &Path) -> bool + RefUnwindSafe,
) {
    let samples = samples::in_sources(sources);
    let (seconds, mut dice) = (setting("SECONDS_EACH", 600), Dice::new(setting("SEED", 1)));
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("input");
    panic::set_hook(Box::new(|panic| {
        if PANICKED_AT.lock().unwrap().insert(format!("{:?}", panic.location())) {
            report(&panic.to_string());
        }
    }));
    std::thread::spawn(watch_for_hangs);

    let (mut kept, mut runs, mut accepted, mut shown) = (Vec::new(), 0, 0, 0);
    while shown < seconds {
        let pool = if kept.is_empty() || dice.below(3) > 0 { &samples } else { &kept };
        let (text, choice) = (dice.mutant(pool), dice.below(1 << 20));
        runs += 1;
        *CURRENT.lock().unwrap() = (runs, choice, text.clone());
        if panic::catch_unwind(|| read(&text, choice, &file)).unwrap_or(false) {
            accepted += 1;
            kept.push(text);
            if kept.len() > MAX_KEPT {
                kept.swap_remove(dice.below(MAX_KEPT));
            }
        }
        if runs.is_multiple_of(64) && cpu_seconds() as u64 >= seconds.min(shown + 30) {
            shown = cpu_seconds() as u64;
            println!("{name}: {runs} runs, {accepted} accepted, in {shown} CPU-seconds");
        }
    }
    drop(panic::take_hook());
    assert!(PANICKED_AT.lock().unwrap().is_empty(), "the reader panicked");
}
