"""The bound that 16-bit samples allow, worked out from the readings by the rules of docs/bounds.md.

Each reading is known to within half a step of its grid. One that is within a step of a filter's
limit is in doubt: it may or may not pass.
"""

import itertools
import re
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from harness.queries import Floats, one_row
from harness.server import Connection

# The defaults of docs/sql.md: the most points that share a grid, and the steps of that grid.
KAPPA = 1536
STEPS = 2**16 - 1

FRACTIONS = {"median(a)": 0.5, "percentile(a, 0.95)": 0.95, "max(a)": 1.0}


@dataclass(frozen=True)
class Column:
    """The values that are sure to pass, those in doubt, and the error of any."""

    sure: Floats
    doubtful: Floats
    error: float

    def centred(self) -> "Column":
        # Equal values must come to exactly zero.
        mean = self.sure[0] + (self.sure - self.sure[0]).mean()
        return Column(self.sure - mean, self.doubtful - mean, self.error)


def _ends(total: float, terms: Floats, error: float) -> list[float]:
    """The ends of a sum to which each point in doubt adds 0 or its own term."""
    return [total + terms.clip(max=0).sum() - error, total + terms.clip(min=0).sum() + error]


def _covariation(x: Column, y: Column) -> list[float]:
    x, y = x.centred(), y.centred()
    norms = [np.linalg.norm(one.sure) for one in (x, y)]
    error = (x.error * norms[1] + y.error * norms[0]) * np.sqrt(len(x.sure))
    return _ends(x.sure @ y.sure, x.doubtful * y.doubtful, error)


def _mean(a: Column) -> list[float]:
    shifts = _ends(0, a.centred().doubtful / len(a.sure), a.error)
    return [a.sure.mean() + shift for shift in shifts]


def _percentile(a: Column, fraction: float) -> list[float]:
    """Those in doubt may all be less than the rest, or all greater."""
    everything = np.concatenate([a.sure, a.doubtful])
    moved = (np.full_like(a.doubtful, end) for end in (everything.min(), everything.max()))
    low, high = (np.quantile(np.concatenate([a.sure, more]), fraction) for more in moved)
    plain = np.quantile(a.sure, fraction)
    return [min(low, plain) - a.error, max(high, plain) + a.error]


def _increase(a: Column) -> list[float]:
    """Only the ends and the value before each fall count."""
    before, after = a.sure[:-1], a.sure[1:]
    error = (2 + np.count_nonzero(after < before)) * a.error
    total = np.where(after < before, after, after - before).sum()
    return [total - error, total + error]


def _answers(statistic: str, t: Column, a: Column, b: Column) -> list[float]:
    """The ends of the interval, or more answers that it must hold. NaN where nothing bounds it."""
    if statistic == "count(a)":
        return [len(a.sure), len(a.sure) + len(a.doubtful)]
    if len(a.sure) == 0:
        return [np.nan]
    match statistic:
        case "first(a)" | "last(a)":
            return [-a.error, a.error] + a.sure[0 if statistic == "first(a)" else -1]
        case "avg(a)":
            return _mean(a)
        case "increase(a)":
            return _increase(a)
        case "86400 * regr_slope(a, time)":
            corners = itertools.product(_covariation(a, t), _covariation(t, t))
            return [86400 * xy / xx if xx > 0 else np.nan for xy, xx in corners]
        case "corr(a, b)":
            corners = itertools.product(_covariation(a, b), _covariation(a, a), _covariation(b, b))
            return [xy / np.sqrt(xx * yy) if min(xx, yy) > 0 else np.nan for xy, xx, yy in corners]
    return _percentile(a, FRACTIONS[statistic])


def _error(values: Floats, rows: slice) -> float:
    """Half a step of the widest grid that some rows can be on, or 0 for decimals that fit one."""
    parts = np.split(values, [rows.start, rows.stop])
    before, own, after = (part[~np.isnan(part)] for part in parts)
    near = np.concatenate([before[-KAPPA:], own, after[:KAPPA]])
    width = float(np.ptp(near))
    fitting = (digits for digits in range(10) if width * 10**digits <= STEPS)
    is_exact = any((near.round(digits) == near).all() for digits in fitting)
    return 0 if is_exact else width / STEPS / 2


@dataclass(frozen=True)
class Readings:
    """Seconds from 1970, and two series with NaN where one has no reading."""

    t: Floats
    a: Floats
    b: Floats

    @classmethod
    def of(cls, db: Connection, table: str) -> "Readings":
        columns = ("date_part('epoch', ts)", "coalesce(a, 'NaN')", "coalesce(b, 'NaN')")
        row = " || ".join(f"float8send({column})" for column in columns)
        packed = one_row(db, f"SELECT string_agg({row}, '' ORDER BY ts) FROM {table}")[0]
        return cls(*np.frombuffer(packed, ">f8").astype(float).reshape(-1, 3).T)

    def bound(self, query: str, since: datetime | None, until: datetime | None) -> float:
        """Half the width of a query's interval. It is infinite if the answer may be undefined."""
        form = re.fullmatch(r"(.*?)(?: filter \(where ([ab]) > (\S+)\))?", query)
        assert form, query
        statistic, tested, limit = form.groups()
        ends = [since.timestamp() if since else -np.inf, until.timestamp() if until else np.inf]
        rows = slice(*np.searchsorted(self.t, ends))
        values = {"t": self.t[rows], "a": self.a[rows], "b": self.b[rows]}
        errors = {"t": 0, "a": _error(self.a, rows), "b": _error(self.b, rows)}

        is_sure = ~np.isnan(values["a"] + values[tested or "a"])
        is_doubtful = np.zeros_like(is_sure)
        if tested:
            excess = values[tested] - float(limit)
            is_doubtful = is_sure & (np.abs(excess) < 2 * errors[tested])
            is_sure &= (excess > 0) & ~is_doubtful
        columns = (Column(x[is_sure], x[is_doubtful], errors[name]) for name, x in values.items())
        answers = _answers(statistic, *columns)
        return np.inf if np.isnan(answers).any() else float(np.ptp(answers)) / 2
