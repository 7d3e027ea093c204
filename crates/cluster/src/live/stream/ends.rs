//! Where a stream's lanes begin and end, and what those ends know of its progress.

use std::ops::Range;
use std::sync::Arc;

use lrcsim_codec::Portion;
use smallvec::SmallVec;
use tokio::sync::watch;

use super::columns::transposed;
use super::lane::{Inlet, Lane};
use crate::base::{Chunk, DiskId, GroupId};
use crate::live::message::Report;
use crate::live::store::{Sealed, Store};
use crate::live::surroundings::Surroundings;
use crate::live::wire::Fault;
use crate::outcome::RunError;
use crate::protocol::Endpoint;

/// A helper's chunk that cannot be used.
#[derive(Clone, Copy, Debug)]
pub(in crate::live) struct Flaw {
    pub chunk: Chunk,
    pub disk: DiskId,
    pub fault: Fault,
}

impl Flaw {
    /// How far the stream gets. A checksum covers a whole chunk, so a corrupt one moves in vain.
    pub fn last_stop(&self) -> u64 {
        self.chunk.stripe.position + u64::from(self.fault == Fault::Checksum)
    }
}

#[derive(Default)]
pub(super) struct Progress {
    /// The bytes that have arrived, for each chunk that the stream makes.
    pub arrived: SmallVec<[u64; 2]>,
    /// For each, the stripes in which it was found equal to the original.
    pub compared: SmallVec<[u64; 2]>,
    /// The first.
    pub flaw: Option<Flaw>,
}

impl Progress {
    pub fn bytes(&self) -> u64 {
        self.arrived.iter().copied().min().unwrap_or(0)
    }
}

#[derive(Clone)]
pub(super) struct Ends {
    pub around: Arc<Surroundings>,
    pub progress: watch::Sender<Progress>,
    pub group: GroupId,
    pub stripes: Range<u64>,
    pub chunk_len: usize,
    pub sub_chunks: usize,
    /// What each helper sends.
    pub portion: Portion,
    /// How far the helpers may read ahead of the results. That keeps them in step.
    pub window: u64,
}

impl Ends {
    pub async fn read(self, Endpoint { index, disk }: Endpoint, store: Store, out: Inlet) {
        let (mut progress, mut sent) = (self.progress.subscribe(), 0);
        for position in self.stripes.clone() {
            let chunk = self.group.stripe(position).chunk(index);
            let Some(sealed) = store.lock().disk(disk).get(chunk).cloned() else {
                self.found(Flaw { chunk, disk, fault: Fault::Absent });
                return self.around.report(Report::Advanced).await;
            };
            let (mut bytes, checksum) = sealed.part(self.chunk_len as u64);
            let is_corrupt = crc32fast::hash(&bytes) != checksum;
            if is_corrupt {
                self.found(Flaw { chunk, disk, fault: Fault::Checksum });
            }
            if self.sub_chunks > 1 {
                let rows = self.portion.bytes(self.sub_chunks as u64) as usize;
                bytes = transposed(&self.portion.cut(&bytes), rows).into();
            }
            while !bytes.is_empty() {
                let room =
                    |progress: &Progress| self.portion.bytes(progress.bytes() + self.window) - sent;
                let Ok(room) = progress.wait_for(|now| room(now) > 0).await.map(|now| room(&now))
                else {
                    return;
                };
                let slice = bytes.split_to(bytes.len().min(room as usize));
                sent += slice.len() as u64;
                let _ = out.send(slice);
            }
            if is_corrupt {
                return;
            }
        }
    }

    fn found(&self, flaw: Flaw) {
        let order = |flaw: &Flaw| (flaw.chunk.stripe.position, flaw.last_stop());
        self.progress.send_modify(|progress| {
            progress.flaw = progress.flaw.into_iter().chain([flaw]).min_by_key(order);
        });
    }

    /// Compares each chunk that arrives with the original, and stores it unless it is a client's.
    pub async fn receive(
        self,
        mut lane: Lane,
        output: usize,
        index: usize,
        destination: Option<(Store, DiskId)>,
    ) {
        for position in self.stripes.clone() {
            let chunk = self.group.stripe(position).chunk(index);
            let mut bytes = Vec::with_capacity(self.chunk_len);
            let last = loop {
                let Some(slice) = lane.recv().await else { return };
                bytes.extend_from_slice(&slice);
                if bytes.len() == self.chunk_len {
                    break slice.len();
                }
                self.count(output, slice.len());
            };
            if self.sub_chunks > 1 {
                bytes = transposed(&bytes, self.chunk_len / self.sub_chunks);
            }
            let flaw = self.progress.borrow().flaw;
            if flaw.is_none_or(|flaw| position < flaw.chunk.stripe.position) {
                if bytes != self.around.original(chunk)[..self.chunk_len] {
                    let error = RunError::mismatch(chunk.member());
                    return self.around.report(Report::Failed(error)).await;
                }
                self.progress.send_modify(|progress| progress.compared[output] += 1);
                if let Some((store, disk)) = &destination {
                    let sealed = Sealed::new(bytes.into(), self.around.read_size);
                    store.lock().disk(*disk).put(chunk, sealed);
                }
            }
            self.count(output, last);
            self.around.report(Report::Advanced).await;
        }
    }

    fn count(&self, output: usize, bytes: usize) {
        self.progress.send_modify(|progress| progress.arrived[output] += bytes as u64);
    }
}
