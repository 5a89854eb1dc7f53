//! The sums of one series over its whole tiles, which their top levels know.

use crate::numeric::{Ball, Share, Upper, gamma};
use crate::query::bounds::l2;
use crate::tree::levels::Tile;

/// Together the tiles are like one node, whose fit is constant on each.
#[derive(Clone, Copy, Default)]
pub struct WholeTiles {
    tiles: usize,
    points: u32,
    sum: f64,
    squares: f64,
    norm_squares: f64,
    slack_squares: f64,
}

impl WholeTiles {
    /// `offset` is the tile's mean less the centre.
    #[inline(always)]
    pub fn add(&mut self, tile: &Tile, offset: f64) {
        let (sum, norm) = (f64::from(tile.count) * offset, tile.norm.get().get());
        let slack = Share::rough(tile.slack).get() * norm;
        self.tiles += 1;
        self.points += u32::from(tile.count);
        self.sum += sum;
        self.squares += sum * offset;
        self.norm_squares += norm * norm;
        self.slack_squares += slack * slack;
    }

    /// `Σ x` and `Σ x²`.
    pub fn moments(&self) -> [Ball; 2] {
        if self.tiles == 0 {
            return [Ball::ZERO; 2];
        }
        let rounding = gamma(self.tiles + 4);
        let enclose =
            |sum: f64| Ball::new(sum, rounding * Upper::new(sum) + Upper::new(f64::MIN_POSITIVE));
        let [squares, norm_squares, slack_squares] =
            [self.squares, self.norm_squares, self.slack_squares].map(enclose);
        let sum = Ball::new(
            self.sum,
            rounding * squares.magnitude().sqrt() * Upper::root_of(self.points),
        );
        let norm = norm_squares.magnitude().sqrt();
        let excess = Upper::distance(norm.get(), norm_squares.least_magnitude().sqrt().next_down());
        l2::whole([sum, squares], self.points, norm, slack_squares.magnitude().sqrt() + excess)
    }
}
