//! Slow and plain arithmetic that shares nothing with the crate but a code's generator.

use lrcsim_codec::Code;

pub struct Field {
    pub q: usize,
    p: usize,
    products: Vec<Vec<usize>>,
}

impl Field {
    pub fn of(code: &Code) -> Self {
        let (q, modulus) = (code.q(), code.modulus());
        let p = (2..).find(|p| q % p == 0).unwrap();
        let mut field = Self { q, p, products: Vec::new() };
        let times = |a: usize, count: usize| (0..count).fold(0, |sum, _| field.add(sum, a));
        let times_x = |a: usize| field.add(a * p % q, times(modulus % q, p - a * p / q));
        let product = |a, b: usize| {
            (0..q.ilog(p))
                .rev()
                .fold(0, |sum, place| field.add(times_x(sum), times(a, b / p.pow(place) % p)))
        };
        field.products = (0..q).map(|a| (0..q).map(|b| product(a, b)).collect()).collect();
        field
    }

    pub fn add(&self, a: usize, b: usize) -> usize {
        match (self.p, a + b) {
            (2, _) | (_, 0) => a ^ b,
            (p, _) => (a + b) % p + p * self.add(a / p, b / p),
        }
    }

    pub fn mul(&self, a: usize, b: usize) -> usize {
        self.products[a][b]
    }

    /// The rank of the generator's columns in `mask`.
    pub fn rank(&self, code: &Code, mask: usize) -> usize {
        let column = |chunk| code.generator().map(|row| usize::from(row[chunk])).collect();
        let mut columns: Vec<Vec<_>> =
            (0..code.n()).filter(|chunk| mask >> chunk & 1 == 1).map(column).collect();
        let mut rank = 0;
        while let Some(pivot) = columns.pop() {
            let Some(lead) = pivot.iter().position(|&x| x != 0) else {
                continue;
            };
            rank += 1;
            for column in &mut columns {
                let minus = self.mul(self.p - 1, column[lead]);
                for (x, &y) in column.iter_mut().zip(&pivot) {
                    *x = self.add(self.mul(*x, pivot[lead]), self.mul(minus, y));
                }
            }
        }
        rank
    }
}

/// The rank of every set of chunks, by bit mask.
pub struct Ranks {
    pub n: usize,
    pub of: Vec<usize>,
}

impl Ranks {
    pub fn new(code: &Code) -> Self {
        let field = Field::of(code);
        Self { n: code.n(), of: (0..1 << code.n()).map(|mask| field.rank(code, mask)).collect() }
    }

    pub fn all(&self) -> usize {
        self.of.len() - 1
    }

    pub fn spans(&self, helpers: usize, wanted: usize) -> bool {
        self.of[helpers | wanted] == self.of[helpers]
    }

    pub fn is_fatal(&self, lost: usize) -> bool {
        !self.spans(self.all() ^ lost, lost)
    }

    /// For every set of available chunks, the fewest of them that span `wanted`.
    pub fn fewest_helpers(&self, wanted: usize) -> Vec<Option<usize>> {
        let mut fewest: Vec<Option<usize>> = Vec::new();
        for available in 0..=self.all() {
            let subsets = (0..self.n)
                .filter(|chunk| available >> chunk & 1 == 1)
                .filter_map(|chunk| fewest[available ^ 1 << chunk]);
            fewest.push(
                subsets
                    .min()
                    .or(self.spans(available, wanted).then_some(available.count_ones() as usize)),
            );
        }
        fewest
    }

    /// Every set of at most `size` other chunks that repairs this one.
    pub fn repair_sets(&self, chunk: usize, size: usize) -> Vec<usize> {
        (0..=self.all())
            .filter(|&set| {
                set >> chunk & 1 == 0
                    && set.count_ones() as usize <= size
                    && self.spans(set, 1 << chunk)
            })
            .collect()
    }
}

pub fn most_disjoint(sets: &[usize]) -> usize {
    let with = |(place, &set): (usize, &usize)| {
        1 + most_disjoint(&Vec::from_iter(
            sets[place + 1..].iter().copied().filter(|other| other & set == 0),
        ))
    };
    sets.iter().enumerate().map(with).max().unwrap_or(0)
}

pub fn mask(chunks: impl IntoIterator<Item = usize>) -> usize {
    chunks.into_iter().map(|chunk| 1 << chunk).sum()
}
