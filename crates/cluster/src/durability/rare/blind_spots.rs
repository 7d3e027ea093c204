//! The ways to lose data that the search leaves to chance, and whether chance can have met them.

use super::cost::width;
use super::guide::Guide;
use super::odds::Level;
use super::roles::{Role, Roles};
use super::roots::MOST_PRELUDES;
use crate::config::{Destination, Failure, FailureKind, Placement, Scope, When};
use crate::durability::footprint::{
    Footprint, crowds_nodes, frequency, ignores_racks, is_regular, most_in_a_rack,
};
use crate::durability::hindrance::active_units;
use crate::durability::homes::{Homes, after_crush};
use crate::durability::magnitude::ln_choose;
use crate::failures::forcing::lifetime;
use crate::placement::Layout;
use crate::setup::Setup;

/// What is expected fewer times than this in all rounds may have been missed.
const SIGHTINGS: f64 = 5.0;
/// What could add less than this share to the estimate is no reason to call it a bound.
const SLIGHT: f64 = 0.2;

/// What the rounds so far have found.
pub(super) struct Evidence<'e> {
    pub estimate: f64,
    /// Each has its own layout and its own luck.
    pub trunks: u64,
    /// By source: whether it has given a root, and the most of its failures seen close together.
    pub rooted: &'e [bool],
    pub crowds: &'e [u32],
}

/// What the estimate may leave out.
pub(super) fn left_out(
    setup: &Setup,
    roles: &Roles,
    layout: &Layout,
    guide: &mut Guide,
    evidence: &Evidence,
) -> Vec<String> {
    let mut found = Vec::new();
    for (source, (failure, role)) in setup.config.failures.iter().zip(&roles.by_source).enumerate()
    {
        let (recurs, destroys) = (lifetime(failure).is_some(), failure.destroys());
        let is_idle = Footprint::of(failure).size == 0 || frequency(setup, failure) == Some(0.0);
        if is_idle || (recurs && !destroys) {
            continue;
        }
        let doubt = if recurs && role.forced.is_none() {
            "cannot force the bursts of corruptions of"
        } else if destroys && role.forced.is_some() && !evidence.rooted[source] {
            "has found nothing to start from in"
        } else if let Some(coverage) = luck(setup, failure, role, layout, evidence.crowds[source])
            && unseen(setup, failure, &coverage, guide, evidence.trunks)
                > SLIGHT * evidence.estimate
        {
            "has had too few rounds to see the unluckiest hits of"
        } else {
            continue;
        };
        found.push(format!("{doubt} failures.{source}, which understates loss"));
    }
    let overflow = roles.overflow;
    if overflow.share * (evidence.trunks as f64) * (width(setup) as f64) < SIGHTINGS
        && overflow.by_coincidence * overflow.fatality > evidence.estimate
    {
        found.push(
            "has had too few rounds to see the disks run out of room, which understates loss"
                .into(),
        );
    }
    let homes = Homes::of(setup);
    if homes.worn_out(setup).0 * (evidence.trunks as f64) * (width(setup) as f64) < SIGHTINGS
        && homes.risk_of_wearing_out(setup, guide.odds.repair) > SLIGHT
    {
        found.push(
            "has had too few rounds to see a failure domain run out of disks, which understates loss"
                .into(),
        );
    }
    if too_few_racks(setup, roles) > SLIGHT * evidence.estimate {
        found.push(format!(
            "forces only {MOST_PRELUDES} racks to be down before a fatal crash, which understates loss"
        ));
    }
    found
}

/// Roughly the chance that more racks are down than the search forces, and so many that the crash
/// of another is fatal.
fn too_few_racks(setup: &Setup, roles: &Roles) -> f64 {
    let racks = setup.topology.racks() as usize;
    let needed = racks.saturating_sub((setup.code.n() - 1) / (setup.distance - 1).max(1));
    let (mut down, mut crashes) = (0.0, 0.0);
    for (failure, role) in setup.config.failures.iter().zip(&roles.by_source) {
        if failure.scope == Scope::Rack {
            down += f64::from(role.is_prelude) * active_units(setup, failure) / racks as f64;
            let frequency =
                frequency(setup, failure).filter(|_| failure.kind == FailureKind::Crash);
            crashes += frequency.unwrap_or(0.0) * setup.horizon.seconds();
        }
    }
    let has_room = most_in_a_rack(setup) >= setup.distance;
    let ways =
        libm::exp(ln_choose(racks as f64 - 1.0, needed as f64) + needed as f64 * libm::log(down));
    if has_room && needed > MOST_PRELUDES as usize { crashes * ways } else { 0.0 }
}

/// Roughly the chance of loss through hits so hard that this many rounds may not have met one.
fn unseen(
    setup: &Setup,
    failure: &Failure,
    coverage: &[f64],
    guide: &mut Guide,
    rounds: u64,
) -> f64 {
    let strikes = frequency(setup, failure).map_or(1.0, |it| it * setup.horizon.seconds());
    let corrupts = failure.kind == FailureKind::Corruption;
    let targets = if corrupts { setup.stripes() as f64 } else { f64::from(setup.groups) };
    let missed = |&(_, chance): &(usize, &f64)| {
        *chance > 0.0 && chance * targets * (rounds as f64) < SIGHTINGS
    };
    let through = |(hit, chance): (usize, &f64)| {
        let (gone, hindered) =
            if failure.destroys() { (hit, 0) } else { (0, hit.min(setup.distance)) };
        let latent = if corrupts { gone } else { 0 };
        chance
            * guide.mean_nearness(Level {
                gone,
                latent,
                hindered,
                whole_group: !corrupts,
                before_script: false,
            })
    };
    strikes * targets * coverage.iter().enumerate().skip(1).filter(missed).map(through).sum::<f64>()
}

/// The chances that a source covers so many chunks of a stripe, if only luck decides that.
fn luck(
    setup: &Setup,
    failure: &Failure,
    role: &Role,
    layout: &Layout,
    crowd: u32,
) -> Option<Vec<f64>> {
    let (footprint, placement) = (Footprint::of(failure), setup.config.data.placement);
    if role.forced.is_some() {
        // Its units are aimed, but not which chunks share a rack.
        let by_rack =
            (footprint.takes_racks() || footprint.same_rack) && role.footprint == footprint;
        if placement != Placement::Random {
            return after_crush(setup, &role.coverage).filter(|_| by_rack);
        }
        let is_unsure = by_rack && !(is_regular(setup) && ignores_racks(setup));
        let nodes = setup.topology.nodes() as u32 / setup.topology.racks();
        let size = if footprint.same_rack { footprint.size } else { nodes };
        let scope = if footprint.same_rack { footprint.scope } else { Scope::Node };
        let mut coverage = Footprint { scope, size, same_rack: false }.coverage(setup, layout);
        coverage.truncate(most_in_a_rack(setup) + 1);
        return is_unsure.then_some(coverage);
    }
    let mut coverage =
        Footprint { size: crowd.max(footprint.size), ..footprint }.coverage(setup, layout);
    if let When::Targets(_, targets) = &failure.when
        && failure.burst_size() == 1.0
        && failure.kind != FailureKind::Corruption
    {
        coverage.truncate(most_hit(setup, failure, targets)? + 1);
    }
    Some(coverage)
}

/// The most chunks of a stripe that the placement lets these targets hold. `None` if it leaves
/// nothing to luck.
fn most_hit(setup: &Setup, failure: &Failure, targets: &[u32]) -> Option<usize> {
    let (topology, n) = (&setup.topology, setup.code.n());
    let disks = targets.iter().flat_map(|&unit| topology.disks_of(failure.scope, unit));
    let mut nodes: Vec<_> = disks.map(|disk| topology.node_of(disk)).collect();
    nodes.sort_unstable();
    if !crowds_nodes(setup) {
        nodes.dedup();
    }
    let per_rack = match setup.config.data.placement {
        Placement::Fixed if topology.disks() == topology.nodes() => return None,
        _ if setup.config.repair.destination == Destination::Crush => most_in_a_rack(setup),
        Placement::RackAware | Placement::Copyset => n.div_ceil(topology.racks() as usize),
        _ => most_in_a_rack(setup),
    };
    let by_rack = nodes.chunk_by(|&a, &b| topology.rack_of(a) == topology.rack_of(b));
    Some(by_rack.map(|nodes| nodes.len().min(per_rack)).sum())
}
