//! Turns the coordinator's actions into orders, and the nodes' reports into its events.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use tokio::sync::oneshot;

use super::Engine;
use super::fleet::Post;
use super::message::{Command, Errand, Report};
use super::underway::Underway;
use super::wire::{Fault, Request};
use crate::base::{Chunk, DiskId, Member};
use crate::outcome::{Observer, RunError};
use crate::protocol::{Action, Event, JobId, Rebuilt, Step, Transfer, TransferId, Work};

impl Engine<'_> {
    pub(super) async fn perform_actions(
        &mut self,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        while let Some(action) = self.coordinator.poll_action() {
            match action {
                Action::Start(transfer) => {
                    match &mut self.jobs.entry(transfer.job).or_default().held_back {
                        Some(held_back) => held_back.push(transfer),
                        None => self.order(transfer).await,
                    }
                }
                Action::Stream(id, stream) => self.start_stream(id, stream)?,
                Action::Cancel(id) => {
                    self.drop_stream(id, true);
                    self.settle(id, true);
                }
                Action::Stop(id) => {
                    self.catch_up(id);
                    self.drop_stream(id, true);
                    self.coordinator.handle(self.now, Event::Done(id));
                }
                Action::Streamed(rebuilt, stream) => {
                    self.world.streamed(&rebuilt, &stream);
                    self.world.rebuilt(&rebuilt, self.coordinator.layout(), observer)
                }
                Action::Settled { member, from, to } => {
                    self.world.settled(member, [from, to], self.coordinator.layout(), observer);
                    self.member_settled(member, to);
                }
                Action::Decode { job, group, recipe } => {
                    let state = self.jobs.entry(job).or_default();
                    state.held_back = Some(Vec::new());
                    if let Some(&post) = state.posts.first() {
                        if post == Post::Clients {
                            self.reads_to_check.insert(job);
                        }
                        let stripe = group.stripe(state.position);
                        self.fleet.send(post, Command::Decode { job, stripe, recipe }).await;
                    }
                }
                Action::Release(job) => {
                    for post in self.jobs.remove(&job).unwrap_or_default().posts {
                        self.fleet.send(post, Command::Release(job)).await;
                    }
                }
                Action::Stored(job, rebuilt) => {
                    self.fleet.keep_only(rebuilt.member, rebuilt.to);
                    let verified = self.jobs.get(&job).is_some_and(|job| job.verified);
                    let rebuilt = Rebuilt { verified, ..rebuilt };
                    self.world.rebuilt(&rebuilt, self.coordinator.layout(), observer);
                }
                Action::RebuildAtOnce(_) => unreachable!("`run_live` refuses textbook mode"),
                Action::Note(note) => self.world.note(note, &self.coordinator),
            }
        }
        Ok(())
    }

    /// A corruption is dealt to the disk that the layout names. So one that hit a chunk after it was
    /// rebuilt, while the rest of its member was not, reaches the new disk only now.
    fn member_settled(&mut self, member: Member, to: DiskId) {
        self.fleet.keep_only(member, to);
        (0..self.setup.stripes_in(member.group))
            .map(|position| member.group.stripe(position).chunk(member.index))
            .filter(|&chunk| self.world.damage.is_corrupt(chunk))
            .for_each(|chunk| self.fleet.corrupt(chunk, to));
    }

    async fn order(&mut self, transfer: Transfer) {
        let Transfer { id, job, position, step, .. } = transfer;
        let [from, to] = step.disks();
        let post = match step {
            Step::Serve { .. } => Post::Clients,
            _ => Post::Node(self.setup.topology.node_of(to)),
        };
        let state = self.jobs.entry(job).or_default();
        state.position = position;
        if !state.posts.contains(&post) {
            state.posts.push(post);
        }
        let mut links = Vec::new();
        step.price(self.setup, self.links.lister(&mut links));
        let generation = self.detector.generation(from);
        let request = Request {
            chunk: transfer.chunk(),
            rebuilt_by: matches!(step, Step::Forward { .. }).then_some(job),
            generation,
            len: step.bytes(&self.setup.config),
            disks: [from, to],
            links,
            start: (self.now + self.origin + step.latency(&self.setup.config)).0,
        };
        let ((keep, wanted), progress) = (oneshot::channel(), Arc::new(AtomicU64::new(0)));
        self.underway.insert(
            id,
            Underway {
                transfer,
                began: self.now,
                generation,
                progress: progress.clone(),
                _wanted: keep,
            },
        );
        let errand =
            Errand { transfer, request, source: self.fleet.address_of(from), progress, wanted };
        self.fleet.send(post, Command::Carry(errand)).await;
    }

    /// Counts the bytes that have arrived, and calls off the rest.
    pub(super) fn settle(&mut self, id: TransferId, wasted: bool) -> Option<Transfer> {
        let Underway { transfer, began, progress, .. } = self.underway.remove(&id)?;
        self.world.meter.transferred(
            transfer.step,
            began,
            progress.load(Ordering::Relaxed),
            wasted,
        );
        Some(transfer)
    }

    pub(super) async fn hear(&mut self, report: Report) -> Result<(), RunError> {
        match report {
            Report::Heartbeat { round, disks } => {
                for (disk, generation) in disks {
                    if let Some(news) = self.detector.heartbeat(round, disk, generation) {
                        self.coordinator.handle(self.now, news);
                    }
                }
            }
            Report::Echo { round } => self.detector.echo(round),
            Report::Ended(id, result) => self.transfer_ended(id, result)?,
            Report::Advanced => {}
            Report::Decoded(job) => self.decoded(job).await,
            Report::Failed(error) => return Err(error),
        }
        Ok(())
    }

    fn transfer_ended(
        &mut self,
        id: TransferId,
        result: Result<(), Fault>,
    ) -> Result<(), RunError> {
        // Word from a receiver that has crashed since is lost with it.
        if let Some(&Underway {
            transfer: Transfer { step: Step::Write { to }, .. },
            generation,
            ..
        }) = self.underway.get(&id)
            && self.fleet.generation(to) != generation
        {
            return Ok(());
        }
        let Some(transfer) = self.settle(id, result.is_err()) else { return Ok(()) };
        match result {
            Ok(()) => self.coordinator.handle(self.now, Event::Done(id)),
            Err(fault) if transfer.step.reads_a_stored_chunk() => {
                self.refuse(id, transfer.chunk(), transfer.step.disks()[0], fault)?
            }
            Err(_) => self.coordinator.handle(self.now, Event::Refused(id)),
        }
        Ok(())
    }

    /// Ends a transfer or a stream that could not get a stored chunk.
    pub(super) fn refuse(
        &mut self,
        id: TransferId,
        chunk: Chunk,
        disk: DiskId,
        fault: Fault,
    ) -> Result<(), RunError> {
        // A member may settle elsewhere while it is being asked for.
        let belongs =
            self.coordinator.layout().disks_holding(chunk.stripe.group).any(|it| it == disk);
        match fault {
            Fault::Absent if belongs && self.coordinator.awaits(id) => {
                return Err(RunError::absent(chunk.member()));
            }
            Fault::Checksum => self.coordinator.handle(self.now, Event::Corrupt(chunk, disk)),
            _ => {}
        }
        self.coordinator.handle(self.now, Event::Refused(id));
        Ok(())
    }

    async fn decoded(&mut self, job: JobId) {
        self.reads_to_check.remove(&job);
        let Some(state) = self.jobs.get_mut(&job) else { return };
        state.verified = true;
        for transfer in state.held_back.take().unwrap_or_default() {
            if self.coordinator.awaits(transfer.id) {
                self.order(transfer).await;
            }
        }
    }
}
