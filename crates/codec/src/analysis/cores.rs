//! Fatal patterns of a code with disjoint local groups, found without trying all patterns.
//!
//! A chunk lost alone in its group is rebuilt there, so only a pattern's *core* matters: its chunks
//! in groups that lost two or more, and those outside any group. Each group's own check absorbs one
//! loss. The rest are vectors in the space of the global checks, and the pattern is fatal exactly
//! when those are dependent. Without groups this is the usual test on the parity-check columns.

use std::ops::Range;

use super::counting::choose;
use super::shape::Shape;
use crate::algebra::{Field, Matrix};
use crate::budget::Budget;
use crate::{ChunkSet, Code};

/// With more global checks than this, groups bring more shapes than they save work.
const MAX_GLOBAL_CHECKS: usize = 12;

/// Chunks go by *place* here: group after group, then the loose ones.
pub(super) struct Cores {
    pub field: &'static Field,
    pub groups: usize,
    /// The chunks in each group.
    pub width: usize,
    pub loose: usize,
    chunks: Vec<usize>,
    /// A row per place. Within a group only differences of rows have meaning.
    pub vectors: Matrix,
}

impl Cores {
    pub fn new(code: &Code) -> Self {
        let (field, checks) = (code.field, code.checks().transposed());
        let mut groups = disjoint_groups(code);
        if code.n() - code.k() - groups.len() > MAX_GLOBAL_CHECKS {
            groups.clear();
        }
        let width = groups.first().map_or(0, Vec::len);
        let mut chunks: Vec<_> = groups.iter().flatten().map(|&(chunk, _)| chunk).collect();
        let grouped: ChunkSet = chunks.iter().copied().collect();
        chunks.extend((0..code.n()).filter(|&chunk| !grouped.contains(chunk)));

        // Scaled so that each group's check is all ones, which differences then cancel.
        let mut vectors = Matrix::from_fn(code.n(), checks.width(), |place, row| {
            checks[chunks[place]][row]
        });
        for (index, group) in groups.iter().enumerate() {
            for (member, &(_, coefficient)) in group.iter().enumerate() {
                field.scale(&mut vectors[index * width + member], field.inv(coefficient));
            }
            rebase(
                field,
                &mut vectors,
                index * width,
                index * width..(index + 1) * width,
            );
        }
        if !groups.is_empty() {
            let mut rows = vectors.transposed();
            rows.reduce(field, 0..code.n());
            vectors = rows.transposed();
        }
        Self {
            field,
            groups: groups.len(),
            width,
            loose: code.n() - grouped.len(),
            chunks,
            vectors,
        }
    }

    /// The number of global checks. A core with a greater excess is fatal.
    pub fn dimension(&self) -> usize {
        self.vectors.width()
    }

    pub fn shapes(&self, size: usize) -> Vec<Shape> {
        Shape::all(size, self.groups, self.width, self.loose)
    }

    pub fn members(&self, group: usize) -> Range<usize> {
        group * self.width..(group + 1) * self.width
    }

    pub fn loose_places(&self) -> Range<usize> {
        self.groups * self.width..self.chunks.len()
    }

    /// How many cores have this shape.
    pub fn count(&self, shape: &Shape) -> f64 {
        let (mut ways, mut groups) = (choose(self.loose, shape.loose), self.groups);
        for run in shape.parts.chunk_by(|a, b| a == b) {
            ways *= choose(groups, run.len()) * choose(self.width, run[0]).powi(run.len() as i32);
            groups -= run.len();
        }
        ways.round()
    }

    /// How many cores of this shape are fatal, if the budget allows counting them.
    pub fn count_fatal(&self, shape: &Shape, budget: &mut Budget) -> Option<f64> {
        let (all, shorter) = (self.count(shape), self.count(&shape.shortened()));
        if shape.excess() > self.dimension() {
            return Some(all);
        }
        let steps = if shape.ends_in_twins() {
            6.0 * shorter
        } else {
            all.max(shorter * self.chunks.len() as f64)
        };
        budget
            .afford((steps + self.chunks.len() as f64) * (self.dimension() + 24) as f64)
            .then(|| all - Walk::new(self, shape, None).survivors(0) as f64)
    }

    /// Adds fatal cores of this shape that their last chunk makes so, until there are `limit`.
    pub fn list_fatal(
        &self,
        shape: &Shape,
        found: &mut Vec<ChunkSet>,
        limit: usize,
        budget: &mut Budget,
    ) {
        Walk::new(
            self,
            shape,
            Some(Listing {
                found,
                limit,
                budget,
            }),
        )
        .survivors(0);
    }
}

/// Disjoint local checks of the size that covers the most chunks, as (chunk, coefficient).
fn disjoint_groups(code: &Code) -> Vec<Vec<(usize, u8)>> {
    let mut checks: Vec<Vec<_>> = Vec::new();
    let mut covered = ChunkSet::new();
    for chunk in 0..code.n() {
        let recipe = (!covered.contains(chunk))
            .then(|| code.smallest_recipe(chunk))
            .flatten();
        if let Some(recipe) = recipe.filter(|recipe| {
            recipe.helpers().len() < code.k()
                && recipe
                    .helpers()
                    .iter()
                    .all(|&helper| !covered.contains(helper))
        }) {
            let terms = recipe
                .helpers()
                .iter()
                .copied()
                .zip(recipe.coefficients().flatten().copied());
            checks.push(terms.chain([(chunk, code.field.neg(1))]).collect());
            covered.extend(recipe.helpers().iter().copied().chain([chunk]));
        }
    }
    checks.sort_by_key(Vec::len);
    let commonest = checks
        .chunk_by(|a, b| a.len() == b.len())
        .max_by_key(|run| run.len() * run[0].len());
    commonest.unwrap_or_default().to_vec()
}

/// Subtracts one member's row from those of its whole group.
fn rebase(field: &Field, vectors: &mut Matrix, origin: usize, group: Range<usize>) {
    let origin = smallvec::SmallVec::<[u8; 16]>::from_slice(&vectors[origin]);
    for place in group {
        field.add_multiple(&mut vectors[place], field.neg(1), &origin);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// The first chunk of a part. Parts of equal size take their groups in ascending order.
    Open {
        ascending: bool,
    },
    More,
    Loose,
}

struct Listing<'a> {
    found: &'a mut Vec<ChunkSet>,
    limit: usize,
    budget: &'a mut Budget,
}

/// Picks the cores of one shape chunk by chunk, keeping all vectors reduced modulo those picked.
struct Walk<'a> {
    cores: &'a Cores,
    steps: Vec<Step>,
    /// The depth from which the last two vectors are counted by sorting.
    twins_at: Option<usize>,
    levels: Vec<Matrix>,
    picked: Vec<usize>,
    listing: Option<Listing<'a>>,
}

impl<'a> Walk<'a> {
    fn new(cores: &'a Cores, shape: &Shape, listing: Option<Listing<'a>>) -> Self {
        let mut steps = Vec::new();
        for (index, &part) in shape.parts.iter().enumerate() {
            steps.push(Step::Open {
                ascending: index > 0 && shape.parts[index - 1] == part,
            });
            steps.extend(vec![Step::More; part - 1]);
        }
        steps.extend(vec![Step::Loose; shape.loose]);
        let twins_at = (shape.ends_in_twins() && listing.is_none())
            .then(|| steps.len() - if shape.loose > 0 { 2 } else { 4 });
        let mut levels = vec![Matrix::default(); steps.len() + 1];
        levels[0].copy_from(&cores.vectors);
        Self {
            cores,
            steps,
            twins_at,
            levels,
            picked: Vec::new(),
            listing,
        }
    }

    /// The places that the next step may pick, before barring groups already met.
    fn choices(&self) -> Range<usize> {
        let (width, loose) = (self.cores.width, self.cores.loose_places());
        let next = self.picked.last().map_or(0, |last| last + 1);
        match self.steps[self.picked.len()] {
            Step::Open { ascending: false } => 0..loose.start,
            Step::Open { ascending: true } => next.next_multiple_of(width)..loose.start,
            Step::More => next..next.next_multiple_of(width),
            Step::Loose => next.max(loose.start)..loose.end,
        }
    }

    fn has_met(&self, group: usize) -> bool {
        self.picked
            .iter()
            .any(|place| self.cores.members(group).contains(place))
    }

    /// How many ways to finish keep the vectors independent. `level` holds the current ones.
    fn survivors(&mut self, level: usize) -> u64 {
        let depth = self.picked.len();
        if Some(depth) == self.twins_at {
            return self.independent_twins(&self.levels[level]);
        }
        let (field, step) = (self.cores.field, self.steps[depth]);
        let mut survivors = 0;
        for place in self.choices() {
            if let Some(Listing {
                found,
                limit,
                budget,
            }) = &mut self.listing
                && (found.len() >= *limit
                    || !budget.spend(
                        32 + if step == Step::More {
                            8 * self.cores.chunks.len()
                        } else {
                            0
                        },
                    ))
            {
                break;
            }
            if let Step::Open { .. } = step {
                let group = place / self.cores.width;
                if !self.has_met(group) {
                    // Differences within the group stay the same, so this needs no undoing.
                    rebase(
                        field,
                        &mut self.levels[level],
                        place,
                        self.cores.members(group),
                    );
                    survivors += self.pick(place, level);
                }
                continue;
            }
            let lead = self.levels[level][place].iter().position(|&x| x != 0);
            match (lead, depth + 1 == self.steps.len()) {
                (None, true) => self.list(place),
                (None, false) => {}
                (Some(_), true) => survivors += 1,
                (Some(lead), false) => {
                    let (above, below) = self.levels.split_at_mut(level + 1);
                    below[0].copy_from(&above[level]);
                    for other in
                        if step == Step::Loose { place + 1 } else { 0 }..self.cores.chunks.len()
                    {
                        field.eliminate(&mut below[0][other], &above[level][place], lead);
                    }
                    survivors += self.pick(place, level + 1);
                }
            }
        }
        survivors
    }

    fn pick(&mut self, place: usize, level: usize) -> u64 {
        self.picked.push(place);
        let survivors = self.survivors(level);
        self.picked.pop();
        survivors
    }

    fn list(&mut self, last: usize) {
        if let Some(listing) = &mut self.listing {
            listing.found.push(
                self.picked
                    .iter()
                    .chain([&last])
                    .map(|&place| self.cores.chunks[place])
                    .collect(),
            );
        }
    }

    /// Counts the pairs of non-zero vectors that are neither parallel nor from one group.
    fn independent_twins(&self, vectors: &Matrix) -> u64 {
        let cores = self.cores;
        let (mut directions, mut owners) = (Vec::new(), Vec::new());
        let mut add = |owner: usize, vector: &[u8], origin: Option<&[u8]>| {
            let start = directions.len();
            directions.extend_from_slice(vector);
            if let Some(origin) = origin {
                cores
                    .field
                    .add_multiple(&mut directions[start..], cores.field.neg(1), origin);
            }
            match cores.field.normalize(&mut directions[start..]) {
                Some(_) => owners.push(owner),
                None => directions.truncate(start),
            }
        };
        for place in self.choices() {
            if cores.loose_places().contains(&place) {
                add(place, &vectors[place], None);
            } else if !self.has_met(place / cores.width) {
                let members = cores.members(place / cores.width);
                (place + 1..members.end)
                    .for_each(|other| add(members.start, &vectors[other], Some(&vectors[place])));
            }
        }
        let mut twins: Vec<_> = directions
            .chunks(cores.dimension().max(1))
            .zip(owners.iter())
            .collect();
        twins.sort_unstable();
        let pairs = |count: usize| (count * count.saturating_sub(1) / 2) as u64;
        let same_owner: u64 = owners
            .chunk_by(|a, b| a == b)
            .map(|run| pairs(run.len()))
            .sum();
        let parallel: u64 = twins
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| pairs(run.len()))
            .sum();
        let both: u64 = twins
            .chunk_by(|a, b| a == b)
            .map(|run| pairs(run.len()))
            .sum();
        pairs(twins.len()) + both - same_owner - parallel
    }
}
