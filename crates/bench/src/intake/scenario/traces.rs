//! A `trace` table: reading its file, and fitting it to the cluster.

use std::collections::BTreeMap;
use std::sync::Arc;

use lrcsim_cluster::{Cluster, Config, FailureKind, Scope, Trace};

use super::inputs::Inputs;
use super::kind::parse_flag;
use super::own_cluster::OwnCluster;
use super::section::{Section, count};
use crate::base::error::{Error, Result};
use crate::base::units::{format_count, format_seconds};
use crate::intake::input::Level;
use crate::intake::trace::{self, Loaded, Replay, Source};

/// By what asks for them, so that a sweep reads each once.
#[derive(Default)]
pub struct Traces(BTreeMap<String, (Loaded, Replay)>);

/// What the scenario says around a `trace`.
pub struct Setting<'a> {
    pub kind: FailureKind,
    /// If it is written.
    pub scope: Option<Scope>,
    pub config: &'a Config,
    pub own: &'a OwnCluster,
}

impl Traces {
    /// Also gives the scope of its smallest failing units.
    pub fn read(
        &mut self,
        table: &Section,
        setting: &Setting,
        inputs: &mut Inputs,
    ) -> Result<(Arc<Trace>, Scope)> {
        let file = table.file()?;
        let written = file.node.label();
        let source = Source {
            file: inputs.find(&written, &file),
            columns: table.map("columns"),
            only: table.lists("where"),
            except: table.lists("except"),
            values: table.lists("values"),
            time_unit: table.text("time_unit"),
            date_order: table.text("date_order"),
            units: table.get("units", count)?,
            lasts: None,
            scope: setting.scope.and_then(Level::of),
            destroys: matches!(setting.kind, FailureKind::Crash | FailureKind::Corruption),
        };
        let deal = table.get("deal", parse_flag)?;
        let request = format!("{source:?} {deal:?} {}", setting.own.number);
        if !self.0.contains_key(&request) {
            let loaded = trace::load(&source).map_err(|error| table.blame(error))?;
            let replay = replay(&loaded, source.scope, deal, setting.own);
            let replay = replay.map_err(|error| table.blame(error.within(&written)))?;
            inputs.keep(&written, source.file.clone(), &file)?;
            self.0.insert(request.clone(), (loaded, replay));
        }
        let (loaded, replay) = &self.0[&request];
        let mut notes = reading(loaded, replay, &source);
        let mut warnings = Vec::from_iter(&loaded.doubts);
        if replay.is_dealt {
            notes.extend(fit(loaded, &setting.config.cluster));
            warnings.extend(loaded.scattering.iter().chain(&loaded.missing_units));
        }
        notes.extend(timing(loaded, setting.config));
        inputs.notes.extend(notes.iter().map(|note| format!("{written}: {note}")));
        inputs.warnings.extend(warnings.iter().map(|warning| format!("{written}: {warning}")));
        inputs.start_dates.insert(loaded.start_date.clone());
        Ok((replay.trace.clone(), replay.levels.last().map_or(Scope::Node, |level| level.scope())))
    }
}

fn replay(
    loaded: &Loaded,
    scope: Option<Level>,
    deal: Option<bool>,
    own: &OwnCluster,
) -> Result<Replay> {
    match (&own.hardware, deal) {
        (_, Some(true)) | (None, None) => Ok(Replay::dealt(loaded, scope)),
        (Some(hardware), _) => Replay::on(&hardware.directory, loaded, scope, deal.is_some()),
        (None, Some(false)) => {
            Err(Error::input("with `deal = false` its names must be the cluster's, which has none")
                .with_help("name the hardware in `cluster.inventory`, or leave `deal` out"))
        }
    }
}

/// How the file was read.
fn reading(loaded: &Loaded, replay: &Replay, source: &Source) -> Vec<String> {
    let mut notes = vec![format!("columns: {}", loaded.columns_in_words())];
    notes.extend(loaded.passed_over_in_words().map(|columns| format!("passed over: {columns}")));
    notes.extend(loaded.notes.iter().chain(&replay.notes).cloned());
    if replay.levels != [source.scope.unwrap_or(Level::Node)] {
        let levels: Vec<_> = replay.levels.iter().map(|level| level.name()).collect();
        notes.push(format!("by its rows, what fails is a {}", levels.join(" or a ")));
    }
    notes
}

/// What is dropped because the cluster is smaller than the trace's, and what is left idle.
fn fit(loaded: &Loaded, cluster: &Cluster) -> Vec<String> {
    let room = |level: Level| cluster.count(level.scope());
    // A cluster of one site takes the racks of all the trace's sites.
    let is_dealt =
        |level| level != Level::Site || room(level) > 1 || loaded.levels.contains(&level);
    let mut notes = Vec::new();
    for level in Level::ALL.into_iter().filter(|&level| is_dealt(level)) {
        let (own, name) = (loaded.count(level) as u64, level.name());
        let [shown_room, shown_own] = [room(level), own].map(format_count);
        if own > room(level) {
            notes.push(format!(
                "the cluster has room for {shown_room} of the trace's {shown_own} {name}s, so each \
                 trial drops {} of them at random",
                format_count(own - room(level))
            ));
        } else if own < room(level) && level == loaded.smallest_level() {
            notes.push(format!(
                "the trace has {shown_own} {name}s and the cluster {shown_room}; the others never fail"
            ));
        }
    }
    for ((outer, inner), most) in loaded.largest_units() {
        let usual = room(inner) / room(outer).max(1);
        if is_dealt(outer) && most as u64 > usual {
            let (outer, inner) = (outer.name(), inner.name());
            notes.push(format!(
                "a {outer} of the trace has up to {most} {inner}s, and one of the cluster {usual} on \
                 average. Those that do not fit are dropped with their failures; to deal {inner}s \
                 one by one, set `columns = {{ {outer} = \"none\" }}`"
            ));
        }
    }
    notes
}

/// What the trial's length does to the trace.
fn timing(loaded: &Loaded, config: &Config) -> Option<String> {
    let duration = config.duration?;
    let late = loaded.intervals.iter().filter(|interval| interval.start > duration).count();
    let span = format_seconds(loaded.span.as_secs_f64());
    if late > 0 {
        let late = format_count(late as u64);
        return Some(format!("it spans {span}; failures after `duration`, not replayed: {late}"));
    }
    (loaded.span < duration / 2)
        .then(|| format!("it spans only {span}, and gives no failures for the rest of `duration`"))
}
