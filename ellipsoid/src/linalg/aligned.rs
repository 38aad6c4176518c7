//! Vectors padded with zeros to whole cache lines, so that vector loops need no remainder.

use std::ops::{Deref, DerefMut};

use pulp::bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

/// Numbers in a cache line, which is also the widest vector register.
pub const LINE: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[repr(C, align(64))]
pub struct Line([f64; LINE]);

// SAFETY: a `Line` is eight `f64`s, which fill its 64 bytes without padding and for which every
// bit pattern is valid.
unsafe impl Zeroable for Line {}
// SAFETY: as above.
unsafe impl Pod for Line {}

/// A vector whose storage is aligned, and padded with zeros.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Aligned {
    pub(super) lines: Vec<Line>,
    len: usize,
}

impl Aligned {
    pub fn zeros(len: usize) -> Self {
        let lines = vec![Line::default(); len.div_ceil(LINE)];
        Self { lines, len }
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &cast_slice(&self.lines)[..self.len]
    }
}

impl DerefMut for Aligned {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut cast_slice_mut(&mut self.lines)[..self.len]
    }
}
