//! The specs that `find` looks through. Of codes with the same figures, the first is the one shown.

#[rustfmt::skip]
pub const FAMILIES: [&str; 16] = [
    "replication", "simplex", "bent", "anticode", "anticode-range", "subspace", "augmented-simplex",
    "spread", "mm", "d7", "rs", "azure-lrc", "xorbas", "optimal-cauchy", "uniform-cauchy", "tamo-barg",
];

/// The specs of these families, or of all, that may have at most `max_n` chunks. Some are invalid
/// or too long.
pub fn specs(max_n: usize, families: &[String]) -> Vec<String> {
    let is_wanted =
        |spec: &String| families.is_empty() || families.iter().any(|name| name == family(spec));
    every_spec(max_n).into_iter().filter(is_wanted).collect()
}

pub fn by_family(max_n: usize, families: &[String]) -> Vec<(&'static str, Vec<String>)> {
    let specs = specs(max_n, families);
    let members = |name| specs.iter().filter(|spec| family(spec) == name).cloned().collect();
    FAMILIES.into_iter().map(|name| (name, members(name))).collect()
}

fn family(spec: &str) -> &str {
    spec.split_once(':').map_or(spec, |(family, _)| family)
}

fn every_spec(max_n: usize) -> Vec<String> {
    let mut specs =
        Vec::from_iter((2..=max_n.min(32)).map(|copies| format!("replication:copies={copies}")));
    binary(max_n, &mut specs);
    specs.extend((3..=(max_n / 3).min(64)).map(|groups| format!("d7:q=256,groups={groups}")));
    for k in 2..=32 {
        specs.extend(
            (1..=max_n.saturating_sub(k).min(32)).map(|parity| format!("rs:k={k},parity={parity}")),
        );
    }
    with_local_parities("azure-lrc", max_n, &mut specs);
    specs.push("xorbas".into());
    with_local_parities("optimal-cauchy", max_n, &mut specs);
    with_local_parities("uniform-cauchy", max_n, &mut specs);
    for r in [2, 3, 4, 5, 7] {
        for groups in 2..=max_n.min(48) / (r + 1) {
            let n = groups * (r + 1);
            specs.extend((2 * r..groups * r).map(|k| format!("tamo-barg:n={n},k={k},r={r}")));
        }
    }
    specs
}

fn with_local_parities(family: &str, max_n: usize, specs: &mut Vec<String>) {
    for k in (4..=24).chain([48, 72, 96]) {
        for local in (2..=4).filter(|local| k % local == 0 && k > *local) {
            let globals = (1..=3).filter(|global| k + local + global <= max_n);
            specs.extend(
                globals.map(|global| format!("{family}:k={k},local={local},global={global}")),
            );
        }
    }
}

fn binary(max_n: usize, specs: &mut Vec<String>) {
    // Apart from the spreads, each of these has at least 2^(m - 2) chunks.
    let dimensions = 2..=max_n.ilog2() as usize + 2;
    for m in dimensions.clone() {
        specs.extend([
            format!("simplex:m={m}"),
            format!("bent:m={m}"),
            format!("bent:m={m},weight=high"),
        ]);
        specs.extend((2..=m).map(|s| format!("anticode:m={m},s={s}")));
        specs.extend((3..m).map(|s| format!("anticode-range:m={m},s={s}")));
        specs.extend([format!("subspace:m={m}"), format!("augmented-simplex:m={m}")]);
    }
    for half in 2..=8 {
        let most = (max_n / ((1 << half) - 1)).min((1 << half) + 1);
        specs.extend((2..=most).map(|s| format!("spread:m={},s={s}", 2 * half)));
    }
    for m in dimensions {
        for s1 in 2..m.saturating_sub(1) {
            let s2 = m - s1;
            specs.push(format!("mm:s1={s1},s2={s2}"));
            // The figures depend on the kernel and not on U, and U = everything always admits a phi.
            specs.extend(
                (1..s1 - 1).map(|kernel| format!("mm:s1={s1},s2={s2},u={s1},kernel={kernel}")),
            );
        }
    }
}
