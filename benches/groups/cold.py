"""The first query after a restart, with the database dropped from the kernel's cache too.

A virtual machine's host, or the disk, may still hold a copy.
"""

import os
from collections.abc import Iterator

from benches import pairs
from benches.lab import Lab
from benches.rows import Row, Timed, faster
from benches.timing import seconds


def empty_the_caches(lab: Lab) -> None:
    lab.close()
    lab.server.stop()
    for path in lab.server.data_folder.glob("base/*/*"):
        with path.open("rb") as file:
            os.fdatasync(file)  # Only clean pages can be dropped.
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    lab.server.start()


def cold_seconds(lab: Lab, query: str) -> float:
    """Connecting and parsing are not counted; planning and the catalog pages that it reads are."""
    empty_the_caches(lab)
    return seconds(lab.statement(query))


def cold(lab: Lab) -> Iterator[Row]:
    for name in pairs.NAMES:
        pair = pairs.load(lab, name)
        side = pair.approx(lab, 0.01)
        ours, theirs = [], []
        for _ in range(lab.rounds):
            ours.append(cold_seconds(lab, pair.approx_query(0.01)))
            theirs.append(cold_seconds(lab, pair.exact_query))
        yield faster(side.timed(ours), Timed("serial corr(), cold too", theirs))


BENCHMARKS = {"cold": cold}
