//! Transfers and streams as flows, which wait out their latency and stall on silent disks.

use std::collections::VecDeque;

use slotmap::SecondaryMap;

use super::network::{FlowId, Network, Path};
use crate::base::{DiskId, Time};
use crate::config::{Scope, Sharing};
use crate::protocol::{Links, Purpose, Shipment, Stream, Transfer, TransferId, Work};
use crate::setup::Setup;
use crate::world::Hardware;

#[derive(Clone, Copy, Debug)]
pub(super) enum Motion {
    /// Before its first byte, or about to resume.
    Delayed,
    Moving(FlowId),
    Stalled,
    /// One of its disks has crashed, so it waits to be cancelled.
    Broken,
}

#[derive(Clone, Debug)]
pub(super) struct Passage {
    pub shipment: Shipment,
    pub began: Time,
    /// As of when it last started or stopped moving.
    pub bytes_left: f64,
    pub motion: Motion,
}

#[derive(Clone)]
pub(super) struct Transport<'a> {
    setup: &'a Setup,
    links: Links,
    pub network: Network<TransferId>,
    pub passages: SecondaryMap<TransferId, Passage>,
    /// By disk, so that a failure of an idle one looks at no passage.
    passages_on: Vec<i32>,
    /// Transfers, in order of time, as the latency is the same for all. Streams have timers.
    delayed: VecDeque<(Time, TransferId)>,
}

impl<'a> Transport<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        let (links, exact) = (Links::new(setup), setup.config.cluster.sharing == Sharing::Exact);
        Self {
            setup,
            network: Network::new(links.capacities(), exact),
            links,
            passages: SecondaryMap::new(),
            passages_on: vec![0; setup.topology.disks()],
            delayed: VecDeque::new(),
        }
    }

    /// In textbook mode only reads take time.
    pub fn is_timeless(&self, stream: &Stream) -> bool {
        self.setup.config.repair.time.is_some() && stream.purpose != Purpose::Read
    }

    pub fn is_idle(&self, disk: DiskId) -> bool {
        self.passages_on[disk.index()] == 0
    }

    fn count(&mut self, shipment: &Shipment, change: i32) {
        shipment.any_disk(|disk| {
            self.passages_on[disk.index()] += change;
            false
        });
    }

    /// It has no bytes until it is extended, and waits until it is set moving.
    pub fn open(&mut self, now: Time, id: TransferId, shipment: Shipment, hardware: &Hardware) {
        let broken = shipment.any_disk(|disk| hardware.is_wiped(disk));
        let motion = if broken { Motion::Broken } else { Motion::Delayed };
        self.count(&shipment, 1);
        self.passages.insert(id, Passage { shipment, began: now, bytes_left: 0.0, motion });
    }

    /// Answers whether the transfer is over already, as it takes no time.
    pub fn start(&mut self, now: Time, transfer: Transfer, hardware: &Hardware) -> bool {
        self.open(now, transfer.id, Shipment::Transfer(transfer), hardware);
        self.extend(now, transfer.id, transfer.step.bytes(&self.setup.config) as f64);
        let latency = transfer.step.latency(&self.setup.config);
        if latency > Time::ZERO {
            self.delayed.push_back((now + latency, transfer.id));
        }
        latency == Time::ZERO && self.set_moving(now, transfer.id, hardware)
    }

    /// Gives it more bytes to move, or fewer.
    pub fn extend(&mut self, now: Time, id: TransferId, bytes: f64) {
        match &mut self.passages[id] {
            &mut Passage { motion: Motion::Moving(flow), .. } => {
                self.network.extend(now, flow, bytes)
            }
            Passage { bytes_left, .. } => *bytes_left += bytes,
        }
    }

    /// Starts one that is delayed. Answers whether its bytes have arrived, as it crosses no link.
    pub fn set_moving(&mut self, now: Time, id: TransferId, hardware: &Hardware) -> bool {
        let Some(Passage { shipment, motion: Motion::Delayed, .. }) = self.passages.get(id) else {
            return false;
        };
        let mut path = match shipment {
            Shipment::Stream(stream) => Path::with_capacity(stream.price.len()),
            Shipment::Transfer(_) => Path::default(),
        };
        let cross =
            |link, weight| self.links.number(link).into_iter().for_each(|it| path.push(it, weight));
        match shipment {
            Shipment::Transfer(transfer) => transfer.step.price(self.setup, cross),
            Shipment::Stream(stream) if self.is_timeless(stream) => {}
            Shipment::Stream(stream) => stream.price(self.setup, cross),
        }
        let passage = &mut self.passages[id];
        passage.motion = if passage.shipment.any_disk(|disk| hardware.is_silent(disk)) {
            Motion::Stalled
        } else if path.is_empty() {
            return true;
        } else {
            Motion::Moving(self.network.start(now, path, passage.bytes_left, id))
        };
        false
    }

    fn halt(&mut self, now: Time, id: TransferId, motion: Motion) {
        let passage = &mut self.passages[id];
        if let Motion::Moving(flow) = std::mem::replace(&mut passage.motion, motion) {
            passage.bytes_left = self.network.stop(now, flow);
        }
    }

    pub fn close(&mut self, now: Time, id: TransferId) -> Option<Passage> {
        self.passages.get(id)?;
        self.halt(now, id, Motion::Stalled);
        self.passages.remove(id).inspect(|passage| self.count(&passage.shipment, -1))
    }

    /// Stalls or breaks one that uses the disk, as the disk's state now demands. Answers whether it
    /// may resume instead, for which it must be set moving.
    pub fn feel(&mut self, now: Time, id: TransferId, disk: DiskId, hardware: &Hardware) -> bool {
        match self.passages[id].motion {
            _ if hardware.is_wiped(disk) => self.halt(now, id, Motion::Broken),
            Motion::Moving(_) if hardware.is_silent(disk) => self.halt(now, id, Motion::Stalled),
            Motion::Stalled => {
                self.passages[id].motion = Motion::Delayed;
                return true;
            }
            _ => {}
        }
        false
    }

    /// Lets the transfers on a disk feel a change in it.
    pub fn disk_changed(&mut self, now: Time, disk: DiskId, hardware: &Hardware) {
        let on_disk = |(id, passage): (TransferId, &Passage)| match passage.shipment {
            Shipment::Transfer(transfer) => transfer.step.disks().contains(&disk).then_some(id),
            Shipment::Stream(_) => None,
        };
        for id in Vec::from_iter(self.passages.iter().filter_map(on_disk)) {
            if self.feel(now, id, disk, hardware) {
                self.delayed.push_front((now, id));
            }
        }
    }

    pub fn speed_changed(&mut self, now: Time, unit: (Scope, u32), hardware: &Hardware) {
        let speed = |scope, unit| hardware.speed(scope, unit);
        self.links.for_each_capacity(&self.setup.topology, unit, speed, |link, rate| {
            self.network.set_capacity(now, link, rate)
        });
    }

    /// Call it after the last change at `now`.
    pub fn next_time(&mut self, now: Time) -> Time {
        self.network.next_time(now).min(self.delayed.front().map_or(Time::NEVER, |&(at, _)| at))
    }

    /// One whose bytes have all arrived by `now`. It must be closed or extended.
    pub fn next_arrived(&mut self, now: Time, hardware: &Hardware) -> Option<TransferId> {
        if let Some((_, id)) = self.network.finished(now) {
            return Some(id);
        }
        loop {
            let (_, id) = self.delayed.pop_front_if(|&mut (at, _)| at <= now)?;
            if self.set_moving(now, id, hardware) {
                return Some(id);
            }
        }
    }
}
