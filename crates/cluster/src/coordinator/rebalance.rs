//! Moves members back to the disks that they began on, while no repair is running.

use std::collections::BTreeMap;
use std::sync::Arc;

use slotmap::SlotMap;

use super::beliefs::Lease;
use super::destinations;
use super::helpers::Source;
use super::routes::{self, Delivery};
use super::state::State;
use crate::base::{DiskId, Member};
use crate::protocol::{Action, Endpoint, JobId, Purpose, TransferId};

#[derive(Clone, Debug)]
struct Move {
    member: Member,
    id: TransferId,
    from: Lease,
    to: Lease,
    stopping: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Rebalancer {
    moves: SlotMap<JobId, Move>,
    /// For each move that has begun: its destination, and the stripes that are there already.
    copied: BTreeMap<Member, (DiskId, u64)>,
    /// By disk, the moves that it receives.
    receiving: BTreeMap<DiskId, Vec<Member>>,
}

impl Rebalancer {
    pub fn is_moving(&self) -> bool {
        !self.moves.is_empty()
    }

    /// Makes way for repairs. The moves keep what they have copied.
    pub fn pause(&mut self, state: &mut State) {
        for running in self.moves.values_mut() {
            if !std::mem::replace(&mut running.stopping, true) {
                state.orders.send(Action::Stop(running.id));
            }
        }
    }

    /// Starts the moves that can start.
    pub fn resume(&mut self, state: &mut State) {
        let mut next = DiskId(0);
        state.origins.settle();
        while let Some(origin) = state.origins.next_origin(next) {
            while self.has_slot(state, origin)
                && let Some(member) = state.origins.pop_due(origin)
            {
                let is_moving =
                    self.receiving.get(&origin).is_some_and(|members| members.contains(&member));
                if !is_moving
                    && state.origins.of(member) == Some(origin)
                    && can_move(state, member, origin)
                {
                    self.start(state, member, origin);
                }
            }
            next = DiskId(origin.0 + 1);
        }
    }

    fn has_slot(&self, state: &State, disk: DiskId) -> bool {
        let (topology, policy) = (&state.setup.topology, &state.setup.config.repair);
        let into = |disk| self.receiving.get(&disk).map_or(0, Vec::len) as u32;
        policy.max_per_disk.is_none_or(|most| into(disk) < most)
            && topology.disks_in(topology.node_of(disk)).map(into).sum::<u32>()
                < policy.max_per_node
    }

    fn start(&mut self, state: &mut State, member: Member, origin: DiskId) {
        let (Member { group, index }, stripes) = (member, state.setup.stripes_in(member.group));
        let copied = self.copied.entry(member).or_insert((origin, 0));
        // A move that was stopped at its very end has still to hear that it is over.
        *copied = (origin, if copied.0 == origin { copied.1.min(stripes - 1) } else { 0 });
        let (stripes, to) =
            ((group.stripe(copied.1), copied.1..stripes), [Endpoint { index, disk: origin }]);
        let stream = routes::stream(
            state,
            Purpose::Rebalance,
            stripes,
            &Source::Itself(index),
            Delivery::Disks(&to),
        );
        let (from, to) =
            (state.beliefs.lease(state.layout.disk_of(member)), state.beliefs.lease(origin));
        state.keep_room(member, origin);
        self.receiving.entry(origin).or_default().push(member);
        self.moves.insert_with_key(|job| {
            let id = state.orders.start_stream(job, Arc::new(stream));
            Move { member, id, from, to, stopping: false }
        });
    }

    pub fn advanced(&mut self, job: JobId, upto: u64) {
        if let Some((_, copied)) = self.copied.get_mut(&self.moves[job].member) {
            *copied = upto;
        }
    }

    /// The move is over, whole or not.
    pub fn ended(&mut self, state: &mut State, job: JobId) {
        let Some(running) = self.moves.remove(job) else { return };
        let (member, origin) = (running.member, running.to.disk);
        state.orders.cancel(running.id);
        self.receiving.entry(origin).or_default().retain(|&other| other != member);
        state.free_room(member, origin);
        state.origins.retry(member.group);
        let is_whole =
            self.copied.get(&member) == Some(&(origin, state.setup.stripes_in(member.group)));
        if is_whole && is_sound(state, &running) && can_move(state, member, origin) {
            self.copied.remove(&member);
            state.needs_review |= state.orders.load.is_busy(running.from.disk);
            state.settle(member, origin);
        }
    }

    pub fn review(&mut self, state: &mut State) {
        let broken = self.moves.iter().filter(|(_, running)| !is_sound(state, running));
        for job in broken.map(|(job, _)| job).collect::<Vec<_>>() {
            self.ended(state, job);
        }
    }

    pub fn disk_emptied(&mut self, disk: DiskId) {
        self.copied.retain(|_, (to, _)| *to != disk);
    }
}

fn is_sound(state: &State, running: &Move) -> bool {
    [running.from, running.to].iter().all(|&lease| state.beliefs.holds(lease))
        && state.layout.disk_of(running.member) == running.from.disk
        && state.origins.of(running.member) == Some(running.to.disk)
        && state.backlog.find(running.member).is_none()
}

/// If it cannot, it is looked at again when what stands in its way has changed.
fn can_move(state: &mut State, member: Member, origin: DiskId) -> bool {
    let (topology, group, from) =
        (&state.setup.topology, member.group, state.layout.disk_of(member));
    if state.backlog.find(member).is_some() {
        return false;
    }
    let full = (!state.space.has_room(origin, group)).then_some(origin);
    if let Some(disk) = [origin, from].into_iter().find(|&disk| !state.beliefs.is_up(disk)).or(full)
    {
        state.origins.wait_for(disk, group);
        return false;
    }
    destinations::survey_others(state, member);
    if is_blocked(state, member, origin) {
        untangle(state, member, origin);
        return false;
    }
    // It may break the placement rule on the way only if the others can follow.
    let breach = |disk| state.rule.breach(member, topology.node_of(disk), &state.others);
    let absent =
        state.origins.displaced_in(group).find(|&(_, origin)| !state.beliefs.is_up(origin));
    let waits = absent.filter(|_| breach(origin) > breach(from));
    waits.inspect(|&(_, origin)| state.origins.wait_for(origin, group)).is_none()
}

/// Whether other members leave it no place there. A failure domain that a map had crowded beyond
/// the limit may get back as many as it had.
fn is_blocked(state: &State, Member { group, .. }: Member, origin: DiskId) -> bool {
    let others = &state.others;
    let began_there = |&index: &usize| {
        let member = Member { group, index };
        let began = state.origins.of(member).unwrap_or(state.layout.disk_of(member));
        others.domain_of(began) == others.domain_of(origin)
    };
    let at_first = || (0..state.setup.code.n()).filter(began_there).count();
    !others.admits(origin) && (others.has(origin) || others.beside(origin) >= at_first())
}

/// Members that stand in a ring in each other's way could never move. Each then takes as its
/// origin that of the one whose way it is in, which fills the same disks.
fn untangle(state: &mut State, first: Member, origin: DiskId) {
    let domain = |disk| state.others.domain_of(disk);
    let (mut ring, mut wanted) = (Vec::new(), origin);
    while ring.last().is_none_or(|&(member, _)| member != first) {
        let displaced = || {
            let all = state.origins.displaced_in(first.group);
            all.filter(|&(other, _)| state.backlog.find(other).is_none())
        };
        let is_on_it = |&(other, _): &(Member, DiskId)| state.layout.disk_of(other) == wanted;
        let is_visiting = |&(other, origin): &(Member, DiskId)| {
            domain(state.layout.disk_of(other)) == domain(wanted)
                && domain(origin) != domain(wanted)
        };
        let in_the_way = displaced().find(is_on_it).or_else(|| displaced().find(is_visiting));
        let Some((other, its_origin)) = in_the_way else {
            return;
        };
        if ring.iter().any(|&(member, _)| member == other) {
            return;
        }
        ring.push((other, std::mem::replace(&mut wanted, its_origin)));
    }
    for (member, origin) in ring {
        state.origins.set(member, origin, state.layout.disk_of(member));
    }
}
