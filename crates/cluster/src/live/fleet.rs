//! Starts the nodes, fills their disks, and does to them what the failure timeline says.

use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;

use bytes::Bytes;
use tokio::net::TcpSocket;
use tokio::sync::{mpsc, watch};
use tokio::task::JoinHandle;
use tracing::Instrument;

use super::message::{Command, Report};
use super::store::{Sealed, Store};
use super::surroundings::{Node, Surroundings};
use crate::base::{Chunk, DiskId, GroupId, Member, NodeId, Seed, Stripe, Subsystem};
use crate::outcome::RunError;
use crate::placement::Layout;
use crate::protocol::Links;
use crate::setup::{Setup, Topology};
use crate::world::{Effect, Hardware, encoded_stripe};

const ORDER_QUEUE: usize = 256;
const BACKLOG: u32 = 4096;

/// Where an order goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Post {
    Node(NodeId),
    /// Clients never fail, so one task serves them all; each has its own link in the fabric.
    Clients,
}

struct Running {
    task: JoinHandle<()>,
    orders: mpsc::Sender<Command>,
    address: Option<SocketAddr>,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.task.abort();
    }
}

/// Every stripe at full size, and each node's store with its share of them.
pub(super) fn fill_stores(
    setup: &Setup,
    trial: Seed,
    layout: &Layout,
    read_size: usize,
) -> (Vec<Vec<Vec<Bytes>>>, Vec<Store>) {
    let (topology, len) = (&setup.topology, setup.config.data.chunk.0 as usize);
    let stores: Vec<Store> = (0..topology.nodes()).map(|_| Store::default()).collect();
    for disk in (0..topology.disks() as u32).map(DiskId) {
        stores[topology.node_of(disk).index()].lock().disk(disk);
    }
    let fill = |stripe: Stripe| {
        let number = setup.stripe_number(stripe.group, stripe.position);
        let seed = trial.of(Subsystem::Payload).child(number);
        let all = Bytes::from(encoded_stripe(&setup.code, seed, len));
        let place = |(index, &disk): (usize, &DiskId)| {
            let bytes = all.slice(index * len..(index + 1) * len);
            let sealed = Sealed::new(bytes.clone(), read_size);
            stores[topology.node_of(disk).index()]
                .lock()
                .disk(disk)
                .put(stripe.chunk(index), sealed);
            bytes
        };
        layout.group(stripe.group).iter().enumerate().map(place).collect()
    };
    let fill_group = |group: GroupId| {
        (0..setup.stripes_in(group)).map(|position| fill(group.stripe(position))).collect()
    };
    ((0..setup.groups).map(GroupId).map(fill_group).collect(), stores)
}

pub(super) struct Fleet {
    topology: Arc<Topology>,
    pub around: Arc<Surroundings>,
    pub pings: watch::Sender<u64>,
    stores: Vec<Store>,
    /// `None` from a crash until the replacement.
    nodes: Vec<Option<Running>>,
    clients: Running,
}

impl Fleet {
    pub fn start(
        topology: &Arc<Topology>,
        stores: Vec<Store>,
        around: Surroundings,
    ) -> Result<Self, RunError> {
        let around = Arc::new(around);
        let (orders, inbox) = mpsc::channel(ORDER_QUEUE);
        let client = Node { store: Store::default(), around: around.clone() };
        let task = tokio::spawn(client.run(inbox, None).instrument(tracing::info_span!("clients")));
        let clients = Running { task, orders, address: None };
        let mut fleet = Self {
            topology: topology.clone(),
            around,
            pings: watch::Sender::new(0),
            stores,
            nodes: Vec::new(),
            clients,
        };
        fleet.nodes = (0..topology.nodes() as u32)
            .map(|id| fleet.boot(NodeId(id)).map(Some))
            .collect::<Result<_, _>>()?;

        let (mut pings, around) = (fleet.pings.subscribe(), fleet.around.clone());
        tokio::spawn(async move {
            while pings.changed().await.is_ok() {
                let round = *pings.borrow_and_update();
                around.report(Report::Echo { round }).await;
            }
        });
        Ok(fleet)
    }

    fn boot(&self, id: NodeId) -> Result<Running, RunError> {
        let listen = || {
            let socket = TcpSocket::new_v4()?;
            socket.bind((Ipv4Addr::LOCALHOST, 0).into())?;
            Ok((socket.local_addr()?, socket.listen(BACKLOG)?))
        };
        let (address, listener) = listen()
            .map_err(|error: std::io::Error| RunError::machine("listen on 127.0.0.1", &error))?;
        let (orders, inbox) = mpsc::channel(ORDER_QUEUE);
        let node = Node { store: self.stores[id.index()].clone(), around: self.around.clone() };
        let span = tracing::info_span!("node", id = id.0);
        tracing::debug!(parent: &span, %address, "listening");
        let task = tokio::spawn(
            node.run(inbox, Some((listener, self.pings.subscribe()))).instrument(span),
        );
        Ok(Running { task, orders, address: Some(address) })
    }

    pub fn store_of(&self, disk: DiskId) -> &Store {
        &self.stores[self.topology.node_of(disk).index()]
    }

    pub fn address_of(&self, disk: DiskId) -> Option<SocketAddr> {
        self.nodes[self.topology.node_of(disk).index()].as_ref()?.address
    }

    pub fn generation(&self, disk: DiskId) -> u32 {
        self.store_of(disk).lock().disk(disk).generation
    }

    /// An order to a node that has crashed goes nowhere.
    pub async fn send(&self, post: Post, order: Command) {
        let running = match post {
            Post::Node(node) => self.nodes[node.index()].as_ref(),
            Post::Clients => Some(&self.clients),
        };
        if let Some(running) = running {
            let _ = running.orders.send(order).await;
        }
    }

    /// Frees what other disks have of a member.
    pub fn keep_only(&self, member: Member, on: DiskId) {
        for store in &self.stores {
            for (_, disk) in store.lock().disks.iter_mut().filter(|(id, _)| **id != on) {
                disk.members.remove(&member);
            }
        }
    }

    pub fn corrupt(&self, chunk: Chunk, disk: DiskId) {
        let mut contents = self.store_of(disk).lock();
        let chunks = contents.disk(disk).members.get_mut(&chunk.member());
        if let Some(sealed) = chunks.and_then(|chunks| chunks.get_mut(&chunk.stripe.position)) {
            sealed.corrupt();
        }
    }

    pub fn suffer(
        &mut self,
        effect: Effect,
        hardware: &Hardware,
        layout: &Layout,
        links: &Links,
    ) -> Result<(), RunError> {
        let fabric = &self.around.fabric;
        match effect {
            Effect::Silenced(disk) => fabric.switch(disk, false),
            Effect::Wiped(disk) => {
                let node = self.topology.node_of(disk);
                let mut contents = self.stores[node.index()].lock();
                contents.disk(disk).members.clear();
                contents.disk(disk).generation += 1;
                if self.topology.disks_in(node).all(|disk| hardware.is_wiped(disk)) {
                    contents.jobs.clear();
                    self.nodes[node.index()] = None;
                }
            }
            Effect::Returned { disk, .. } => {
                fabric.switch(disk, true);
                let node = self.topology.node_of(disk);
                if self.nodes[node.index()].is_none() {
                    self.nodes[node.index()] = Some(self.boot(node)?);
                }
            }
            Effect::Corrupted(chunk) => self.corrupt(chunk, layout.disk_of(chunk.member())),
            Effect::SpeedChanged { scope, unit } => {
                let speed = |scope, unit| hardware.speed(scope, unit);
                links.for_each_capacity(&self.topology, (scope, unit), speed, |link, rate| {
                    fabric.set_capacity(link, rate)
                });
            }
        }
        Ok(())
    }
}
