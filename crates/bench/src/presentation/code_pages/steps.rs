//! The repair of one erasure pattern, step by step.

use lrcsim_codec::{ChunkSet, Code, Portion, Recipe};

use super::words::{chunks, chunks_worth, listed, spans};
use crate::base::error::{Error, Result};
use crate::base::output::printable;
use crate::records::results::wrap;

pub struct Step {
    pub recipe: Recipe,
    /// By a local set, and not by decoding.
    pub local: bool,
}

/// Local repairs come first, as each may reopen another's set. What is left shares one read.
pub struct Repair {
    pub lost: Vec<usize>,
    /// Of the surviving chunks.
    pub rank: usize,
    pub steps: Vec<Step>,
    /// The lost chunks that the survivors do not determine.
    pub beyond_repair: Vec<usize>,
    /// One read for all that can be rebuilt.
    pub joint: Recipe,
}

impl Repair {
    pub fn plan(code: &Code, lost: &[usize]) -> Result<Self> {
        if let Some(&chunk) = lost.iter().find(|&&chunk| chunk >= code.n()) {
            return Err(Error::input(lrcsim_codec::Error::NoSuchChunk { chunk, n: code.n() }));
        }
        let lost: ChunkSet = lost.iter().copied().collect();
        let survivors = ChunkSet::full(code.n()).difference(&lost);
        let rank = code.rank(&survivors);
        let candidates: Vec<_> = survivors.iter().collect();
        let (mut waiting, beyond_repair): (Vec<_>, Vec<_>) = lost.iter().partition(|&chunk| {
            rank == code.k() || code.recipe_preferring(&[chunk], &candidates).is_ok()
        });
        let joint = code.recipe(&waiting, &survivors).map_err(Error::failed)?;

        let (mut present, mut steps) = (survivors.clone(), Vec::new());
        let mut before = usize::MAX;
        while std::mem::replace(&mut before, waiting.len()) != waiting.len() {
            // Within a round, no step waits for another.
            let live = |chunk| {
                code.local_sets(chunk)
                    .iter()
                    .find(|set| set.helpers().iter().all(|&helper| present.contains(helper)))
            };
            let round: Vec<_> = waiting.iter().copied().filter_map(live).cloned().collect();
            present.extend(round.iter().map(|recipe| recipe.wanted()[0]));
            waiting.retain(|&chunk| !present.contains(chunk));
            steps.extend(round.into_iter().map(|recipe| Step { recipe, local: true }));
        }
        if !waiting.is_empty() {
            steps.push(Step {
                recipe: code.recipe(&waiting, &present).map_err(Error::failed)?,
                local: false,
            });
        }
        Ok(Self { lost: lost.iter().collect(), rank, steps, beyond_repair, joint })
    }

    /// In chunks.
    pub fn reads(&self) -> f64 {
        self.steps.iter().map(|step| step.recipe.reads()).sum()
    }

    pub fn explain(&self, spec: &str, code: &Code) -> String {
        let mut text = format!("\nRepair of {}\n", printable(spec));
        let verdict =
            if self.rank == code.k() { "no data is lost" } else { "undecodable, data is lost" };
        text += &wrap(&format!(
            "Lost: {}. The survivors have rank {} of {}: {verdict}.",
            listed(&self.lost),
            self.rank,
            code.k()
        ));
        for (number, Step { recipe, local }) in (1..).zip(&self.steps) {
            if recipe.portion() != Portion::WHOLE {
                text += &wrap(&format!("{number}. {}", by_portions(recipe, code)));
                continue;
            }
            let how = if *local { "Local repair" } else { "Decode" };
            let rebuilt: Vec<_> = recipe
                .helpers()
                .iter()
                .copied()
                .filter(|helper| self.lost.contains(helper))
                .collect();
            let after = if rebuilt.is_empty() {
                String::new()
            } else {
                format!(", after rebuilding {}", listed(&rebuilt))
            };
            text += &wrap(&format!(
                "{number}. {how} of {}, reading {}{after}",
                listed(recipe.wanted()),
                chunks(recipe.helpers().len())
            ));
            for (&chunk, factors) in recipe.wanted().iter().zip(recipe.coefficients()) {
                text.extend(
                    formula(chunk, recipe.helpers(), factors)
                        .into_iter()
                        .map(|line| format!("     {line}\n")),
                );
            }
        }
        if !self.beyond_repair.is_empty() {
            text += &wrap(&format!("Beyond repair: {}.", listed(&self.beyond_repair)));
        }
        if !self.steps.is_empty() {
            text += &format!("In all, {} read.\n", chunks_worth(self.reads()));
        }
        if self.joint.reads() < self.reads() {
            text += &wrap(&format!(
                "One joint read would take {}: {}.",
                chunks(self.joint.helpers().len()),
                listed(self.joint.helpers())
            ));
        }
        text
    }
}

fn by_portions(recipe: &Recipe, code: &Code) -> String {
    let sent = Vec::from_iter(recipe.portion().ranges(code.sub_chunks()).flatten());
    format!(
        "Repair of {} from chunks {}. Each sends {} of its {} sub-chunks: {}.",
        listed(recipe.wanted()),
        listed(recipe.helpers()),
        sent.len(),
        code.sub_chunks(),
        spans(&sent),
    )
}

/// `c0 = c4 + 3*c7`, over as many lines as it takes.
fn formula(chunk: usize, helpers: &[usize], factors: &[u8]) -> Vec<String> {
    const TERMS_PER_LINE: usize = 7;
    let term = |(helper, &factor): (&usize, &u8)| match factor {
        0 => None,
        1 => Some(format!("c{helper}")),
        _ => Some(format!("{factor}*c{helper}")),
    };
    let terms: Vec<_> = helpers.iter().zip(factors).filter_map(term).collect();
    let name = format!("c{chunk}");
    let line = |(place, terms): (usize, &[String])| match place {
        0 => format!("{name} = {}", terms.join(" + ")),
        _ => format!("{} + {}", " ".repeat(name.len()), terms.join(" + ")),
    };
    terms.chunks(TERMS_PER_LINE).enumerate().map(line).collect()
}
