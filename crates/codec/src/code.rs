//! The public face of a code. The modules below work its answers out.

use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::analysis::Analysis;
use crate::linear::Linear;
use crate::repair::Repairs;
use crate::schedule::Schedule;
use crate::{BooleanFunction, Bound, ChunkSet, Count, Error, Figure, Kernel, Recipe, Share};

/// A linear code over GF(q): `k` data chunks stored as `n`.
///
/// All that is known about it is computed from its matrix, when first asked for, and kept. Nothing
/// is kept per erasure pattern, so its memory is bounded. Share it with an `Arc`.
pub struct Code {
    pub(crate) linear: Arc<Linear>,
    pub(crate) repairs: Arc<Repairs>,
    pub(crate) schedule: OnceLock<Schedule>,
    analysis: Analysis,
}

impl Code {
    pub(crate) fn new(linear: Linear) -> Self {
        let linear = Arc::new(linear);
        let repairs = Arc::new(Repairs::new(linear.clone()));
        let analysis = Analysis::new(repairs.clone());
        Self { linear, repairs, schedule: OnceLock::new(), analysis }
    }

    /// The same code, encoding and repairing with this kernel and not the fastest.
    #[must_use]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self::new(self.linear.with_kernel(kernel))
    }

    /// The number of chunks in a stripe.
    #[inline]
    pub fn n(&self) -> usize {
        self.linear.n()
    }

    /// The number of data chunks.
    #[inline]
    pub fn k(&self) -> usize {
        self.linear.k()
    }

    /// The size of the field.
    pub fn q(&self) -> usize {
        self.linear.field.q()
    }

    /// For a prime field, `q`. Otherwise its modulus, with the coefficient of `x^i` as digit `i` in
    /// the base of the characteristic. Unless a matrix names another, that is the Conway polynomial:
    /// `0x11d` for GF(256).
    pub fn modulus(&self) -> usize {
        self.linear.field.modulus()
    }

    /// Every byte of a chunk must be below this: 256 over GF(2), GF(4), GF(16) and GF(256), whose
    /// symbols fill a byte, and otherwise `q`.
    pub fn symbol_limit(&self) -> usize {
        self.linear.field.symbol_limit()
    }

    /// The equal parts that a chunk consists of: 1, except in Clay codes. A chunk's length must be
    /// a multiple of it.
    #[inline]
    pub fn sub_chunks(&self) -> usize {
        self.linear.clay.as_ref().map_or(1, |clay| clay.sub_chunks())
    }

    /// Bytes stored per byte of data, `n / k`.
    pub fn overhead(&self) -> f64 {
        self.n() as f64 / self.k() as f64
    }

    /// The chunks that hold the data as it is, ascending. They are `0..k` in every built-in family
    /// but `ceph-lrc`.
    pub fn data_chunks(&self) -> &[usize] {
        self.linear.data_chunks()
    }

    /// The other chunks, ascending.
    pub fn parity_chunks(&self) -> &[usize] {
        self.linear.parity_chunks()
    }

    /// The `k` rows of the generator matrix, which is the identity in the data chunks' columns.
    ///
    /// No such matrix gives the bytes of a code with [sub-chunks](Self::sub_chunks). Its rows are
    /// then those of a Reed-Solomon code that survives the same losses.
    pub fn generator(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.linear.generator.rows()
    }

    /// The Boolean function whose support defines the code, if it was built from one.
    pub fn boolean_function(&self) -> Option<&BooleanFunction> {
        self.linear.function.as_ref()
    }

    /// Whether these chunks determine all the data.
    pub fn is_decodable(&self, available: &ChunkSet) -> bool {
        self.linear.is_decodable(available)
    }

    /// The dimension that these chunks span. Numbers from `n` up are ignored.
    pub fn rank(&self, chunks: &ChunkSet) -> usize {
        self.linear.rank(chunks)
    }
}

/// Repairs.
impl Code {
    /// One shared read that gives all the wanted chunks, from as few of the available ones as a
    /// bounded search finds. Up to 20 chunks, a single chunk's plan is the smallest there is.
    ///
    /// It fails exactly when a wanted chunk is outside the span of the available ones, so it can
    /// succeed for a stripe that is lost as a whole. The helpers do not depend on the order of
    /// `wanted`. A wanted chunk that is available may be its own helper.
    ///
    /// Plans are compared by bytes. So a Clay code repairs one chunk from a [portion](Recipe::portion)
    /// of each of `d` helpers where it can, and otherwise reads `k` whole chunks.
    pub fn recipe(&self, wanted: &[usize], available: &ChunkSet) -> Result<Recipe, Error> {
        self.repairs.recipe(wanted, available)
    }

    /// A plan by one elimination, without a search: it takes each candidate that is independent of
    /// those before it, then drops the ones that the wanted chunks do not need.
    ///
    /// A Clay code reads portions if the candidates allow it. Give only `k` to read whole chunks.
    pub fn recipe_preferring(
        &self,
        wanted: &[usize],
        candidates: &[usize],
    ) -> Result<Recipe, Error> {
        self.repairs.recipe_preferring(wanted, candidates)
    }
}

/// Locality and availability.
///
/// The methods that take a chunk number panic if it is not below `n`, as indexing does.
impl Code {
    /// The most helpers that any one lost chunk needs. `None` if some chunk cannot be repaired.
    pub fn locality(&self) -> Option<Figure> {
        self.repairs.locality()
    }

    /// The fewest helpers that repair this chunk. `None` if the other chunks cannot.
    pub fn chunk_locality(&self, chunk: usize) -> Option<Figure> {
        self.repairs.chunk_locality(chunk)
    }

    /// All of a chunk's smallest repair sets, overlapping or not, sorted by their helpers, provided
    /// that they are single copies or have fewer than `k` helpers. Reed-Solomon has none.
    ///
    /// At most 4,096 are listed, and fewer for codes longer than 512 chunks: 2^21 / n.
    pub fn local_sets(&self, chunk: usize) -> &[Recipe] {
        self.repairs.local_sets(chunk)
    }

    /// How many disjoint repair sets every chunk has, each no larger than the code's locality.
    pub fn availability(&self) -> Figure {
        self.repairs.availability()
    }

    /// How many disjoint repair sets this chunk has, each no larger than the code's locality.
    pub fn chunk_availability(&self, chunk: usize) -> Figure {
        self.repairs.chunk_availability(chunk)
    }

    /// The disjoint repair sets that [`chunk_availability`](Self::chunk_availability) counts,
    /// smallest first.
    pub fn repair_sets(&self, chunk: usize) -> &[Recipe] {
        self.repairs.repair_sets(chunk)
    }

    /// The helpers of [`repair_sets`](Self::repair_sets), computed afresh and not kept. The longest
    /// codes have millions in all.
    pub fn repair_set_helpers(&self, chunk: usize) -> Vec<Vec<usize>> {
        self.repairs.repair_set_helpers(chunk)
    }
}

/// What is lost when chunks are.
impl Code {
    /// The fewest lost chunks that can lose data. Any fewer can always be repaired.
    pub fn distance(&self) -> Figure {
        self.analysis.distance()
    }

    /// Up to `limit` sets whose loss loses data while that of no subset does, smallest first. They
    /// are the supports of light codewords. The effort is bounded, so some may be missed.
    pub fn small_fatal_sets(&self, limit: usize) -> Vec<ChunkSet> {
        self.analysis.small_fatal_sets(limit)
    }

    /// Entry `w` is the number of codewords of weight `w`. `None` if counting them would take too
    /// long: the code and its dual are both large, and it is neither short nor Reed-Solomon. `None` too
    /// for a code with sub-chunks.
    pub fn weight_distribution(&self) -> Option<&[Count]> {
        self.linear.clay.is_none().then(|| self.analysis.weight_distribution())?
    }

    /// The bounds that apply to this code.
    pub fn bounds(&self) -> Vec<Bound> {
        self.analysis.bounds()
    }

    /// Entry `f` is the share of all ways to lose `f` chunks that lose data.
    ///
    /// All entries are exact for Reed-Solomon, for binary codes with `k <= 8`, and for short codes.
    /// Otherwise those just above the distance, where the share is tiny, are counted where
    /// feasible, and the rest are sampled with a fixed seed.
    pub fn failure_profile(&self) -> &[Share] {
        self.analysis.failure_profile()
    }

    /// Entry `f` is the chance that, with `f` random chunks lost, a random one of them still has a
    /// live [local set](Self::local_sets). Entry 0 repeats entry 1.
    ///
    /// It is exact if each chunk's local sets are disjoint, as repair pairs are, or if `n <= 20`.
    pub fn local_repair_profile(&self) -> &[Share] {
        self.analysis.local_repair_profile()
    }

    /// Entry `f` is the share of all ways to lose `f` chunks in which each of them has a live
    /// [local set](Self::local_sets), so that one round of local repairs mends them all.
    ///
    /// It is exact up to 22 chunks, and for codes whose local sets are separate groups. Otherwise
    /// the entries that are not plainly 0 or 1 are sampled with a fixed seed.
    pub fn parallel_repair_profile(&self) -> &[Share] {
        &self.analysis.round_profiles()[0]
    }

    /// As [`parallel_repair_profile`](Self::parallel_repair_profile), but with any number of
    /// rounds, so that a rebuilt chunk may help to rebuild the next.
    pub fn sequential_repair_profile(&self) -> &[Share] {
        &self.analysis.round_profiles()[1]
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Code([{}, {}] over {:?})", self.n(), self.k(), self.linear.field)
    }
}
