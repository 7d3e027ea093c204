//! From one case's trials to its row of summary.csv.

use std::collections::BTreeMap;

use lrcsim_cluster::{Resource, Simulation};
use lrcsim_codec::interval::wilson;

use super::csv_file::{NUMBERS, Row};
use super::estimate::Ratio;
use super::measures::{MEASURES, RELEASED, Rule, Scale, Undone};
use super::percentiles::{NEGLIGIBLE, Percentiles, Pool};
use super::trial::{Block, READ, REPAIR, Trial};
use crate::intake::scenario::Case;

/// The one column of words. It follows [`MEASURES`].
const BOTTLENECK: &str = "bottleneck";

/// The trials of one case so far.
pub struct Tally {
    scale: Scale,
    stripes: u64,
    user_bytes: u64,
    stored_bytes: u64,
    fill: Option<f64>,
    trials: u64,
    losses: u64,
    /// One for each of [`MEASURES`].
    ratios: Vec<Ratio>,
    /// All that `rebuild_s` is the mean over, and the unfinished among them.
    rebuilds: (f64, f64),
    /// Whether some trial had a rebuild and no floor. A mean over the rest would bound nothing.
    lacks_floors: bool,
    /// The trials that each kind of link held back.
    bottlenecks: BTreeMap<Resource, u64>,
    times: [Pool; 3],
}

/// All trials of one case.
pub struct Summary {
    trials: u64,
    /// Trials in which a stripe was lost.
    losses: u64,
    stripes: u64,
    user_bytes: u64,
    stored_bytes: u64,
    fill: Option<f64>,
    /// One for each of [`MEASURES`].
    estimates: Vec<Estimate>,
    /// That of most trials.
    bottleneck: Option<Resource>,
}

struct Estimate {
    value: Option<f64>,
    /// Of its 95% interval.
    half_width: Option<f64>,
    /// Whether work that was unfinished at the end could raise it.
    is_lower_bound: bool,
}

pub fn trial_columns() -> Vec<&'static str> {
    let mut columns = Vec::from_iter(MEASURES.iter().map(|measure| measure.column));
    columns.insert(RELEASED, NUMBERS);
    [&["trial", "lost"][..], &columns, &[BOTTLENECK]].concat()
}

impl Tally {
    pub fn new(case: Case, simulation: &Simulation) -> Self {
        let user_bytes = simulation.user_bytes().0;
        Self {
            scale: Scale { chunk: case.point.config.data.chunk.0 as f64, user: user_bytes as f64 },
            stripes: simulation.stripes(),
            user_bytes,
            stored_bytes: simulation.stored_bytes().0,
            fill: simulation.fill(),
            trials: 0,
            losses: 0,
            ratios: vec![Ratio::default(); MEASURES.len()],
            rebuilds: (0.0, 0.0),
            lacks_floors: false,
            bottlenecks: BTreeMap::new(),
            times: std::array::from_fn(|_| Pool::new(case.scenario.trials)),
        }
    }

    pub fn add_samples(&mut self, block: &Block) {
        for (kind, pool) in self.times.iter_mut().enumerate() {
            pool.add(block.number, &block.finished[kind], &block.unfinished[kind]);
        }
    }

    /// Counts the next trial, and fills in its row of trials.csv.
    pub fn add_trial(&mut self, trial: &Trial, row: &mut Row) {
        let lost = u64::from(trial.counts.stripes_lost > 0);
        row.whole(self.trials).whole(lost);
        self.trials += 1;
        self.losses += lost;
        self.rebuilds =
            (self.rebuilds.0 + trial.rebuilds().0, self.rebuilds.1 + trial.rebuilds().1);
        for (at, (measure, ratio)) in MEASURES.iter().zip(&mut self.ratios).enumerate() {
            if at == RELEASED {
                row.numbers();
            }
            let parts = measure.rule.of(trial, self.scale);
            row.number(parts.map(|(x, y)| x / y));
            if let Some((x, y)) = parts {
                ratio.add(x, y);
            }
        }
        self.lacks_floors |= trial.rebuild.is_some() && trial.rebuild_floor.is_none();
        let bottleneck = trial.bottleneck.map(|it| it.resource);
        bottleneck.inspect(|&resource| *self.bottlenecks.entry(resource).or_default() += 1);
        row.text(bottleneck.map_or("", Resource::name));
        for (pool, times) in self.times.iter_mut().zip(&trial.times) {
            times.inspect(|times| pool.add_extremes(times));
        }
        self.times[READ].add_failed(trial.counts.reads_failed);
    }

    fn mean(&self, column: &str) -> f64 {
        let found = MEASURES.iter().zip(&self.ratios).find(|(measure, _)| measure.column == column);
        found.and_then(|(_, ratio)| ratio.value()).unwrap_or(0.0)
    }

    pub fn finish(mut self) -> (Summary, [Percentiles; 3]) {
        self.times[READ].arrives_steadily_for(self.mean("elapsed_s"));
        let is_cut_short = self.mean("incidents_unfinished") > NEGLIGIBLE * self.mean("incidents");
        let has_read_nothing = self.mean("repair_read_bytes") == 0.0;
        let times = self.times.map(Pool::finish);
        let estimates = MEASURES.iter().zip(&self.ratios).map(|(measure, ratio)| {
            let (value, half_width) = match measure.rule {
                Rule::Quantile(kind, share, _) => {
                    (times[kind].at(share), times[kind].half_width(share))
                }
                _ if measure.column == "rebuild_floor_s" && self.lacks_floors => (None, None),
                _ => (ratio.value(), ratio.half_width()),
            };
            let is_lower_bound = value.is_some_and(|value| match measure.rule {
                Rule::Quantile(kind, share, _) => times[kind].is_open(share),
                Rule::MeanTime(kind) => times[kind].is_mean_open(value),
                _ => match measure.undone {
                    Undone::Nothing => false,
                    Undone::Incidents => is_cut_short,
                    Undone::Rebuilds => self.rebuilds.1 > NEGLIGIBLE * self.rebuilds.0,
                    // Traffic that is zero, as between sites where there is one, would stay so.
                    Undone::Repairs => {
                        is_cut_short
                            && times[REPAIR].lacks_many()
                            && (value > 0.0 || has_read_nothing)
                    }
                },
            });
            Estimate { value, half_width, is_lower_bound }
        });
        let summary = Summary {
            trials: self.trials,
            losses: self.losses,
            stripes: self.stripes,
            user_bytes: self.user_bytes,
            stored_bytes: self.stored_bytes,
            fill: self.fill,
            estimates: estimates.collect(),
            bottleneck: self
                .bottlenecks
                .iter()
                .rev()
                .max_by_key(|(_, trials)| **trials)
                .map(|(it, _)| *it),
        };
        (summary, times)
    }
}

impl Summary {
    pub fn columns() -> Vec<String> {
        let before = "n k d d_at_least locality availability overhead trials stripes user_bytes stored_bytes \
                      loss_probability loss_ci_low loss_ci_high";
        let mut columns: Vec<_> = before.split(' ').map(String::from).collect();
        for (at, measure) in MEASURES.iter().enumerate() {
            if at == RELEASED {
                columns
                    .extend(["fill", "family", "label", "lower_bounds", NUMBERS].map(String::from));
            }
            columns.push(measure.column.into());
            columns.extend(measure.has_interval.then(|| format!("{}_ci95", measure.column)));
        }
        columns.push(BOTTLENECK.into());
        columns
    }

    pub fn fill(&self, case: Case, row: &mut Row) {
        let code = &case.code.code;
        let shape = [
            Some(code.n()),
            Some(code.k()),
            code.distance().exact(),
            Some(code.distance().at_least()),
            code.locality().and_then(|locality| locality.exact()),
            code.availability().exact(),
        ];
        for figure in shape {
            row.number(figure.map(|figure| figure as f64));
        }
        row.number(code.overhead()).whole(self.trials).whole(self.stripes);
        row.whole(self.user_bytes).whole(self.stored_bytes);
        let (low, high) = wilson(self.losses as f64, self.trials);
        row.number(self.losses as f64 / self.trials as f64).number(low).number(high);
        let estimates = || MEASURES.iter().zip(&self.estimates);
        let bounds = estimates().filter(|(_, estimate)| estimate.is_lower_bound);
        let bounds = Vec::from_iter(bounds.map(|(measure, _)| measure.column)).join(" ");
        for (at, (measure, estimate)) in estimates().enumerate() {
            if at == RELEASED {
                row.number(self.fill).text(case.code.family).text(&case.code.label);
                row.text(&bounds).numbers();
            }
            row.number(estimate.value);
            if measure.has_interval {
                row.number(estimate.half_width);
            }
        }
        row.text(self.bottleneck.map_or("", Resource::name));
    }
}
