"""Every benchmark by name. A group is a module whose BENCHMARKS are functions that give rows."""

from collections.abc import Callable, Iterable

from benches.groups import (
    analysis,
    build,
    cold,
    confidence,
    correlation,
    curve,
    dashboards,
    decade,
    gaps,
    growth,
    ingest,
    lags,
    matrix,
    moments,
    options,
    paper,
    periods,
    real,
    rolling,
    windows,
)
from benches.lab import Lab
from benches.rows import Row

BENCHMARKS: dict[str, Callable[[Lab], Iterable[Row]]] = {
    **real.BENCHMARKS,
    **correlation.BENCHMARKS,
    **windows.BENCHMARKS,
    **gaps.BENCHMARKS,
    **curve.BENCHMARKS,
    **moments.BENCHMARKS,
    **growth.BENCHMARKS,
    **build.BENCHMARKS,
    **periods.BENCHMARKS,
    **decade.BENCHMARKS,
    **ingest.BENCHMARKS,
    **analysis.BENCHMARKS,
    **lags.BENCHMARKS,
    **matrix.BENCHMARKS,
    **rolling.BENCHMARKS,
    **dashboards.BENCHMARKS,
    **options.BENCHMARKS,
    **paper.BENCHMARKS,
    **confidence.BENCHMARKS,
    **cold.BENCHMARKS,
}
