"""Time against eps for each pair, as rows and as a plot."""

from collections.abc import Iterator
from statistics import median

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benches import pairs, peers
from benches.contest import contest
from benches.lab import OUTPUT, Lab
from benches.rows import Row, Timed, faster
from harness import pictures

EPSILONS = (0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0003, 0.0001)
PEERS = (peers.serial, peers.duck, peers.loop)


def draw(axes: Axes, title: str, ours: list[Timed], theirs: list[Timed]) -> None:
    met = [(eps, side) for eps, side in zip(EPSILONS, ours, strict=True) if side.valid]
    times = [1000 * median(side.times) for _, side in met]
    axes.loglog([eps for eps, _ in met], times, marker="o", label="PlatoDB")
    for number, peer in enumerate(theirs, start=1):
        axes.axhline(1000 * median(peer.times), color=f"C{number}", linestyle="--", label=peer.name)
    axes.set(title=title, xlabel="eps")
    axes.invert_xaxis()
    axes.grid(alpha=0.3)


def time_against_eps(lab: Lab) -> Iterator[Row]:
    figure = Figure(figsize=(10, 4), layout="constrained")
    for axes, name in zip(figure.subplots(1, 3, sharey=True), pairs.NAMES, strict=True):
        pair = pairs.load(lab, name)
        sides = [pair.approx(lab, eps) for eps in EPSILONS] + [peer(lab, pair) for peer in PEERS]
        timed = contest(lab, sides)
        ours, theirs = timed[: len(EPSILONS)], timed[len(EPSILONS) :]
        draw(axes, f"{name}, {pair.n:,} pairs", ours, theirs)
        yield from (faster(side, theirs[0]) for side in ours)

    figure.axes[0].set_ylabel("milliseconds")
    pictures.save(figure, "time-against-eps", OUTPUT)


BENCHMARKS = {"curve": time_against_eps}
