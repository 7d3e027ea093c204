//! Feeds each reader damaged copies of the project's own samples. scripts/fuzz.sh runs these tests.

mod driver;
mod mutation;
mod samples;

use std::collections::BTreeSet;

use driver::fuzz;
use lrcsim_codec::Spec;

use super::listings::{self, Groups, Hardware};
use super::trace::{self, Replay};
use crate::base::units;

/// One of the options as an entry of a map, or for two choices in three none.
fn option<T>(
    choice: usize,
    options: &[(&str, &str)],
    value: impl Fn(String) -> T,
) -> Vec<(String, T)> {
    let chosen = options.get(choice % (3 * options.len()));
    Vec::from_iter(chosen.map(|&(name, text)| (name.to_owned(), value(text.to_owned()))))
}

#[test]
#[ignore = "runs for minutes"]
fn units() {
    fuzz("units", &["bench/src/base/units/tests.rs"], |text, _, _| {
        let quantities = units::QUANTITIES.map(|(_, parse)| parse(text));
        assert!(quantities.iter().flatten().all(|value| value.is_finite() && *value >= 0.0));
        let others = [
            units::parse_number(text).is_ok(),
            units::parse_distribution(text).is_ok(),
            units::parse_popularity(text).is_ok(),
            super::input::Date::parse(text).is_some(),
        ];
        others.contains(&true) || quantities.iter().any(Option::is_some)
    });
}

#[test]
#[ignore = "runs for minutes"]
fn specs() {
    fuzz("specs", &["codec/tests/codec/specs.rs", "codec/src/families/mod.rs"], |text, _, _| {
        let first = Spec::expand(text).ok().and_then(|specs| specs.into_iter().next());
        let Ok(spec) = first.as_deref().unwrap_or(text).parse::<Spec>() else { return false };
        spec.build().is_ok_and(|code| code.k() <= code.n())
    });
}

#[test]
#[ignore = "runs for minutes"]
fn matrices() {
    fuzz("matrices", &["codec/tests/codec/matrices.rs"], |text, choice, _| {
        let role = ["generator", "checks", "parity"][choice % 3];
        let q = [2, 2, 4, 4, 7, 9, 256][choice / 3 % 7];
        let more = ["", "", "", ",transpose=yes", ",columns=4", ",base=16"][choice / 21 % 6];
        let spec: Spec = format!("matrix:{role}=f,q={q}{more}").parse().unwrap();
        spec.build_with_notes(text).is_ok()
    });
}

#[test]
#[ignore = "runs for minutes"]
fn traces() {
    fuzz("traces", &["bench/src/intake/trace/tests"], |text, choice, file| {
        std::fs::write(file, text).unwrap();
        let columns = [("node", "1+2"), ("start", "2"), ("duration", "3"), ("event", "none")];
        let values = [("*", "down"), ("0", "up"), ("1", "crash"), ("a", "empty")];
        let source = trace::Source {
            file: file.into(),
            columns: option(choice, &columns, |column| column).into_iter().collect(),
            values: option(choice / 12, &values, |meaning| vec![meaning]).into_iter().collect(),
            time_unit: ["ns", "d", "y"].get(choice / 144 % 12).map(|&unit| unit.into()),
            units: (choice / 1728).is_multiple_of(4).then_some(50),
            ..trace::Source::default()
        };
        trace::load(&source).map(|loaded| Replay::dealt(&loaded, None)).is_ok()
    });
}

#[test]
#[ignore = "runs for minutes"]
fn listings() {
    fuzz("listings", &["bench/src/intake/listings/tests"], |text, choice, file| {
        std::fs::write(file, text).unwrap();
        let columns = [("size", "size"), ("rack", "chassis"), ("disk", "none"), ("node", "1+2")];
        let only = [("class", "hdd"), ("pool", "4")];
        let source = listings::Source {
            file: file.into(),
            columns: option(choice, &columns, |column| column).into_iter().collect(),
            only: option(choice / 12, &only, |value| vec![value]).into_iter().collect(),
        };
        let hardware = Hardware::read(&source, &BTreeSet::from(["0", "1"]));
        let map = Groups::read(&source).map(|groups| groups.on(hardware.as_ref().ok()));
        hardware.is_ok() || map.is_ok()
    });
}
