//! Named, uneven hardware.

use std::collections::BTreeMap;

use super::{ConfigError, Scope};
use crate::base::ByteSize;

/// One line of an inventory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InventoryDisk {
    /// The disk's own name.
    pub disk: String,
    /// The node that it is in.
    pub node: String,
    /// That node's rack.
    pub rack: String,
    /// That rack's site. All racks without one share a site.
    pub site: Option<String>,
    /// `None`: [`Cluster::disk_size`](crate::Cluster::disk_size).
    pub size: Option<ByteSize>,
}

impl InventoryDisk {
    /// A disk with no site and no size.
    pub fn new(disk: impl Into<String>, node: impl Into<String>, rack: impl Into<String>) -> Self {
        Self { disk: disk.into(), node: node.into(), rack: rack.into(), site: None, size: None }
    }

    fn path(&self) -> [&str; 4] {
        [self.site.as_deref().unwrap_or(""), &self.rack, &self.node, &self.disk]
    }
}

/// The units of one scope.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Level {
    names: Vec<String>,
    numbers: BTreeMap<String, u32>,
    /// The unit of the level above that each lies in.
    parents: Vec<u32>,
}

impl Level {
    /// The unit's number, which is the next one if the name is new.
    fn enter(&mut self, name: &str, parent: u32) -> u32 {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            let number = self.names.len() as u32;
            self.numbers.insert(name.into(), number);
            self.names.push(name.into());
            self.parents.push(parent);
            number
        })
    }
}

/// Named disks in named nodes, racks and sites. Units are numbered from 0, site by site, rack by
/// rack and node by node, and otherwise in the order in which they were first listed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inventory {
    levels: [Level; 4],
    sizes: Vec<Option<ByteSize>>,
}

impl Inventory {
    /// Refuses an empty list, a disk that is listed twice, and a node or rack in two places.
    pub fn new(disks: impl IntoIterator<Item = InventoryDisk>) -> Result<Self, ConfigError> {
        let mut listed: [Level; 4] = Default::default();
        let mut ordered = Vec::new();
        for disk in disks {
            ordered.push((enter(&mut listed, &disk)?, disk));
        }
        if ordered.is_empty() {
            return Err(refuse("lists no disk".into(), "list at least one"));
        }
        ordered.sort_by_key(|&(numbers, _)| numbers);
        let sizes = ordered.iter().map(|(_, disk)| disk.size).collect();
        let mut levels: [Level; 4] = Default::default();
        for (_, disk) in &ordered {
            enter(&mut levels, disk)?;
        }
        Ok(Self { levels, sizes })
    }

    fn level(&self, scope: Scope) -> Option<&Level> {
        scope.depth().map(|depth| &self.levels[depth])
    }

    /// The names of this scope's units, by number. Chunks have none.
    pub fn names(&self, scope: Scope) -> &[String] {
        self.level(scope).map_or(&[], |level| &level.names)
    }

    /// The number of the unit with exactly this name.
    pub fn find(&self, scope: Scope, name: &str) -> Option<u32> {
        self.level(scope)?.numbers.get(name).copied()
    }

    /// The size that was listed for a disk.
    pub fn disk_size(&self, disk: u32) -> Option<ByteSize> {
        self.sizes.get(disk as usize).copied().flatten()
    }

    /// For each unit of this scope, the unit one level up that it lies in.
    pub(crate) fn parents(&self, scope: Scope) -> &[u32] {
        self.level(scope).map_or(&[], |level| &level.parents)
    }
}

/// The numbers of the disk's site, rack and node, and its own.
fn enter(levels: &mut [Level; 4], disk: &InventoryDisk) -> Result<[u32; 4], ConfigError> {
    if levels[3].numbers.contains_key(&disk.disk) {
        let problem = format!("lists the disk `{}` twice", disk.disk);
        return Err(refuse(problem, "give each disk one line, and a name of its own"));
    }
    let (mut numbers, mut parent) = ([0; 4], 0);
    for (depth, name) in disk.path().into_iter().enumerate() {
        numbers[depth] = levels[depth].enter(name, parent);
        let first_parent = levels[depth].parents[numbers[depth] as usize];
        if first_parent != parent {
            let [one, other] =
                [first_parent, parent].map(|unit| &levels[depth - 1].names[unit as usize]);
            let (part, whole) = (Scope::NESTED[depth].noun(), Scope::NESTED[depth - 1].noun());
            let problem = format!("has the {part} `{name}` in two {whole}s, `{one}` and `{other}`");
            return Err(refuse(problem, "correct one of them, or give the two different names"));
        }
        parent = numbers[depth];
    }
    Ok(numbers)
}

fn refuse(problem: String, fix: &str) -> ConfigError {
    ConfigError::new("cluster.inventory", problem, fix)
}
