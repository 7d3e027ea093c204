//! One figure for each simulation, for callers that want no table of methods.

use lrcsim_cluster::{Durability, Simulation};

use super::estimate::solve_chains;
use super::searches::search;
use super::{Answer, Limits, Method, Saved};
use crate::base::error::Result;
use crate::execution::options::Options;
use crate::execution::threads::Control;
use crate::records::results::{Folder, Manifest};

/// The figure to believe for each, and whether all searches are finished. The chains are solved
/// however long they take. `is_urgent` is shown a simulation's place and its chain's figure.
pub fn believed(
    simulations: &[Simulation],
    is_urgent: impl Fn(usize, Option<&Durability>) -> bool,
    (folder, manifest): (&Folder, &Manifest),
    options: &Options,
    (control, jobs): (&Control, usize),
) -> Result<(Vec<Option<Durability>>, bool)> {
    let limits = Limits::new(control, options.time, options.budget);
    let chains = solve_chains(simulations, Limits { deadline: None, ..limits }, jobs)?;
    let saved = Saved::of(folder, manifest, options.budget)?;
    let is_urgent = |at: usize| is_urgent(at, chains[at].as_ref());
    let (searches, is_finished) = search(simulations, is_urgent, limits, jobs, &saved, |_| Ok(()))?;
    let believed = |(chain, search)| {
        let rows = vec![(Method::Markov, chain), (Method::RareEvent, Some(search))];
        Answer::of(rows).believed().cloned()
    };
    Ok((chains.into_iter().zip(searches).map(believed).collect(), is_finished))
}
