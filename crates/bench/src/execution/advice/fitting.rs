//! Fitting each code to the cluster, or finding why it does not fit.

use std::sync::Arc;

use lrcsim_cluster::{Amount, ByteSize, ConfigError, Margins, Scope, Simulation};
use lrcsim_codec::Code;

use crate::base::error::{Error, Result};
use crate::intake::scenario::{Case, Completed};

/// A fill that any placement can hold, at which to see how much more it could.
const PROBE_FILL: f64 = 0.02;
/// An assumed fill stays below this share of the highest that works, as lots fill disks unevenly.
const HEADROOM: f64 = 0.9;

pub struct Fit {
    pub code: Arc<Code>,
    pub simulation: Simulation,
    pub margins: Margins,
    /// Fewer than `margins` says, if the system places the code worse than we do.
    pub most_racks_survived: Option<u32>,
}

/// Each code with its fit, or with why it has none.
pub type Fits<'a> = Vec<(Case<'a>, std::result::Result<Fit, String>)>;

/// Of the usual codes, those that do not fit are left out with a note, unless none fits.
pub fn fit_all(completed: &Completed) -> Result<(Fits<'_>, Vec<String>)> {
    let mut fits = Vec::new();
    for case in completed.scenario.cases() {
        let disks = case.point.config.cluster.count(Scope::Disk);
        let refusal = completed.system.and_then(|system| system.refusal(&case.code.code, disks));
        let fit = match (refusal, fit(completed, case)) {
            (_, Err(error)) if !depends_on_code(&error) => return Err(case.explain(&error)),
            (Some(why), _) => Err(why),
            (None, fit) => fit.map_err(|error| in_words(&error)),
        };
        fits.push((case, fit));
    }
    let mut notes = Vec::new();
    if completed.has_usual_codes && fits.iter().any(|(_, fit)| fit.is_ok()) {
        let left_out = fits.extract_if(.., |(_, fit)| fit.is_err());
        let labels = Vec::from_iter(left_out.map(|(case, _)| case.code.label.as_str())).join("; ");
        notes.extend((!labels.is_empty()).then(|| {
            format!("usual codes that do not fit this cluster, left out: {labels}. Name one with --code to see why")
        }));
    }
    if completed.has_assumed_fill && !has_sizes(completed) {
        return Err(Error::input("the disks have no size")
            .with_help("give the inventory a column `size`, or --set 'cluster.disk_size=16 TB'"));
    }
    Ok((fits, notes))
}

fn has_sizes(completed: &Completed) -> bool {
    let cluster = &completed.scenario.points[0].config.cluster;
    let listed = |disk| cluster.inventory.as_ref().and_then(|inventory| inventory.disk_size(disk));
    cluster.disk_size.is_some()
        || (0..cluster.count(Scope::Disk) as u32).all(|d| listed(d).is_some())
}

fn fit(completed: &Completed, case: Case) -> std::result::Result<Fit, ConfigError> {
    let (mut config, code) = (case.point.config.clone(), &case.code.code);
    if completed.has_assumed_chunk {
        let chunk = completed.system.and_then(|it| it.chunk(code)).unwrap_or(config.data.chunk);
        config.data.chunk = ByteSize(chunk.0.next_multiple_of(code.sub_chunks() as u64));
    }
    let mut probed = None;
    if let (true, Amount::Fill(assumed)) = (completed.has_assumed_fill, config.data.amount) {
        config.data.amount = Amount::Fill(PROBE_FILL);
        let margins = Simulation::new(config.clone(), code.clone())?.margins();
        let highest = (HEADROOM * margins.workable_fill.unwrap_or(1.0) * 100.0).floor() / 100.0;
        config.data.amount = Amount::Fill(assumed.min(highest).max(PROBE_FILL));
        probed = Some(margins);
    }
    let simulation = Simulation::new(config, code.clone())?;
    Ok(Fit {
        code: code.clone(),
        margins: probed.unwrap_or_else(|| simulation.margins()),
        most_racks_survived: completed.system.and_then(|system| system.most_racks_survived(code)),
        simulation,
    })
}

/// Otherwise the scenario is wrong whatever the code.
fn depends_on_code(error: &ConfigError) -> bool {
    let of_codes = [
        "codes",
        "data.",
        "cluster.racks",
        "cluster.inventory",
        "cluster.full_ratio",
        "repair.lazy",
    ];
    of_codes.iter().any(|key| error.key.starts_with(key))
}

fn in_words(ConfigError { key, problem, fix, .. }: &ConfigError) -> String {
    match key.as_str() {
        "codes" => format!("{problem}; {fix}"),
        "data.fill" | "data.size" | "data.stripes" => format!("the data {problem}; {fix}"),
        _ => format!("{key} {problem}; {fix}"),
    }
}
