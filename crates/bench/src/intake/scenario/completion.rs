//! Completing a scenario for `advise`: a system's defaults and our own, laid under what the user gave.

use std::path::{Path, PathBuf};

use lrcsim_cluster::Scope;

use super::builder::ScenarioBuilder;
use super::cases::Scenario;
use super::edit;
use super::keys::SCENARIO;
use super::own_cluster::OwnClusters;
use super::section::{Section, count};
use super::tree::{Node, Role, Source, Value};
use crate::base::error::{Error, Result};
use crate::intake::bundled::BUNDLED;
use crate::intake::input::read_noting;
use crate::intake::system::System;

const DEFAULTS: &str = "advice-defaults.toml";
const FLASH: &str = "advice-flash.toml";
const AMOUNTS: [&str; 4] = ["data.size", "data.stripes", "data.fill", "data.map"];

/// A whole scenario, with what in it may still be fitted to each code.
pub struct Completed {
    pub scenario: Scenario,
    pub system: Option<System>,
    /// The codes are the usual ones, and not the user's.
    pub has_usual_codes: bool,
    pub has_assumed_fill: bool,
    pub has_assumed_chunk: bool,
}

/// What the defaults depend on.
#[derive(Default)]
struct Hardware {
    nodes: u64,
    disks: u64,
    is_cephs: bool,
    is_flash: bool,
}

fn is_from(node: Option<&Node>, file: &str) -> bool {
    node.is_some_and(|node| node.origin.source.name.ends_with(file))
}

impl ScenarioBuilder {
    /// Adds the failures that [`advise`](crate::advise()) assumes, if it has none, so that
    /// [`set`](Self::set) can change one of their keys.
    pub fn with_usual_failures(mut self) -> Result<Self> {
        if self.tree.get("failures").is_none()
            && let Some(failures) = self.config(DEFAULTS)?.remove("failures")
        {
            edit::put(&mut self.tree, "failures", failures);
        }
        Ok(self)
    }

    pub(crate) fn complete(mut self, system: Option<System>) -> Result<Completed> {
        let has_entries = |key| matches!(self.tree.get(key).map(|it| &it.value), Some(Value::Table(all)) if !all.is_empty());
        if has_entries("sweep") || has_entries("vary") {
            let problem = "`advise` takes one cluster, and this scenario sweeps or varies keys";
            let fix =
                "take them away with --set sweep=none or --set vary=none, and --set the values";
            return Err(Error::input(problem).with_help(fix));
        }
        let hardware = self.hardware()?;
        let mut under = self.defaults(system, &hardware)?;
        let own = self.tree.clone();
        edit::merge(&mut under, own, &SCENARIO);
        self.tree = under;

        let includes = |it: &System| self.layers.files.iter().any(|file| file.ends_with(it.file()));
        let system = system.or(System::ALL.into_iter().find(includes));
        let file = system.map_or(DEFAULTS.into(), System::file);
        let is_assumed = |node| is_from(node, &file) || is_from(node, DEFAULTS);
        let has_usual_codes = is_assumed(self.tree.get("codes"));
        let has_assumed_chunk = is_assumed(self.tree.find("data.chunk"));
        if let Some(codes) = system.and_then(|it| it.codes(hardware.nodes, hardware.disks))
            && let Some(list) = self.tree.get_mut("codes").filter(|_| has_usual_codes)
        {
            let code = |spec| Node::new(Value::Text(spec), &list.origin);
            list.value = Value::List(codes.into_iter().map(code).collect());
        }
        if hardware.is_flash && is_from(self.tree.find("repair.sleep"), &System::Ceph.file()) {
            self.tree.remove("repair.sleep");
        }
        let has_assumed_fill = is_from(self.tree.find("data.fill"), DEFAULTS);

        let mut scenario = self.build()?;
        if hardware.is_cephs && system.is_none() {
            scenario.warnings.push(
                "the inventory is Ceph's, but Ceph's limits on recovery are not applied, so the \
                 rebuilds are quicker than Ceph's. For those, add --system ceph"
                    .into(),
            );
        }
        Ok(Completed { scenario, system, has_usual_codes, has_assumed_fill, has_assumed_chunk })
    }

    /// The layers that go under the user's. A scenario file that describes its links, its data or its
    /// failures keeps them as `run` would have them.
    fn defaults(&mut self, system: Option<System>, hardware: &Hardware) -> Result<Node> {
        let mut under = self.config(DEFAULTS)?;
        let flash = self.config(FLASH)?;
        let is_written = |path| {
            self.tree.find(path).is_some_and(|node| node.origin.source.role != Role::Argument)
        };
        if is_written("cluster.node_bandwidth") {
            under.remove("cluster");
        } else if hardware.is_flash {
            edit::merge(&mut under, flash, &SCENARIO);
        }
        let has = |path: &&str| self.tree.find(path).is_some();
        if is_written("data.chunk") && AMOUNTS.iter().any(has) {
            under.remove("data");
        }
        let failures = self.tree.get("failures").map_or(&[][..], Node::items);
        if !failures.iter().all(|failure| failure.get("at").is_some()) {
            if !is_from(self.tree.get("failures"), DEFAULTS) {
                under.remove("repair");
            }
        } else if self.tree.remove("failures").is_some() {
            self.tree.remove("duration");
            self.layers.notes.push(format!(
                "the scenario's failures are all scripted, so the nines are for a year of those in {DEFAULTS}"
            ));
        }
        if let Some(system) = system {
            edit::merge(&mut under, self.config(&system.file())?, &SCENARIO);
        }
        Ok(under)
    }

    /// A file of configs/: the one in the working folder if `init` has written it, or else ours.
    fn config(&mut self, name: &str) -> Result<Node> {
        let name = format!("configs/{name}");
        let bundled = BUNDLED.iter().find(|(path, _)| *path == name).map_or("", |(_, text)| text);
        let text = match Path::new(&name).is_file() {
            true => read_noting(name.as_ref(), &mut self.layers.notes)?,
            false => bundled.into(),
        };
        if text != bundled {
            self.layers
                .notes
                .push(format!("{name} here differs from the bundled one, and is used"));
        }
        let folder = PathBuf::from("configs");
        self.layers.parse(Source { name, folder, text, role: Role::Included })
    }

    fn hardware(&self) -> Result<Hardware> {
        let root = Section::root(&self.tree);
        let cluster = root.child("cluster");
        let Some(cluster) =
            cluster.filter(|it| it.child("inventory").or(it.child("racks")).is_some())
        else {
            return Err(Error::input("`advise` needs a cluster").with_help(
                "give --inventory with what `ceph osd tree` prints or a table of disks, or a scenario \
                 file with a [cluster]",
            ));
        };
        let mut read = OwnClusters::default();
        let Some(listed) = &read.read(&root, &mut self.layers.inputs.clone())?.hardware else {
            let number = |key| Ok::<_, Error>(u64::from(cluster.get(key, count)?.unwrap_or(1)));
            let nodes = number("racks")? * number("nodes_per_rack")?;
            let disks = nodes.saturating_mul(number("disks_per_node")?);
            return Ok(Hardware { nodes, disks, ..Hardware::default() });
        };
        let [nodes, disks] =
            [Scope::Node, Scope::Disk].map(|it| listed.inventory.names(it).len() as u64);
        Ok(Hardware { nodes, disks, is_cephs: listed.is_cephs, is_flash: listed.is_flash })
    }
}
