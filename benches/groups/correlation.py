"""The correlation of two whole series, beside every peer."""

from collections.abc import Iterator, Mapping
from functools import partial

from benches import pairs, peers
from benches.contest import contest
from benches.lab import Lab
from benches.peers import Peer, duck, loop, serial
from benches.rows import Row, faster

Targets = Mapping[Peer, float | None]

EVERY_PEER: Targets = dict.fromkeys(peers.ALL)

# For a pair and an eps: the peers to race, and how many times faster PlatoDB should be.
TARGETS: dict[tuple[str, float], Targets] = {
    ("smooth", 0.01): {**EVERY_PEER, serial: 1000, duck: 50, loop: 5},
    ("smooth", 0.001): {serial: 200, duck: None, loop: None},
    ("smooth", 0): {serial: 20, duck: None, loop: None},
    ("rough", 0.01): {**EVERY_PEER, serial: 60, duck: 2},
    ("rough", 0.001): {serial: 30, duck: 2, loop: None},
    ("rough", 0): {serial: 20, duck: None, loop: None},
    ("irregular", 0.01): {**EVERY_PEER, serial: 30},
}


def against_peers(name: str, eps: float, lab: Lab) -> Iterator[Row]:
    pair, targets = pairs.load(lab, name), TARGETS[name, eps]
    ours, *theirs = contest(lab, [pair.approx(lab, eps), *(peer(lab, pair) for peer in targets)])
    for peer, target in zip(theirs, targets.values(), strict=True):
        yield faster(ours, peer, target)


BENCHMARKS = {f"{name}-eps-{eps}": partial(against_peers, name, eps) for name, eps in TARGETS}
