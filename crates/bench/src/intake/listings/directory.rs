//! Finding an inventory's units by the names that other files and scenarios give them.

use std::collections::BTreeMap;

use lrcsim_cluster::{Inventory, InventoryDisk};

use crate::intake::input::{Level, folded, listed, nearest};

#[derive(Default)]
pub struct Directory {
    /// By level and number.
    names: [Vec<String>; Level::ALL.len()],
    numbers: BTreeMap<(Level, String), u32>,
    /// By a name without its domain or the unit around it; `None` if several share it.
    short: BTreeMap<(Level, String), Option<u32>>,
    /// For each unit below a site, the unit one level up.
    around: BTreeMap<(Level, u32), u32>,
}

impl Directory {
    pub fn new(inventory: &Inventory, disks: &[InventoryDisk]) -> Self {
        let mut directory = Self::default();
        for level in Level::ALL {
            directory.names[level as usize] = inventory.names(level.scope()).to_vec();
            for (number, name) in (0..).zip(inventory.names(level.scope())) {
                let name = folded(name);
                let short = directory.short.entry((level, shortened(level, &name).into()));
                short.and_modify(|only| *only = None).or_insert(Some(number));
                directory.numbers.insert((level, name), number);
            }
        }
        for disk in disks {
            let path = [disk.site.as_deref().unwrap_or(""), &disk.rack, &disk.node, &disk.disk];
            let number = |level: Level| inventory.find(level.scope(), path[level as usize]);
            for pair in Level::ALL.windows(2) {
                if let (Some(outer), Some(inner)) = (number(pair[0]), number(pair[1])) {
                    directory.around.insert((pair[1], inner), outer);
                }
            }
        }
        directory
    }

    /// In any case; a node also with or without its domain and port, and `osd.3` also as `3`.
    pub fn find(&self, level: Level, name: &str) -> Option<u32> {
        let name = folded(name.trim()).replace('\n', "/");
        let exactly = |name: &str| self.numbers.get(&(level, name.into())).copied();
        let short = shortened(level, &name);
        // Of two names that both say more, such as a/sda and b/sda, neither stands for the other.
        let is_short = short == name;
        exactly(&name)
            .or_else(|| exactly(name.split(':').next()?).filter(|_| level == Level::Node))
            .or_else(|| exactly(short).filter(|_| !name.contains('/') || name.starts_with("/dev/")))
            .or_else(|| *self.short.get(&(level, short.into())).filter(|_| is_short)?)
    }

    /// As [`Directory::find`], among the units inside another.
    pub fn find_within(
        &self,
        level: Level,
        name: &str,
        (outer, unit): (Level, u32),
    ) -> Option<u32> {
        let qualified = format!("{}/{name}", self.name(outer, unit)?);
        let found = self.find(level, &qualified).or_else(|| self.find(level, name));
        found.filter(|&inner| self.enclosing(level, inner, outer) == Some(unit))
    }

    pub fn name(&self, level: Level, number: u32) -> Option<&str> {
        self.names[level as usize].get(number as usize).map(String::as_str)
    }

    /// The unit of level `outer` that holds this one.
    pub fn enclosing(&self, level: Level, number: u32, outer: Level) -> Option<u32> {
        let mut steps = Level::ALL.into_iter().rev().filter(|&step| outer < step && step <= level);
        steps.try_fold(number, |number, step| self.around.get(&(step, number)).copied())
    }

    /// What to do about a name that is no unit of this level.
    pub fn advice(&self, level: Level, name: &str) -> String {
        if let Some(other) = Level::ALL.into_iter().find(|&other| self.find(other, name).is_some())
        {
            return format!("it is a {0}; for that, set scope = \"{0}\"", other.name());
        }
        self.choices(level, name)
    }

    /// The level's names, and the one that was probably meant.
    pub fn choices(&self, level: Level, name: &str) -> String {
        let names = || self.names[level as usize].iter().map(String::as_str);
        let guess =
            nearest(name, names()).map_or(String::new(), |near| format!("did you mean `{near}`? "));
        format!("{guess}Its {}s are {}", level.name(), listed(names(), 10))
    }
}

fn shortened(level: Level, name: &str) -> &str {
    let own = name.rsplit('/').next().unwrap_or(name);
    match level {
        Level::Disk => own.strip_prefix("osd.").unwrap_or(own),
        // An address has no short form.
        Level::Node if !own.starts_with(|first: char| first.is_ascii_digit()) => {
            own.split(['.', ':']).next().unwrap_or(own)
        }
        _ => own,
    }
}
