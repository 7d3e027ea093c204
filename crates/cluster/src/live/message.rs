//! Orders to nodes and their reports. Both go over bounded channels; only chunks use sockets.

use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use lrcsim_codec::Recipe;
use tokio::sync::oneshot;

use super::wire::{Fault, Request};
use crate::base::{DiskId, Stripe};
use crate::outcome::RunError;
use crate::protocol::{JobId, Transfer, TransferId};

pub(super) enum Command {
    Carry(Errand),
    Decode { job: JobId, stripe: Stripe, recipe: Recipe },
    Release(JobId),
}

/// A transfer, given to its receiving end.
pub(super) struct Errand {
    pub transfer: Transfer,
    pub request: Request,
    /// Where the sending end listens; `None` if it has crashed.
    pub source: Option<SocketAddr>,
    pub progress: Arc<AtomicU64>,
    /// Closes when the transfer is no longer wanted.
    pub wanted: oneshot::Receiver<()>,
}

pub(super) enum Report {
    /// A node's answer to a round of pings: its disks that work, and the generation of each.
    Heartbeat {
        round: u64,
        disks: Vec<(DiskId, u32)>,
    },
    /// Every node that can answer the round before this one has had its turn.
    Echo {
        round: u64,
    },
    Ended(TransferId, Result<(), Fault>),
    /// A stream has got a stripe further, or has met a flaw.
    Advanced,
    /// The job's chunks have been rebuilt and found equal to the originals.
    Decoded(JobId),
    Failed(RunError),
}
