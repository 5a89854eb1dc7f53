"""Every benchmark by name. A group is a module whose BENCHMARKS are functions that give rows."""

from collections.abc import Callable, Iterable

from benches.groups import build, cold, correlation, curve, gaps, growth, moments, windows
from benches.lab import Lab
from benches.rows import Row

BENCHMARKS: dict[str, Callable[[Lab], Iterable[Row]]] = {
    **correlation.BENCHMARKS,
    **windows.BENCHMARKS,
    **gaps.BENCHMARKS,
    **curve.BENCHMARKS,
    **moments.BENCHMARKS,
    **growth.BENCHMARKS,
    **build.BENCHMARKS,
    **cold.BENCHMARKS,
}
