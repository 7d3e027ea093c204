//! Keys that other keys leave without effect.

use std::collections::BTreeSet;

use lrcsim_cluster::{Config, Destination, FailureKind, Placement, Repair, Scope, When};

use super::check::key_at;
use super::sweep::Sweep;
use super::tree::{Node, Role};
use crate::base::error::Result;

/// A key's path, and why it would do nothing.
pub type Idle = (String, &'static str);

/// A sweep may start from no failure at all; otherwise a count of zero is a mistake.
const AT_ZERO: &str = "when it is zero";

/// The keys that do nothing at this sweep point. Their values in `config` go back to the default.
pub fn clear(config: &mut Config) -> Vec<Idle> {
    let mut idle = Vec::new();
    if config.data.placement != Placement::Copyset {
        config.data.copysets_per_node = 1;
        idle.push(("data.copysets_per_node".into(), "without placement = \"copyset\""));
    }
    if config.cluster.count(Scope::Site) == 1 {
        config.cluster.site_bandwidth = None;
        idle.push(("cluster.site_bandwidth".into(), "with only one site"));
        if config.reads.as_mut().is_some_and(|reads| std::mem::take(&mut reads.nearest)) {
            idle.push(("reads.nearest".into(), "with only one site; see `cluster.sites`"));
        }
    }
    let listed = config.cluster.inventory.as_ref().and_then(|inventory| inventory.disk_size(0));
    if listed.or(config.cluster.disk_size).is_none() {
        config.cluster.full_ratio = None;
        idle.push((
            "cluster.full_ratio".into(),
            "without `cluster.disk_size`, as disks then never fill",
        ));
    }
    let stays = config.repair.destination == Destination::Replacement;
    if stays && std::mem::take(&mut config.repair.rebalance) {
        let why =
            "with `repair.destination = \"replacement\"`, under which no chunk leaves its place";
        idle.push(("repair.rebalance".into(), why));
    }
    let repair = &mut config.repair;
    if repair.time.is_some() {
        let default = Repair::default();
        (repair.hedge, repair.bandwidth, repair.plan) = (None, None, default.plan);
        (repair.order, repair.max_per_node) = (default.order, default.max_per_node);
        (repair.max_per_disk, repair.bandwidth_per_disk, repair.sleep) =
            (None, None, default.sleep);
        repair.overlap = default.overlap;
        let why = "with `repair.time`, which rebuilds each chunk on its own, with no network";
        for key in [
            "plan",
            "hedge",
            "order",
            "max_per_node",
            "max_per_disk",
            "bandwidth",
            "bandwidth_per_disk",
            "sleep",
            "overlap",
        ] {
            idle.push((format!("repair.{key}"), why));
        }
        if config.reads.is_none() {
            config.cluster.disk_iops = None;
            idle.push(("cluster.disk_iops".into(), why));
        }
    }
    if repair.hedge.is_none() {
        idle.push(("repair.max_hedges".into(), "without `repair.hedge`"));
    }
    if config.reads.as_ref().is_some_and(|reads| reads.hedge.is_none()) {
        idle.push(("reads.max_hedges".into(), "without `reads.hedge`"));
    }
    if !config.failures.iter().any(|failure| failure.kind == FailureKind::Corruption) {
        repair.scrub = None;
        idle.push(("repair.scrub".into(), "without failures of kind = \"corruption\""));
    }
    for (place, failure) in config.failures.iter_mut().enumerate() {
        if !matches!(failure.kind, FailureKind::Slow(_)) {
            idle.push((format!("failures.{place}.factor"), "without kind = \"slow\""));
        }
        if failure.kind == FailureKind::Corruption {
            failure.lasts = None;
            let why = "on corruption, which lasts until the chunk is rebuilt";
            idle.push((format!("failures.{place}.lasts"), why));
        }
        match &failure.when {
            When::Trace(trace) if !trace.has_open_ends() => {
                let why = "on a trace that says when each failure ends";
                idle.push((format!("failures.{place}.lasts"), why));
            }
            When::Count(_, 0) => idle.push((format!("failures.{place}.count"), AT_ZERO)),
            _ => {}
        }
    }
    idle
}

/// Why setting the key does nothing, if it is among the `idle`. A count of zero is still a setting.
pub fn reason(idle: &BTreeSet<Idle>, path: &str) -> Option<&'static str> {
    idle.iter().find(|(key, why)| key == path && *why != AT_ZERO).map(|&(_, why)| why)
}

/// Refuses the keys that are idle at every sweep point. An included file serves many scenarios,
/// so its idle keys are dropped instead.
pub fn refuse(tree: &mut Node, always_idle: &[Idle]) -> Result<()> {
    let sweep = Sweep::of(tree);
    let points = (0..sweep.count()?).map(|point| sweep.tree_at(point));
    let mut dropped = Vec::new();
    for point in points {
        let point = point?;
        for (path, why) in always_idle {
            let Some(node) = point.find(path) else {
                continue;
            };
            if key_at(path, &node.origin)?.is_off(node) {
                continue;
            }
            if *why == AT_ZERO {
                return Err(node.origin.error(
                    path,
                    "cannot be zero",
                    "make it 1 or more, or remove the failure",
                ));
            }
            let written = tree.find(path).map(|base| &base.origin.span);
            if node.origin.source.role != Role::Included || written != Some(&node.origin.span) {
                let fix = format!("remove it, in the file or with --set {path}=");
                return Err(node.key_origin().error(path, format!("has no effect {why}"), fix));
            }
            dropped.push(path);
        }
    }
    for path in dropped {
        tree.remove(path);
    }
    Ok(())
}
