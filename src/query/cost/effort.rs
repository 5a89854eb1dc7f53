//! About how many nanoseconds each piece of work takes. Only their ratios matter: they choose the work,
//! and never enter a bound.

/// Starting a fetch from a tree that is out of line, and each of its bytes.
pub const FETCH: f64 = 3000.0;
pub const BYTE: f64 = 0.3;

/// Splitting aligned pairs, which reads four nodes.
pub const PAIR_SPLIT: f64 = 500.0;

/// Working out a cell of nodes and their terms, and each run of shared times in it.
pub const CELL: f64 = 400.0;
pub const CELL_RUN: f64 = 150.0;

/// One point of a fit or of samples, as a float.
pub const POINT: f64 = 1.5;

/// One point of a fit that its model works out point by point, with a sine and a cosine.
pub const EVALUATED_POINT: f64 = 40.0;

/// All the work on a tile's record in one query: where the tiles of all series coincide, and elsewhere.
pub const ALIGNED_TILE: f64 = 150.0;
pub const TILE: f64 = 400.0;

/// Starting on a tile's means.
pub const LEVEL: f64 = 60.0;

/// One mean of a level: where those of all series cover the same times, and elsewhere.
pub const ALIGNED_MEAN: f64 = 1.5;
pub const MEAN: f64 = 2.5;

/// A run of shared times, among the means of a level.
pub const LEVEL_RUN: f64 = 20.0;

/// A block of samples, and one of its codes.
pub const BLOCK: f64 = 200.0;
pub const CODE: f64 = 0.25;

/// Planning a query and starting on it, and each node that it counts, whichever reader's that is.
pub const QUERY: f64 = 10_000.0;
pub const NODE: f64 = 500.0;

/// Laying one cell of a series out on a grid.
pub const GRID_CELL: f64 = 3.0;

/// One cell of a Fourier transform, and of making its tables and going back.
pub const TRANSFORMED: f64 = 8.0;
pub const TRANSFORM_TABLES: f64 = 40.0;

/// A run of cells at one lag, for the sums that need no transform.
pub const RUN_AT_LAG: f64 = 0.8;

/// One cell of a pair of series, in a product of matrices.
pub const PRODUCT: f64 = 0.04;

/// Joining the sums of a window, and reading one of its points.
pub const WINDOW: f64 = 400.0;
pub const PAIRED: f64 = 5.0;
