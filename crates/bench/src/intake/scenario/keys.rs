//! Every scenario key. Checking, overriding, the resolved file and the JSON Schema all go by this.

use lrcsim_cluster::{Choose, Destination, Order, Placement, Plan, Scope, Sharing};

use super::kind::{Choices, Key, Kind};
use crate::intake::trace::MAX_STATED_UNITS;

/// Of scenarios and of result folders.
pub const FORMAT: u64 = 1;
pub const MAX_TRIALS: u64 = 1_000_000_000;

const COUNT: Kind = Kind::Whole(1, u32::MAX as u64);

/// A failure's kind, without the factor that `slow` takes from another key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Crash,
    Outage,
    Slow,
    Corruption,
}

pub const EFFECT: Choices<Effect> = Choices {
    words: &["crash", "outage", "slow", "corruption"],
    values: &[Effect::Crash, Effect::Outage, Effect::Slow, Effect::Corruption],
};
pub const SCOPE: Choices<Scope> = Choices {
    words: &["node", "disk", "rack", "site", "chunk", "host"],
    values: &[Scope::Node, Scope::Disk, Scope::Rack, Scope::Site, Scope::Chunk, Scope::Node],
};
pub const DOMAIN: Choices<Scope> = Choices {
    words: &["node", "disk", "rack", "site", "host"],
    values: &[Scope::Node, Scope::Disk, Scope::Rack, Scope::Site, Scope::Node],
};
pub const DESTINATION: Choices<Destination> = Choices {
    words: &["idlest", "crush", "replacement"],
    values: &[Destination::Idlest, Destination::Crush, Destination::Replacement],
};
pub const SHARING: Choices<Sharing> =
    Choices { words: &["batched", "exact"], values: &[Sharing::Batched, Sharing::Exact] };
pub const PLACEMENT: Choices<Placement> = Choices {
    words: &["rack-aware", "random", "copyset", "repair-local", "fixed"],
    values: &[
        Placement::RackAware,
        Placement::Random,
        Placement::Copyset,
        Placement::RepairLocal,
        Placement::Fixed,
    ],
};
pub const CHOOSE: Choices<Choose> = Choices {
    words: &["least-loaded", "random", "rack-local", "first", "balanced"],
    values: &[
        Choose::LeastLoaded,
        Choose::Random,
        Choose::RackLocal,
        Choose::First,
        Choose::Balanced,
    ],
};
pub const PLAN: Choices<Plan> =
    Choices { words: &["local", "joint"], values: &[Plan::Local, Plan::Joint] };
pub const ROUTE: Choices<lrcsim_cluster::Route> = {
    use lrcsim_cluster::Route::{Chain, Direct, Primary, RackSums};
    Choices {
        words: &["direct", "primary", "chain", "rack-sums"],
        values: &[Direct, Primary, Chain, RackSums],
    }
};
pub const ORDER: Choices<Order> =
    Choices { words: &["risk", "fifo"], values: &[Order::Risk, Order::Fifo] };

pub const SCENARIO: Key = Key::new("", Kind::Table(TOP), "", "A scenario for lrcsim.");

#[rustfmt::skip]
const TOP: &[Key] = &[
    Key::new("format", Kind::Whole(FORMAT, FORMAT), "1",
        "The version of the scenario format."),
    Key::new("include", Kind::List(&Kind::Text), r#"["../configs/datacenter.toml"]"#,
        "Files to read first, relative to this one. This file's keys override theirs."),
    Key::new("name", Kind::Text, r#""example""#,
        "Names the result folder and the report. Omitted: the file's name."),
    Key::new("seed", Kind::Whole(0, u64::MAX), "7",
        "With the trial's number, decides everything random. Omitted: 1."),
    Key::new("trials", Kind::Whole(1, MAX_TRIALS), "20",
        "Trials for each code and sweep point. Omitted: 1."),
    Key::new("duration", Kind::Duration, r#""30d""#,
        "How long a trial lasts. Omitted: until no scripted event or runnable repair is left.").or_off(),
    Key::new("codes", Kind::List(&Kind::TextOr(CODE)), r#"["bent:m={4,6}", "rs:k=10,parity=4"]"#,
        "The codes, each as family:key=value,... or as a table with a label.").instead_of(&["compare"]),
    Key::new("question", Kind::Text, r#""Is a bent code worth its overhead here?""#,
        "What the scenario asks. It opens the table and the report."),
    Key::new("compare", Kind::List(&Kind::List(&Kind::Text)), r#"[["bent:m=6", "rs:k=10,parity=4"]]"#,
        "Pairs of codes to set head to head, by spec or label.").or_off(),
    Key::new("cluster", Kind::Table(CLUSTER), "", "The hardware."),
    Key::new("data", Kind::Table(DATA), "", "What is stored, and where."),
    Key::new("repair", Kind::Table(REPAIR), "", "How missing chunks are rebuilt."),
    Key::new("failures", Kind::List(&Kind::Table(FAILURE)), "", "What goes wrong."),
    Key::new("reads", Kind::Table(READS), "", "Foreground reads, sharing the links with repairs.").or_off(),
    Key::new("sweep", Kind::Sweep, "",
        "Lists of values by dotted key. Every combination is run.").or_off(),
    Key::new("vary", Kind::Sweep, "",
        "Lists of values by dotted key. Each value is tried on its own, with the rest as it stands, \
         to see whether the verdicts hold.").or_off(),
    Key::new("files", Kind::Map(&Kind::Cell), r#"{ "faults.csv" = "inputs/faults.csv" }"#,
        "Where the input files that this file names are kept, if not under those names."),
];

#[rustfmt::skip]
const CODE: &[Key] = &[
    Key::new("spec", Kind::Text, r#""rs:k=8,parity=3""#, "The code, as family:key=value,..."),
    Key::new("label", Kind::Text, r#""today""#, "Its name in tables and plots. Omitted: the spec."),
];

#[rustfmt::skip]
const CLUSTER: &[Key] = &[
    Key::new("sites", COUNT, "2", "The racks are split evenly among so many sites, in order. Omitted: 1."),
    Key::new("racks", COUNT, "40", "Racks. Nodes are numbered from 0, rack by rack.")
        .instead_of(&["inventory"]),
    Key::new("nodes_per_rack", COUNT, "10", "Nodes in each rack.").instead_of(&["inventory"]),
    Key::new("disks_per_node", COUNT, "4", "Disks in each node. Omitted: 1."),
    Key::new("inventory", Kind::TextOr(LISTING), r#""osd-tree.json""#,
        "Named, uneven hardware in place of the counts: a table of disks, or what `ceph osd tree` prints.")
        .instead_of(&["racks", "nodes_per_rack", "disks_per_node", "sites"]),
    Key::new("disk_size", Kind::Size, r#""16 TB""#,
        "What a disk holds, unless the inventory says. Omitted: disks never fill.").or_off(),
    Key::new("full_ratio", Kind::Share, r#""90%""#,
        "Repairs and rebalancing fill no disk beyond this share of its size. Omitted: 100%.").or_off(),
    Key::new("node_bandwidth", Kind::Bandwidth, r#""10 Gbit/s""#, "A node's link, in each direction."),
    Key::new("rack_bandwidth", Kind::Bandwidth, r#""40 Gbit/s""#,
        "A rack's uplink, in each direction. Omitted: unlimited.").or_off(),
    Key::new("site_bandwidth", Kind::Bandwidth, r#""100 Gbit/s""#,
        "A site's link, in each direction. Omitted: unlimited.").or_off(),
    Key::new("disk_bandwidth", Kind::Bandwidth, r#""200 MB/s""#,
        "Shared by a disk's reads and writes. Omitted: unlimited.").or_off(),
    Key::new("disk_iops", COUNT, "150",
        "A request costs a disk one second over this, besides its bytes. Omitted: unlimited.").or_off(),
    Key::new("latency", Kind::Duration, r#""200us""#, "Before a transfer's first byte. Omitted: 0s."),
    Key::new("sharing", Kind::Choice(SHARING.words), r#""exact""#,
        "Whether rates may be worked out in batches while transfers are many. Omitted: batched."),
];

#[rustfmt::skip]
const DATA: &[Key] = &[
    Key::new("size", Kind::Size, r#""10 TiB""#, "User data, the same for every code.")
        .instead_of(&["map", "fill", "stripes"]),
    Key::new("stripes", Kind::Whole(1, u64::MAX), "1000", "Stripes, whatever each holds.")
        .instead_of(&["map", "fill", "size"]),
    Key::new("fill", Kind::Share, r#""70%""#, "The share of the disks' raw capacity that the chunks take up.")
        .instead_of(&["map", "size", "stripes"]),
    Key::new("groups", COUNT, "4096",
        "Groups of stripes that share their disks. Omitted: every stripe is placed on its own.")
        .or_off().instead_of(&["groups_per_disk"]),
    Key::new("groups_per_disk", COUNT, "100", "As many groups as put this number on the average disk.")
        .or_off().instead_of(&["groups"]),
    Key::new("map", Kind::TextOr(LISTING), r#""pg-ls.json""#,
        "Each group's bytes and disks, in place of an amount and groups: a table, or what `ceph pg ls` prints.")
        .instead_of(&["size", "stripes", "fill", "groups", "groups_per_disk"]),
    Key::new("chunk", Kind::Size, r#""64 MiB""#, "The size of one chunk."),
    Key::new("placement", Kind::Choice(PLACEMENT.words), r#""random""#,
        "Which nodes hold a stripe. Omitted: rack-aware."),
    Key::new("copysets_per_node", COUNT, "2",
        "With copyset placement, how many copysets a node belongs to. Omitted: 1."),
    Key::new("failure_domain", Kind::Choice(DOMAIN.words), r#""rack""#,
        "The unit of hardware that chunks_per_domain counts in. Omitted: node."),
    Key::new("chunks_per_domain", COUNT, "2",
        "The most chunks of one stripe that a failure domain ever holds. Omitted: 1."),
    Key::new("min_size", Kind::MinSize, r#""k+1""#,
        "With fewer live chunks a stripe serves no reads, though it is repaired. Omitted: none.").or_off(),
];

#[rustfmt::skip]
const REPAIR: &[Key] = &[
    Key::new("detect", Kind::Duration, r#""10s""#, "Until a silence is noticed. Omitted: 0s."),
    Key::new("wait", Kind::Wait, r#""15min""#,
        "Further, before rebuilding; with never, only a unit that comes back empty is rebuilt. Omitted: 0s."),
    Key::new("destination", Kind::Choice(DESTINATION.words), r#""crush""#,
        "Which disk a rebuilt chunk goes to. Omitted: idlest."),
    Key::new("choose", Kind::Choice(CHOOSE.words), r#""rack-local""#,
        "Which repair set to read. Omitted: least-loaded."),
    Key::new("plan", Kind::Choice(PLAN.words), r#""joint""#,
        "With joint, a stripe's losses share one read when that moves fewer bytes. Omitted: local."),
    Key::new("hedge", Kind::Duration, r#""2s""#,
        "Race a second, disjoint set after this long. Omitted: never.").or_off(),
    Key::new("max_hedges", COUNT, "3",
        "How often to hedge, each time after as long again. Omitted: 1."),
    Key::new("order", Kind::Choice(ORDER.words), r#""fifo""#,
        "Stripes nearest to loss first, or as they came. Omitted: risk."),
    Key::new("lazy", COUNT, "2", "Rebuild once this many of a stripe's chunks are missing. Omitted: 1."),
    Key::new("max_per_node", COUNT, "8", "Repairs into one node at a time. Omitted: 4."),
    Key::new("max_per_disk", COUNT, "1", "Repairs into one disk at a time, and as many that a primary leads. Omitted: no limit.").or_off(),
    Key::new("route", Kind::Choice(ROUTE.words), r#""chain""#,
        "The way that helpers' bytes take, for repairs and degraded reads. Omitted: direct."),
    Key::new("rebalance", Kind::Flag, "true",
        "A replacement gets back the chunks that its predecessor had. Omitted: false."),
    Key::new("bandwidth", Kind::Bandwidth, r#""50 MB/s""#,
        "The repair throttle of each node. Omitted: none.").or_off(),
    Key::new("bandwidth_per_disk", Kind::Bandwidth, r#""30 MB/s""#,
        "The repair throttle of each disk. Omitted: none.").or_off(),
    Key::new("sleep", Kind::Duration, r#""100ms""#,
        "The disk that leads repairs does at most one stripe in this time. Omitted: 0s."),
    Key::new("overlap", Kind::Flag, "false",
        "A stream reads its next stripes while it writes the last. Omitted: true."),
    Key::new("time", Kind::Distribution, r#""exponential(10h)""#,
        "Textbook mode: each chunk is rebuilt on its own in this time, with no network.").or_off(),
    Key::new("scrub", Kind::Duration, r#""14d""#,
        "Every chunk is checked for corruption this often. Omitted: only when read.").or_off(),
];

#[rustfmt::skip]
const FAILURE: &[Key] = &[
    Key::new("from", Kind::Text, r#""../configs/failures-netapp-2007.toml""#,
        "A file, relative to this one, whose failures this table stands for.")
        .instead_of(&["kind", "scope", "factor", "at", "targets", "count", "every", "afr", "trace", "lasts", "burst"]),
    Key::new("kind", Kind::Choice(EFFECT.words), r#""outage""#,
        "Data gone; unreachable with the data kept; less bandwidth; or one chunk silently destroyed."),
    Key::new("scope", Kind::Choice(SCOPE.words), r#""rack""#, "The unit that fails. Omitted: node."),
    Key::new("factor", Kind::Share, "0.1", "For slow: the share of its bandwidth that the unit keeps."),
    Key::new("at", Kind::Duration, r#""1h""#, "When a scripted failure strikes its targets or count.")
        .instead_of(&["every", "afr", "trace"]),
    Key::new("targets", Kind::List(&Kind::Text), "[0, 7]",
        "The units that fail, by number from 0 or by their names in the inventory.").instead_of(&["count"]),
    Key::new("count", Kind::Whole(0, u32::MAX as u64), "3", "How many random units fail.").instead_of(&["targets"]),
    Key::new("every", Kind::Distribution, r#""exponential(120d)""#,
        "For each unit, from the end of one failure to the start of the next.")
        .instead_of(&["at", "targets", "count", "afr", "trace"]),
    Key::new("afr", Kind::Share, r#""2%""#, "The chance that a unit fails within a year.")
        .instead_of(&["at", "targets", "count", "every", "trace"]),
    Key::new("trace", Kind::TextOr(TRACE), r#"{ file = "faults.csv" }"#, "Recorded failures to replay.")
        .instead_of(&["at", "targets", "count", "every", "afr"]),
    Key::new("lasts", Kind::Distribution, r#""24h""#,
        "Until the unit, or after a crash an empty replacement, is back; or forever. \
         Only a scripted failure may leave it out, and then lasts for ever.").or_off(),
    Key::new("burst", Kind::Table(BURST), r#"{ size = 5, within = "2min" }"#,
        "Each failure brings others with it.").or_off(),
];

#[rustfmt::skip]
const BURST: &[Key] = &[
    Key::new("size", COUNT, "5", "Units that fail in all, the first included."),
    Key::new("within", Kind::Duration, r#""2min""#, "The others follow the first within this time."),
    Key::new("same_rack", Kind::Flag, "true",
        "Whether the others come from the first one's rack. Omitted: false."),
];

#[rustfmt::skip]
const TRACE: &[Key] = &[
    Key::new("file", Kind::Text, r#""faults.csv""#, "The trace, relative to this file."),
    Key::new("columns", Kind::Map(&Kind::Cell), r#"{ node = "host", start = "down", end = "up" }"#,
        "The columns for node, disk, rack, site, start, end, duration, event, kind, scope and factor; \
         none turns a role off."),
    Key::new("values", Kind::Map(&Kind::Cells), r#"{ "not responding" = "down", Network = "outage" }"#,
        "What the trace's own words for events, kinds and scopes mean."),
    Key::new("where", Kind::Map(&Kind::Cells), r#"{ site = ["north", "west"] }"#,
        "Keep only the rows with one of these values in each of these columns."),
    Key::new("except", Kind::Map(&Kind::Cells), r#"{ cause = "planned" }"#,
        "Leave out the rows with any of these values."),
    Key::new("units", Kind::Whole(1, MAX_STATED_UNITS as u64), "1200",
        "How many units were watched, those that never failed included. Omitted: those that it names."),
    Key::new("deal", Kind::Flag, "true",
        "Whether each trial deals the trace's units to random ones. Omitted: unless they are the inventory's."),
    Key::new("time_unit", Kind::Text, r#""h""#, "The unit of times that are plain numbers."),
    Key::new("date_order", Kind::Text, r#""day-first""#, "day-first or month-first, where the dates leave that open."),
];

#[rustfmt::skip]
const LISTING: &[Key] = &[
    Key::new("file", Kind::Text, r#""disks.csv""#, "The listing, relative to this file."),
    Key::new("columns", Kind::Map(&Kind::Cell), r#"{ rack = "chassis" }"#,
        "The listing's own name for each role: a column, or a type of Ceph bucket; none turns a role off."),
    Key::new("where", Kind::Map(&Kind::Cells), r#"{ class = "hdd" }"#,
        "Keep only the rows with these values; in Ceph's listings, a class, root, bucket or pool."),
];

#[rustfmt::skip]
const READS: &[Key] = &[
    Key::new("rate", Kind::Rate, r#""50/s""#, "Reads over the whole cluster."),
    Key::new("size", Kind::Size, r#""4 MiB""#, "The size of one read; at most a chunk."),
    Key::new("popularity", Kind::Popularity, r#""zipf(1.1)""#,
        "Which data chunks are asked for. Omitted: uniform."),
    Key::new("hedge", Kind::Duration, r#""50ms""#,
        "Race other helpers after this long. Omitted: never.").or_off(),
    Key::new("max_hedges", COUNT, "3",
        "How often to hedge, each time after as long again. Omitted: 1."),
    Key::new("spread", COUNT, "8",
        "Read through a repair set while the chunk's node serves this many reads; false: never. \
         Omitted: 4.").or_off(),
    Key::new("nearest", Kind::Flag, "true",
        "A read stays in its client's site if a copy or a local set there can serve it. Omitted: false."),
];
