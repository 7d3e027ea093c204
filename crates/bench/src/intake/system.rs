//! The storage systems whose defaults are bundled, and what their files cannot say.

use std::str::FromStr;

use lrcsim_cluster::ByteSize;
use lrcsim_codec::Code;

use crate::base::error::{Error, Result};
use crate::intake::input::among;

/// What an object of Ceph's is taken to hold, and what its chunks are multiples of.
const CEPH_OBJECT: u64 = 4 << 20;
const CEPH_STRIPE_UNIT: u64 = 4 << 10;
const MINIO_LARGEST_SET: u64 = 16;

/// A storage system, whose defaults are in `configs/system-NAME.toml`. It parses from that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum System {
    /// Ceph 16.
    Ceph,
    /// MinIO.
    Minio,
    /// HDFS, of Hadoop 3.
    Hdfs,
}

impl FromStr for System {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|it| it.name().eq_ignore_ascii_case(name.trim()));
        found.ok_or_else(|| {
            Error::input(format!("there is no system `{name}`"))
                .with_help(among(name, &["ceph", "minio", "hdfs"]))
        })
    }
}

impl System {
    pub(crate) const ALL: [Self; 3] = [Self::Ceph, Self::Minio, Self::Hdfs];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Ceph => "Ceph",
            Self::Minio => "MinIO",
            Self::Hdfs => "HDFS",
        }
    }

    pub(crate) fn file(self) -> String {
        format!("system-{}.toml", self.name().to_lowercase())
    }

    /// Where the size of a chunk follows from the code.
    pub(crate) fn chunk(self, code: &Code) -> Option<ByteSize> {
        let bytes = CEPH_OBJECT.div_ceil(code.k() as u64).next_multiple_of(CEPH_STRIPE_UNIT);
        (self == Self::Ceph).then_some(ByteSize(bytes))
    }

    /// Where the usual codes follow from the hardware. MinIO takes the largest set that divides the
    /// disks, and that lies evenly on the nodes if one does.
    pub(crate) fn codes(self, nodes: u64, disks: u64) -> Option<Vec<String>> {
        let sizes = || (2..=MINIO_LARGEST_SET).rev().filter(|&size| disks.is_multiple_of(size));
        let is_even = |size: &u64| size.is_multiple_of(nodes) || nodes.is_multiple_of(*size);
        let size = sizes().find(is_even).or(sizes().next()).filter(|_| self == Self::Minio)?;
        let parities =
            [1, 2, 3, 4, 6, 8].into_iter().filter(|&m| 2 * m <= size && (m > 1 || size < 4));
        Some(parities.map(|m| format!("rs:k={},m={m}", size - m)).collect())
    }

    /// Why the system cannot store a code on so many disks, if it cannot.
    pub(crate) fn refusal(self, code: &Code, disks: u64) -> Option<String> {
        let n = code.n() as u64;
        (self == Self::Minio && (n > MINIO_LARGEST_SET || !disks.is_multiple_of(n))).then(|| {
            format!("MinIO divides all {disks} disks into sets of at most 16, so they cannot be sets of {n}")
        })
    }

    /// The most racks that the system's own placement lets a code survive, if it is fewer than here.
    pub(crate) fn most_racks_survived(self, code: &Code) -> Option<u32> {
        (self == Self::Hdfs && code.k() == 1 && code.n() > 2).then(|| code.n() as u32 - 2)
    }

    /// What the simulation leaves out of it.
    pub(crate) fn omissions(self) -> &'static [&'static str] {
        match self {
            Self::Ceph => &[
                "The mClock scheduler, which paces recovery from Ceph 17 on. The settings here are Ceph 16's.",
                "Peering, and the groups that CRUSH moves besides those that lost a chunk. Ceph took longer than this simulation in our measurements.",
                "Other pools on the same disks.",
            ],
            Self::Minio => &[
                "The time that healing spends on listing objects and on metadata. Healing in the field can take ten times as long as the hardware needs.",
                "Several server pools, and the extra parity that MinIO writes while disks are offline.",
            ],
            Self::Hdfs => &[
                "That a DataNode stops when one disk fails, unless dfs.datanode.failed.volumes.tolerated is raised.",
                "That two of three copies share a rack. It counts in the racks that they survive, but not in the rebuild times.",
                "That each block is placed on its own, which makes small losses likelier than here.",
            ],
        }
    }
}
