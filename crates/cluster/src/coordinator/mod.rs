//! The repair coordinator. It has no I/O and no clock, and knows only what it has been told.
//!
//! An engine calls `handle` for each thing that happened at one time, then `dispatch`, so that
//! simultaneous failures are planned for together. After either it takes the `poll_action`s.

mod backlog;
mod balance;
mod beliefs;
mod decode_cache;
mod destinations;
mod helpers;
mod holdings;
mod jobs;
mod load;
mod news;
mod orders;
mod origins;
mod plan;
mod rebalance;
mod routes;
mod slots;
mod space;
mod state;
mod streams;
mod textbook;

use std::ops::Range;

use crate::base::{GroupId, Member, Seed, Time};
use crate::placement::{Layout, Rule};
use crate::protocol::{Action, Event, Note, Purpose, Shipment, TransferId};
use crate::setup::Setup;
use jobs::Jobs;
use rebalance::Rebalancer;
use state::{State, Timer};
use streams::Streams;

#[derive(Clone)]
pub(crate) struct Coordinator<'a> {
    state: State<'a>,
    jobs: Jobs,
    streams: Streams,
    rebalancer: Rebalancer,
    /// Whether it last said that repairs are under way.
    in_incident: bool,
}

impl<'a> Coordinator<'a> {
    pub fn new(setup: &'a Setup, trial: Seed) -> Self {
        Self {
            state: State::new(setup, trial),
            jobs: Jobs::default(),
            streams: Streams::new(),
            rebalancer: Rebalancer::default(),
            in_incident: false,
        }
    }

    pub fn layout(&self) -> &Layout {
        &self.state.layout
    }

    pub fn rule(&self) -> &Rule<'a> {
        &self.state.rule
    }

    /// News of a transfer or a stream that has since been cancelled is ignored.
    pub fn handle(&mut self, now: Time, event: Event) {
        let (state, streams) = (&mut self.state, &mut self.streams);
        state.now = now;
        match event {
            Event::Down(disk) => news::disk_down(state, disk),
            Event::Up { disk, empty } => {
                news::disk_up(state, &mut self.jobs, streams, disk, empty);
                if empty {
                    self.rebalancer.disk_emptied(disk);
                }
            }
            Event::Corrupt(chunk, disk) => news::chunk_corrupt(state, streams, chunk, disk),
            Event::Streamed { id, upto, since, verified } => match state.orders.owner_of(id) {
                Some((Purpose::Repair, job)) => {
                    streams.advanced(state, job, id, upto, since, verified)
                }
                Some((Purpose::Rebalance, job)) => self.rebalancer.advanced(job, upto),
                Some((Purpose::Read, _)) | None => {}
            },
            Event::Lagging { id, late } => match state.orders.owner_of(id) {
                Some((Purpose::Repair, job)) => streams.hedge(state, job, &late),
                Some((Purpose::Read, job)) => self.jobs.blame(job, &late),
                Some((Purpose::Rebalance, _)) | None => {}
            },
            Event::Done(id) => self.order_ended(id, true),
            Event::Refused(id) => self.order_ended(id, false),
            Event::RebuiltAtOnce { member, to } => textbook::rebuilt(state, member, to),
            Event::Stalled { member, disk } => textbook::stall(state, member, disk),
            Event::Read { chunk, client } => self.jobs.begin_read(state, chunk, client),
        }
    }

    fn order_ended(&mut self, id: TransferId, usable: bool) {
        let state = &mut self.state;
        match state.orders.finish(id) {
            Some((_, Shipment::Transfer(transfer))) => {
                self.jobs.transfer_ended(state, transfer, usable)
            }
            Some((job, Shipment::Stream(stream))) => match stream.purpose {
                Purpose::Repair => self.streams.ended(state, job, id, !usable),
                Purpose::Rebalance => self.rebalancer.ended(state, job),
                Purpose::Read => self.jobs.stream_ended(state, job, id, usable),
            },
            None => {}
        }
    }

    /// Acts on everything handled so far, and on the timers that have run out.
    pub fn dispatch(&mut self, now: Time) {
        let state = &mut self.state;
        state.now = now;
        if std::mem::take(&mut state.needs_review) {
            self.jobs.review(state);
            self.streams.review(state);
            self.rebalancer.review(state);
        }
        while let Some((_, timer)) = state.timers.pop_due(now) {
            match timer {
                Timer::GiveUp(lease) => news::wait_over(state, &mut self.streams, lease),
                Timer::Rebuild { member, began } => {
                    textbook::repair_time_over(state, member, began)
                }
                Timer::Hedge(job) => self.jobs.hedge(state, job),
            }
        }
        let (mut asked, setup) = (false, state.setup);
        if setup.config.repair.time.is_none() || setup.repairs_in_streams() {
            self.work_through_queue();
        }
        // Where disks fill, a chunk must have arrived before room is sought for the next.
        while !(asked && self.state.space.is_limited())
            && let Some(group) = self.state.backlog.pop_flagged()
        {
            asked |= textbook::rebuild_one(&mut self.state, group);
        }
        self.state.slots.settle();
        if self.has_repairs() {
            self.rebalancer.pause(&mut self.state);
        } else if self.state.origins.has_news() && !asked {
            self.rebalancer.resume(&mut self.state);
        }
        // An incident begins with a repair, and does not end while one lacks only a destination.
        let in_incident =
            asked || self.has_repair_time() || self.in_incident && self.has_work_left();
        let due_since = self.state.backlog.take_longest_due().min(now);
        if std::mem::replace(&mut self.in_incident, in_incident) != in_incident {
            self.state.orders.note(if in_incident {
                Note::RepairsBegan { due_since }
            } else {
                Note::RepairsIdle
            });
        }
    }

    fn has_repairs(&self) -> bool {
        self.jobs.has_repairs() || self.streams.has_repairs()
    }

    /// Whether a repair is running, on the network or in textbook mode.
    fn has_repair_time(&self) -> bool {
        self.has_repairs() || self.state.backlog.has_timed()
    }

    fn has_work_left(&self) -> bool {
        self.has_repair_time() || self.state.backlog.lacks_destinations()
    }

    pub fn poll_action(&mut self) -> Option<Action> {
        self.state.orders.poll()
    }

    /// When `dispatch` is next due if nothing happens.
    pub fn poll_timeout(&self) -> Time {
        let state = &self.state;
        let pending = state.needs_review
            || state.backlog.has_flagged()
            || state.slots.has_freed()
            || state.origins.has_news() && !self.has_repairs()
            || self.in_incident && !self.has_work_left();
        if pending { state.now } else { state.timers.next_time() }
    }

    /// Whether a repair or a move is running, or will start without further news.
    pub fn is_busy(&self) -> bool {
        self.has_repair_time()
            || self.rebalancer.is_moving()
            || self.state.beliefs.awaits_any() && self.state.setup.wait != Time::NEVER
            || self.poll_timeout() <= self.state.now
    }

    pub fn is_repairing(&self, group: GroupId) -> bool {
        self.state.backlog.jobs_of(group).next().is_some()
    }

    /// False once the transfer has ended or been cancelled.
    pub fn awaits(&self, transfer: TransferId) -> bool {
        self.state.orders.awaits(transfer)
    }

    /// Gives the chunks that it means to rebuild, and whether only a destination is lacking.
    pub fn for_each_missing(&self, mut visit: impl FnMut(Member, Range<u64>, bool)) {
        for (member, lacks_destination) in self.state.backlog.members() {
            let Some(holding) = self.state.holdings.get(member) else {
                visit(member, 0..1, lacks_destination);
                continue;
            };
            for stripes in holding.missing(&self.state.beliefs) {
                visit(member, stripes, lacks_destination);
            }
        }
    }

    /// When each began.
    pub fn reads_under_way(&self) -> impl Iterator<Item = Time> {
        self.jobs.reads_under_way()
    }

    /// See [`Outcome::drift`](crate::Outcome::drift).
    pub fn drift(&self) -> f64 {
        self.state.space.shortfall(|disk| self.state.beliefs.is_up(disk))
    }

    /// The chunks that each disk began with. Empty if disks never fill.
    pub fn chunks_at_first(&self) -> &[u64] {
        self.state.space.at_first()
    }

    /// See [`Outcome::first_full`](crate::Outcome::first_full).
    pub fn first_full(&self) -> Option<Time> {
        self.state.space.first_full
    }

    /// See [`Counts::chunks_doubled_up`](crate::Counts::chunks_doubled_up).
    pub fn doubled_up(&self) -> u64 {
        self.state.doubled_up
    }

    /// Lets a copy of a trial go its own way.
    pub fn redraw_repair_times(&mut self, now: Time, seed: Seed) {
        textbook::redraw_times(&mut self.state, now, seed);
    }

    fn work_through_queue(&mut self) {
        let state = &mut self.state;
        let in_streams = state.setup.repairs_in_streams();
        loop {
            while let Some(group) = state.backlog.pop_flagged() {
                let urgency = if in_streams {
                    self.streams.urgency(state, group)
                } else {
                    self.jobs.urgency(state, group)
                };
                state.backlog.requeue(group, urgency);
            }
            let unparked = state.slots.unpark(|ticket| state.backlog.rejoin(ticket));
            while !state.slots.free_nodes().is_empty()
                && let Some(ticket) = state.backlog.pop_ticket()
            {
                let _: Result<(), destinations::Parked> = if in_streams {
                    self.streams.advance(state, ticket)
                } else {
                    self.jobs.advance(state, ticket)
                };
            }
            if !unparked && !state.backlog.has_flagged() {
                return;
            }
        }
    }
}
