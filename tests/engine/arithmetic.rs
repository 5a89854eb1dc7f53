//! The arithmetic that counts rounding, against exact results over all floats.

use num_traits::{Signed, Zero};
use platodb::numeric::{Ball, Dense, Interval, Line, LineSums, Poly, PowerSums, Upper};
use rand::Rng as _;

use crate::support::generate::{any_float, pick, values};
use crate::support::oracle::{Exact, contains, exact, sqrt};
use crate::support::{Rng, for_seeds};

/// The exact results of `+ − × ÷`, or the first three if the divisor is zero.
fn results(a: &Exact, b: &Exact) -> Vec<Exact> {
    [a + b, a - b, a * b].into_iter().chain((!b.is_zero()).then(|| a / b)).collect()
}

/// A ball, and a number at its edge.
fn ball(rng: &mut Rng) -> (Ball, Exact) {
    let (mid, offset) = (any_float(rng), any_float(rng) * pick(rng, &[0.0, 1.0]));
    (Ball::new(mid, Upper::new(offset)), exact(mid) + exact(offset))
}

fn holds(ball: Ball, value: &Exact) -> bool {
    let (mid, radius) = (ball.mid(), ball.radius().get());
    !(mid.is_finite() && radius.is_finite()) || (exact(mid) - value).abs() <= exact(radius)
}

#[test]
fn a_ball_holds_the_exact_result() {
    for_seeds(5000, |rng| {
        let ((a, exact_a), (b, exact_b)) = (ball(rng), ball(rng));
        for (found, truth) in
            [a + b, a - b, a * b, a / b].into_iter().zip(results(&exact_a, &exact_b))
        {
            assert!(
                holds(found, &truth) && contains(found.into(), &truth),
                "{a:?} and {b:?} gave {found:?}"
            );
        }
        assert!(exact(a.least_magnitude()) <= exact_a.abs());
    });
}

#[test]
fn an_interval_holds_the_exact_result() {
    for_seeds(5000, |rng| {
        let [(a, exact_a), (b, exact_b)] = [(); 2].map(|()| {
            let (inside, other) = (any_float(rng), any_float(rng));
            let other = pick(rng, &[inside, other, other * f64::MAX]);
            (Interval::new(inside.min(other), inside.max(other)), exact(inside))
        });
        for (found, truth) in
            [a + b, a - b, a * b, a / b].into_iter().zip(results(&exact_a, &exact_b))
        {
            assert!(contains(found, &truth), "{a:?} and {b:?} gave {found:?}");
        }
        assert!(contains(a.square(), &(&exact_a * &exact_a)));
        assert!(sqrt(&exact_a).is_none_or(|root| contains(a.sqrt().unwrap(), &root)));
    });
}

#[test]
fn an_exact_operation_on_intervals_stays_a_point() {
    let [two, three] = [2.0, 3.0].map(Interval::point);
    assert_eq!(((two + three) * three - three) / two, Interval::point(6.0));
    assert_eq!(three.square().sqrt(), Some(three));
}

#[test]
fn an_upper_bound_is_never_below_the_exact_result() {
    for_seeds(5000, |rng| {
        let (a, b) = (any_float(rng).abs(), any_float(rng).abs());
        let (x, y, exact_a, exact_b) = (Upper::new(a), Upper::new(b), exact(a), exact(b));
        let mut truths = results(&exact_a, &exact_b);
        truths[1] = truths[1].abs();
        truths.splice(
            0..0,
            [sqrt(&exact_a), sqrt(&(&exact_a * &exact_a + &exact_b * &exact_b))]
                .into_iter()
                .flatten(),
        );
        for (found, truth) in [x.sqrt(), x.hypot(y), x + y, Upper::distance(a, b), x * y, x / b]
            .into_iter()
            .zip(truths)
        {
            assert!(
                contains(Interval::new(0.0, found.get()), &truth),
                "{a:e} and {b:e} gave {found:?}"
            );
        }
    });
}

#[test]
fn sums_of_polynomials_hold_the_sums_over_their_points() {
    for_seeds(200, |rng| {
        let count = pick(rng, &[1, 2, 3, 7, 15, 27, 60]);
        let [(a, at_a), (b, at_b)] = [(); 2].map(|()| {
            let coefficients: Vec<f64> =
                (0..rng.random_range(1..15)).map(|_| rng.random_range(-9.0..9.0)).collect();
            let at = |j: u32| {
                let u = exact(f64::from(2 * j + 1)) / exact(count.into()) - exact(1.0);
                coefficients
                    .iter()
                    .rev()
                    .fold(Exact::zero(), |sum, &coefficient| sum * &u + exact(coefficient))
            };
            (
                Poly::new(coefficients.iter().copied().map(Ball::exact)),
                (0..count).map(at).collect::<Vec<_>>(),
            )
        });
        let powers = PowerSums::new(count, a.degree() + b.degree());
        let dot: Exact = at_a.iter().zip(&at_b).map(|(a, b)| a * b).sum();
        assert!(holds(a.dot(&b, &powers), &dot) && holds(a.times(&b).sum(&powers), &dot));
        assert!(holds(a.sum(&powers), &at_a.iter().sum()));

        let mut evaluated = Vec::new();
        a.evaluate(count as usize, &mut evaluated);
        assert!(
            evaluated
                .iter()
                .zip(&at_a)
                .all(|(&found, truth)| holds(Ball::new(found, a.evaluation_error()), truth))
        );
    });
}

#[test]
fn sums_of_points_hold_their_exact_sums() {
    for_seeds(300, |rng| {
        let count = rng.random_range(1..100);
        let [(a, at_a), (b, at_b)] = [(); 2].map(|()| {
            let values = values(rng, count, true);
            let centre = pick(rng, &[0.0, 0.1, values[0]]);
            let centred: Vec<Exact> =
                values.iter().map(|&value| exact(value) - exact(centre)).collect();
            (Dense::centred(&values, centre, Upper::ZERO), centred)
        });
        let pairs = || at_a.iter().zip(&at_b);
        assert!(holds(a.sum(), &at_a.iter().sum()));
        assert!(holds(a.dot(&b), &pairs().map(|(a, b)| a * b).sum()));
        assert!(holds(a.times(&b).dot(&b), &pairs().map(|(a, b)| a * b * b).sum()));
    });
}

#[test]
fn sums_of_lines_hold_their_exact_sums() {
    for_seeds(2000, |rng| {
        let count = pick(rng, &[1, 2, 3, 1000, 999_999_937]);
        let [(a, [a0, a1]), (b, [b0, b1])] = [(); 2].map(|()| {
            let [(mean, at_mean), (slope, at_slope)] = [(); 2].map(|()| ball(rng));
            (Line::new(mean, slope), [at_mean, at_slope])
        });
        let (n, sums) = (exact(count.into()), LineSums::new(count));
        let squares = (&n * &n - exact(1.0)) / (exact(3.0) * &n);
        assert!(holds(a.sum(&sums), &(&a0 * &n)));
        assert!(holds(a.dot(&b, &sums), &(a0 * b0 * n + a1 * b1 * squares)));
    });
}
