//! What the coordinator is told, and what it answers.

mod cheapest;
mod links;
mod price;
mod stream;

use std::ops::Range;
use std::sync::Arc;

use lrcsim_codec::{ChunkSet, Recipe};

use crate::base::{Chunk, DiskId, GroupId, Member, NodeId, Time};
use crate::config::Config;
pub(crate) use cheapest::{DiskUse, Endpoints, Gathering, line_up};
pub(crate) use links::{Link, LinkKind, Links, PerLink};
pub(crate) use price::{LONGEST_PATH, Work, price_disk, price_hop};
pub(crate) use stream::{Cargo, Endpoint, Hop, MILESTONES, Purpose, Receiver, Stream};

slotmap::new_key_type! {
    /// A repair or a foreground read.
    pub(crate) struct JobId;
    /// A transfer or a stream.
    pub(crate) struct TransferId;
}

/// A node's failure is reported as that of each of its disks. An engine tells how far a group's
/// streams have got before it tells any other news of that group or of its disks.
#[derive(Clone, Debug)]
pub(crate) enum Event {
    /// It has been silent for long enough to notice.
    Down(DiskId),
    /// It answers again, with or without its data. An empty one need not have been noticed down.
    Up {
        disk: DiskId,
        empty: bool,
    },
    /// A scrub or a read found that the chunk on this disk fails its checksum.
    Corrupt(Chunk, DiskId),
    /// A stream has stored the stripes before `upto`, those not yet told of at an even pace since
    /// `since`.
    Streamed {
        id: TransferId,
        upto: u64,
        since: Time,
        /// Whether the codec's output for them was compared with the originals.
        verified: bool,
    },
    /// A stream's stripe is taking longer than its patience, through the fault of these helpers if
    /// any. The stream then reports that stripe as soon as it is done.
    Lagging {
        id: TransferId,
        late: ChunkSet,
    },
    /// It is whole. Or it is a stream that was told to stop, and has said how far it got.
    Done(TransferId),
    /// It ended with bytes that cannot be used.
    Refused(TransferId),
    RebuiltAtOnce {
        member: Member,
        to: DiskId,
    },
    /// It could not be rebuilt at once, as this disk is silent.
    Stalled {
        member: Member,
        disk: DiskId,
    },
    /// A client beside this node asks for a chunk.
    Read {
        chunk: Chunk,
        client: NodeId,
    },
}

#[derive(Clone, Debug)]
pub(crate) enum Action {
    Start(Transfer),
    Stream(TransferId, Arc<Stream>),
    /// Ends a transfer or a stream, with no answer. Whatever it has not reported is wasted.
    Cancel(TransferId),
    /// Ends a stream, if it has not ended. The answer is how far it got, and then `Done`.
    Stop(TransferId),
    /// A stream's chunks count as rebuilt.
    Streamed(Rebuilt, Arc<Stream>),
    /// The member now lies on `to` alone, and what any other disk has of it can go.
    Settled {
        member: Member,
        from: DiskId,
        to: DiskId,
    },
    /// The helpers have arrived: apply the recipe to them where they are.
    Decode {
        job: JobId,
        group: GroupId,
        recipe: Recipe,
    },
    /// The job is over, and whatever it has buffered can go.
    Release(JobId),
    /// A job has stored one of its chunks.
    Stored(JobId, Rebuilt),
    /// Textbook mode: do this now if it can be done, and say how it went before the next dispatch.
    RebuildAtOnce(Rebuilt),
    Note(Note),
}

/// Bytes on their way.
#[derive(Clone, Debug)]
pub(crate) enum Shipment {
    Transfer(Transfer),
    Stream(Arc<Stream>),
}

impl Shipment {
    /// It stalls while any of its disks is silent.
    pub fn any_disk(&self, is_wanted: impl FnMut(DiskId) -> bool) -> bool {
        match self {
            Self::Transfer(transfer) => transfer.step.disks().into_iter().any(is_wanted),
            Self::Stream(stream) => stream.disks().any(is_wanted),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Transfer {
    pub id: TransferId,
    pub job: JobId,
    pub member: Member,
    /// That of the stripe in its group.
    pub position: u64,
    pub step: Step,
}

impl Transfer {
    pub fn chunk(&self) -> Chunk {
        self.member.group.stripe(self.position).chunk(self.member.index)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    /// A helper goes into the memory of the node that rebuilds.
    Fetch { from: DiskId, to: DiskId },
    /// Part of a chunk goes to a client.
    Serve { from: DiskId, client: NodeId },
    /// A rebuilt chunk goes from memory to memory.
    Forward { from: DiskId, to: DiskId },
    /// A rebuilt chunk goes from its new home's memory to the disk.
    Write { to: DiskId },
}

impl Step {
    /// The transfer stalls while either of these is silent.
    pub fn disks(self) -> [DiskId; 2] {
        match self {
            Self::Fetch { from, to } | Self::Forward { from, to } => [from, to],
            Self::Serve { from: disk, .. } | Self::Write { to: disk } => [disk, disk],
        }
    }

    pub fn bytes(self, config: &Config) -> u64 {
        match (self, &config.reads) {
            (Self::Serve { .. }, Some(reads)) => reads.size.0,
            _ => config.data.chunk.0,
        }
    }

    /// A write is local, so it has none.
    pub fn latency(self, config: &Config) -> Time {
        match self {
            Self::Write { .. } => Time::ZERO,
            _ => config.cluster.latency.into(),
        }
    }

    pub fn reads_a_stored_chunk(self) -> bool {
        matches!(self, Self::Fetch { .. } | Self::Serve { .. })
    }
}

/// Nothing to do, only something to measure.
#[derive(Clone, Debug)]
pub(crate) enum Note {
    /// The coordinator has given up on a silent chunk of the stripe, or is done with the stripe.
    GivenUp {
        group: GroupId,
        given_up: bool,
    },
    /// The disk's members are to be rebuilt, as it was given up on or is back `empty`.
    DiskLost {
        disk: DiskId,
        empty: bool,
    },
    /// A disk that was given up on is back with its data. So many of its chunks were `stranded`:
    /// they lacked the helpers or the destination for a repair.
    DiskBack {
        disk: DiskId,
        stranded: u64,
    },
    RepairBegan(Member),
    /// So many helpers arrived whole and were not used.
    Unused {
        chunks: usize,
    },
    /// After a time with none. The oldest of them has been left to repair since then.
    RepairsBegan {
        due_since: Time,
    },
    /// None is running, or waiting for a slot or a destination.
    RepairsIdle,
    RepairHedged,
    Replanned,
    ReadHedged,
    ReadDone {
        started: Time,
        served: Served,
    },
    ReadFailed,
}

#[derive(Clone, Debug)]
pub(crate) struct Rebuilt {
    pub member: Member,
    pub from: DiskId,
    pub to: DiskId,
    pub started: Time,
    pub stripes: Range<u64>,
    /// They were stored at an even pace from then until now.
    pub since: Time,
    /// `None`: they were copied.
    pub recipe: Option<Recipe>,
    pub local: bool,
    /// Whether the engine has compared the codec's output with the originals.
    pub verified: bool,
}

impl Rebuilt {
    pub fn stored_at(&self, position: u64, now: Time) -> Time {
        let (after, all) = (self.stripes.end - 1 - position, self.stripes.end - self.stripes.start);
        match after {
            0 => now,
            _ => {
                now - Time(
                    (u128::from((now - self.since).0) * u128::from(after) / u128::from(all)) as u64,
                )
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Served {
    /// From the chunk itself, or from others only because it was slow.
    Normally,
    /// From others because the chunk was away.
    Degraded,
    /// From others because the chunk was hot.
    Spread,
}
