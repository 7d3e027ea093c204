//! Multiplication by a constant, in the forms that SIMD instructions take.

/// In characteristic 2, multiplying a byte by a constant is a linear map on its bits.
#[derive(Clone, Copy)]
#[repr(align(64))]
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "only SIMD kernels read it"))]
pub(crate) struct Multiplier {
    /// The image of each value of the low four bits.
    pub low: [u8; 16],
    /// The image of each value of the high four bits.
    pub high: [u8; 16],
    /// Byte `7 - i` selects the bits that add up to bit `i` of the image.
    pub bit_matrix: u64,
}

impl Multiplier {
    pub fn new(images: &[u8; 256]) -> Self {
        let row = |bit: usize| (0..8).map(|from| (images[1 << from] >> bit & 1) << from).sum();
        Self {
            low: std::array::from_fn(|half| images[half]),
            high: std::array::from_fn(|half| images[half << 4]),
            bit_matrix: u64::from_be_bytes(std::array::from_fn(row)),
        }
    }
}
