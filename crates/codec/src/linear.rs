//! A code as a matrix, and its rank on any set of chunks.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::algebra::{BitSpan, Field, Matrix, Span, is_cauchy, weight};
use crate::claims::Claims;
use crate::clay::Clay;
use crate::{BooleanFunction, ChunkSet, Error, Kernel};

/// The greatest code length.
pub const MAX_CHUNKS: usize = 4096;

#[derive(Clone)]
pub(crate) struct Linear {
    pub field: &'static Field,
    /// k by n, with the identity in the data chunks' columns.
    pub generator: Matrix,
    /// The generator transposed: `columns[chunk]` is that chunk in terms of the data.
    pub columns: Matrix,
    /// The columns as bits, for a binary code with k up to 64.
    pub packed: Option<Vec<u64>>,
    /// For a data chunk, its row of the generator.
    pub data_row: Vec<Option<usize>>,
    data: Vec<usize>,
    parity: Vec<usize>,
    /// Proven to be Reed-Solomon, so any k chunks decode. Other MDS codes take the general paths.
    pub reed_solomon: bool,
    pub function: Option<BooleanFunction>,
    pub claims: Claims,
    pub kernel: Kernel,
    /// If given, the matrix is that of one layer. It decodes from the same sets of chunks.
    pub clay: Option<Arc<Clay>>,
}

impl Linear {
    /// The code spanned by the rows, which may be dependent. Its data chunks are the first that
    /// are independent.
    pub fn generated_by(field: &'static Field, mut generator: Matrix) -> Result<Self, Error> {
        let data = generator.reduce(field, 0..generator.width());
        Self::new(field, generator, data)
    }

    /// The code orthogonal to the rows, which may be dependent.
    pub fn checked_by(field: &'static Field, mut checks: Matrix) -> Result<Self, Error> {
        let parity = checks.reduce(field, (0..checks.width()).rev());
        let (generator, data) = checks.dual(field, &parity);
        Self::new(field, generator, data)
    }

    /// The data, then the parities, each a combination with `coefficient(data, parity)`.
    pub fn systematic(
        field: &'static Field,
        k: usize,
        parities: usize,
        coefficient: impl Fn(usize, usize) -> u8,
    ) -> Result<Self, Error> {
        let entry = |data, chunk: usize| match chunk.checked_sub(k) {
            None => u8::from(chunk == data),
            Some(parity) => coefficient(data, parity),
        };
        Self::new(field, Matrix::from_fn(k, k + parities, entry), (0..k).collect())
    }

    /// The same code with its data chunks renumbered `0..k`.
    pub fn data_first(self) -> Result<Self, Error> {
        let order = [self.data_chunks(), self.parity_chunks()].concat();
        let code = Self::new(self.field, self.generator.select(&order), (0..self.k()).collect())?;
        Ok(code.claiming(self.claims.reordered(&order)))
    }

    pub fn claiming(self, claims: Claims) -> Self {
        Self { claims, ..self }
    }

    pub fn coupled(self, clay: Clay) -> Self {
        Self { clay: Some(Arc::new(clay)), ..self }
    }

    pub fn with_kernel(&self, kernel: Kernel) -> Self {
        Self { kernel, ..self.clone() }
    }

    pub fn with_function(self, function: BooleanFunction) -> Self {
        Self { function: Some(function), ..self }
    }

    /// The generator must have the identity in the columns of `data`, which ascend.
    pub fn new(field: &'static Field, generator: Matrix, data: Vec<usize>) -> Result<Self, Error> {
        let (n, k) = (generator.width(), data.len());
        if k == 0 {
            return Err(Error::Matrix("the code has dimension 0 and holds no data; see whether `generator` and `checks` are swapped".into()));
        }
        let columns = generator.transposed();
        if let Some(chunk) = columns.rows().position(|column| weight(column) == 0) {
            return Err(Error::Matrix(format!(
                "chunk {chunk} (counting from 0) is zero in every codeword and would store nothing; take its column out"
            )));
        }
        let mut data_row = vec![None; n];
        for (row, &chunk) in data.iter().enumerate() {
            data_row[chunk] = Some(row);
        }
        let parity: Vec<_> = (0..n).filter(|&chunk| data_row[chunk].is_none()).collect();
        let pack =
            |column: &[u8]| column.iter().rev().fold(0, |bits, &bit| bits << 1 | u64::from(bit));
        Ok(Self {
            packed: (field.q() == 2 && k <= 64).then(|| columns.rows().map(pack).collect()),
            reed_solomon: is_cauchy(field, &generator.select(&parity)),
            field,
            generator,
            columns,
            data_row,
            data,
            parity,
            function: None,
            claims: Claims::default(),
            kernel: Kernel::default(),
            clay: None,
        })
    }

    #[inline]
    pub fn n(&self) -> usize {
        self.data_row.len()
    }

    #[inline]
    pub fn k(&self) -> usize {
        self.data.len()
    }

    pub fn q(&self) -> usize {
        self.field.q()
    }

    pub fn data_chunks(&self) -> &[usize] {
        &self.data
    }

    pub fn parity_chunks(&self) -> &[usize] {
        &self.parity
    }

    pub fn is_decodable(&self, available: &ChunkSet) -> bool {
        available.len() >= self.k() && self.rank(available) == self.k()
    }

    pub fn rank(&self, chunks: &ChunkSet) -> usize {
        let members = chunks.iter().take_while(|&chunk| chunk < self.n());
        if self.reed_solomon {
            return members.take(self.k()).count();
        }
        // The data chunks present settle their own rows, which leaves a small matrix.
        let missing: SmallVec<[usize; 32]> =
            (0..self.k()).filter(|&row| !chunks.contains(self.data[row])).collect();
        let parities = members.filter(|&chunk| self.data_row[chunk].is_none());
        let recovered = if let Some(packed) = &self.packed {
            let mask = missing.iter().fold(0, |mask, row| mask | 1 << row);
            let mut span = BitSpan::default();
            parities.filter(|&chunk| span.insert(packed[chunk] & mask)).take(missing.len()).count()
        } else {
            let mut span = Span::new(self.field);
            let adds =
                |&chunk: &usize| span.insert(missing.iter().map(|&row| self.columns[chunk][row]));
            parities.filter(adds).take(missing.len()).count()
        };
        self.k() - missing.len() + recovered
    }

    /// The rank after each of these chunks.
    pub fn ranks_along(&self, chunks: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
        let (mut bits, mut symbols, mut rank) = (BitSpan::default(), Span::new(self.field), 0);
        chunks.map(move |chunk| {
            rank += usize::from(match &self.packed {
                Some(packed) => bits.insert(packed[chunk]),
                None => symbols.insert(self.columns[chunk].iter().copied()),
            });
            rank
        })
    }

    /// Every chunk but this one.
    pub fn others(&self, chunk: usize) -> impl Iterator<Item = usize> + use<> {
        (0..self.n()).filter(move |&other| other != chunk)
    }

    /// The parity-check matrix, n - k by n.
    pub fn checks(&self) -> Matrix {
        self.generator.dual(self.field, &self.data).0
    }
}
