mod misreadings;

use std::collections::BTreeSet;

use lrcsim_cluster::{GroupMap, Scope};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{Groups, Hardware, Source};
use crate::base::error::Result;
use crate::intake::input::{Level, all_by_name};

const TIB: u64 = 1 << 40;

/// Two roots and two classes, a chassis, a host in no rack, and disks that are down, out and stray.
const TREE: &str = "\
$ ceph osd tree
ID   CLASS  WEIGHT    TYPE NAME                  STATUS  REWEIGHT  PRI-AFF
-20          1.00000  root fast
-21          1.00000      host flash
  9   nvme   1.00000          osd.9                  up   1.00000  1.00000
 -1         27.00000  root default
 -2         19.00000      rack left
 -3         19.00000          chassis box
 -4         13.00000              host ant
  0    hdd   4.00000                  osd.0          up   1.00000  1.00000
  5    hdd   8.00000                  osd.5        down   1.00000  1.00000
  6    ssd   1.00000                  osd.6          up   1.00000  1.00000
 -5          6.00000              host bee
  1    hdd   2.00000                  osd.1          up   0.80000  1.00000
  2    hdd   4.00000                  osd.2        down         0  1.00000
 -6          8.00000      host cat
  3    hdd   8.00000          osd.3                  up   1.00000  1.00000
  7                0  osd.7                        down         0  1.00000
";

const DF_TREE: &str = "\
ID  CLASS  WEIGHT   REWEIGHT  SIZE     RAW USE  AVAIL  %USE  VAR   PGS  STATUS  TYPE NAME
-1         3.00000         -  1.5 TiB  9 GiB    1 TiB  0.50  1.00    -          root default
-3         1.00000         -  512 GiB  3 GiB    1 TiB  0.50  1.00    -              host ant
 0    hdd  1.00000   1.00000  512 GiB  3 GiB    1 TiB  0.50  1.00   12      up          osd.0
-2         2.00000         -    1 TiB  6 GiB    1 TiB  0.50  1.00    -              host bee
 1    hdd  2.00000   1.00000    1 TiB  6 GiB    1 TiB  0.50  1.00   20      up          osd.1
                       TOTAL  1.5 TiB  9 GiB    1 TiB  0.50
MIN/MAX VAR: 1.00/1.00  STDDEV: 0
";

const TREE_JSON: &str = r#"{"nodes":[
{"id":-1,"name":"default","type":"root","children":[-2,-3]},
{"id":-3,"name":"ant","type":"host","children":[0]},
{"id":0,"device_class":"hdd","name":"osd.0","type":"osd","crush_weight":1,"status":"up","reweight":1},
{"id":-2,"name":"bee","type":"host","children":[1]},
{"id":1,"device_class":"hdd","name":"osd.1","type":"osd","crush_weight":2.0,"status":"up","reweight":1}],
"stray":[]}"#;

/// Pool 4 has a group with a member missing, and one with a member that is out.
const GROUPS: &str = "\
PG   OBJECTS  BYTES  STATE            SINCE  UP            ACTING           SCRUB_SCHEDULING
1.0        2    900  active+clean        2d  [6,9]p6       [6,9]p6          periodic scrub scheduled
4.0        3   3000  active+clean        2d  [0,1,3]p0     [0,1,3]p0        periodic scrub scheduled
4.1        1   1000  active+degraded     9m  [3,5,1]p3     [3,NONE,1]p3     periodic scrub scheduled
4.2        2   2000  active+remapped     9m  [NONE,3,0]p3  [2,3,0]p2        periodic scrub scheduled
4.3        0      0  active+clean        2d  [1,0,3]p1     [1,0,3]p1        periodic scrub scheduled

* NOTE: a remark
";

const GROUPS_JSON: &str = r#"dumped all
{"pg_map":{"pg_stats":[
{"pgid":"4.0","state":"a","stat_sum":{"num_bytes":3000},"up":[0,1,3],"acting":[0,1,3]},
{"pgid":"4.1","state":"a","stat_sum":{"num_bytes":1000},"up":[3,5,1],"acting":[3,2147483647,1]},
{"pgid":"4.2","state":"a","stat_sum":{"num_bytes":2000},"up":[2147483647,3,0],"acting":[2,3,0]}]}}"#;

const DISKS: &str = "disk,node,rack,size\na,n1,r1,4 TB\nb,n1,r1,8 TB\nc,n2,r2,4 TB\n";
const MAP: &str = "group,bytes,disks\ng,2 kB,c a\nh,1000,b c\n";

type Pairs<'a> = &'a [(&'a str, &'a str)];

fn with_source<T>(text: &str, columns: Pairs, only: Pairs, read: impl Fn(&Source) -> T) -> T {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let owned = |pairs: Pairs| Vec::from_iter(pairs.iter().map(|&(a, b)| (a.into(), b.into())));
    let columns = owned(columns).into_iter().collect();
    read(&Source { file: file.path().into(), columns, only: all_by_name(owned(only)) })
}

fn hardware(text: &str, columns: Pairs, only: Pairs) -> Result<Hardware> {
    with_source(text, columns, only, |source| Hardware::read(source, &BTreeSet::new()))
}

fn mapped(inventory: &str, map: &str, only: Pairs) -> Result<(Hardware, GroupMap)> {
    let groups = with_source(map, &[], only, Groups::read)?;
    let hardware = with_source(inventory, &[], &[], |s| Hardware::read(s, &groups.disks()))?;
    let (map, _) = groups.on(Some(&hardware))?;
    Ok((hardware, map))
}

/// Each disk as `rack node disk`.
fn paths(hardware: &Hardware) -> Vec<String> {
    let directory = &hardware.directory;
    let path = |disk| {
        let name = |level| directory.name(level, directory.enclosing(Level::Disk, disk, level)?);
        [Level::Rack, Level::Node, Level::Disk].map(|level| name(level).unwrap()).join(" ")
    };
    (0..hardware.inventory.names(Scope::Disk).len() as u32).map(path).collect()
}

/// Each group as its bytes and its disks' names.
fn members((hardware, map): &(Hardware, GroupMap)) -> Vec<String> {
    let name =
        |disk: &Option<u32>| disk.map_or("-", |d| hardware.directory.name(Level::Disk, d).unwrap());
    let groups = map.groups().iter();
    groups
        .map(|g| format!("{} {}", g.bytes.0, Vec::from_iter(g.disks.iter().map(name)).join(" ")))
        .collect()
}

#[track_caller]
fn assert_refused<T>(read: Result<T>, cause: &str) {
    let message = read.err().unwrap_or_else(|| panic!("accepted; expected {cause}")).render();
    assert!(message.contains(cause), "{cause}: {message}");
}

#[test]
fn a_table_of_disks_reads_the_same_however_it_is_saved() {
    let expected = hardware(DISKS, &[], &[]).unwrap();
    assert_eq!(paths(&expected), ["r1 n1 a", "r1 n1 b", "r2 n2 c"]);
    assert_eq!(expected.inventory.disk_size(1).unwrap().0, 8_000_000_000_000);
    for text in [
        "disk,node,rack,size_tb\n-,-,-,TB\na,n1,r1,4\nb,n1,r1,8 tb\nc,n2,r2,4\n",
        "Rack;Hostname;Drive;Capacity (TB)\nr1;n1;a;4,0\nr2;n2;c;4\n;N1;b;8\n",
        "serial  host  rack  size_gb  state\na  n1  r1  4000  up\nb  n1  r1  8000  down\nc  n2  r2  4000  up\nd  n2  r2  0  out\n",
        r#"[{"disk":"a","node":"n1","rack":"r1","size":4e12},{"disk":"b","node":"n1","rack":"r1","size":"8TB"},
            {"disk":"c","node":"n2","rack":"r2","size":4000000000000}]"#,
    ] {
        assert_eq!(hardware(text, &[], &[]).unwrap().inventory, expected.inventory, "{text}");
    }
}

#[test]
fn names_that_every_node_uses_are_told_apart() {
    let read = hardware("host,rack,device\nx,r,sda\nx,r,sdb\ny.lan,r,sda\ny.lan,r,sdb\n", &[], &[])
        .unwrap();
    assert_eq!(paths(&read)[3], "r y.lan y.lan/sdb");
    let find = |level, name| read.directory.find(level, name);
    assert_eq!([find(Level::Disk, "X/sdb"), find(Level::Disk, "sdb")], [Some(1), None]);
    assert_eq!(
        ["x.example.org:9100", "y", "y.other"].map(|name| find(Level::Node, name)),
        [Some(0), Some(1), None]
    );
}

#[test]
fn a_flawed_table_of_disks_is_refused_by_its_cause() {
    for (rows, cause) in [
        ("a,n1,r1,1TB\na,n1,r1,1TB", "the disk `a` twice"),
        ("a,n1,r1,1TB\nb,n1,r2,1TB", "the node `n1` in two racks"),
        ("a,n1,r1,1TB\nb,n2,,1TB", "line 3: there is no rack for the node `n2`"),
        ("a,n1,r1,16", "has no unit"),
        ("a,n1,r1,0", "leaves no room"),
        (",n1,r1,1TB", "names no disk"),
        ("", "lists no disk"),
    ] {
        assert_refused(hardware(&format!("disk,node,rack,size\n{rows}\n"), &[], &[]), cause);
    }
    assert_refused(hardware("node,rack\nn,r\n", &[], &[]), "columns = { disk =");
    assert_eq!(paths(&hardware("node,rack\nn,r\n", &[("disk", "none")], &[]).unwrap()), ["r n n"]);
}

#[test]
fn cephs_tree_is_the_same_as_text_and_as_json() {
    let expected = hardware(TREE_JSON, &[], &[]).unwrap();
    assert_eq!(paths(&expected), ["rack ant osd.0", "rack bee osd.1"]);
    assert_eq!(expected.inventory.disk_size(1).unwrap().0, 2 * TIB);
    let pasted: Vec<_> =
        DF_TREE.lines().map(|l| Vec::from_iter(l.split_whitespace()).join(" ")).collect();
    for text in [DF_TREE, &pasted.join("\n")] {
        assert_eq!(hardware(text, &[], &[]).unwrap().inventory, expected.inventory);
    }
    let by_size = hardware(DF_TREE, &[("size", "size")], &[]).unwrap();
    assert_eq!(by_size.inventory.disk_size(0).unwrap().0, TIB / 2);
}

#[test]
fn roots_and_classes_are_not_mixed_unasked() {
    assert_refused(hardware(TREE, &[], &[]), "where = { root = \"default\" }");
    assert_refused(hardware(TREE, &[], &[("root", "default")]), "where = { class = \"hdd\" }");
    let only = [("root", "default"), ("class", "hdd")];
    let read = hardware(TREE, &[], &only).unwrap();
    assert_eq!(
        paths(&read),
        ["cat cat osd.3", "left ant osd.0", "left ant osd.5", "left bee osd.1"]
    );
    let notes = read.notes.join("\n");
    for part in
        ["`out`, left out: 1 (osd.2)", "`down`, taken as working", "in no rack", "reweight below 1"]
    {
        assert!(notes.contains(part), "{part}: {notes}");
    }
    assert!(!notes.contains("as if some were cut"));
    assert_eq!(paths(&hardware(TREE, &[("rack", "chassis")], &only).unwrap())[1], "box ant osd.0");
}

#[test]
fn a_tree_that_was_cut_short_is_noticed() {
    let cut = DF_TREE.lines().take(4).collect::<Vec<_>>().join("\n");
    assert!(hardware(&cut, &[], &[]).unwrap().notes.concat().contains("as if some were cut"));
    assert_refused(hardware(&TREE_JSON[..200], &[], &[]), "not JSON as Ceph prints it");
    assert_refused(
        hardware("ID CLASS WEIGHT REWEIGHT SIZE\n0 hdd 1 1 1 TiB\n", &[], &[]),
        "osd df tree",
    );
}

#[test]
fn cephs_groups_choose_their_own_root_and_class() {
    assert_refused(mapped(TREE, GROUPS, &[]), "where = { pool = \"4\" }");
    for text in [GROUPS, GROUPS_JSON] {
        let read = mapped(TREE, text, &[("pool", "4")]).unwrap();
        assert_eq!(paths(&read.0).len(), 4);
        assert_eq!(
            members(&read),
            ["3000 osd.0 osd.1 osd.3", "1000 osd.3 osd.5 osd.1", "2000 - osd.3 osd.0"]
        );
    }
    assert_refused(mapped(TREE_JSON, GROUPS_JSON, &[]), "group 4.0: the inventory has no disk `3`");
}

#[test]
fn a_table_of_groups_reads_the_same_in_any_shape() {
    for text in [
        MAP,
        "bytes,disks\n2000,c,a\n1000,b,c\n",
        "pg;size (kB);osds\ng;2;c,a\nh;1;\"b, c\"\n",
        "group,disk_2,bytes,disk_1\ng,a,2000,c\nh,c,1000,b\n",
        "group,bytes,disks,,\ng,2000,c,a,\nh,1000,b,c,\n",
        "group bytes disks\ng 2000 c a\nh 1000 b c\n",
        "group,chunk,disk,bytes\ng,1,a,2000\ng,0,c,2000\nh,0,b,1000\nh,1,c,\n",
        r#"[{"group":"g","bytes":2000,"disks":["c","a"]},{"group":"h","bytes":1000,"disks":["B","c"]}]"#,
    ] {
        let read = mapped(DISKS, text, &[]).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(members(&read), ["2000 c a", "1000 b c"], "{text}");
    }
}

#[test]
fn a_flawed_table_of_groups_is_refused_by_its_cause() {
    for (rows, cause) in [
        ("g,1,a c\nh,1,a", "2 disks for group g, but 1 for group h"),
        ("g,1,a a", "one disk twice"),
        ("g,1,a z", "no disk `z`"),
        ("g,1,a c\ng,1,b c", "listed twice"),
        ("g,,a c", "has no bytes"),
        ("g,1.5,a c", "has no unit"),
        ("g,0,a c", "no group that holds data"),
    ] {
        assert_refused(mapped(DISKS, &format!("group,bytes,disks\n{rows}\n"), &[]), cause);
    }
}

/// One of the texts, with a few stretches replaced.
fn damaged(texts: &'static [&'static str]) -> impl Strategy<Value = String> {
    let new = "[\\[\\]{}\",:;.\n\t 0-9é~-]{0,3}|-[1-6]|osd\\.[0-9]|host|root|1e400|NONE|---|\n\n";
    let edits = prop::collection::vec((any::<Index>(), 0..12_usize, new), 0..4);
    (select(texts), edits).prop_map(|(text, edits)| {
        let mut text: Vec<char> = text.chars().collect();
        for (place, length, new) in edits {
            let start = place.index(text.len() + 1);
            text.splice(start..(start + length).min(text.len()), new.chars());
        }
        String::from_iter(text)
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_inventory_causes_a_panic(text in damaged(&[DISKS, TREE, DF_TREE, TREE_JSON])) {
        for only in [&[][..], &[("root", "default"), ("class", "hdd")]] {
            if let Ok(read) = hardware(&text, &[], only) {
                prop_assert!(!paths(&read).is_empty());
            }
        }
    }

    #[test]
    fn no_map_causes_a_panic(text in damaged(&[MAP, GROUPS, GROUPS_JSON])) {
        for (inventory, only) in [(DISKS, &[][..]), (TREE, &[("pool", "4")])] {
            if let Ok(read) = mapped(inventory, &text, only) {
                prop_assert!(!members(&read).is_empty());
            }
        }
    }
}
