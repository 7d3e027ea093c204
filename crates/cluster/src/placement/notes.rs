//! What a user should know of a placement before believing its figures.

use crate::base::{DiskId, SiteId, Time};
use crate::config::{Destination, Failure, FailureKind, GroupMap, Placement, Scope, When};
use crate::setup::{Limit, Setup};

/// Repairs are narrowed if some racks or nodes must take this many times their even share.
const NARROW: f64 = 2.0;

pub(crate) fn notes(setup: &Setup) -> Vec<String> {
    let mut notes: Vec<String> = [
        narrowing(setup),
        narrowing_to_site(setup),
        fatal_sites(setup),
        never_rebuilt(setup),
        too_full(setup),
    ]
    .into_iter()
    .flatten()
    .collect();
    if let Some(map) = &setup.config.data.map {
        notes.extend([missing_members(map), crowded_domains(setup, map)].into_iter().flatten());
    }
    notes
}

fn narrowing(setup: &Setup) -> Option<String> {
    let (topology, data, n) = (&setup.topology, &setup.config.data, setup.code.n());
    if setup.config.failures.iter().all(|failure| matches!(failure.kind, FailureKind::Slow(_))) {
        return None;
    }
    let noun = setup.limit.domain.noun();
    if setup.limit != Limit::ONE_PER_NODE && setup.spread.places() == n {
        return Some(format!(
            "every {noun} holds as many chunks of every stripe as it may, so a crashed {noun}'s chunks cannot be rebuilt until it is replaced"
        ));
    }
    if setup.limit == Limit::ONE_PER_NODE && topology.nodes() == n {
        return Some("every node holds a chunk of every stripe, so a crashed node's chunks cannot be rebuilt until it is replaced".into());
    }
    if setup.config.repair.time.is_some() || setup.config.repair.destination != Destination::Idlest
    {
        return None;
    }
    let racks = f64::from(topology.racks());
    match data.placement {
        Placement::Copyset => {
            let takers = data.copysets_per_node;
            (f64::from(takers) * NARROW <= topology.nodes().saturating_sub(n) as f64).then(|| format!(
                "copysets narrow repairs: a crashed node's chunks are rebuilt on one node for each of its copysets, and copysets_per_node is {takers}"
            ))
        }
        Placement::RackAware => {
            let share = share_bound_to_own(setup, Scope::Rack);
            (share * racks >= NARROW).then(|| format!(
                "rack-aware placement narrows repairs: to keep {n} chunks even over {racks} racks, {:.0}% of a crashed node's or disk's chunks must be rebuilt in its own rack; more racks than chunks would spread them",
                share * 100.0
            ))
        }
        Placement::RepairLocal => {
            (share_with_local_set_in_rack(setup) * racks >= NARROW).then(|| {
                "repair-local placement narrows repairs: a chunk with a local set in its rack is rebuilt there, so one rack does much of the work".into()
            })
        }
        Placement::Random | Placement::Fixed => None,
    }
}

/// It matters only where a site's link can be the narrowest.
fn narrowing_to_site(setup: &Setup) -> Option<String> {
    let (config, sites, n) = (&setup.config, setup.topology.sites(), setup.code.n());
    let applies = config.cluster.site_bandwidth.is_some()
        && config.repair.time.is_none()
        && config.repair.destination == Destination::Idlest
        && !matches!(config.data.placement, Placement::Random | Placement::Fixed);
    let share = share_bound_to_own(setup, Scope::Site);
    (applies && share * f64::from(sites) >= NARROW).then(|| format!(
        "sites narrow repairs: to keep {n} chunks even over {sites} sites, {:.0}% of a crashed node's or disk's chunks must be rebuilt in its own site, behind that site's link",
        share * 100.0
    ))
}

/// A rack or site that holds only its least must get a lost chunk back, if it has a node to spare.
fn share_bound_to_own(setup: &Setup, scope: Scope) -> f64 {
    let bounds = || (0..setup.units(scope) as u32).map(|unit| setup.spread.of(scope, unit));
    let above = setup.code.n() - bounds().map(|bounds| bounds.least).sum::<usize>();
    let roomy: Vec<usize> =
        bounds().filter(|bounds| bounds.most > bounds.least).map(|bounds| bounds.least).collect();
    let at_least = 1.0 - above as f64 / roomy.len() as f64;
    roomy.iter().sum::<usize>() as f64 * at_least / setup.code.n() as f64
}

fn share_with_local_set_in_rack(setup: &Setup) -> f64 {
    let sites = || (0..setup.topology.sites()).map(SiteId);
    let parts = 0..setup.site_parts.splits()[0].parts.len();
    let bundles =
        parts.filter_map(|part| sites().find_map(|site| setup.site_parts.bundles(site, part)));
    let local = |bundle: &Vec<usize>| {
        let within = |helpers: &[usize]| helpers.iter().all(|helper| bundle.contains(helper));
        let has_set =
            |&&chunk: &&usize| setup.code.local_sets(chunk).iter().any(|set| within(set.helpers()));
        bundle.iter().filter(has_set).count()
    };
    bundles.flatten().map(local).sum::<usize>() as f64 / setup.code.n() as f64
}

fn fatal_sites(setup: &Setup) -> Option<String> {
    let (data, split) = (&setup.config.data, &setup.site_parts.splits()[0]);
    if setup.topology.sites() == 1 || data.map.is_some() {
        return None;
    }
    if matches!(data.placement, Placement::Random | Placement::Fixed) {
        return Some(
            "this placement takes no account of sites, so a site's loss may lose data".into(),
        );
    }
    let sizes: Vec<String> = split.parts.iter().map(|part| part.len().to_string()).collect();
    (split.fatal > 0).then(|| {
        format!(
            "a stripe lies {} over the sites, and no such split survives the loss of every site",
            sizes.join("+")
        )
    })
}

fn never_rebuilt(setup: &Setup) -> Option<String> {
    let key = match setup.config.repair.destination {
        Destination::Replacement => "repair.destination = \"replacement\"",
        _ if setup.wait == Time::NEVER => "repair.wait = \"never\"",
        _ => return None,
    };
    let is_final = |failure: &Failure| {
        failure.kind == FailureKind::Crash
            && failure.lasts.is_none()
            && !matches!(&failure.when, When::Trace(trace) if !trace.has_open_ends())
    };
    let number = setup.config.failures.iter().position(is_final)?;
    Some(format!(
        "with {key}, a crashed unit's chunks wait for its replacement, but failures.{number}.lasts is for ever, so they are never rebuilt"
    ))
}

fn too_full(setup: &Setup) -> Option<String> {
    let (fill, ratio) = setup.fill().zip(setup.config.cluster.full_ratio)?;
    (fill > ratio).then(|| format!(
        "the disks start {:.1}% full, which is above cluster.full_ratio, so repairs will find little room or none",
        100.0 * fill
    ))
}

fn missing_members(map: &GroupMap) -> Option<String> {
    let mut lacking = map.groups().iter().filter(|group| group.disks.contains(&None));
    let first = lacking.next()?;
    Some(format!(
        "the map lacks members in {} of its groups, such as {}; trials begin with them rebuilt on the emptiest disks that keep the placement rule",
        lacking.count() + 1,
        first.name
    ))
}

fn crowded_domains(setup: &Setup, map: &GroupMap) -> Option<String> {
    let Limit { domain, chunks } = setup.limit;
    let crowded = map.groups().iter().filter_map(|group| {
        let disks = group.disks.iter().flatten();
        let mut units =
            Vec::from_iter(disks.map(|&disk| setup.topology.unit_of(domain, DiskId(disk))));
        units.sort_unstable();
        let most = units.chunk_by(u32::eq).map(<[_]>::len).max()?;
        (most > chunks).then_some((most, &group.name))
    });
    let (most, name) = crowded.clone().rev().max_by_key(|&(most, _)| most)?;
    Some(format!(
        "the map has up to {most} chunks on one {} in {} of its groups, such as {name}; a rebuilt chunk keeps to data.chunks_per_domain = {chunks}, and waits if that leaves it no place",
        domain.noun(),
        crowded.count()
    ))
}
