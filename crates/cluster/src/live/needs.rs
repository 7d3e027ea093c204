//! Whether this machine can run a trial live.

use std::time::Duration;

use super::stream;
use crate::base::{Bandwidth, ByteSize};
use crate::config::{ConfigError, Failure, FailureKind};
use crate::setup::{Setup, estimate};

const LONGEST_SECONDS: f64 = 6.0 * 3600.0;
/// For the process's own files, and connections that are still closing.
const SPARE_DESCRIPTORS: f64 = 128.0;

impl Setup {
    pub fn check_live(&self, memory: ByteSize) -> Result<Duration, ConfigError> {
        let config = &self.config;
        if config.repair.time.is_some() {
            return Err(ConfigError::new(
                "repair.time",
                "moves no bytes, so there is nothing to run live",
                "remove it, or use the sim engine",
            ));
        }
        let data_key = config.data.amount_key();
        let (nodes, chunk) = (self.topology.nodes() as f64, config.data.chunk.0 as f64);
        let rebuilt = estimate::all_chunks_rebuilt(self);
        let seconds = self.live_seconds(rebuilt * chunk, data_key)?;

        let repairs = rebuilt
            .min(f64::from(self.groups) * 2.0)
            .min(nodes * f64::from(config.repair.max_per_node));
        // Reads pile up on a silent node until it is noticed.
        let reads = config.reads.as_ref().map_or(0.0, |reads| {
            let lasts = reads.size.0 as f64 / config.cluster.node_bandwidth.0
                + config.cluster.latency.as_secs_f64();
            8.0 + reads.rate * (4.0 * lasts + self.detect.seconds() / self.code.k() as f64)
        });
        // Each hedge can read k more helpers, until the stripe has no more.
        let hedges = config.repair.hedge.map_or(0, |_| config.repair.max_hedges as usize);
        let hedged = (1 + hedges).min(self.code.n().div_ceil(self.code.k())) as f64;
        let (k, is_routed) =
            (estimate::helpers_per_repair(self).max(self.code.k() as f64), self.reads_in_streams());
        // A route may carry two sums where the direct one carries a helper, and one hop more.
        let (per_repair, per_read) = if is_routed { (2.0 * (k + 1.0), k + 1.0) } else { (k, 2.0) };
        let transfers = repairs * per_repair * hedged + per_read * reads;
        let window = if self.repairs_in_streams() { stream::window(self, k as u64) } else { 0 };

        let needed =
            (self.chunks() as f64 + rebuilt.min(self.chunks() as f64) + transfers + repairs)
                * (chunk + 200.0)
                + transfers * window as f64
                + nodes * 2e4;
        if needed > memory.0 as f64 {
            let problem = format!(
                "needs about {:.1} GB of memory to run live, and {:.1} GB are free",
                needed / 1e9,
                memory.0 as f64 / 1e9
            );
            return Err(ConfigError::new(
                data_key,
                problem,
                format!("shrink {data_key} or data.chunk"),
            ));
        }
        let descriptors = (nodes + 2.0 * transfers + SPARE_DESCRIPTORS) as u64;
        let limit = rlimit::increase_nofile_limit(u64::MAX).unwrap_or(descriptors);
        if descriptors > limit {
            let problem = format!(
                "needs up to {descriptors} file descriptors to run live, and the limit is {limit}"
            );
            let fix = format!(
                "use fewer nodes, shrink {data_key} or repair.max_per_node, or raise `ulimit -n`"
            );
            return Err(ConfigError::new("cluster.racks", problem, fix));
        }
        Ok(Duration::from_secs_f64(seconds))
    }

    fn live_seconds(&self, rebuilt_bytes: f64, data_key: &str) -> Result<f64, ConfigError> {
        let config = &self.config;
        let (cluster, chunk) = (&config.cluster, config.data.chunk.0 as f64);
        let share_of = |rate: Option<Bandwidth>, units: u32| {
            rate.map(|rate| Bandwidth(rate.0 * f64::from(units) / self.topology.nodes() as f64))
        };
        let rates = [
            Some(cluster.node_bandwidth),
            Some(Bandwidth(chunk / cluster.disk_seconds(1.0, chunk))),
            config.repair.bandwidth_per_disk,
            Some(Bandwidth(
                chunk * estimate::helpers_per_repair(self) / config.repair.sleep.as_secs_f64(),
            )),
            config.repair.bandwidth,
            share_of(cluster.rack_bandwidth, self.topology.racks()),
            share_of(cluster.site_bandwidth, self.topology.sites()),
        ];
        let lasting_slowdown = |failure: &Failure| match failure.kind {
            FailureKind::Slow(factor) if failure.lasts.is_none() => factor,
            _ => 1.0,
        };
        let rate = rates.into_iter().flatten().fold(f64::INFINITY, |least, rate| least.min(rate.0))
            * config.failures.iter().map(lasting_slowdown).fold(1.0, f64::min);
        let each = config.data.chunk.0 as f64 * self.stripes() as f64 / f64::from(self.groups);
        let repairing = estimate::reads_per_repair(self)
            * (rebuilt_bytes / self.topology.nodes() as f64 + each.min(rebuilt_bytes))
            / rate;
        // What was on a replaced disk comes back to that disk alone.
        let on_a_disk = self.stored_bytes().0 as f64 / self.topology.disks() as f64;
        let rebalancing =
            if config.repair.rebalance { on_a_disk.min(rebuilt_bytes) / rate } else { 0.0 };
        let parts = match config.duration {
            Some(duration) => vec![("duration", duration.as_secs_f64())],
            None => vec![
                ("failures", estimate::last_scripted_end(self)),
                ("repair.detect", self.detect.seconds()),
                ("repair.wait", self.seconds_to_give_up() - self.detect.seconds()),
                ("repair.scrub", config.repair.scrub.map_or(0.0, |period| period.as_secs_f64())),
                (data_key, repairing + rebalancing),
            ],
        };
        let seconds: f64 = parts.iter().map(|part| part.1).sum();
        match parts.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((key, _)) if seconds > LONGEST_SECONDS => {
                let problem = format!(
                    "makes a live trial take about {:.0} hours of wall time, and the limit is 6",
                    seconds / 3600.0
                );
                Err(ConfigError::new(key, problem, format!("shrink {key}, or use the sim engine")))
            }
            _ => Ok(seconds),
        }
    }
}
