//! Which code to recommend, if the figures settle it.

use lrcsim_cluster::{Amount, Config, Scope};

use super::words::{self, counted, joined, name, odds, percent, unit};
use crate::base::units::{format_bytes, format_number};
use crate::records::advice::{Candidate, Figures, Rebuild};
use crate::records::kinds::kinds_counted;

/// Codes whose costs are closer than this are equally cheap.
const SAME_COST: f64 = 0.005;

/// How a code stands against the requirements.
#[derive(Clone, PartialEq)]
pub enum Standing {
    Meets,
    /// Its figure of durability cannot tell.
    Open,
    /// With the reason, which goes on from "it".
    Fails(String),
}

pub struct Choice {
    /// For each candidate.
    pub standings: Vec<Standing>,
    /// Places among the candidates. Several are equally cheap.
    pub recommended: Vec<usize>,
    pub headline: String,
    pub reasons: Vec<String>,
}

struct Judge<'a> {
    candidates: &'a [Candidate<'a>],
    config: &'a Config,
    nines: f64,
    /// Whether a code must be able to rebuild a failure domain before it is replaced. That is asked
    /// only if some code can.
    needs_spare: bool,
}

impl Choice {
    /// The cheapest code that survives and rebuilds the loss of a failure domain, and has so many nines.
    pub fn among(candidates: &[Candidate], config: &Config, nines: f64) -> Self {
        let domain = config.data.failure_domain;
        let figures = || candidates.iter().filter_map(|candidate| candidate.figures.as_ref().ok());
        let needs_spare = figures().any(|it| it.loss(domain).rebuild.seconds().is_some());
        let judge = Judge { candidates, config, nines, needs_spare };
        let standings: Vec<Standing> = candidates.iter().map(|it| judge.standing(it)).collect();
        let with = |wanted: Standing| {
            Vec::from_iter((0..candidates.len()).filter(|&at| standings[at] == wanted))
        };
        let (mut best, mut open) = (with(Standing::Meets), with(Standing::Open));
        let least = best.iter().map(|&at| judge.cost(at)).fold(f64::INFINITY, f64::min);
        best.retain(|&at| judge.cost(at) <= least * (1.0 + SAME_COST));
        open.retain(|&at| judge.cost(at) < least * (1.0 - SAME_COST));
        let is_beaten = |&at: &usize| best.iter().any(|&other| judge.is_safer(other, at));
        let best = Vec::from_iter(best.iter().copied().filter(|at| !is_beaten(at)));

        let (headline, mut reasons) = match (&best[..], &open[..]) {
            ([], []) => ("None of these codes meets the requirements.".into(), judge.safest()),
            (_, []) => (format!("Use {}.", judge.names(&best, "or")), judge.merits(&best)),
            _ => {
                ("The figures do not settle which code to use.".into(), judge.doubts(&best, &open))
            }
        };
        reasons.push(judge.requirements());
        let recommended = if open.is_empty() { best } else { Vec::new() };
        Self { standings, recommended, headline, reasons }
    }

    /// What is to be said of a candidate, going on from "it".
    pub fn remark(&self, at: usize) -> &str {
        match &self.standings[at] {
            Standing::Meets if self.recommended.contains(&at) => "is recommended",
            Standing::Meets => "meets the requirements",
            Standing::Open => "may or may not be durable enough",
            Standing::Fails(why) => why,
        }
    }
}

impl Judge<'_> {
    fn figures(&self, at: usize) -> Option<&Figures> {
        self.candidates[at].figures.as_ref().ok()
    }

    fn names(&self, places: &[usize], last: &str) -> String {
        joined(&Vec::from_iter(places.iter().map(|&at| name(self.candidates[at].code))), last)
    }

    fn is_filled(&self) -> bool {
        matches!(self.config.data.amount, Amount::Fill(_))
    }

    /// The raw space that a byte of user data takes, with the space that must be left free.
    fn cost(&self, at: usize) -> f64 {
        let fill = self.figures(at).and_then(|it| it.fill).filter(|_| self.is_filled());
        self.candidates[at].code.code.overhead() / fill.unwrap_or(1.0)
    }

    fn is_safer(&self, one: usize, other: usize) -> bool {
        let both = self.figures(one).zip(self.figures(other));
        both.is_some_and(|(one, other)| one.range_of_nines().0 > other.range_of_nines().1)
    }

    /// Why it fails whatever its nines, if it does.
    fn flaw(&self, figures: &Figures) -> Option<String> {
        let domain = self.config.data.failure_domain;
        let of_scope = |scope: Scope| match figures.loss(scope).rebuild {
            Rebuild::DataLost => Some(format!("loses data when one {} is lost", unit(scope))),
            Rebuild::NoRoom if self.needs_spare => Some(format!(
                "has no room to rebuild a lost {} until that is replaced",
                unit(scope)
            )),
            _ => None,
        };
        of_scope(Scope::Disk).or_else(|| of_scope(domain))
    }

    fn standing(&self, candidate: &Candidate) -> Standing {
        let figures = match &candidate.figures {
            Ok(figures) => figures,
            Err(why) => return Standing::Fails(format!("does not fit: {why}")),
        };
        match (self.flaw(figures), figures.range_of_nines()) {
            (Some(flaw), _) => Standing::Fails(flaw),
            (None, (least, _)) if least >= self.nines => Standing::Meets,
            (None, (_, most)) if most < self.nines => {
                Standing::Fails(format!("has fewer than {} nines", format_number(self.nines)))
            }
            _ => Standing::Open,
        }
    }

    fn merits(&self, best: &[usize]) -> Vec<String> {
        let what = if self.is_filled() { "holds the most data" } else { "takes the least space" };
        let mut lines = vec![match best {
            [_] => format!("Of the codes that meet the requirements, it {what}."),
            _ => "They meet the requirements at the same cost, and the figures do not show either to be safer.".into(),
        }];
        lines.extend(best.iter().filter_map(|&at| self.portrait(at)));
        lines
    }

    fn portrait(&self, at: usize) -> Option<String> {
        let (figures, domain) = (self.figures(at)?, self.config.data.failure_domain);
        let filled = figures.fill.map(|fill| format!(" with the disks {} full", percent(fill)));
        let scopes = [Scope::Disk, Scope::Node, Scope::Rack, Scope::Site].into_iter();
        let losses =
            scopes.map(|scope| (figures.loss(scope).survives, scope)).filter(|it| it.0 > 0);
        let losses = Vec::from_iter(losses.map(|(count, scope)| counted(count.into(), scope)));
        let scopes =
            if domain == Scope::Disk { [domain, Scope::Node] } else { [Scope::Disk, domain] };
        let rebuilds = scopes.into_iter().filter_map(|scope| {
            Some(format!(
                "a {} in {}",
                unit(scope),
                words::time(figures.loss(scope).rebuild.seconds()?)
            ))
        });
        let rebuilds =
            Some(joined(&Vec::from_iter(rebuilds), "and")).filter(|text| !text.is_empty());
        Some(format!(
            "With {}, the cluster holds {}{}. It survives the loss of any {}{}. Its chance of losing any data within {} is {}.",
            name(self.candidates[at].code),
            format_bytes(figures.user_bytes as f64),
            filled.unwrap_or_default(),
            joined(&losses, "or"),
            rebuilds.map_or(String::new(), |times| format!(", and rebuilds {times}")),
            words::period(self.config),
            words::durability(figures).1,
        ))
    }

    fn doubts(&self, best: &[usize], open: &[usize]) -> Vec<String> {
        let open = self.names(open, "and");
        let mut lines = vec![match best {
            [] => format!("No code is known to meet the requirements, though {open} may."),
            _ => format!(
                "The requirements are met by {}. {open} would be cheaper, but may or may not be durable enough.",
                self.names(best, "and")
            ),
        }];
        lines.extend(best.iter().filter_map(|&at| self.portrait(at)));
        lines.push("A longer run, with --time 10min, may settle it.".into());
        lines
    }

    /// The code with the most nines, if it is known to have them.
    fn safest(&self) -> Vec<String> {
        let is_sound = |&at: &usize| self.figures(at).is_some_and(|it| self.flaw(it).is_none());
        let sound = Vec::from_iter((0..self.candidates.len()).filter(is_sound));
        let beats_all =
            |&&at: &&usize| sound.iter().all(|&other| other == at || self.is_safer(at, other));
        let portrait = sound.iter().find(beats_all).and_then(|&at| self.portrait(at));
        Vec::from_iter(portrait.map(|portrait| format!("The nearest is this. {portrait}")))
    }

    fn requirements(&self) -> String {
        let domain = unit(self.config.data.failure_domain);
        let (rebuild, caveat) = match self.needs_spare {
            true => (" and have room to rebuild it", String::new()),
            false => (
                "",
                format!(
                    " None of these codes has room to rebuild a {domain} before it is replaced."
                ),
            ),
        };
        format!(
            "The requirements: a code must survive the loss of any {domain}{rebuild}, and its chance of \
             losing any data within {} must be below {} ({} nines). {}{caveat}",
            words::period(self.config),
            odds(self.nines),
            format_number(self.nines),
            kinds_counted(&self.config.failures),
        )
    }
}
