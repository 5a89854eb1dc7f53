"""Correlation in exact arithmetic, since corr() itself rounds."""

from fractions import Fraction

import numpy as np

from harness.queries import Floats


def _integers(values: Floats) -> np.ndarray:
    """The values, all multiplied by one power of two that makes them integers."""
    fractions, exponents = np.frexp(values)
    mantissas = np.ldexp(fractions, 53).astype(np.int64).astype(object)
    return mantissas << (exponents - exponents.min()).astype(object)


def signed_square(x: float) -> Fraction:
    """x·|x|, which keeps order and spares the oracle a square root."""
    return Fraction(x) * abs(Fraction(x))


def signed_square_of_corr(a: Floats, b: Floats) -> Fraction | None:
    """None where a series is constant."""
    x, y, n = _integers(a), _integers(b), len(a)
    sum_x, sum_y = x.sum(), y.sum()
    covariance = n * x.dot(y) - sum_x * sum_y
    variances = (n * x.dot(x) - sum_x**2) * (n * y.dot(y) - sum_y**2)
    return Fraction(covariance * abs(covariance), variances) if variances else None
