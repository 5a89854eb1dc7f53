"""PlatoDB's statements, checked before they are timed, and races between them and the peers."""

from collections.abc import Sequence
from dataclasses import dataclass

from benches.lab import Lab
from benches.rows import Timed
from benches.timing import Call, race
from harness.queries import one_row, pages_touched

# What PostgreSQL's own aggregates, and the other exact peers, may lose to rounding.
ROUNDING = 1e-9


@dataclass(frozen=True)
class Side:
    name: str
    call: Call
    note: str = ""
    valid: bool = True

    def timed(self, times: list[float]) -> Timed:
        return Timed(self.name, times, self.note, self.valid)


def approx_query(trees: str, call: str) -> str:
    return f"SELECT r.* FROM {trees}, {call} AS r"


def approx(lab: Lab, name: str, query: str, exact: float, *, must_meet: bool = True) -> Side:
    """PlatoDB's side. A wrong answer ends the run."""
    r = one_row(lab.db, query)
    if r.lo is None or not r.lo - ROUNDING <= exact <= r.hi + ROUNDING:
        raise AssertionError(f"{query} gave {r}, but the answer is {exact}")
    valid = r.met or not must_meet
    note = f"±{r.bound:.2g}, {r.nodes:,} nodes, {pages_touched(lab.db, query):,} pages"
    return Side(name, lab.statement(query), note if valid else f"eps not met: {note}", valid)


def contest(lab: Lab, sides: Sequence[Side]) -> list[Timed]:
    times = race([side.call for side in sides], lab.rounds)
    return [side.timed(own) for side, own in zip(sides, times, strict=True)]
