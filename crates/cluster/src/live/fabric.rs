//! Stands in for the hardware between the sockets: runs the shaper in wall time, and holds each
//! sender to what it admits.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use tokio::sync::Notify;

use super::shaper::{FlowId, Shaper};
use crate::base::{DiskId, Time};
use crate::outcome::RunError;
use crate::protocol::Links;
use crate::setup::Setup;

/// Taking turns is as fair as sharing only if a transfer takes many.
const TURNS_PER_TRANSFER: f64 = 256.0;
/// On the slowest link. Shorter turns cost more than they gain, and longer ones are coarse.
const TURN_SECONDS: [f64; 2] = [50e-6, 1e-3];
/// A sender is woken for this long's worth of the slowest link, or for its last byte.
const BATCH_SECONDS: f64 = 2e-3;
const SHORTEST_SLEEP: Duration = Duration::from_micros(200);
/// A trial is bound by the machine when that costs this share of the time that shaping does.
const TOLERATED_LAG: f64 = 0.05;

struct Sender {
    wake: Arc<Notify>,
    batch: usize,
}

struct State {
    shaper: Shaper<Sender>,
    lagged: Duration,
    over: bool,
}

struct Shared {
    epoch: Instant,
    state: Mutex<State>,
    changed: Condvar,
}

impl Shared {
    fn now(&self) -> Time {
        self.epoch.elapsed().into()
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn advance(&self, shaper: &mut Shaper<Sender>) {
        shaper.advance(self.now(), |sender, admitted, dry| {
            if dry || admitted >= sender.batch {
                sender.wake.notify_one();
            }
        });
    }

    /// Makes a change as of now, after the turns that were due before it.
    fn change(&self, change: impl FnOnce(&mut Shaper<Sender>, Time)) {
        let shaper = &mut self.lock().shaper;
        let awaited = shaper.next_turn();
        self.advance(shaper);
        change(shaper, self.now());
        self.advance(shaper);
        if shaper.next_turn() < awaited {
            self.changed.notify_one();
        }
    }

    /// It has a thread of its own, as tokio's timers are a millisecond late on average.
    fn keep_time(&self) {
        let mut state = self.lock();
        while !state.over {
            self.advance(&mut state.shaper);
            let sleep = (state.shaper.next_turn() - self.now()).duration().max(SHORTEST_SLEEP);
            state =
                self.changed.wait_timeout(state, sleep).unwrap_or_else(PoisonError::into_inner).0;
        }
    }
}

pub(super) struct Fabric {
    shared: Arc<Shared>,
    batch: usize,
    timekeeper: Option<JoinHandle<()>>,
}

impl Fabric {
    pub fn start(setup: &Setup, links: &Links) -> Result<Self, RunError> {
        let slowest = links.capacities().fold(f64::INFINITY, f64::min);
        let member = setup.config.data.chunk.0 * (setup.stripes() / u64::from(setup.groups));
        let smallest = setup.config.reads.as_ref().map_or(member, |reads| reads.size.0);
        let [least, most] = TURN_SECONDS.map(|seconds| (slowest * seconds).max(1.0));
        let quantum = (smallest as f64 / TURNS_PER_TRANSFER).clamp(least, most) as usize;
        let shaper = Shaper::new(links.capacities(), setup.topology.disks(), quantum);
        let shared = Arc::new(Shared {
            epoch: Instant::now(),
            state: Mutex::new(State { shaper, lagged: Duration::ZERO, over: false }),
            changed: Condvar::new(),
        });
        let kept = shared.clone();
        let timekeeper = std::thread::Builder::new()
            .spawn(move || kept.keep_time())
            .map_err(|error| RunError::machine("start a thread", &error))?;
        Ok(Self { shared, batch: (slowest * BATCH_SECONDS) as usize, timekeeper: Some(timekeeper) })
    }

    pub fn epoch(&self) -> Instant {
        self.shared.epoch
    }

    pub fn set_capacity(&self, link: u32, bytes_per_second: f64) {
        self.shared.change(|shaper, _| shaper.set_capacity(link, bytes_per_second));
    }

    /// An outage turns a disk off, and every flow from or to it stalls.
    pub fn switch(&self, disk: DiskId, on: bool) {
        self.shared.change(|shaper, now| shaper.switch(now, disk, on));
    }

    pub fn is_on(&self, disk: DiskId) -> bool {
        self.shared.lock().shaper.is_on(disk)
    }

    /// For so many bytes that are all ready at `start`, after the epoch. `None` if a link or a disk
    /// does not exist.
    pub fn pace(
        &self,
        links: &[(u32, f32)],
        disks: [DiskId; 2],
        start: Time,
        bytes: usize,
    ) -> Option<Pacer> {
        let pacer = self.crew(start, u64::MAX).pacer(links, disks)?;
        self.shared.change(|shaper, _| shaper.offer(pacer.id, bytes, start));
        Some(pacer)
    }

    /// For the senders of one stream, which are woken for at most `batch` bytes.
    pub fn crew(&self, start: Time, batch: u64) -> Crew {
        let batch = batch.min(self.batch as u64) as usize;
        Crew { shared: self.shared.clone(), start, batch, flows: Arc::default() }
    }

    pub fn add_lag(&self, lag: Duration) {
        self.shared.lock().lagged += lag;
    }

    pub fn is_machine_bound(&self) -> bool {
        let state = self.shared.lock();
        state.lagged > state.shaper.shaped().duration().mul_f64(TOLERATED_LAG)
    }
}

impl Drop for Fabric {
    fn drop(&mut self) {
        self.shared.lock().over = true;
        self.shared.changed.notify_one();
        let _ = self.timekeeper.take().map(JoinHandle::join);
    }
}

/// Senders that feed each other.
#[derive(Clone)]
pub(super) struct Crew {
    shared: Arc<Shared>,
    start: Time,
    batch: usize,
    flows: Arc<Mutex<Vec<FlowId>>>,
}

impl Crew {
    fn flows(&self) -> MutexGuard<'_, Vec<FlowId>> {
        self.flows.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` if a link or a disk does not exist.
    pub fn pacer(&self, links: &[(u32, f32)], disks: [DiskId; 2]) -> Option<Pacer> {
        let wake = Arc::new(Notify::new());
        let sender = Sender { wake: wake.clone(), batch: self.batch };
        let id = self.shared.lock().shaper.open(sender, links, disks, self.start)?;
        self.flows().push(id);
        Some(Pacer { crew: self.clone(), id, wake })
    }

    /// While none of them has bytes on a link, they all wait for the machine.
    fn count_lag(&self) {
        let (flows, mut state) = (self.flows(), self.shared.lock());
        let latest = |since: Time, &id| Some(since.max(state.shaper.dry_since(id)?));
        if let Some(since) = flows.iter().try_fold(Time::ZERO, latest) {
            state.lagged += (self.shared.now() - since).duration() * flows.len() as u32;
        }
    }
}

/// Holds one sender to its share of its links.
pub(super) struct Pacer {
    crew: Crew,
    id: FlowId,
    wake: Arc<Notify>,
}

impl Pacer {
    /// So many more bytes are ready now.
    pub fn offer(&self, bytes: usize) {
        self.crew.count_lag();
        self.crew.shared.change(|shaper, now| shaper.offer(self.id, bytes, now));
    }

    /// Waits until more bytes may go, and answers how many.
    pub async fn admitted(&self) -> usize {
        loop {
            let bytes = self.crew.shared.lock().shaper.take_admitted(self.id);
            if bytes > 0 {
                return bytes;
            }
            self.wake.notified().await;
        }
    }

    /// The last byte has gone. By how much that is late is the machine's doing.
    pub fn finish(self) {
        self.crew.count_lag();
    }
}

impl Drop for Pacer {
    fn drop(&mut self) {
        self.crew.shared.lock().shaper.close(self.id);
    }
}
