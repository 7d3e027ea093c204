//! A stream as tasks joined by lanes. Every chunk that crosses a hop has a socket and a pacer of
//! its own, so a link's load comes from the bytes themselves and not from the simulator's weights.

use lrcsim_codec::{ChunkSet, Portion};
use smallvec::smallvec;
use tokio::sync::{mpsc, watch};
use tokio::task::JoinSet;

use super::columns;
use super::ends::{Ends, Flaw, Progress};
use super::lane::{self, Inlet, Lane};
use crate::base::{DiskId, Member, NodeId, Time, Weight};
use crate::live::fabric::Crew;
use crate::live::fleet::Fleet;
use crate::live::message::Report;
use crate::outcome::RunError;
use crate::protocol::{Cargo, Hop, Link, LinkKind, Links, Receiver, Stream, price_disk, price_hop};
use crate::setup::Setup;

/// The window, as time at full speed: enough to ride out the machine's delays, and more for each
/// hop in a row.
const WINDOW_SECONDS: [f64; 2] = [0.03, 0.004];
const WINDOW_BYTES: [f64; 2] = [1024.0, 4e6];
/// Nothing is rebuilt from less than one byte of each sub-chunk.
const WINDOW_COLUMNS: u64 = 16;
/// A hop passes a slice on only when it is whole, so the slices must be many.
const SLICES_PER_HOP: u64 = 128;

/// Dropping it ends the stream.
pub(super) struct Pipeline {
    tasks: JoinSet<()>,
    progress: watch::Receiver<Progress>,
}

impl Pipeline {
    /// No byte moves before `start`, after the fabric's epoch.
    pub fn start(
        setup: &Setup,
        links: &Links,
        fleet: &Fleet,
        stream: &Stream,
        start: Time,
    ) -> Result<Self, RunError> {
        let copied = [stream.helpers[0].index];
        let wanted = stream.recipe.as_ref().map_or(&copied[..], |recipe| recipe.wanted());
        let (arrived, compared) = (smallvec![0; wanted.len()], smallvec![0; wanted.len()]);
        let (progress, watched) = watch::channel(Progress { arrived, compared, flaw: None });
        let (chunk_len, depth) = (stream.chunk_bytes(&setup.config), stream.depth());
        let ends = Ends {
            around: fleet.around.clone(),
            progress,
            group: stream.group,
            stripes: stream.stripes.clone(),
            chunk_len: chunk_len as usize,
            sub_chunks: stream.sub_chunks(),
            portion: stream.portion(),
            window: window(setup, depth),
        };
        let bytes = chunk_len * (stream.stripes.end - stream.stripes.start);
        let crew = fleet.around.fabric.crew(start, bytes / (SLICES_PER_HOP * (depth + 1)));
        let (tasks, held) = (JoinSet::new(), Vec::new());
        let mut builder = Builder { setup, links, fleet, stream, wanted, ends, crew, tasks, held };
        builder.read_helpers();
        stream.hops.iter().for_each(|hop| builder.cross(hop));
        builder.deliver()?;
        Ok(Self { tasks: builder.tasks, progress: watched })
    }

    /// Of each chunk that it makes.
    pub fn bytes_arrived(&self) -> u64 {
        self.progress.borrow().bytes()
    }

    /// Those in which every chunk that it makes was found equal to the original.
    pub fn stripes_compared(&self) -> u64 {
        self.progress.borrow().compared.iter().copied().min().unwrap_or(0)
    }

    pub fn flaw(&self) -> Option<Flaw> {
        self.progress.borrow().flaw
    }

    pub fn halt(&mut self) {
        self.tasks.abort_all();
    }
}

pub(in crate::live) fn window(setup: &Setup, depth: u64) -> u64 {
    let cluster = &setup.config.cluster;
    let rate = cluster.disk_bandwidth.map_or(f64::INFINITY, |rate| rate.0);
    let seconds = WINDOW_SECONDS[0] + WINDOW_SECONDS[1] * depth as f64;
    let bytes =
        (rate.min(cluster.node_bandwidth.0) * seconds).clamp(WINDOW_BYTES[0], WINDOW_BYTES[1]);
    (bytes as u64).max(WINDOW_COLUMNS * setup.code.sub_chunks() as u64)
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Helper(usize),
    /// A step's sums stay together, in the recipe's order.
    Sum,
    Rebuilt(usize),
}

/// A lane that has reached a node, and is not yet connected to anything there.
struct Held {
    at: Receiver,
    content: Content,
    lane: Lane,
}

struct Builder<'a> {
    setup: &'a Setup,
    links: &'a Links,
    fleet: &'a Fleet,
    stream: &'a Stream,
    wanted: &'a [usize],
    ends: Ends,
    crew: Crew,
    tasks: JoinSet<()>,
    held: Vec<Held>,
}

impl Builder<'_> {
    fn spawn<Task>(&mut self, task: impl FnOnce(Inlet) -> Task) -> Lane
    where
        Task: Future<Output = ()> + Send + 'static,
    {
        let (inlet, lane) = mpsc::unbounded_channel();
        self.tasks.spawn(task(inlet));
        lane
    }

    fn node_of(&self, disk: DiskId) -> Receiver {
        Receiver::Node(self.setup.topology.node_of(disk))
    }

    fn take(&mut self, at: Receiver, wanted: impl Fn(Content) -> bool) -> Vec<Held> {
        self.held.extract_if(.., |held| held.at == at && wanted(held.content)).collect()
    }

    fn throttle(&mut self, lane: Lane, links: &[(u32, f32)], disks: [DiskId; 2]) -> Lane {
        let pacer = self.crew.pacer(links, disks).expect("a stream's links and disks exist");
        self.spawn(|out| lane::throttle(lane, pacer, out))
    }

    fn through_disk(&mut self, lane: Lane, disk: DiskId, portion: Portion) -> Lane {
        let (mut links, request) = (Vec::new(), (self.ends.chunk_len as u64, portion));
        price_disk(
            &self.setup.config,
            self.stream.purpose,
            disk,
            request,
            self.links.lister(&mut links),
        );
        // The price is for a byte of the chunk, and the lane carries only the portion.
        links.iter_mut().for_each(|(_, weight)| *weight /= portion.share() as f32);
        // The leader holds the whole stream back, as its lanes advance in step.
        if self.stream.outputs.first().is_some_and(|output| output.disk == disk) {
            let is_leaders = |link: &Link| matches!(link.kind, LinkKind::Sleep | LinkKind::Slots);
            let paces = self.stream.price.iter().filter(|(link, _)| is_leaders(link));
            paces.for_each(|&(link, weight)| self.links.lister(&mut links)(link, weight));
        }
        self.throttle(lane, &links, [disk; 2])
    }

    fn read_helpers(&mut self) {
        for &helper in &self.stream.helpers {
            let (ends, store) = (self.ends.clone(), self.fleet.store_of(helper.disk).clone());
            let lane = self.spawn(|out| ends.read(helper, store, out));
            let (at, lane) = (
                self.node_of(helper.disk),
                self.through_disk(lane, helper.disk, self.ends.portion),
            );
            self.held.push(Held { at, content: Content::Helper(helper.index), lane });
        }
    }

    fn cross(&mut self, hop: &Hop) {
        let from = Receiver::Node(hop.from);
        let among = |helpers: &ChunkSet, content| match content {
            Content::Helper(index) => helpers.contains(index),
            _ => false,
        };
        let cargo = match &hop.cargo {
            Cargo::Helpers(helpers) => self.take(from, |content| among(helpers, content)),
            Cargo::Sums(helpers) => {
                let parts =
                    self.take(from, |content| content == Content::Sum || among(helpers, content));
                self.combine(from, parts, |_| Content::Sum)
            }
            &Cargo::Rebuilt(index) => self.take_rebuilt(from, index).into_iter().collect(),
        };
        let mut links = Vec::new();
        let ends = (hop.from, hop.to);
        let (portion, weight) = match hop.cargo {
            Cargo::Helpers(_) => (self.ends.portion, Weight::ONE),
            Cargo::Sums(_) => (Portion::WHOLE, Weight::ONE),
            Cargo::Rebuilt(_) => (Portion::WHOLE, self.stream.weight(hop, &self.setup.config)),
        };
        price_hop(self.setup, self.stream.purpose, ends, weight, self.links.lister(&mut links));
        let disks = match hop.to {
            Receiver::Node(to) => [hop.from, to].map(|node| self.disk_on(node)),
            Receiver::Client(_) => [self.disk_on(hop.from); 2],
        };
        for Held { content, lane, .. } in cargo {
            let lane = self.throttle(lane, &links, disks);
            let (around, chunk_len) =
                (self.ends.around.clone(), portion.bytes(self.ends.chunk_len as u64) as usize);
            let lane = self.spawn(|out| async move {
                if let Err(error) = lane::over_socket(lane, chunk_len, out).await {
                    let error = RunError::machine("keep a connection", &error);
                    around.report(Report::Failed(error)).await;
                }
            });
            self.held.push(Held { at: hop.to, content, lane });
        }
    }

    /// The stream's disk on a node, whose silence stalls the node's hops.
    fn disk_on(&self, node: NodeId) -> DiskId {
        let mut disks = self.stream.disks();
        let found = disks.find(|&disk| self.node_of(disk) == Receiver::Node(node));
        found.expect("a stream's hops join the nodes of its disks")
    }

    /// One lane for each wanted chunk, with the sum of these parts.
    fn combine(
        &mut self,
        at: Receiver,
        mut parts: Vec<Held>,
        content: fn(usize) -> Content,
    ) -> Vec<Held> {
        parts.sort_by_key(|part| part.content == Content::Sum);
        let helper = |part: &Held| match part.content {
            Content::Helper(index) => Some(index),
            _ => None,
        };
        let helpers = parts.iter().filter_map(helper).collect();
        let mut lanes: Vec<Lane> = parts.into_iter().map(|part| part.lane).collect();
        if let Some(recipe) = &self.stream.recipe {
            let (outs, made) = self.wanted.iter().map(|_| mpsc::unbounded_channel()).unzip();
            let parts = std::mem::replace(&mut lanes, made);
            let (recipe, chunk_len) = (recipe.clone(), self.ends.chunk_len);
            match recipe.sub_chunks() {
                1 => self.tasks.spawn(lane::combine(recipe, helpers, parts, outs)),
                _ => self.tasks.spawn(columns::combine(recipe, helpers, (parts, outs), chunk_len)),
            };
        }
        let made = lanes.into_iter().zip(self.wanted);
        made.map(|(lane, &index)| Held { at, content: content(index), lane }).collect()
    }

    /// The first node that needs a whole chunk decodes them all, from whatever has reached it.
    fn take_rebuilt(&mut self, at: Receiver, index: usize) -> Option<Held> {
        let parts = self.take(at, |content| !matches!(content, Content::Rebuilt(_)));
        if !parts.is_empty() {
            let rebuilt = self.combine(at, parts, Content::Rebuilt);
            self.held.extend(rebuilt);
        }
        self.take(at, |content| content == Content::Rebuilt(index)).pop()
    }

    fn deliver(&mut self) -> Result<(), RunError> {
        let stream = self.stream;
        for (output, &index) in self.wanted.iter().enumerate() {
            let disk = stream.outputs.get(output).map(|output| output.disk);
            let at = disk.map(|disk| self.node_of(disk)).or(stream.hops.last().map(|hop| hop.to));
            let Some(Held { mut lane, .. }) = at.and_then(|at| self.take_rebuilt(at, index)) else {
                return Err(RunError::mismatch(Member { group: stream.group, index }));
            };
            if let Some(disk) = disk {
                lane = self.through_disk(lane, disk, Portion::WHOLE);
            }
            let destination = disk.map(|disk| (self.fleet.store_of(disk).clone(), disk));
            self.tasks.spawn(self.ends.clone().receive(lane, output, index, destination));
        }
        Ok(())
    }
}
