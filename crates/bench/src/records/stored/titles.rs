//! Plain words for the columns of results, and for the keys that a scenario sweeps.

use crate::records::results::{Measure, Quantity};

/// Those that are no measure, and the keys whose own name would not do.
#[rustfmt::skip]
const TITLES: &[(&str, &str)] = &[
    ("code", "Code"), ("family", "Family"), ("label", "Label"), ("method", "Method"),
    ("n", "Length n"), ("k", "Data chunks k"), ("d", "Distance d"), ("locality", "Locality r"),
    ("availability", "Repair sets t"), ("overhead", "Storage overhead"), ("fill", "Share of capacity used"),
    ("nines", "Nines of durability"), ("mttdl_s", "Mean time to data loss"), ("repair_time_s", "Repair time"),
    ("lost_chunks", "Chunks lost from one stripe"), ("fatal_share", "Share of patterns that lose data"),
    ("local_repair_share", "Chance of a live local set"), ("seconds", "Time"), ("quantile", "Quantile"),
    ("parallel_share", "Patterns mended in one round"), ("sequential_share", "Patterns mended in any number of rounds"),
    ("bounds", "Bounds"), ("q", "Field size"), ("sub_chunks", "Sub-chunks"), ("parities_per_update", "Parities per update"),
    ("reads_per_data_repair", "Chunks read per data repair"), ("reads_times_overhead", "Chunks read times overhead"),
    ("against", "Against"), ("measure", "Measure"), ("ratio", "Ratio"), ("difference", "Difference"),
    ("verdict", "Verdict"), ("under_change", "Under this change"), ("varied", "Changed key"),
    ("bottleneck", "Bottleneck"),
    ("seed", "Seed"), ("duration", "Length of a trial"),
    ("cluster.node_bandwidth", "Bandwidth of a node"), ("cluster.rack_bandwidth", "Uplink of a rack"),
    ("cluster.site_bandwidth", "Link of a site"), ("cluster.disk_bandwidth", "Bandwidth of a disk"),
    ("cluster.latency", "Network latency"), ("cluster.sharing", "Sharing of links"),
    ("data.size", "User data"), ("data.chunk", "Chunk size"), ("data.fill", "Share of capacity used"),
    ("repair.detect", "Time to notice a failure"), ("repair.wait", "Wait before rebuilding"),
    ("repair.choose", "Choice of helpers"), ("repair.hedge", "Time before a repair hedges"),
    ("repair.max_hedges", "Hedges per repair"), ("repair.lazy", "Chunks missing before a repair"),
    ("repair.max_per_node", "Repairs at once per node"), ("repair.max_per_disk", "Repairs at once per disk"),
    ("repair.bandwidth", "Repair throttle per node"), ("repair.scrub", "Time between scrubs"),
    ("repair.destination", "Where rebuilt chunks go"), ("cluster.full_ratio", "Fill at which repairs stop"),
    ("data.min_size", "Live chunks needed for reads"), ("reads.nearest", "Reads stay in their site"),
    ("repair.rebalance", "Rebalancing"),
    ("reads.rate", "Rate of reads"), ("reads.size", "Size of a read"), ("reads.popularity", "Popularity of chunks"),
    ("reads.hedge", "Time before a read hedges"), ("reads.max_hedges", "Hedges per read"),
    ("reads.spread", "Reads on a node before spreading"),
];

#[derive(Default)]
pub struct Titles {
    /// Each failure's scope and kind, where the scenario gives them and no sweep changes them.
    failures: Vec<[Option<String>; 2]>,
}

impl Titles {
    pub fn new(scenario: Option<&str>, sweep_keys: &[&str]) -> Self {
        let scenario: toml::Table = scenario.and_then(|text| text.parse().ok()).unwrap_or_default();
        let failures =
            scenario.get("failures").and_then(toml::Value::as_array).into_iter().flatten();
        let describe = |(index, failure): (usize, &toml::Value)| {
            [("scope", Some("node")), ("kind", None)].map(|(key, default)| {
                let names = [
                    "failures".into(),
                    format!("failures.{index}"),
                    format!("failures.{index}.{key}"),
                ];
                let is_swept =
                    names.iter().any(|name: &String| sweep_keys.contains(&name.as_str()));
                let word = failure.get(key).and_then(toml::Value::as_str).or(default);
                word.filter(|_| !is_swept).map(str::to_lowercase)
            })
        };
        Self { failures: failures.enumerate().map(describe).collect() }
    }

    /// A column's title without its unit, and its quantity. A column that is not ours keeps its name.
    pub fn of(&self, column: &str) -> (String, Quantity) {
        if let Some(measure) = Measure::find(column) {
            return (measure.title.into(), measure.quantity);
        }
        let (bare, quantity) = Quantity::of_column(column);
        let known = [column, bare].into_iter().find_map(|name| self.known(name));
        (known.unwrap_or_else(|| bare.into()), quantity)
    }

    fn known(&self, name: &str) -> Option<String> {
        if let Some((_, title)) = TITLES.iter().find(|(known, _)| *known == name) {
            return Some((*title).into());
        }
        if name.ends_with("_s") || name.ends_with("_bytes") {
            return None;
        }
        let words = match name.split_once('.')? {
            ("cluster" | "data", key) => key.into(),
            ("repair", key) => format!("repair {key}"),
            ("reads", key) => format!("read {key}"),
            ("failures", key) => self.of_failure(key)?,
            _ => return None,
        };
        let mut letters =
            words.chars().map(|letter| if "._".contains(letter) { ' ' } else { letter });
        Some(letters.next()?.to_uppercase().chain(letters).collect())
    }

    fn of_failure(&self, key: &str) -> Option<String> {
        let (index, key) = key.split_once('.')?;
        let index: usize = index.parse().ok()?;
        let described = self.failures.get(index);
        let [scope, kind] = [0, 1].map(|at| described.and_then(|words| words[at].as_deref()));
        let (failed, failure, failures) = match kind {
            Some("crash") => ("crashed", "crash", "crashes"),
            Some("outage") => ("down", "outage", "outages"),
            Some("slow") => ("slowed", "slowdown", "slowdowns"),
            Some("corruption") => ("corrupted", "corruption", "corruptions"),
            _ => ("failed", "failure", "failures"),
        };
        let unit = if kind == Some("corruption") { "chunk" } else { scope.unwrap_or("unit") };
        let words = match key {
            "count" => format!("{unit}s {failed} at once"),
            "targets" => format!("{unit}s {failed}"),
            "at" => format!("time of the {unit} {failure}"),
            "every" => format!("time between a {unit}'s {failures}"),
            "afr" => format!("yearly rate of {unit} {failures}"),
            "lasts" if kind == Some("crash") => format!("time to replace a {unit}"),
            "lasts" => format!("length of a {unit} {failure}"),
            "factor" => format!("bandwidth that a slow {unit} keeps"),
            "burst.size" => format!("{unit}s {failed} in a burst"),
            "burst.within" => format!("length of a burst of {failures}"),
            "scope" => "unit that fails".into(),
            "kind" => "kind of failure".into(),
            _ => format!("{unit} {failure}: {key}"),
        };
        let is_ambiguous =
            self.failures.iter().filter(|&other| Some(other) == described).count() > 1;
        Some(if is_ambiguous || (described.is_none() && index > 0) {
            format!("{words} (failure {index})")
        } else {
            words
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_named_by_what_the_scenario_makes_of_them() {
        let scenario =
            "[[failures]]\nkind = \"crash\"\n[[failures]]\nkind = \"outage\"\nscope = \"rack\"";
        let title = |key: &str, swept: &[&str]| Titles::new(Some(scenario), swept).of(key).0;
        assert_eq!(title("failures.0.count", &[]), "Nodes crashed at once");
        assert_eq!(title("failures.0.count", &["failures.0.scope"]), "Units crashed at once");
        assert_eq!(title("failures.1.lasts_s", &[]), "Length of a rack outage");
        assert_eq!(title("cluster.nodes_per_rack", &[]), "Nodes per rack");
        assert_eq!(title("my.own_column", &[]), "my.own_column");
    }
}
