//! Damaging a text at random.

use xxhash_rust::xxh3::xxh3_64_with_seed;

const MAX_LETTERS: usize = 8_000;
const SIGNS: &str =
    "\"'#,;|:.=-+*^/\\[](){}<>%&~_ \t\n\r\u{a0}\u{feff}\u{301}éİß²−０９，😀0123456789eETZ";
#[rustfmt::skip]
const NUMBERS: [&str; 22] = [
    "0", "1", "2", "-1", "7", "16", "63", "64", "255", "256", "4096", "65536", "45322.5", "2147483648",
    "4294967296", "9223372036854775807", "18446744073709551615", "1e19", "1e308", "1e-320", "inf", "NaN",
];

pub struct Dice {
    seed: u64,
    throws: u64,
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self { seed, throws: 0 }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.throws += 1;
        (xxh3_64_with_seed(&self.throws.to_le_bytes(), self.seed) % limit.max(1) as u64) as usize
    }

    fn one_of<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    /// A place in a text, and a few letters from there or the rest of its line.
    fn stretch(&mut self, text: &[char]) -> std::ops::Range<usize> {
        let start = self.below(text.len() + 1);
        let length = match self.below(4) {
            0 => text[start..].iter().take_while(|&&letter| letter != '\n').count() + 1,
            _ => self.below(8),
        };
        start..text.len().min(start + length)
    }

    /// One of the samples, after one to four edits.
    pub fn mutant(&mut self, samples: &[String]) -> String {
        let mut text: Vec<char> = self.one_of(samples).chars().collect();
        for _ in 0..=self.below(4) {
            let mut place = self.stretch(&text);
            let new: Vec<char> = match self.below(8) {
                0 => Vec::new(),
                1 | 2 => {
                    place.end = place.end.min(place.start + self.below(2));
                    vec![*self.one_of(&Vec::from_iter(SIGNS.chars()))]
                }
                3..=5 => {
                    let count = |from: usize, wanted: bool| {
                        text[from..].iter().take_while(|c| c.is_ascii_digit() == wanted).count()
                    };
                    let start = place.start + count(place.start, false);
                    place = start..start + count(start, true);
                    self.one_of(&NUMBERS).chars().collect()
                }
                6 => text[place.clone()].repeat(*self.one_of(&[2, 2, 2, 3, 10, 200])),
                _ => {
                    let other: Vec<char> = self.one_of(samples).chars().collect();
                    other[self.stretch(&other)].to_vec()
                }
            };
            text.splice(place, new);
            text.truncate(MAX_LETTERS);
        }
        String::from_iter(text)
    }
}
