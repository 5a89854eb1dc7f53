//! A tile: the points of some consecutive blocks of samples, and the fits to them that are coarser than that.

use crate::numeric::kernels::{self, MeanCodes};
use crate::numeric::{Share, Short, Upper, packing};
use crate::tree::samples::MAX_BLOCK;

/// How finely a tile is read: as the means of runs of so many points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// One mean for all points.
    Top,
    Of256,
    Of64,
    Of16,
    Samples,
}

impl Level {
    pub const ALL: [Self; 5] = [Self::Top, Self::Of256, Self::Of64, Self::Of16, Self::Samples];

    /// Those that have an array of packed means.
    pub const PACKED: [Self; 3] = [Self::Of256, Self::Of64, Self::Of16];

    /// A point's place in its tile, shifted right by this, is the number of its mean.
    #[inline]
    pub const fn shift(self) -> u32 {
        [MAX_BLOCK.ilog2(), 8, 6, 4, 0][self as usize]
    }

    /// Its place in [`PACKED`](Self::PACKED).
    #[inline]
    pub fn packed(self) -> Option<usize> {
        (self as usize).checked_sub(1).filter(|&place| place < Self::PACKED.len())
    }

    #[inline]
    pub fn means(self, points: u32) -> usize {
        points.div_ceil(1 << self.shift()) as usize
    }
}

/// The most bits in the code of a mean.
pub(super) const MAX_BITS: u8 = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tile {
    pub count: u16,
    /// The size of its blocks of samples.
    pub sample_bytes: u16,
    /// The top level's fit, and the mean of every other level's.
    pub mean: f64,
    /// Bound the top level's residual: its peak, its norm, and as a rough share of that, its slack.
    pub reach: Short,
    pub norm: Short,
    pub slack: u8,
    pub fits: [Fit; 3],
}

/// A tile's fit at a packed level. The bytes but `bits` are rough shares.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Fit {
    /// Shares of the tile's `norm`.
    pub norm: Share,
    pub slack: u8,
    /// Shares of the tile's `reach`. One unit of a code is a `step`.
    pub peak: u8,
    pub step: u8,
    pub bits: u8,
}

/// Bounds on the residual of a tile's fit, as a node's measures of the same names.
#[derive(Clone, Copy, Debug, Default)]
pub struct Errors {
    pub norm: Upper,
    pub slack: Upper,
    pub peak: Upper,
}

impl Tile {
    /// Whether every value is exactly the mean.
    #[inline]
    pub fn is_constant(&self) -> bool {
        self.reach.0 == 0
    }

    #[inline]
    pub fn is_well_formed(&self) -> bool {
        (1..=MAX_BLOCK).contains(&self.count.into())
            && self.mean.is_finite()
            && self.reach.is_finite()
            && self.norm.is_finite()
            && self.fits.iter().all(|fit| fit.bits <= MAX_BITS)
    }

    /// For a level that is not packed, these are the top level's.
    #[inline(always)]
    pub fn errors(&self, level: Level) -> Errors {
        let (norm, reach) = (self.norm.get(), self.reach.get());
        match level.packed().map(|place| &self.fits[place]) {
            None => Errors { norm, slack: Share::rough(self.slack).of(norm), peak: reach },
            Some(fit) => Errors {
                norm: fit.norm.of(norm),
                slack: Share::rough(fit.slack).of(norm),
                peak: Share::rough(fit.peak).of(reach),
            },
        }
    }

    /// The size of its codes at a packed level.
    #[inline(always)]
    pub fn code_bytes(&self, place: usize) -> u32 {
        let means = Level::PACKED[place].means(self.count.into());
        packing::packed_len(means, self.fits[place].bits) as u32
    }

    /// Replaces `means` by those of a fit, each less `centre`. Its codes must go on for
    /// [`SPARE_BYTES`](kernels::SPARE_BYTES).
    ///
    /// The fit is `mean + step · (code − c)`, where `c` is the mean code of the tile's points. The result
    /// bounds those terms, each of which goes through four roundings at most.
    #[inline(always)]
    pub fn unpack(
        &self,
        level: Level,
        fit: &Fit,
        codes: &[u8],
        centre: f64,
        means: &mut Vec<f64>,
    ) -> Upper {
        let shape = MeanCodes { bits: fit.bits, shift: level.shift(), points: self.count.into() };
        let (offset, step) = (self.mean - centre, self.step(fit));
        kernels::spread_means(codes, shape, offset, step, means);
        Upper::new(offset) + Upper::new(step) * Upper::from((1 << fit.bits) - 1)
    }

    #[inline]
    pub(super) fn step(&self, fit: &Fit) -> f64 {
        Share::rough(fit.step).get() * self.reach.get().get()
    }
}
