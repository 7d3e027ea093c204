//! Solves a Clay code layer by layer. Encoding, decoding and repair differ only in what is unknown.
//!
//! A sub-chunk's uncoupled value is its [`own_factor`] times itself, plus its partner.

use std::ops::Range;

use smallvec::SmallVec;

use super::Clay;
use crate::Kernel;
use crate::algebra::Field;

/// Jerasure's RS(2, 2) couples a pair, and this is its one entry that is not 1.
const COUPLING: u8 = 143;
/// A layer is solved on this much of each sub-chunk at a time, so that it stays in the cache.
const BLOCK: usize = 16_384;
/// Blocks that lie a power of two apart would compete for the same lines of the cache.
const GAP: usize = 256;
static ZEROS: [u8; BLOCK] = [0; BLOCK];

/// The bytes of one place in the grid.
enum Bytes<'a> {
    Zero,
    Helper(&'a [u8]),
    Wanted(&'a mut [u8]),
    /// Neither read nor wanted, but its partners need it.
    Unwanted(Vec<u8>),
}

/// One sub-chunk.
#[derive(Clone, Copy)]
struct Cell {
    place: usize,
    layer: usize,
}

pub(super) struct Solver<'a> {
    clay: &'a Clay,
    kernel: Kernel,
    grid: Vec<Bytes<'a>>,
    sub_chunk_len: usize,
    /// In a repair, the lost chunk's place. Only the layers that pick it are solved.
    repaired: Option<usize>,
    /// For each section, what its digit counts in a layer's number.
    digit_values: Vec<usize>,
    /// The places whose uncoupled values follow from the helpers, and then the others.
    known: Vec<usize>,
    unknown: Vec<usize>,
}

impl<'a> Solver<'a> {
    pub fn new(
        clay: &'a Clay,
        kernel: Kernel,
        (helpers, inputs): (&[usize], &[&'a [u8]]),
        (wanted, outputs): (&[usize], &'a mut [&mut [u8]]),
    ) -> Self {
        let (sub_chunk_len, sent) = (outputs[0].len() / clay.sub_chunks, inputs[0].len());
        let places = 0..clay.layer_code.width();
        let is_zero = |place| (clay.k..clay.k + clay.zero_chunks).contains(&place);
        let empty = |place| if is_zero(place) { Bytes::Zero } else { Bytes::Unwanted(Vec::new()) };
        let mut grid = Vec::from_iter(places.clone().map(empty));
        for (&chunk, output) in wanted.iter().zip(outputs).rev() {
            grid[clay.place(chunk)] = Bytes::Wanted(output);
        }
        for (&chunk, input) in helpers.iter().zip(inputs) {
            grid[clay.place(chunk)] = Bytes::Helper(input);
        }
        for bytes in &mut grid {
            if let Bytes::Unwanted(bytes) = bytes {
                *bytes = vec![0; sent];
            }
        }
        let repaired = clay.repaired(wanted, helpers);
        let (known, unknown) = places.partition(|&place| {
            matches!(grid[place], Bytes::Zero | Bytes::Helper(_))
                && repaired.is_none_or(|lost| lost / clay.width != place / clay.width)
        });
        let digit_values =
            (0..clay.sections).rev().map(|power| clay.width.pow(power as u32)).collect();
        Self { clay, kernel, grid, sub_chunk_len, repaired, digit_values, known, unknown }
    }

    pub fn run(mut self) {
        let mut code = self.clay.layer_code.clone();
        code.reduce(self.clay.field, self.known.iter().copied());
        let column = |&place: &usize| code.rows().map(move |row| row[place]);
        let factors = Vec::from_iter(self.unknown.iter().flat_map(column));

        // A known sub-chunk's partner lies in a layer that picks fewer unknown places.
        let mut layers = Vec::from_iter(0..self.clay.sub_chunks);
        layers.retain(|&layer| self.repaired.is_none_or(|lost| self.picks(layer, lost)));
        layers.sort_by_cached_key(|&layer| {
            self.unknown.iter().filter(|&&place| self.picks(layer, place)).count()
        });
        let block = BLOCK.min(self.sub_chunk_len);
        let mut scratch = vec![0; self.grid.len() * (block + GAP) + 64];
        let aligned = scratch.as_ptr().addr().wrapping_neg() % 64;
        for layer in layers {
            let partners: SmallVec<[_; 32]> =
                (0..self.grid.len()).map(|place| self.partner(Cell { place, layer })).collect();
            for start in (0..self.sub_chunk_len).step_by(block) {
                let range = start..self.sub_chunk_len.min(start + block);
                let mut values = (scratch[aligned..].chunks_exact_mut(block + GAP))
                    .map(|value| &mut value[..range.len()]);
                let known: SmallVec<[_; 32]> = (self.known.iter().zip(&mut values))
                    .map(|(&place, out)| {
                        self.uncouple(Cell { place, layer }, partners[place], &range, out)
                    })
                    .collect();
                let mut unknown: SmallVec<[_; 8]> = values.take(self.unknown.len()).collect();
                self.kernel.combine(self.clay.field, &factors, &known, &mut unknown);
                drop(known);
                for (at, value) in unknown.iter().enumerate() {
                    let place = self.unknown[at];
                    self.couple(Cell { place, layer }, partners[place], &range, value);
                }
            }
        }
    }

    /// The uncoupled value of a known sub-chunk, which is made in `out` unless it is stored.
    fn uncouple<'s>(
        &'s self,
        cell: Cell,
        partner: Option<Cell>,
        range: &Range<usize>,
        out: &'s mut [u8],
    ) -> &'s [u8] {
        let own = self.read(cell, range);
        let Some(partner) = partner else { return own };
        let (factor, other) = (own_factor(cell, partner), self.read(partner, range));
        match (&self.grid[cell.place], &self.grid[partner.place]) {
            (Bytes::Zero, _) => other,
            (_, Bytes::Zero) if factor == 1 => own,
            _ => {
                self.kernel.combine(self.clay.field, &[factor, 1], &[own, other], &mut [out]);
                out
            }
        }
    }

    /// Stores what follows from the uncoupled value of a sub-chunk in an unknown place.
    fn couple(&mut self, cell: Cell, partner: Option<Cell>, range: &Range<usize>, value: &[u8]) {
        let Some(partner) = partner else { return self.write(cell, range, (1, value), None) };
        let (field, factor): (&Field, _) = (self.clay.field, own_factor(cell, partner));
        match (self.is_given(cell), self.is_given(partner)) {
            // A helper in the lost chunk's section gives that chunk's share of another layer.
            (true, _) => self.write(partner, range, (1, value), Some((factor, cell))),
            (false, true) => {
                let inverse = field.inv(factor);
                self.write(cell, range, (inverse, value), Some((inverse, partner)));
            }
            // Both are lost. The first keeps its uncoupled value until the second has one too.
            _ if cell.layer < partner.layer => self.write(cell, range, (1, value), None),
            _ => {
                let inverse = field.inv(COUPLING ^ 1);
                let scaled = field.mul(inverse, own_factor(partner, cell));
                self.write(cell, range, (scaled, value), Some((inverse, partner)));
                self.write(partner, range, (1, value), Some((factor, cell)));
            }
        }
    }

    fn is_given(&self, cell: Cell) -> bool {
        matches!(self.grid[cell.place], Bytes::Zero | Bytes::Helper(_))
    }

    fn digit(&self, layer: usize, section: usize) -> usize {
        layer / self.digit_values[section] % self.clay.width
    }

    fn picks(&self, layer: usize, place: usize) -> bool {
        self.digit(layer, place / self.clay.width) == place % self.clay.width
    }

    fn partner(&self, Cell { place, layer }: Cell) -> Option<Cell> {
        let (section, own) = (place / self.clay.width, place % self.clay.width);
        let (picked, value) = (self.digit(layer, section), self.digit_values[section]);
        (picked != own).then(|| Cell {
            place: place - own + picked,
            layer: layer - picked * value + own * value,
        })
    }

    /// Where part of a layer lies in `len` bytes, which may hold only the layers of a repair.
    fn locate(&self, layer: usize, range: &Range<usize>, len: usize) -> Range<usize> {
        let position = match self.repaired {
            Some(lost) if len < self.sub_chunk_len * self.clay.sub_chunks => {
                let run = self.digit_values[lost / self.clay.width];
                layer / (run * self.clay.width) * run + layer % run
            }
            _ => layer,
        };
        position * self.sub_chunk_len + range.start..position * self.sub_chunk_len + range.end
    }

    fn read(&self, cell: Cell, range: &Range<usize>) -> &[u8] {
        let bytes: &[u8] = match &self.grid[cell.place] {
            Bytes::Zero => return &ZEROS[..range.len()],
            Bytes::Helper(bytes) => bytes,
            Bytes::Wanted(bytes) => bytes,
            Bytes::Unwanted(bytes) => bytes,
        };
        &bytes[self.locate(cell.layer, range, bytes.len())]
    }

    /// Sets a sub-chunk to a multiple of an uncoupled value, plus one of another chunk's sub-chunk.
    fn write(
        &mut self,
        cell: Cell,
        range: &Range<usize>,
        (factor, value): (u8, &[u8]),
        term: Option<(u8, Cell)>,
    ) {
        // Taken out for the moment, so that the rest of the grid can be read.
        let mut target = std::mem::replace(&mut self.grid[cell.place], Bytes::Zero);
        let bytes: &mut [u8] = match &mut target {
            Bytes::Wanted(bytes) => bytes,
            Bytes::Unwanted(bytes) => bytes,
            Bytes::Zero | Bytes::Helper(_) => unreachable!("what is given is not solved for"),
        };
        let within = self.locate(cell.layer, range, bytes.len());
        match term {
            Some((other_factor, other)) => self.kernel.combine(
                self.clay.field,
                &[factor, other_factor],
                &[value, self.read(other, range)],
                &mut [&mut bytes[within]],
            ),
            None => bytes[within].copy_from_slice(value),
        }
        self.grid[cell.place] = target;
    }
}

fn own_factor(cell: Cell, partner: Cell) -> u8 {
    if cell.place > partner.place { 1 } else { COUPLING }
}
