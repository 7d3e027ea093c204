//! What goes over a socket: one request, answered by one checksummed frame.

use std::sync::atomic::{AtomicU64, Ordering};

use bytes::{Buf, BufMut, Bytes, BytesMut};
use slotmap::{Key, KeyData};
use tokio::io::{AsyncRead, AsyncReadExt};

use crate::base::{Chunk, DiskId, GroupId};
use crate::protocol::{JobId, LONGEST_PATH};

pub(super) const REQUEST_LEN: usize = 57 + 8 * LONGEST_PATH;
const HEADER_LEN: usize = 13;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Request {
    pub chunk: Chunk,
    /// For a chunk that this job has rebuilt and holds in memory; `None` for a stored one.
    pub rebuilt_by: Option<JobId>,
    /// How many replacements of the sending disk the coordinator knows of.
    pub generation: u32,
    pub len: u64,
    /// For the fabric: the two ends, the links between, and the nanoseconds since its epoch at
    /// which the first byte may leave.
    pub disks: [DiskId; 2],
    pub links: Vec<(u32, f32)>,
    pub start: u64,
}

impl Request {
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(REQUEST_LEN);
        for word in [
            self.chunk.stripe.group.0,
            self.chunk.index as u32,
            self.generation,
            self.disks[0].0,
            self.disks[1].0,
        ] {
            bytes.put_u32(word);
        }
        let job = self.rebuilt_by.map_or(0, |job| job.data().as_ffi());
        for long in [self.chunk.stripe.position, job, self.len, self.start] {
            bytes.put_u64(long);
        }
        bytes.put_u8(self.links.len() as u8);
        for &(link, weight) in &self.links {
            bytes.put_u32(link);
            bytes.put_f32(weight);
        }
        bytes.resize(REQUEST_LEN - 4, 0);
        bytes.put_u32(crc32fast::hash(&bytes));
        bytes
    }

    pub fn decode(bytes: &[u8; REQUEST_LEN]) -> Option<Self> {
        let (mut body, mut checksum) = bytes.split_at(REQUEST_LEN - 4);
        if crc32fast::hash(body) != checksum.get_u32() {
            return None;
        }
        let [group, index, generation, from, to] = [(); 5].map(|()| body.get_u32());
        let [position, job, len, start] = [(); 4].map(|()| body.get_u64());
        let links = (0..body.get_u8())
            .map(|_| body.try_get_u32().ok().zip(body.try_get_f32().ok()))
            .collect::<Option<_>>()?;
        Some(Self {
            chunk: GroupId(group).stripe(position).chunk(index as usize),
            rebuilt_by: (job != 0).then(|| KeyData::from_ffi(job).into()),
            generation,
            len,
            disks: [DiskId(from), DiskId(to)],
            links,
            start,
        })
    }
}

#[derive(Clone, Copy)]
pub(super) enum Header {
    Chunk {
        len: u64,
        checksum: u32,
    },
    /// The disk is the one that was asked for, and does not hold the chunk.
    Absent,
}

impl Header {
    pub fn encode(self) -> Vec<u8> {
        let (kind, len, checksum) = match self {
            Self::Chunk { len, checksum } => (1, len, checksum),
            Self::Absent => (2, 0, 0),
        };
        [&[kind][..], &len.to_be_bytes(), &checksum.to_be_bytes()].concat()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    /// The connection failed or ended early.
    Broken,
    /// Not a frame, or not of the length that was asked for.
    Malformed,
    Checksum,
    Absent,
}

/// Takes no more memory than `expected`, whatever the frame claims. Counts what has arrived in
/// `progress`.
pub(super) async fn read_frame(
    stream: &mut (impl AsyncRead + Unpin),
    expected: u64,
    progress: &AtomicU64,
) -> Result<Bytes, Fault> {
    let mut header = [0; HEADER_LEN];
    stream.read_exact(&mut header).await.map_err(|_| Fault::Broken)?;
    let mut header = &header[..];
    let checksum = match (header.get_u8(), header.get_u64(), header.get_u32()) {
        (1, len, checksum) if len == expected => checksum,
        (2, ..) => return Err(Fault::Absent),
        _ => return Err(Fault::Malformed),
    };
    let mut body = BytesMut::with_capacity(expected as usize).limit(expected as usize);
    let mut hasher = crc32fast::Hasher::new();
    while body.has_remaining_mut() {
        let count = stream
            .read_buf(&mut body)
            .await
            .ok()
            .filter(|&count| count > 0)
            .ok_or(Fault::Broken)?;
        hasher.update(&body.get_ref()[body.get_ref().len() - count..]);
        progress.fetch_add(count as u64, Ordering::Relaxed);
    }
    if hasher.finalize() == checksum {
        Ok(body.into_inner().freeze())
    } else {
        Err(Fault::Checksum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    async fn receive(header: Header, body: &[u8]) -> Result<Bytes, Fault> {
        let frame = [&header.encode(), body].concat();
        read_frame(&mut &frame[..], 9, &AtomicU64::new(0)).await
    }

    #[tokio::test]
    async fn only_a_whole_frame_of_the_length_asked_for_is_taken() {
        // The standard check value of CRC-32.
        let claiming = |len| Header::Chunk { len, checksum: 0xcbf4_3926 };
        assert_eq!(receive(claiming(9), b"123456789").await.unwrap(), "123456789");
        assert_eq!(receive(claiming(9), b"123456780").await, Err(Fault::Checksum));
        assert_eq!(receive(claiming(9), b"1234").await, Err(Fault::Broken));
        assert_eq!(receive(claiming(4), b"1234").await, Err(Fault::Malformed));
        assert_eq!(receive(claiming(u64::MAX), b"123456789").await, Err(Fault::Malformed));
        assert_eq!(receive(Header::Absent, b"").await, Err(Fault::Absent));
    }

    #[test]
    fn a_request_survives_the_wire_unless_a_bit_flips() {
        let request = Request {
            chunk: GroupId(7).stripe(1 << 33).chunk(3),
            rebuilt_by: Some(slotmap::SlotMap::<JobId, ()>::with_key().insert(())),
            generation: 2,
            len: 1 << 40,
            disks: [DiskId(5), DiskId(6)],
            links: (1..=LONGEST_PATH as u32).map(|link| (link, 0.5)).collect(),
            start: 99,
        };
        let mut bytes: [u8; REQUEST_LEN] = request.encode().try_into().unwrap();
        assert_eq!(Request::decode(&bytes), Some(request));
        bytes[10] ^= 1;
        assert_eq!(Request::decode(&bytes), None);
    }
}
