//! What a reader tells the formulas about one residual `e`: that of a node's fit, or of a tile's.

use crate::numeric::Upper;

/// Upper bounds on a residual, over all points of its node or tile.
#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    pub count: u32,
    /// How many of the points take part.
    pub shared: u32,
    pub l1: Upper,
    pub norm: Upper,
    pub peak: Upper,
    /// Bounds both the norm of `e`'s projection on the family and how far `norm` is above `‖e‖`.
    pub slack: Upper,
    /// Bounds the norm of its projection on the constants alone.
    pub drift: Upper,
    /// Bounds its sum over the points that take part.
    pub sum: Upper,
    /// Whether the slack and the doubt about `Σ e²` are only rounding, which no step would remove.
    pub is_settled: bool,
}

impl Size {
    /// Bounds the norm over any `count` of the points.
    #[inline]
    pub fn norm_over(&self, count: u32) -> Upper {
        if count == self.count {
            self.norm
        } else {
            self.norm.min(Upper::root_of(count) * self.peak)
        }
    }
}

/// How a function lies to the residual's family. At the points that take part it is a constant plus `h`,
/// and `h` is zero at the others.
#[derive(Clone, Copy, Debug, Default)]
pub struct Projection {
    /// Bounds the constant.
    pub offset: Upper,
    /// Bound the norm of `h`, and its distance from the family.
    pub norm: Upper,
    pub outside: Upper,
}

/// The paper's `d*` and `f*` of a centred series.
#[derive(Clone, Copy, Debug, Default)]
pub struct Peaks {
    pub data: Upper,
    pub fit: Upper,
}

impl Peaks {
    #[inline]
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        Self { data: self.data.max(other.data), fit: self.fit.max(other.fit) }
    }
}

pub trait Residual {
    fn operand(&self) -> usize;

    fn size(&self) -> &Size;

    /// Of an operand's centred fit, or else of the function 1.
    fn projection(&self, fit_of: Option<usize>) -> Projection;

    /// Bounds the norm of another operand's residual, over the times of this one.
    fn norm_of(&self, other: usize) -> Upper;

    /// Of each operand, over those times.
    fn peaks(&self) -> &[Peaks];
}
