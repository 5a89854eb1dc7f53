"""Timing on a machine that is never quite idle: sides take turns, and ratios are taken by round."""

from collections.abc import Callable, Sequence
from statistics import median
from time import perf_counter
from typing import TypeVar

Call = Callable[[], object]
SomeCall = TypeVar("SomeCall", bound=Call)
Times = list[float]
"""Seconds for one call, in each round."""

TURN_SECONDS = 0.05


def seconds(call: Call) -> float:
    started = perf_counter()
    call()
    return perf_counter() - started


def _turn(call: Call) -> float:
    deadline = perf_counter() + TURN_SECONDS
    times = [seconds(call)]
    while perf_counter() < deadline:
        times.append(seconds(call))
    return median(times)


def race(calls: Sequence[Call], rounds: int) -> list[Times]:
    """Warms every call up, then times them in turn, round after round."""
    for call in calls:
        call()
    by_round = [[_turn(call) for call in calls] for _ in range(rounds)]
    return [list(times) for times in zip(*by_round, strict=True)]


def fastest(calls: Sequence[SomeCall]) -> SomeCall:
    best_times = [min(times) for times in race(calls, rounds=2)]
    return calls[best_times.index(min(best_times))]


def median_ratio(numerators: Times, denominators: Times) -> float:
    return median(n / d for n, d in zip(numerators, denominators, strict=True))
