//! What one residual `e` can add to sums of one or two series, by the L2 measures.
//!
//! ```text
//! Σ x  = Σ f  + <e, 1>
//! Σ x² = Σ f² + 2<e, f> + Σ e²
//! Σ xy = Σ fg + <e, g> + <d, f> + <e, d>
//! ```

use super::residual::{Projection, Residual, Size};
use super::term::Term;
use crate::model::{Summary, enclose_squares};
use crate::numeric::{Ball, Upper};

/// For a product of one or two factors.
#[inline(always)]
pub fn term(residual: &impl Residual, factors: &[u8]) -> Term {
    let (size, me) = (residual.size(), residual.operand() as u8);
    match *factors {
        [a] if a == me => {
            let (settled, open) = sure_or_not(size, size.sum);
            Term { settled, open, ..Term::default() }
        }
        [a, b] if (a, b) == (me, me) => square(size, residual.projection(Some(me.into()))),
        [a, b] if a == me => pair(residual, b.into(), 0),
        [a, b] if b == me => pair(residual, a.into(), 1),
        _ => Term::default(),
    }
}

/// The term of the product with another series. The error `<e, d>` is bounded once over each series,
/// and `side` says which of the totals this is for.
#[inline(always)]
pub fn pair(residual: &impl Residual, other: usize, side: usize) -> Term {
    let size = residual.size();
    let both = size.norm_over(size.shared) * residual.norm_of(other);
    let either = if side == 0 { [both, Upper::ZERO] } else { [Upper::ZERO, both] };
    Term { either, ..product(size, residual.projection(Some(other))) }
}

/// Bounds the inner product of the residual with `h`.
///
/// The residual is orthogonal to its family, up to the slack, so only the part of `h` that lies outside
/// the family can contribute.
#[inline(always)]
fn product(size: &Size, h: Projection) -> Term {
    let by_slack = size.slack * h.norm;
    let (settled, open) = sure_or_not(size, by_slack);
    let open = open + size.norm * h.outside;
    // Where few points take part, plain Cauchy-Schwarz over those is tighter.
    let plain = size.norm_over(size.shared) * h.norm;
    let (settled, open) = if open <= plain { (settled, open) } else { (Upper::ZERO, plain) };
    Term { settled, open: open + h.offset * size.sum, ..Term::default() }
}

/// Bounds `<e, 1>`, which a reader passes on in [`Size::sum`]. The residual's sum over all points is
/// only its drift, so that over the others is at most what the absent points can hold.
#[inline(always)]
pub fn sum(residual: &impl Residual) -> Upper {
    let size = residual.size();
    let of_all = size.drift * Upper::root_of(size.count);
    if size.shared == size.count {
        return of_all;
    }
    let Term { settled, open, .. } = product(size, residual.projection(None));
    (settled + open).min(of_all + Upper::from(size.count - size.shared) * size.peak)
}

#[inline(always)]
fn square(size: &Size, fit: Projection) -> Term {
    let (once, squares) = (product(size, fit), shared_squares(size));
    let (settled, open) = sure_or_not(size, squares.radius());
    Term {
        shift: squares.mid(),
        settled: settled + once.settled + once.settled,
        open: open + once.open + once.open,
        ..Term::default()
    }
}

/// Encloses `Σ e²` over the points that take part.
#[inline(always)]
fn shared_squares(size: &Size) -> Ball {
    let whole = enclose_squares(size.norm, size.slack);
    if size.shared == size.count {
        return whole;
    }
    let most_absent = Upper::from(size.count - size.shared) * size.peak * size.peak;
    let least = (whole.least_magnitude() - most_absent.get()).next_down().max(0.0);
    let norm = size.norm_over(size.shared);
    Ball::between(least, (norm * norm).get())
}

/// An error as that of rounding, or as one that is open.
#[inline(always)]
fn sure_or_not(size: &Size, error: Upper) -> (Upper, Upper) {
    if size.is_settled { (error, Upper::ZERO) } else { (Upper::ZERO, error) }
}

/// `Σ x` and `Σ x²` over all points of a node or tile, from `Σ f` and `Σ f²`. Nothing lies outside the
/// family, so only the slack is in doubt.
#[inline(always)]
pub fn whole([sum, squares]: [Ball; 2], count: u32, norm: Upper, slack: Upper) -> [Ball; 2] {
    let with_fit = slack * squares.magnitude().sqrt();
    [
        sum.widen(slack * Upper::root_of(count)),
        (squares + enclose_squares(norm, slack)).widen(with_fit + with_fit),
    ]
}

/// Bounds `<e, d>` for two whole nodes over the same times.
#[inline]
pub fn of_aligned_nodes(a: &Summary, b: &Summary) -> Upper {
    // Hölder's inequality beats Cauchy-Schwarz's where a residual is a few spikes.
    let by_peak = |a: &Summary, b: &Summary| {
        let half_range = Upper::distance(b.max, b.min) * Upper::new(0.5);
        a.measures.l1 * b.measures.peak.min(half_range)
    };
    (a.measures.norm * b.measures.norm).min(by_peak(a, b)).min(by_peak(b, a))
}

/// All that two residuals add to `Σ xy`, where both are whole and each fit is in the other's family.
#[inline(always)]
pub fn of_aligned([(x, f), (y, g)]: [(&Size, &Projection); 2]) -> Upper {
    let with_fit = |size: &Size, h: &Projection| size.slack * h.norm + h.offset * size.sum;
    x.norm * y.norm + with_fit(x, g) + with_fit(y, f)
}
