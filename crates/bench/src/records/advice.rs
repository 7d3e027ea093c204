//! What `advise` finds for each code, and `advice.csv`.

use std::path::Path;

use lrcsim_cluster::{Bound, Durability, Scope};

use super::results::{CsvFile, Row};
use crate::base::error::Result;
use crate::intake::scenario::NamedCode;

pub const ADVICE_PAGE: &str = "advice.html";
/// What the command printed.
pub const ADVICE_TEXT: &str = "advice.txt";
/// In the order of the columns.
pub const SCOPES: [Scope; 4] = [Scope::Disk, Scope::Node, Scope::Rack, Scope::Site];
const COLUMNS: &str = "overhead user_bytes survives_disks survives_nodes survives_racks survives_sites \
    rebuild_disk_s rebuild_node_s rebuild_rack_s rebuild_site_s safe_fill nines bound nines_low \
    nines_high fill recommended note label";

pub struct Candidate<'a> {
    pub code: &'a NamedCode,
    /// Or why the code does not fit.
    pub figures: std::result::Result<Figures, String>,
}

pub struct Figures {
    pub user_bytes: u64,
    /// At which it was simulated.
    pub fill: Option<f64>,
    pub safe_fill: Option<f64>,
    /// For each of [`SCOPES`].
    pub losses: [Loss; 4],
    pub durability: Option<Durability>,
}

/// What becomes of a code when units of one scope are lost.
#[derive(Clone, Copy)]
pub struct Loss {
    pub survives: u32,
    /// Otherwise it may survive more.
    pub is_exact: bool,
    pub rebuild: Rebuild,
}

/// After the largest unit of a scope has crashed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rebuild {
    /// The mean over trials.
    Seconds(f64),
    DataLost,
    /// Some chunks have no disk that may take them, or none with room.
    NoRoom,
    /// The unit held nothing, or the repair policy leaves it be.
    NotStarted,
}

impl Rebuild {
    pub fn seconds(self) -> Option<f64> {
        match self {
            Self::Seconds(seconds) => Some(seconds),
            _ => None,
        }
    }
}

impl Figures {
    pub fn loss(&self, scope: Scope) -> Loss {
        self.losses[SCOPES.iter().position(|&known| known == scope).unwrap_or(0)]
    }

    pub fn nines(&self) -> Option<f64> {
        self.durability.as_ref()?.nines()
    }

    /// The least and the most nines that it may have, by its 95% interval and its bound.
    pub fn range_of_nines(&self) -> (f64, f64) {
        let known = self.durability.as_ref().and_then(|found| {
            let (low, high) = found.interval.or(found.loss.map(|loss| (loss, loss)))?;
            Some((0.0 - high.log10(), 0.0 - low.log10(), found.bound))
        });
        match known {
            Some((least, most, None)) => (least, most),
            Some((least, _, Some(Bound::Upper))) => (least, f64::INFINITY),
            Some((_, most, Some(Bound::Lower))) => (0.0, most),
            _ => (0.0, f64::INFINITY),
        }
    }
}

/// `remarks` has, for each candidate, whether it is recommended and what is to be said of it.
pub fn write_csv(path: &Path, candidates: &[Candidate], remarks: &[(bool, String)]) -> Result<()> {
    let mut file = CsvFile::with_keys(path, &[], &Vec::from_iter(COLUMNS.split(' ')))?;
    for (Candidate { code, figures }, (is_recommended, note)) in candidates.iter().zip(remarks) {
        let (figures, mut row) = (figures.as_ref().ok(), Row::starting(&code.spec, &[]));
        let losses = SCOPES.map(|scope| figures.map(|figures| figures.loss(scope)));
        let found = figures.and_then(|figures| figures.durability.as_ref());
        let interval = found.and_then(|found| found.interval);
        row.number(code.code.overhead()).number(figures.map(|it| it.user_bytes as f64));
        for loss in losses {
            row.number(loss.map(|loss| f64::from(loss.survives)));
        }
        for loss in losses {
            row.number(loss.and_then(|loss| loss.rebuild.seconds()));
        }
        row.number(figures.and_then(|it| it.safe_fill))
            .number(figures.and_then(Figures::nines))
            .text(found.and_then(|found| found.bound).map_or("", bound_name))
            .number(interval.map(|(_, high)| 0.0 - high.log10()))
            .number(interval.map(|(low, _)| 0.0 - low.log10()))
            .number(figures.and_then(|it| it.fill))
            .whole((*is_recommended).into())
            .text(note)
            .text(&code.label);
        file.write(&mut row)?;
    }
    file.finish()
}

/// As the column `bound` spells it.
pub fn bound_name(bound: Bound) -> &'static str {
    match bound {
        Bound::Lower => "lower",
        Bound::Upper => "upper",
        Bound::Unknown => "unknown",
    }
}
