//! A node: one task with a listener, under which its connections and repairs run. Aborting the
//! task ends them all. A client is a node without a listener.

use bytes::Bytes;
use lrcsim_codec::Recipe;
use tokio::net::TcpListener;
use tokio::sync::{mpsc, watch};
use tokio::task::JoinSet;
use tokio::time::Instant;
use tracing::Instrument;

use super::carry::{carry, serve};
use super::message::{Command, Report};
use super::store::Sealed;
use super::surroundings::{Node, Surroundings};
use crate::base::{GroupId, Stripe};
use crate::outcome::RunError;
use crate::protocol::JobId;

impl Node {
    /// It never waits on anything but its orders and its listener, so orders never back up.
    pub async fn run(
        self,
        mut orders: mpsc::Receiver<Command>,
        post: Option<(TcpListener, watch::Receiver<u64>)>,
    ) {
        let mut tasks = JoinSet::new();
        let (listener, pings) = post.unzip();
        if let Some(pings) = pings {
            tasks.spawn(self.clone().answer_pings(pings));
        }
        loop {
            let accepted = async {
                match &listener {
                    Some(listener) => listener.accept().await,
                    None => std::future::pending().await,
                }
            };
            tokio::select! {
                order = orders.recv() => match order {
                    Some(order) => self.obey(order, &mut tasks),
                    None => return,
                },
                accepted = accepted => match accepted {
                    Ok((stream, _)) => drop(tasks.spawn(serve(self.clone(), stream).in_current_span())),
                    Err(error) if error.kind() == std::io::ErrorKind::ConnectionAborted => {}
                    Err(error) => {
                        orders.close();
                        return self.around.report(Report::Failed(RunError::machine("accept a connection", &error))).await;
                    }
                },
                Some(_) = tasks.join_next() => {}
            }
        }
    }

    fn obey(&self, order: Command, tasks: &mut JoinSet<()>) {
        match order {
            Command::Carry(errand) => {
                let transfer = errand.transfer;
                self.store.lock().jobs.entry(transfer.job).or_default();
                let span = job_span(transfer.job, transfer.member.group);
                tasks.spawn(carry(self.clone(), errand).instrument(span));
            }
            Command::Decode { job, stripe, recipe } => {
                let mut contents = self.store.lock();
                let held =
                    contents.jobs.get_mut(&job).map(|buffers| std::mem::take(&mut buffers.helpers));
                let helpers =
                    recipe.helpers().iter().map(|index| held.as_ref()?.get(index).cloned());
                // A replacement has none of its predecessor's buffers, as the coordinator will learn.
                if let Some(helpers) = helpers.collect() {
                    tasks.spawn(
                        self.clone()
                            .decode(job, stripe, recipe, helpers)
                            .instrument(job_span(job, stripe.group)),
                    );
                }
            }
            Command::Release(job) => drop(self.store.lock().jobs.remove(&job)),
        }
    }

    async fn answer_pings(self, mut pings: watch::Receiver<u64>) {
        loop {
            let round = *pings.borrow_and_update();
            let disks: Vec<_> = (self.store.lock().disks.iter())
                .filter(|&(&id, _)| self.around.fabric.is_on(id))
                .map(|(&id, disk)| (id, disk.generation))
                .collect();
            if !disks.is_empty() {
                self.around.report(Report::Heartbeat { round, disks }).await;
            }
            if pings.changed().await.is_err() {
                return;
            }
        }
    }

    async fn decode(self, job: JobId, stripe: Stripe, recipe: Recipe, helpers: Vec<Bytes>) {
        let (began, around, count) = (Instant::now(), self.around.clone(), helpers.len() as u32);
        let rebuilt =
            tokio::task::spawn_blocking(move || rebuild(&around, stripe, &recipe, &helpers)).await;
        // The model gives decoding no time, so all that it takes is the machine's doing.
        self.around.fabric.add_lag(began.elapsed() * count);
        tracing::debug!(took = ?began.elapsed(), "decoded");
        let report = match rebuilt {
            Ok(Ok(chunks)) => {
                if let Some(buffers) = self.store.lock().jobs.get_mut(&job) {
                    buffers.rebuilt.extend(chunks);
                }
                Report::Decoded(job)
            }
            Ok(Err(error)) => Report::Failed(error),
            Err(error) => Report::Failed(RunError::machine("decode", &error)),
        };
        self.around.report(report).await;
    }
}

fn job_span(job: JobId, group: GroupId) -> tracing::Span {
    tracing::debug_span!("job", id = ?slotmap::Key::data(&job), group = group.0)
}

fn rebuild(
    around: &Surroundings,
    stripe: Stripe,
    recipe: &Recipe,
    helpers: &[Bytes],
) -> Result<Vec<(usize, Sealed)>, RunError> {
    let len = helpers.first().map_or(0, Bytes::len);
    let mut chunks = vec![vec![0; len]; recipe.wanted().len()];
    let inputs: Vec<&[u8]> = helpers.iter().map(|helper| &helper[..]).collect();
    let applied =
        recipe.apply(&inputs, &mut chunks.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
    let check = |(&index, bytes): (&usize, Vec<u8>)| {
        if applied.is_ok() && bytes == around.original(stripe.chunk(index))[..len] {
            Ok((index, Sealed::new(bytes.into(), around.read_size)))
        } else {
            Err(RunError::mismatch(stripe.chunk(index).member()))
        }
    };
    recipe.wanted().iter().zip(chunks).map(check).collect()
}
