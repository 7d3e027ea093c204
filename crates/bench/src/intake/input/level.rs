//! The levels of a cluster's hardware, and the headers under which tables name them.

use lrcsim_cluster::Scope;

use super::name::simplified;

/// From the largest unit to the smallest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Site,
    Rack,
    Node,
    Disk,
}

impl Level {
    pub const ALL: [Self; 4] = [Self::Site, Self::Rack, Self::Node, Self::Disk];

    pub fn named(word: &str) -> Option<Self> {
        let word = simplified(word);
        let names = |level: &Self| {
            level.headers().iter().any(|name| word.bytes().eq(name.bytes().filter(|&b| b != b' ')))
        };
        Self::ALL.into_iter().find(names)
    }

    /// `None` for chunks, which are no hardware.
    pub fn of(scope: Scope) -> Option<Self> {
        Self::ALL.into_iter().find(|level| level.scope() == scope)
    }

    pub fn scope(self) -> Scope {
        match self {
            Self::Site => Scope::Site,
            Self::Rack => Scope::Rack,
            Self::Node => Scope::Node,
            Self::Disk => Scope::Disk,
        }
    }

    pub fn name(self) -> &'static str {
        self.headers()[0]
    }

    /// Its own name, then the other headers that mean it, likeliest first.
    #[rustfmt::skip]
    pub fn headers(self) -> &'static [&'static str] {
        match self {
            Self::Site => &["site", "site id", "site name", "datacenter", "data centre", "dc"],
            Self::Rack => &["rack", "rack id", "rack name", "cabinet"],
            Self::Node => &[
                "node", "node id", "node name", "host", "hostname", "host id", "machine",
                "machine id", "server", "server id", "server name", "machine name", "instance",
            ],
            Self::Disk => &["disk", "disk id", "disk name", "drive", "drive id", "osd", "osd id"],
        }
    }

    /// Words that make a header a likely one for the level, but not a sure one.
    pub fn hints(self) -> &'static [&'static str] {
        match self {
            Self::Site => &["site", "datacenter", "region", "cluster", "system"],
            Self::Rack => &["rack", "cabinet", "zone", "room", "pod", "switch", "location"],
            Self::Node => &["node", "host", "hostname", "machine", "server", "asset"],
            Self::Disk => &["disk", "drive", "osd", "serial", "sn", "device", "slot"],
        }
    }
}
