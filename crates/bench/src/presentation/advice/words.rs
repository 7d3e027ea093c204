//! Figures as an operator would say them.

use lrcsim_cluster::{Bound, Config, Distribution, Failure, FailureKind, Scope, When};

use crate::base::units::{format_count, format_number, format_seconds};
use crate::intake::input::Level;
use crate::intake::scenario::NamedCode;
use crate::records::advice::{Figures, Loss, Rebuild};
use crate::records::kinds;

const YEAR: f64 = 365.0 * 86_400.0;

pub fn unit(scope: Scope) -> &'static str {
    Level::of(scope).map_or("chunk", Level::name)
}

/// `1 disk`, `1,500 disks`.
pub fn counted(count: u64, scope: Scope) -> String {
    format!("{} {}{}", format_count(count), unit(scope), if count == 1 { "" } else { "s" })
}

/// `a`, `a and b`, `a, b and c`.
pub fn joined(parts: &[String], last: &str) -> String {
    match parts {
        [others @ .., one] if !others.is_empty() => format!("{} {last} {one}", others.join(", ")),
        _ => parts.concat(),
    }
}

/// The user's label, or else `3 copies` or `Reed-Solomon 4+2`.
pub fn name(named: &NamedCode) -> String {
    let (n, k) = (named.code.n(), named.code.k());
    match named.family {
        _ if named.label != named.spec => named.label.clone(),
        "replication" => format!("{n} copies"),
        "rs" => format!("Reed-Solomon {k}+{}", n - k),
        _ => named.spec.clone(),
    }
}

/// Rounded down, as it may be a limit.
pub fn percent(share: f64) -> String {
    format!("{}%", (share * 100.0 + 0.05).floor())
}

/// To two digits, which is all that a few trials tell.
fn rounded(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}

pub fn time(seconds: f64) -> String {
    let (size, unit) = match seconds {
        ..1.0 => return format_seconds(rounded(seconds)),
        ..120.0 => (1.0, "s"),
        ..7_200.0 => (60.0, "min"),
        ..172_800.0 => (3_600.0, "h"),
        _ => (86_400.0, "days"),
    };
    format!("{} {unit}", format_number(rounded(seconds / size)))
}

pub fn survives(loss: Loss) -> String {
    format!("{}{}", loss.survives, if loss.is_exact { "" } else { "+" })
}

pub fn rebuild(rebuild: Rebuild) -> String {
    match rebuild {
        Rebuild::Seconds(seconds) => time(seconds),
        Rebuild::DataLost => "data lost".into(),
        Rebuild::NoRoom => "no room".into(),
        Rebuild::NotStarted => "not begun".into(),
    }
}

/// `a year` or `10 years`.
pub fn period(config: &Config) -> String {
    match config.duration.unwrap_or_default().as_secs_f64() {
        YEAR => "a year".into(),
        seconds if seconds > YEAR => format!("{} years", format_number(seconds / YEAR)),
        seconds => time(seconds),
    }
}

/// `1 in 40,000`, `1 in 3 million`, `35%`.
pub fn odds(nines: f64) -> String {
    let one_in = rounded(10_f64.powf(nines));
    let names = [(1e12, "trillion"), (1e9, "billion"), (1e6, "million")];
    match names.into_iter().find(|&(size, _)| one_in >= size) {
        _ if one_in < 10.0 => format!("{}%", rounded(100.0 / one_in)),
        _ if one_in >= 1e15 => format!("1 in 10^{:.0}", nines.floor()),
        Some((size, name)) => format!("1 in {} {name}", format_number(one_in / size)),
        None => format!("1 in {}", format_number(one_in)),
    }
}

/// The nines, and the chance of loss that they stand for.
pub fn durability(figures: &Figures) -> (String, String) {
    let Some(found) = &figures.durability else { return ("unknown".into(), "unknown".into()) };
    match (found.nines(), found.bound) {
        (None, None | Some(Bound::Upper)) if found.loss.is_some() => {
            ("no loss".into(), "none".into())
        }
        (None, _) | (_, Some(Bound::Unknown)) => ("unknown".into(), "unknown".into()),
        (Some(nines), None) => (format!("{nines:.1}"), format!("about {}", odds(nines))),
        (Some(nines), Some(Bound::Upper)) => {
            (format!("≥ {nines:.1}"), format!("at most {}", odds(nines)))
        }
        (Some(nines), Some(Bound::Lower)) => {
            (format!("≤ {nines:.1}"), format!("at least {}", odds(nines)))
        }
    }
}

/// `Disk crashes: 1.6% of the disks in a year, each for 24 h`.
pub fn failure(failure: &Failure) -> String {
    let (mut kind, unit) = (kinds::name(failure.scope, failure.kind), unit(failure.scope));
    kind[..1].make_ascii_uppercase();
    let rate = match &failure.when {
        When::Every(Distribution::Exponential(mean)) if mean.as_secs_f64() > YEAR => {
            let share = 1.0 - (-YEAR / mean.as_secs_f64()).exp();
            format!(": {}% of the {unit}s in a year", rounded(100.0 * share))
        }
        _ => String::new(),
    };
    let lasts = match (&failure.lasts, failure.kind) {
        (Some(Distribution::Constant(lasts)), FailureKind::Crash) => {
            format!(", each replaced by an empty one after {}", time(lasts.as_secs_f64()))
        }
        _ => String::new(),
    };
    format!("{kind}{rate}{lasts}.")
}
