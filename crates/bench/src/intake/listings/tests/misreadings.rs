//! Listings that could be taken for another cluster than they describe.

use super::*;

fn sizes(read: &Hardware) -> Vec<u64> {
    let disks = 0..read.inventory.names(Scope::Disk).len() as u32;
    disks.map(|disk| read.inventory.disk_size(disk).unwrap().0).collect()
}

fn read(text: &str) -> Hardware {
    hardware(text, &[], &[]).unwrap_or_else(|error| panic!("{}\n{text}", error.render()))
}

#[test]
fn one_weight_that_is_not_its_disks_size_is_warned_of() {
    let warnings = read(DF_TREE.replace("512 GiB", "1.0 TiB").as_str()).warnings;
    assert!(warnings[0].contains("1 (osd.1)") && warnings[0].contains("3.3 TB"), "{warnings:?}");
    for column in ["size", "weight"] {
        assert!(hardware(DF_TREE, &[("size", column)], &[]).unwrap().warnings.is_empty());
    }
    let rounded = DF_TREE.replace("1.00000   1.00000  512 GiB", "10.49000  1.00000  10 TiB");
    assert!(read(&rounded.replace("1.00000    1 TiB", "1.00000  2.0 TiB")).warnings.is_empty());
}

#[test]
fn a_size_that_was_asked_for_is_read_or_refused() {
    let by_size = |text: &str| hardware(text, &[("size", "size")], &[]);
    for size in ["512G", "512GiB", "524288M", "0.50TiB"] {
        assert_eq!(sizes(&by_size(&DF_TREE.replace("512 GiB", size)).unwrap()), [TIB / 2, TIB]);
    }
    let down = by_size(&DF_TREE.replace("512 GiB", "0 B")).unwrap();
    assert_eq!(sizes(&down), [TIB, TIB]);
    assert!(down.notes.concat().contains("take their weight in TiB: 1 (osd.0)"));
    assert_refused(by_size(&DF_TREE.replace("512 GiB", "lots")), "line 4");
    assert_refused(by_size(TREE_JSON), "only `ceph osd df tree` shows sizes");
    assert_refused(hardware("disk,node,row\na,n,\n", &[("rack", "row")], &[]), "is empty");
}

#[test]
fn a_lone_prefix_is_read_only_where_its_base_is_known() {
    let devices = "Hostname  Path      Type  Serial  Size   Available\n\
                   ant       /dev/sdb  hdd   Z1      4000G  No\n";
    assert_eq!(sizes(&read(devices)), [4_000_000_000_000]);
    assert_refused(hardware("host,device,size\nant,sda,2T\n", &[], &[]), "size(GiB) for 1024");
    assert_eq!(sizes(&read("host,device,size(GiB)\nant,sda,2T\n")), [2 * TIB]);
}

#[test]
fn older_quoted_and_oddly_named_trees_are_the_same_cluster() {
    let expected = read(TREE_JSON).inventory;
    let quoted: String = DF_TREE.lines().map(|line| format!("> > {line}\n")).collect();
    for text in [
        &format!("On Monday you wrote:\n{quoted}"),
        &DF_TREE.replace(" hdd", "7200"),
        &DF_TREE.replace(' ', "\u{a0}"),
        "# id\tweight\ttype name\tup/down\treweight\n-1\t3\troot default\n-3\t1\t\thost ant\n\
         0\t1\t\t\tosd.0\tup\t1\n-2\t2\t\thost bee\n1\t2\t\t\tosd.1\tup\t1\n",
    ] {
        assert_eq!(read(text).inventory, expected, "{text}");
    }
}

#[test]
fn text_and_json_round_a_weight_alike() {
    // 238,459 / 65,536, as Ceph stores it.
    let text = read(&DF_TREE.replace("hdd  1.00000", "hdd  3.63860")).inventory;
    for weight in ["3.6385955810546875", "3.638596"] {
        let json = TREE_JSON.replace("\"crush_weight\":1,", &format!("\"crush_weight\":{weight},"));
        assert_eq!(read(&json).inventory, text);
    }
}

#[test]
fn a_host_that_a_filter_has_emptied_moves_no_other() {
    let lines = TREE.lines().filter(|line| !line.contains("osd.") || line.contains(" hdd "));
    let filtered = read(&Vec::from_iter(lines).join("\n"));
    assert_eq!(paths(&filtered)[0], "cat cat osd.3");
    assert!(filtered.notes.concat().contains("levels passed over: chassis."));
}

#[test]
fn undersized_groups_lack_a_copy_however_many_they_are() {
    let text = "PG BYTES STATE UP ACTING\n\
                4.0 5 active+undersized [0,1]p0 [0,1]p0\n\
                4.1 5 active+undersized [3,1]p3 [3,1]p3\n";
    let expected = ["5 osd.0 osd.1 -", "5 osd.3 osd.1 -", "5 osd.0 osd.1 osd.3"];
    let with_a_clean_one = format!("{text}4.2 5 active+clean [0,1,3]p0 [0,1,3]p0\n");
    assert_eq!(members(&mapped(TREE, &with_a_clean_one, &[]).unwrap()), expected);
    assert_eq!(members(&mapped(TREE, text, &[]).unwrap()), expected[..2]);
}

#[test]
fn what_is_no_table_is_refused_with_what_is_read() {
    for text in [
        "Rack: /r1\n   192.0.2.1:50010 (a)\n   192.0.2.2:50010 (b)\n",
        "State = HEALTHY\n 192.0.2.1(a):RATIS=1    IN_SERVICE    /r1\n",
        "x.builder\nDevices: id region zone ip name weight\n 0 1 1 192.0.2.1 sda 1.0\n",
        "host ant {\n\tid -2\n\titem osd.0 weight 1.0\n}\n",
        "Brick1: a:/data/one\nBrick2: b:/data/one\nBrick3: c:/data/one\n",
    ] {
        let message = hardware(text, &[], &[]).err().unwrap().render();
        assert!(
            message.contains("`disk,node,rack,size`") && !message.contains("name it"),
            "{message}"
        );
    }
    assert_refused(
        hardware("Rack: /r1\n a (b)\n", &[("node", "1"), ("disk", "none")], &[]),
        "HDFS",
    );
    assert_eq!(paths(&read("disk,node,rack,size\nsda,host1,rack1,16 TB\n")), ["rack1 host1 sda"]);
}
