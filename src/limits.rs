//! The limits that users can meet, and that errors name.

/// The version of the stored format that this build writes. It reads every earlier one too.
pub const FORMAT_VERSION: u16 = 2;

/// The largest magnitude of a value. It leaves room for sums of squares over [`MAX_POINTS`].
pub const MAX_MAGNITUDE: f64 = 1e140;

/// The most points in one tree.
pub const MAX_POINTS: u32 = 1_000_000_000;

/// The most points that filling may invent in one tree.
pub const MAX_FILLED: u64 = 100_000_000;

/// The most bytes in a stored tree. Its text form must fit in the 1 GB of one row.
pub const MAX_TREE_BYTES: u64 = 512 << 20;

/// The most bytes in a query.
pub const MAX_LENGTH: usize = 16_384;

/// The most operations inside one another.
pub const MAX_DEPTH: usize = 256;

/// The most series, counting each shift of a tree apart, in one statistic.
pub const MAX_OPERANDS: usize = 8;

/// The most factors in a product.
pub const MAX_DEGREE: usize = 8;

/// The most products that one domain can sum.
pub const MAX_MONOMIALS: usize = 512;

/// The most domains in one query.
pub const MAX_DOMAINS: usize = 64;

/// The most operations that a query may expand to.
pub const MAX_OPERATIONS: usize = 20_000;

/// The most memory for the shared times and the roots of one query.
pub const MAX_INPUT_BYTES: usize = 512 << 20;

/// The most lags in one call.
pub const MAX_LAGS: u64 = 200_001;

/// The most windows in one call.
pub const MAX_WINDOWS: u64 = 10_000_000;

/// The most buckets in one call.
pub const MAX_BUCKETS: u64 = 1_000_000;
