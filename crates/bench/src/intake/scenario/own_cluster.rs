//! `cluster.inventory` and `data.map`.

use std::collections::BTreeMap;
use std::sync::Arc;

use lrcsim_cluster::GroupMap;
use lrcsim_codec::Spec;

use super::inputs::Inputs;
use super::section::Section;
use crate::base::error::Result;
use crate::intake::input::listed;
use crate::intake::listings::{Groups, Hardware, Source};

/// What the listings of a real cluster say, if the scenario names any.
#[derive(Default)]
pub struct OwnCluster {
    pub hardware: Option<Hardware>,
    pub map: Option<Arc<GroupMap>>,
    /// Its place among those that the scenario's sweep has read.
    pub number: usize,
}

/// By what asks for them, so that a sweep reads each once.
#[derive(Default)]
pub struct OwnClusters(BTreeMap<String, OwnCluster>);

struct Request<'a> {
    key: Section<'a>,
    written: String,
    source: Source,
}

impl OwnClusters {
    pub fn read(&mut self, root: &Section, inputs: &mut Inputs) -> Result<&OwnCluster> {
        let inventory = Request::at(root, "cluster", "inventory", inputs)?;
        let map = Request::at(root, "data", "map", inputs)?;
        let sources = [&inventory, &map].map(|request| request.as_ref().map(|r| &r.source));
        let name = format!("{sources:?}");
        if !self.0.contains_key(&name) {
            let own = OwnCluster { number: self.0.len(), ..load(root, inventory, map, inputs)? };
            self.0.insert(name.clone(), own);
        }
        Ok(&self.0[&name])
    }
}

fn load(
    root: &Section,
    inventory: Option<Request>,
    map: Option<Request>,
    inputs: &mut Inputs,
) -> Result<OwnCluster> {
    let groups =
        map.as_ref().map(|map| Groups::read(&map.source).map_err(|error| map.key.blame(error)));
    let groups = groups.transpose()?;
    let mut own = OwnCluster::default();
    if let Some(request) = inventory {
        let mapped = groups.as_ref().map(Groups::disks).unwrap_or_default();
        let hardware =
            Hardware::read(&request.source, &mapped).map_err(|error| request.key.blame(error))?;
        request.keep(&hardware.notes, inputs)?;
        let warnings = hardware.warnings.iter();
        inputs.warnings.extend(warnings.map(|warning| format!("{}: {warning}", request.written)));
        own.hardware = Some(hardware);
    }
    if let Some((request, groups)) = map.zip(groups) {
        let placed = groups.on(own.hardware.as_ref());
        let (map, mut notes) =
            placed.map_err(|error| request.key.blame(error.within(&request.written)))?;
        notes.extend(chunk_order_note(root).filter(|_| groups.is_cephs));
        request.keep(&notes, inputs)?;
        own.map = Some(Arc::new(map));
    }
    Ok(own)
}

/// For the codes that have local groups, but not in the order of Ceph's `lrc` plugin.
fn chunk_order_note(root: &Section) -> Option<String> {
    // In the first three any order does as well, and a matrix has the order that its author chose.
    const ANY_POOL: [&str; 5] = ["rs", "replication", "clay", "ceph-lrc", "matrix"];
    let text = |code: Section| code.text("spec").unwrap_or_else(|| code.node.label());
    let texts: Vec<String> = root.child("codes")?.items().map(text).collect();
    let family =
        |text: &str| Some(Spec::expand(text).ok()?.first()?.parse::<Spec>().ok()?.family());
    let is_lrc = |text: &&str| family(text).is_some_and(|family| !ANY_POOL.contains(&family));
    let codes = listed(texts.iter().map(String::as_str).filter(is_lrc), 5);
    (!codes.is_empty()).then(|| {
        format!(
            "a Ceph `lrc` pool interleaves data and parities, group by group, but {codes} puts its \
             data first, so its local groups lie on other disks than the pool's. For such a pool, \
             use its profile's k, m and l, as in ceph-lrc:k=4,m=2,l=3"
        )
    })
}

impl<'a> Request<'a> {
    fn at(root: &Section<'a>, table: &str, name: &str, inputs: &Inputs) -> Result<Option<Self>> {
        let Some(key) = root.child(table).and_then(|table| table.child(name)) else {
            return Ok(None);
        };
        let file = key.file()?;
        let written = file.node.label();
        let source = Source {
            file: inputs.find(&written, &file),
            columns: key.map("columns"),
            only: key.lists("where"),
        };
        Ok(Some(Self { key, written, source }))
    }

    fn keep(&self, notes: &[String], inputs: &mut Inputs) -> Result<()> {
        inputs.notes.extend(notes.iter().map(|note| format!("{}: {note}", self.written)));
        inputs.keep(&self.written, self.source.file.clone(), &self.key)
    }
}
