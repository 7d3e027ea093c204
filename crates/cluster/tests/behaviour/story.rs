//! A few verbs to tell a scenario with. Unless a test says otherwise, one stripe of 100 MB chunks
//! lies on the first nodes of a rack of 40, and a link moves one chunk a second.

use std::sync::Arc;
use std::time::Duration;

pub use lrcsim_cluster::*;
use lrcsim_codec::Code;

pub const CHUNK: u64 = 100_000_000;
pub const COPIES: &str = "replication:copies=3";
/// [10, 4, 4], three disjoint pairs a chunk.
pub const BENT: &str = "bent:m=4,weight=high";
/// [12, 4, 6], four disjoint pairs a chunk.
pub const ANTICODE: &str = "anticode:m=4,s=3";
/// [7, 3, 4]: every two chunks make a third.
pub const SIMPLEX: &str = "simplex:m=3";
pub const RS_4_2: &str = "rs:k=4,parity=2";
pub const RS_10_4: &str = "rs:k=10,parity=4";
pub const AZURE: &str = "azure-lrc:k=12,local=2,global=2";

pub fn s(seconds: f64) -> Duration {
    Duration::from_secs_f64(seconds)
}

pub fn mb_per_s(rate: f64) -> Bandwidth {
    Bandwidth::megabytes_per_second(rate)
}

pub fn code(spec: &str) -> Arc<Code> {
    Arc::new(Code::from_spec(spec).unwrap())
}

#[derive(Clone)]
pub struct Story(pub Config);

pub fn story() -> Story {
    let mut data = Data::new(Amount::Stripes(1), ByteSize(CHUNK));
    data.placement = Placement::Fixed;
    Story(Config::new(Cluster::new(1, 40, mb_per_s(100.0)), data))
}

/// One group of 1,000 stripes, whose repairs take the first helpers.
pub fn group() -> Story {
    story().stripes(1000, Placement::Fixed).groups(1).repair(|r| r.choose = Choose::First)
}

/// Groups of 1,000 stripes of a code with this k, on these disks.
pub fn mapped(k: u64, groups: &[&[u32]]) -> Story {
    let group = |(name, disks): (usize, &&[u32])| {
        let disks = disks.iter().copied().map(Some).collect();
        MappedGroup::new(name.to_string(), ByteSize(1000 * k * CHUNK), disks)
    };
    let map = Arc::new(GroupMap::new(groups.iter().enumerate().map(group)).unwrap());
    story().with(|c| c.data = Data::from_map(map, ByteSize(CHUNK)))
}

pub fn scripted(kind: FailureKind, at: f64, targets: &[u32]) -> Failure {
    Failure::new(kind, When::Targets(s(at), targets.to_vec()))
}

pub fn constant(seconds: f64) -> Distribution {
    Distribution::Constant(s(seconds))
}

impl Story {
    pub fn with(mut self, change: impl FnOnce(&mut Config)) -> Self {
        change(&mut self.0);
        self
    }

    pub fn racks(self, racks: u32, nodes_per_rack: u32) -> Self {
        self.with(|c| (c.cluster.racks, c.cluster.nodes_per_rack) = (racks, nodes_per_rack))
    }

    pub fn stripes(self, stripes: u64, placement: Placement) -> Self {
        self.with(|c| (c.data.amount, c.data.placement) = (Amount::Stripes(stripes), placement))
    }

    pub fn groups(self, groups: u32) -> Self {
        self.with(|c| c.data.groups = Some(Groups::Total(groups)))
    }

    pub fn repair(self, change: impl FnOnce(&mut Repair)) -> Self {
        self.with(|c| change(&mut c.repair))
    }

    pub fn until(self, seconds: f64) -> Self {
        self.with(|c| c.duration = Some(s(seconds)))
    }

    pub fn failure(self, failure: Failure) -> Self {
        self.with(|c| c.failures.push(failure))
    }

    pub fn crash(self, at: f64, nodes: &[u32]) -> Self {
        self.failure(scripted(FailureKind::Crash, at, nodes))
    }

    pub fn outage(self, at: f64, nodes: &[u32], lasts: f64) -> Self {
        self.failure(scripted(FailureKind::Outage, at, nodes).lasting(constant(lasts)))
    }

    pub fn slow(self, nodes: &[u32], factor: f64) -> Self {
        self.failure(scripted(FailureKind::Slow(factor), 0.0, nodes))
    }

    pub fn simulation(&self, spec: &str) -> Simulation {
        Simulation::new(self.0.clone(), code(spec)).unwrap()
    }

    pub fn refusal(&self, spec: &str) -> ConfigError {
        Simulation::new(self.0.clone(), code(spec)).unwrap_err()
    }

    pub fn run(&self, spec: &str) -> Told {
        self.trial(spec, 0)
    }

    pub fn trial(&self, spec: &str, trial: u64) -> Told {
        let mut log = Log(Vec::new());
        let outcome = self.simulation(spec).run_observed(trial, &mut log).unwrap();
        Told { counts: outcome.counts.clone(), outcome, repairs: log.0 }
    }

    /// The mean of a measure over trials, and its standard error.
    pub fn mean(&self, spec: &str, trials: u64, measure: impl Fn(&Outcome) -> f64) -> (f64, f64) {
        let simulation = self.simulation(spec);
        let values: Vec<f64> =
            (0..trials).map(|trial| measure(&simulation.run(trial).unwrap())).collect();
        let mean = values.iter().sum::<f64>() / trials as f64;
        let variance =
            values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (trials - 1) as f64;
        (mean, (variance / trials as f64).sqrt())
    }
}

pub struct Log(pub Vec<RepairRecord>);

impl Observer for Log {
    fn wants_detail(&self) -> bool {
        true
    }

    fn repaired(&mut self, record: &RepairRecord) {
        self.0.push(record.clone());
    }
}

pub struct Told {
    pub outcome: Outcome,
    pub counts: Counts,
    pub repairs: Vec<RepairRecord>,
}

impl Told {
    /// When each repair ended, to the microsecond.
    pub fn finishes(&self) -> Vec<f64> {
        self.repairs.iter().map(|repair| rounded(repair.finished)).collect()
    }

    /// Chunks read for repairs, and of those wasted, to a millionth.
    pub fn read_and_wasted(&self) -> (f64, f64) {
        let chunks = |bytes: u64| (bytes as f64 / CHUNK as f64 * 1e6).round() / 1e6;
        (chunks(self.counts.repair_read_bytes), chunks(self.counts.wasted_bytes))
    }

    pub fn detail(&self) -> &Detail {
        self.outcome.detail.as_ref().unwrap()
    }
}

pub fn rounded(time: Duration) -> f64 {
    (time.as_secs_f64() * 1e6).round() / 1e6
}

/// Within four standard errors, which must themselves be small enough to tell something.
#[track_caller]
pub fn assert_agrees((mean, error): (f64, f64), expected: f64) {
    assert!((mean - expected).abs() <= 4.0 * error, "{mean} +- {error}, expected {expected}");
    assert!(error < 0.04 * expected, "{mean} +- {error} is too rough to check {expected}");
}
