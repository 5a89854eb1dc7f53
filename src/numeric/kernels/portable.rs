//! The bodies of the kernels. They are inlined into each build, where the compiler vectorises them.

use std::array;

use super::{CodeSums, LANES, Lattice, MAX_COEFFICIENTS, MeanCodes, RUN, Residuals, Run, Scan};

type Lanes = [f64; LANES];

/// Adding this to a number under 2⁵¹ rounds it to an integer, which lands in the low bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;

// Unlike `f64::min` and `f64::max`, each of these is one instruction.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

// Joining the lanes out of line keeps the vectoriser's mind on the loops.
#[inline(never)]
fn total(lanes: Lanes) -> f64 {
    lanes.into_iter().sum()
}

#[inline(never)]
fn least(lanes: Lanes) -> f64 {
    lanes.into_iter().fold(f64::INFINITY, lesser)
}

#[inline(never)]
fn greatest(lanes: Lanes) -> f64 {
    lanes.into_iter().fold(f64::NEG_INFINITY, greater)
}

/// Runs `body` for each value, with the lane that the value falls in.
macro_rules! for_lanes {
    (($lane:ident, $value:ident) in $chunks:expr => $body:block) => {
        let (whole, rest) = $chunks;
        for chunk in whole {
            for ($lane, $value) in chunk.into_iter().enumerate() $body
        }
        for ($lane, $value) in rest.into_iter().enumerate() $body
    };
}

#[inline(always)]
pub fn extremes_between(values: &[f64], lo: f64, hi: f64) -> (f64, f64, usize) {
    let (mut min, mut max) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    let mut outside = [0.0; LANES];
    for_lanes!((lane, value) in values.as_chunks::<LANES>() => {
        let inside = (*value >= lo) & (*value <= hi);
        min[lane] = lesser(min[lane], if inside { *value } else { f64::INFINITY });
        max[lane] = greater(max[lane], if inside { *value } else { f64::NEG_INFINITY });
        outside[lane] += if inside { 0.0 } else { 1.0 };
    });
    (least(min), greatest(max), total(outside) as usize)
}

#[inline(always)]
pub fn centre(values: &[f64], centre: f64, out: &mut [f64]) -> Scan {
    let (mut min, mut max) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    let (mut sum, mut squares) = ([0.0; LANES], [0.0; LANES]);
    let ((whole, rest), (out_whole, out_rest)) =
        (values.as_chunks::<LANES>(), out.as_chunks_mut::<LANES>());
    let whole = whole.iter().zip(out_whole).map(|(&values, out)| values.into_iter().zip(out));
    for_lanes!((lane, pair) in (whole, rest.iter().copied().zip(out_rest)) => {
        let (value, out) = pair;
        min[lane] = lesser(min[lane], value);
        max[lane] = greater(max[lane], value);
        *out = value - centre;
        sum[lane] += *out;
        squares[lane] += *out * *out;
    });
    Scan { min: least(min), max: greatest(max), sum: total(sum), squares: total(squares) }
}

#[inline(always)]
pub fn mean_above(values: &[f64], base: f64) -> f64 {
    let mut sums = [0.0; LANES];
    for_lanes!((lane, value) in values.as_chunks::<LANES>() => {
        sums[lane] += value - base;
    });
    total(sums) / values.len() as f64
}

#[inline(always)]
pub fn runs(values: &[f64], centre: f64, out: &mut Vec<Run>) {
    /// Joins the halves, and their halves in turn.
    #[inline(always)]
    fn fold(values: [f64; RUN], join: impl Fn(f64, f64) -> f64) -> f64 {
        let eight: [f64; 8] = array::from_fn(|at| join(values[at], values[at + 8]));
        let four: [f64; 4] = array::from_fn(|at| join(eight[at], eight[at + 4]));
        join(join(four[0], four[2]), join(four[1], four[3]))
    }

    let (whole, rest) = values.as_chunks::<RUN>();
    out.clear();
    for run in whole {
        let run: [f64; RUN] = array::from_fn(|at| run[at] - centre);
        let mean = fold(run, |a, b| a + b) / RUN as f64;
        let squares = array::from_fn(|at| (run[at] - mean) * (run[at] - mean));
        let (squares, min, max) =
            (fold(squares, |a, b| a + b), fold(run, lesser), fold(run, greater));
        out.push(Run { count: RUN as f64, mean, squares, min, max });
    }
    if !rest.is_empty() {
        let (run, count) = (|| rest.iter().map(|value| value - centre), rest.len() as f64);
        let mean = run().sum::<f64>() / count;
        let squares = run().map(|value| (value - mean) * (value - mean)).sum();
        let (min, max) =
            (run().fold(f64::INFINITY, lesser), run().fold(f64::NEG_INFINITY, greater));
        out.push(Run { count, mean, squares, min, max });
    }
}

#[inline(always)]
pub fn rises(values: &[f64]) -> (f64, f64) {
    let (mut min, mut max) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    let (earlier, later) =
        (&values[..values.len().saturating_sub(1)], values.get(1..).unwrap_or_default());
    let ((whole, rest), (later_whole, later_rest)) =
        (earlier.as_chunks::<LANES>(), later.as_chunks::<LANES>());
    let whole = whole.iter().zip(later_whole).map(|(earlier, later)| earlier.iter().zip(later));
    for_lanes!((lane, pair) in (whole, rest.iter().zip(later_rest)) => {
        min[lane] = lesser(min[lane], pair.1 - pair.0);
        max[lane] = greater(max[lane], pair.1 - pair.0);
    });
    (least(min), greatest(max))
}

#[inline(always)]
pub fn least_fall(values: &[f64]) -> f64 {
    // Positive floats are in the order of their bits, and negative ones come after all of them. Taking one
    // off allows for the rounding of the difference, and puts zero last.
    let falls = values.iter().zip(values.get(1..).unwrap_or_default());
    let bits = falls.map(|(before, after)| (before - after).to_bits().wrapping_sub(1));
    f64::from_bits(bits.fold(f64::INFINITY.to_bits(), u64::min))
}

#[inline(always)]
pub fn count_equal(codes: &[u32], code: u32) -> u32 {
    codes.iter().map(|&other| u32::from(other == code)).sum()
}

#[inline(always)]
pub fn places(values: &[f64], base: f64, factor: f64, top: u32, places: &mut [u32]) {
    for (place, value) in places.iter_mut().zip(values) {
        *place = nearest_up_to(top, (value - base) * factor);
    }
}

#[inline(always)]
fn nearest_up_to(top: u32, position: f64) -> u32 {
    // In this order, the comparisons also turn a NaN into 0.
    (lesser(greater(position, 0.0), f64::from(top)) + ROUNDER).to_bits() as u32
}

#[inline(always)]
pub fn float_sums(a: &[f64], b: &[f64], centres: [f64; 2]) -> [f64; 5] {
    let terms = |a: f64, b: f64| {
        let (x, y) = (a - centres[0], b - centres[1]);
        [x, y, x * x, y * y, x * y]
    };
    let ((a_whole, a_rest), (b_whole, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; 5];
    if !a_whole.is_empty() {
        let [mut x_sum, mut y_sum, mut x_squares, mut y_squares, mut products] = [[0.0; LANES]; 5];
        for (a, b) in a_whole.iter().zip(b_whole) {
            for lane in 0..LANES {
                let [x, y, xx, yy, xy] = terms(a[lane], b[lane]);
                x_sum[lane] += x;
                y_sum[lane] += y;
                x_squares[lane] += xx;
                y_squares[lane] += yy;
                products[lane] += xy;
            }
        }
        sums = [total(x_sum), total(y_sum), total(x_squares), total(y_squares), total(products)];
    }
    let mut rest = [0.0; 5];
    for (&a, &b) in a_rest.iter().zip(b_rest) {
        rest.iter_mut().zip(terms(a, b)).for_each(|(sum, term)| *sum += term);
    }
    array::from_fn(|at| sums[at] + rest[at])
}

#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    let ((a_whole, a_rest), (b_whole, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    for (a, b) in a_whole.iter().zip(b_whole) {
        sums = array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    for (sum, (a, b)) in sums.iter_mut().zip(a_rest.iter().zip(b_rest)) {
        *sum += a * b;
    }
    total(sums)
}

#[inline(always)]
fn horner(poly: &[f64], u: f64) -> f64 {
    poly.iter().rev().copied().reduce(|sum, coefficient| sum * u + coefficient).unwrap_or(0.0)
}

#[inline(always)]
pub fn evaluate(poly: &[f64], out: &mut [f64]) {
    let run = out.len() as i32;
    let spacing = 1.0 / f64::from(run);
    out.fill(0.0);
    for coefficient in poly.iter().rev() {
        for (j, value) in (0..run).zip(&mut *out) {
            *value = *value * (f64::from(2 * j + 1 - run) * spacing) + coefficient;
        }
    }
}

#[inline(always)]
pub fn residuals(values: &[f64], base: f64, poly: &[f64], first: u32, run: u32) -> Residuals {
    match poly.len() {
        1 => residuals_of::<1>(values, base, poly, first, run),
        2 => residuals_of::<2>(values, base, poly, first, run),
        3 | 4 => residuals_of::<4>(values, base, poly, first, run),
        5..=8 => residuals_of::<8>(values, base, poly, first, run),
        _ => residuals_of::<MAX_COEFFICIENTS>(values, base, poly, first, run),
    }
}

/// [`residuals`] with the polynomial padded with zeros to `N` coefficients, which rounds nothing.
#[inline(always)]
fn residuals_of<const N: usize>(
    values: &[f64],
    base: f64,
    coefficients: &[f64],
    first: u32,
    run: u32,
) -> Residuals {
    let mut poly = [0.0; N];
    poly[..coefficients.len()].copy_from_slice(coefficients);
    let spacing = 1.0 / f64::from(run);
    let offset_of = |j: usize| 2.0 * (f64::from(first) + j as f64) + 1.0 - f64::from(run);
    let ends = [0, values.len().saturating_sub(1)].map(|j| horner(&poly, offset_of(j) * spacing));

    let mut offsets: Lanes = array::from_fn(offset_of);
    let mut moments = [[0.0; LANES]; N];
    let (mut absolute, mut squares, mut peak) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
    let (mut min, mut max) =
        ([lesser(ends[0], ends[1]); LANES], [greater(ends[0], ends[1]); LANES]);
    for_lanes!((lane, value) in values.as_chunks::<LANES>() => {
        let u = offsets[lane] * spacing;
        offsets[lane] += 2.0 * LANES as f64;
        let fitted = horner(&poly, u);
        // A line has its extremes at its ends.
        if N > 2 {
            min[lane] = lesser(min[lane], fitted);
            max[lane] = greater(max[lane], fitted);
        }
        let mut residual = (value - base) - fitted;
        absolute[lane] += residual.abs();
        squares[lane] += residual * residual;
        peak[lane] = greater(peak[lane], residual.abs());
        for moment in &mut moments {
            moment[lane] += residual;
            residual *= u;
        }
    });
    Residuals {
        moments: array::from_fn(|j| moments.get(j).map_or(0.0, |&lanes| total(lanes))),
        absolute: total(absolute),
        squares: total(squares),
        peak: greatest(peak),
        fitted: (least(min), greatest(max)),
    }
}

#[inline(always)]
pub fn scale_exactly(values: &[f64], unit: Lattice, out: &mut [f64]) {
    let factor = unit.divisor();
    for (integer, &value) in out.iter_mut().zip(values) {
        let nearest = (value * factor + ROUNDER) - ROUNDER;
        let exact = (unit.narrowed(nearest / factor) == value) & (nearest.abs() < ROUNDER / 3.0);
        *integer = if exact { nearest } else { f64::NAN };
    }
}

#[inline(always)]
pub fn quantise(values: &[f64], base: f64, scale: f64, top: u32, codes: &mut [u32]) {
    for (code, value) in codes.iter_mut().zip(values) {
        *code = nearest_up_to(top, (value - base) / scale);
    }
}

#[inline(always)]
pub fn code_sums(a: &[u32], b: &[u32], bits: u8, has_marks: bool) -> ([CodeSums; 2], u64) {
    let sums = if has_marks { sums_of::<true>(a, b, bits) } else { sums_of::<false>(a, b, bits) };
    ([0, 1].map(|at| CodeSums { sum: sums[at], squares: sums[at + 2] }), sums[4])
}

#[inline(always)]
fn sums_of<const HAS_MARKS: bool>(a: &[u32], b: &[u32], bits: u8) -> [u64; 5] {
    /// With wider codes, too few products fit in 32 bits.
    const NARROW: u8 = 12;

    macro_rules! sums_in {
        ($integer:ty, $a:expr, $b:expr) => {{
            let mut sums: [$integer; 5] = [0; 5];
            for (&a, &b) in $a.iter().zip($b) {
                let kept = if HAS_MARKS {
                    !((a | b).cast_signed() >> 31).cast_unsigned()
                } else {
                    u32::MAX
                };
                let (a, b) = (<$integer>::from(a & kept), <$integer>::from(b & kept));
                let terms = [a, b, a.wrapping_mul(a), b.wrapping_mul(b), a.wrapping_mul(b)];
                sums = array::from_fn(|at| sums[at].wrapping_add(terms[at]));
            }
            sums
        }};
    }

    if bits > NARROW {
        return sums_in!(u64, a, b);
    }
    let (mut sums, fitting) = ([0_u64; 5], 1 << (32 - 2 * bits).min(16));
    for (a, b) in a.chunks(fitting).zip(b.chunks(fitting)) {
        let part = sums_in!(u32, a, b);
        sums = array::from_fn(|at| sums[at] + u64::from(part[at]));
    }
    sums
}

#[inline(always)]
pub fn code_extremes(codes: &[u32], has_marks: bool) -> [u32; 2] {
    // With its top bit flipped, a marked code is less than any other.
    let flip = u32::from(has_marks) << 31;
    let widen =
        |(least, greatest): (u32, u32), &code: &u32| (least.min(code), greatest.max(code ^ flip));
    let (least, greatest) = codes.iter().fold((u32::MAX, flip), widen);
    [least, greatest ^ flip]
}

#[inline(always)]
pub fn spread_means(packed: &[u8], shape: MeanCodes, offset: f64, step: f64, out: &mut Vec<f64>) {
    /// Under these bits, an integer is the last places of this number plus itself.
    const INTEGERS: f64 = (1_u64 << 52) as f64;

    let MeanCodes { bits, shift, points } = shape;
    let (count, bits) = (points.div_ceil(1 << shift) as usize, usize::from(bits));
    let (mask, starts) = ((1 << bits) - 1, [0, 1, 2, 3].map(|nth| (nth * bits) as u64));
    out.resize(count.next_multiple_of(4), 0.0);
    let mut totals = [0.0; 4];
    // Four codes start at a whole or half byte, and so lie in one word.
    for (bit, four) in (0..).map(|nth| 4 * bits * nth).zip(out.as_chunks_mut::<4>().0) {
        let word = packed[bit / 8..].first_chunk().map_or(0, |&word| u64::from_le_bytes(word))
            >> (bit % 8);
        *four = array::from_fn(|at| {
            f64::from_bits(word >> (starts[at] & 63) & mask | INTEGERS.to_bits()) - INTEGERS
        });
        totals = array::from_fn(|at| totals[at] + four[at]);
    }
    let total =
        (totals[0] + totals[2]) + (totals[1] + totals[3]) - out[count..].iter().sum::<f64>();
    let lacking = f64::from(((count as u32) << shift) - points);
    let middle = (total * f64::from(1 << shift) - lacking * out[count - 1]) / f64::from(points);
    for four in out.as_chunks_mut::<4>().0 {
        *four = four.map(|code| offset + step * (code - middle));
    }
    out.truncate(count);
}

#[inline(always)]
pub fn dequantise(codes: &[u32], lattice: Lattice, out: &mut Vec<f64>) {
    /// So many are worked out at once, which spares zeroing their places first.
    const AT_ONCE: usize = 32;

    #[inline(always)]
    fn append(codes: &[u32], out: &mut Vec<f64>, value: impl Fn(u32) -> f64) {
        let (whole, rest) = codes.as_chunks::<AT_ONCE>();
        out.reserve(codes.len());
        for codes in whole {
            let mut values = [0.0; AT_ONCE];
            for (out, &code) in values.iter_mut().zip(codes) {
                *out = value(code);
            }
            out.extend_from_slice(&values);
        }
        out.extend(rest.iter().map(|&code| value(code)));
    }

    let Lattice { base, scale, decimals, is_real } = lattice;
    if decimals == 0 && !is_real {
        append(codes, out, |code| base + f64::from(code) * scale);
    } else {
        append(codes, out, |code| lattice.value(code));
    }
}
