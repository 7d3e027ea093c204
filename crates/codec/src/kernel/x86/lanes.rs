//! The few vector operations that the loops need, at each width.
#![allow(unsafe_op_in_unsafe_fn, reason = "each body is intrinsics under the trait's contract")]

use std::arch::x86_64::*;

use crate::algebra::Multiplier;

/// A vector of bytes. Every method requires the processor features of its width.
pub(super) trait Lanes: Copy {
    unsafe fn zero() -> Self;
    unsafe fn xor(self, other: Self) -> Self;
    unsafe fn times(self, multiplier: &Multiplier) -> Self;
    /// Stores around the cache. `to` must be aligned, and a fence must come before it is read.
    unsafe fn stream(self, to: *mut Self);
}

/// A product is the sum of a table entry for each half of the byte.
macro_rules! by_shuffles {
    ($vector:ty, $zero:ident, $xor:ident, $and:ident, $splat:ident, $shift:ident, $shuffle:ident, $stream:ident, $widen:expr) => {
        impl Lanes for $vector {
            #[inline(always)]
            unsafe fn zero() -> Self {
                $zero()
            }

            #[inline(always)]
            unsafe fn xor(self, other: Self) -> Self {
                $xor(self, other)
            }

            #[inline(always)]
            unsafe fn times(self, multiplier: &Multiplier) -> Self {
                let low = $widen(_mm_loadu_si128(multiplier.low.as_ptr().cast()));
                let high = $widen(_mm_loadu_si128(multiplier.high.as_ptr().cast()));
                let mask = $splat(0x0f);
                $xor($shuffle(low, $and(self, mask)), $shuffle(high, $and($shift::<4>(self), mask)))
            }

            #[inline(always)]
            unsafe fn stream(self, to: *mut Self) {
                $stream(to, self);
            }
        }
    };
}

by_shuffles!(
    __m128i,
    _mm_setzero_si128,
    _mm_xor_si128,
    _mm_and_si128,
    _mm_set1_epi8,
    _mm_srli_epi16,
    _mm_shuffle_epi8,
    _mm_stream_si128,
    std::convert::identity
);
by_shuffles!(
    __m256i,
    _mm256_setzero_si256,
    _mm256_xor_si256,
    _mm256_and_si256,
    _mm256_set1_epi8,
    _mm256_srli_epi16,
    _mm256_shuffle_epi8,
    _mm256_stream_si256,
    _mm256_broadcastsi128_si256
);

impl Lanes for __m512i {
    #[inline(always)]
    unsafe fn zero() -> Self {
        _mm512_setzero_si512()
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        _mm512_xor_si512(self, other)
    }

    #[inline(always)]
    unsafe fn times(self, multiplier: &Multiplier) -> Self {
        _mm512_gf2p8affine_epi64_epi8::<0>(self, _mm512_set1_epi64(multiplier.bit_matrix as i64))
    }

    #[inline(always)]
    unsafe fn stream(self, to: *mut Self) {
        _mm512_stream_si512(to, self);
    }
}
