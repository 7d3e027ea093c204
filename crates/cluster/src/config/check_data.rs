//! Refuses data that makes no sense on the cluster, or exceeds the limits.

use lrcsim_codec::Code;

use super::require::{Checked, require};
use super::{Amount, Config, ConfigError, Data, GroupMap, Groups, Placement, Scope};

/// A layout takes eight bytes for each.
const MOST_MEMBERS: u64 = 1_000_000_000;
/// Floating point counts this many exactly.
const MOST_CHUNKS: u64 = 1 << 53;
const LARGEST_CHUNK: u64 = 1 << 47;
const MOST_COPYSETS_PER_NODE: u32 = 100;

/// How much a configuration stores under one code.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub stripes: u64,
    pub groups: u32,
}

pub(super) fn check(config: &Config, code: &Code) -> Result<Extent, ConfigError> {
    let (data, chunk, n) = (&config.data, config.data.chunk.0, code.n() as u64);
    require(
        (1..=LARGEST_CHUNK).contains(&chunk),
        "data.chunk",
        "is not between 1 B and 128 TiB",
        "give a size such as \"64 MiB\"",
    )?;
    if let Some(map) = &data.map {
        check_map(map, config, code)?;
    }
    let (key, stripes) = (data.amount_key(), stripes(config, code)?);
    require(stripes > 0, key, "is 0", "store something")?;
    let chunks = stripes.saturating_mul(n);
    require(
        chunks < u64::MAX && chunks.checked_mul(chunk).is_some(),
        key,
        "stores more than the limit of 18 exabytes",
        "store less",
    )?;
    require(
        chunks <= MOST_CHUNKS,
        key,
        format!("gives {chunks} chunks, and the limit is {MOST_CHUNKS}"),
        "store less",
    )?;
    let groups = groups(config, stripes, n)?;
    check_copysets(data)?;
    check_domain(data)?;
    check_min_size(data, code)?;
    Ok(Extent { stripes, groups })
}

fn stripes(config: &Config, code: &Code) -> Result<u64, ConfigError> {
    let data = &config.data;
    if let Some(map) = &data.map {
        let each = map.groups().iter().map(|group| data.stripes_for(group.bytes, code));
        return Ok(each.fold(0, u64::saturating_add));
    }
    match data.amount {
        Amount::Size(size) => Ok(data.stripes_for(size, code)),
        Amount::Stripes(stripes) => Ok(stripes),
        Amount::Fill(fill) => {
            let key = "data.fill";
            require(
                fill > 0.0 && fill <= 1.0,
                key,
                format!("is {}%", fill * 100.0),
                "give a share above 0 and at most 100%, such as \"70%\"",
            )?;
            require(
                config.cluster.full_ratio.is_none_or(|ratio| fill <= ratio),
                key,
                "is above cluster.full_ratio, so the disks would start too full for any repair",
                "lower data.fill, or raise cluster.full_ratio",
            )?;
            let capacity = config.cluster.capacity().ok_or_else(|| {
                let fix = "add, say, cluster.disk_size = \"16 TB\"";
                ConfigError::new(key, "is a share of disks that have no size", fix)
            })?;
            let stripes = fill * capacity / (data.chunk.0 as f64 * code.n() as f64);
            // 70% of 1,000 stripes is 700, though the product falls just short of it.
            let stripes = (stripes * (1.0 + 4.0 * f64::EPSILON)) as u64;
            require(stripes > 0, key, "is less than one stripe", "raise it, or the disks' size")?;
            Ok(stripes)
        }
    }
}

fn groups(config: &Config, stripes: u64, n: u64) -> Result<u32, ConfigError> {
    let (data, disks) = (&config.data, config.cluster.count(Scope::Disk));
    let (key, asked) = match (&data.map, data.groups) {
        (Some(map), _) => ("data.map", map.groups().len() as u64),
        (_, Some(Groups::Total(groups))) => ("data.groups", groups.into()),
        (_, Some(Groups::PerDisk(each))) => {
            ("data.groups_per_disk", (u64::from(each) * disks).div_ceil(n))
        }
        (None, None) => {
            let chunks = stripes * n;
            require(
                chunks <= MOST_MEMBERS,
                data.amount_key(),
                format!(
                    "gives {chunks} chunks, and at most {MOST_MEMBERS} can be followed one by one"
                ),
                "place the stripes in groups, as with data.groups_per_disk = 100",
            )?;
            return Ok(stripes as u32);
        }
    };
    require(asked > 0, key, "is 0", "make it at least 1")?;
    // A group without a stripe has no effect.
    let groups = asked.min(stripes);
    require(
        groups * n <= MOST_MEMBERS,
        key,
        format!("gives {groups} groups, and the limit for this code is {}", MOST_MEMBERS / n),
        "use fewer",
    )?;
    Ok(groups as u32)
}

fn check_map(map: &GroupMap, config: &Config, code: &Code) -> Checked {
    let (length, n) = (map.length(), code.n());
    require(
        length == n,
        "codes",
        format!("a stripe of this code has {n} chunks, but the map's groups lie on {length} disks"),
        format!("choose a code of length {length}, or give an amount of data in place of data.map"),
    )?;
    require(
        config.data.groups.is_none(),
        "data.groups",
        "contradicts data.map, which lists the groups",
        "keep one of the two",
    )?;
    require(
        !matches!(config.data.placement, Placement::Copyset | Placement::Fixed),
        "data.placement",
        "contradicts data.map, beside which it says only where rebuilt chunks go",
        "use \"rack-aware\", \"random\" or \"repair-local\"",
    )?;
    let disks = config.cluster.count(Scope::Disk);
    for group in map.groups() {
        if let Some(disk) = group.disks.iter().flatten().find(|&&disk| u64::from(disk) >= disks) {
            let problem =
                format!("has group {} on disk {disk}, but there are {disks} disks", group.name);
            let fix = format!("use 0 to {}, or name the disks in cluster.inventory", disks - 1);
            return Err(ConfigError::new("data.map", problem, fix));
        }
    }
    Ok(())
}

fn check_domain(data: &Data) -> Checked {
    let (key, domain, most) =
        ("data.chunks_per_domain", data.failure_domain, data.chunks_per_domain);
    require(
        domain != Scope::Chunk,
        "data.failure_domain",
        "is \"chunk\", which is no piece of hardware",
        "use \"disk\", \"node\", \"rack\" or \"site\"",
    )?;
    require(most > 0, key, "is 0", "make it at least 1")?;
    require(
        most == 1 || domain != Scope::Disk,
        key,
        "contradicts data.failure_domain = \"disk\", as no disk holds two chunks of a stripe",
        "leave it out, or choose a larger failure domain",
    )
}

fn check_min_size(data: &Data, code: &Code) -> Checked {
    let (chunks, n) = (data.min_size.map_or(1, |size| size.chunks(code)), code.n());
    require(
        (1..=n).contains(&chunks),
        "data.min_size",
        format!("asks for {chunks} live chunks, but a stripe of this code has {n}"),
        format!("give 1 to {n}, or choose other codes"),
    )
}

fn check_copysets(data: &Data) -> Checked {
    let (key, copysets) = ("data.copysets_per_node", data.copysets_per_node);
    require(
        (1..=MOST_COPYSETS_PER_NODE).contains(&copysets),
        key,
        format!("is {copysets}"),
        format!("give 1 to {MOST_COPYSETS_PER_NODE}"),
    )?;
    require(
        copysets == 1 || data.placement == Placement::Copyset,
        key,
        "has no effect on this placement",
        "set placement = \"copyset\", or leave it out",
    )
}
