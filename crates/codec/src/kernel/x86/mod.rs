//! SIMD kernels for x86-64, for fields of characteristic 2.

mod lanes;
mod loops;

use std::arch::x86_64::{__m128i, __m256i, __m512i};

use super::{Step, Work, portable};

/// Instructions that this processor was seen to have. Each level includes those below it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Level(Width);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Width {
    Ssse3,
    Avx2,
    Avx512Gfni,
}

impl Level {
    pub fn available() -> impl Iterator<Item = Self> {
        let ssse3 = is_x86_feature_detected!("ssse3");
        let avx2 = ssse3 && is_x86_feature_detected!("avx2");
        let avx512 = avx2
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("gfni");
        let levels = [(avx512, Width::Avx512Gfni), (avx2, Width::Avx2), (ssse3, Width::Ssse3)];
        levels.into_iter().filter_map(|(present, width)| present.then_some(Self(width)))
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Width::Ssse3 => "ssse3",
            Width::Avx2 => "avx2",
            Width::Avx512Gfni => "avx512-gfni",
        }
    }

    /// Chunks shorter than a vector go to a narrower kernel.
    #[inline]
    pub fn run<'a>(self, work: Work<impl Iterator<Item = Step<'a>> + Clone>) {
        // SAFETY: a `Level` comes only from `available`, which checked its features and all below.
        unsafe {
            match (self.0, work.len()) {
                (Width::Avx512Gfni, 64..) => avx512_gfni(work),
                (Width::Avx512Gfni | Width::Avx2, 32..) => avx2(work),
                (_, 16..) => ssse3(work),
                _ => portable::run(work),
            }
        }
    }
}

#[target_feature(enable = "avx512f,avx512bw,gfni")]
fn avx512_gfni<'a>(work: Work<impl Iterator<Item = Step<'a>> + Clone>) {
    // SAFETY: the vector's features are enabled here.
    unsafe { loops::run::<__m512i, 4>(work) }
}

#[target_feature(enable = "avx2")]
fn avx2<'a>(work: Work<impl Iterator<Item = Step<'a>> + Clone>) {
    // SAFETY: the vector's features are enabled here.
    unsafe { loops::run::<__m256i, 2>(work) }
}

#[target_feature(enable = "ssse3")]
fn ssse3<'a>(work: Work<impl Iterator<Item = Step<'a>> + Clone>) {
    // SAFETY: the vector's features are enabled here.
    unsafe { loops::run::<__m128i, 2>(work) }
}
