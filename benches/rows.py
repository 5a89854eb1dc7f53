"""A row of the results, and the ways to make one from times."""

from dataclasses import dataclass
from math import floor, log10
from statistics import median

from benches.timing import Times, median_ratio


@dataclass(frozen=True)
class Row:
    work: str
    ours: str
    peer: str
    theirs: str
    reached: str
    target: str = ""
    met: bool | None = None
    note: str = ""


@dataclass(frozen=True)
class Timed:
    """One side of a comparison. One that missed its eps is not `valid`, and meets no target."""

    name: str
    times: Times
    note: str = ""
    valid: bool = True


def figure(value: float) -> str:
    """Three significant digits, and no exponent."""
    return f"{value:,.{max(0, 2 - floor(log10(value))) if value > 0 else 0}f}"


def _row(ours: Timed, peer: Timed, reached: str, target: str, met: bool | None) -> Row:
    our_time, their_time = (f"{figure(1000 * median(side.times))} ms" for side in (ours, peer))
    note = "; ".join(filter(None, (ours.note, peer.note)))
    return Row(
        ours.name, our_time, peer.name, their_time, reached, target, met and ours.valid, note
    )


def faster(ours: Timed, peer: Timed, at_least: float | None = None) -> Row:
    ratio = median_ratio(peer.times, ours.times)
    reached = f"{figure(ratio)}x faster" if ratio >= 1 else f"{figure(1 / ratio)}x slower"
    if at_least is None:
        return _row(ours, peer, reached, "", None)
    return _row(ours, peer, reached, f"at least {at_least:,g}x faster", ratio >= at_least)


def within(ours: Timed, peer: Timed, at_most: float) -> Row:
    ratio = median_ratio(ours.times, peer.times)
    reached = f"{figure(ratio)}x the time"
    return _row(ours, peer, reached, f"at most {at_most:g}x the time", ratio <= at_most)
