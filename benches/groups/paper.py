"""The paper's experiment: trees with no samples, against an exact scan of arrays in memory.

The paper does not say what its budget is a share of. Here 5% is eps 0.05 on a correlation, whose
magnitude is at most 1. Nor does it give tau or kappa: the coarse leaves here give trees of
its sizes, and the fine ones are small enough for its bounds to reach a budget.
"""

import json
from collections.abc import Iterator
from itertools import product

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benches import pairs, peers
from benches.contest import ROUNDING, Side, approx_query, contest
from benches.lab import OUTPUT, Lab, prepare
from benches.rows import Row, faster, figure
from benches.timing import median_ratio
from harness import pictures
from harness.queries import one_row

BUDGETS = (0.05, 0.10, 0.15, 0.20, 0.25)
MODELS = ("constant", "linear")
# The paper's bounds go with its own splits.
SPLITS = {"paper": "l1", "best": "aligned"}
LEAVES = {"coarse": {"kappa": 1024}, "fine": {"kappa": 1, "tau": 5}}
RAW_BYTES_A_POINT = 16
PAPERS_SPEEDUP = {"smooth": 9, "rough": 37}


def _side(lab: Lab, pair: pairs.Pair, trees: str, bounds: str, budget: float) -> Side:
    db = lab.connection({"platodb.bounds": bounds})
    query = approx_query(trees, f"approx_corr(a, b, {budget})")
    r = one_row(db, query)
    if not r.lo - ROUNDING <= pair.corr <= r.hi + ROUNDING:
        raise AssertionError(f"{query} gave {r}, but the answer is {pair.corr}")
    note = f"{'' if r.met else 'budget not reached: '}±{r.bound:.2g}, {r.nodes:,} nodes"
    return Side(f"{trees}, {budget:.0%}", prepare(db, query), note, r.met)


def _curve(
    lab: Lab, axes: Axes, pair: pairs.Pair, leaves: str, bounds: str, model: str
) -> Iterator[Row]:
    trees = f"{pair.rows}_{model}_{bounds}_{leaves}"
    options = json.dumps(
        {"model": model, "split": SPLITS[bounds], **LEAVES[leaves], "sample_bits": 0}
    )
    a, b = (f"segtree_agg(ts, {column}, NULL, '{options}') AS {column}" for column in "ab")
    lab.create(trees, f"SELECT {a}, {b} FROM {pair.rows}")
    size = one_row(
        lab.db, f"SELECT (segtree_info(a)).bytes + (segtree_info(b)).bytes FROM {trees}"
    )[0]
    share = 100 * size / (2 * pair.n * RAW_BYTES_A_POINT)
    yield Row(f"{trees}, size", f"{figure(size / 1e6)} MB", "", "", f"{figure(share)}% of raw")

    sides = [_side(lab, pair, trees, bounds, budget) for budget in BUDGETS]
    scan, *ours = contest(lab, [peers.loop(lab, pair), *sides])
    yield from (faster(side, scan) for side in ours)
    percents = [100 * budget for budget in BUDGETS]
    speedups = [median_ratio(scan.times, side.times) for side in ours]
    (line,) = axes.semilogy(percents, speedups, label=f"{model}, {bounds} bounds")
    for percent, speedup, side in zip(percents, speedups, ours, strict=True):
        axes.plot(percent, speedup, "o" if side.valid else "x", color=line.get_color())


def experiment(lab: Lab) -> Iterator[Row]:
    picture = Figure(figsize=(10, 7), layout="constrained")
    grid = picture.subplots(2, 2, sharex=True, sharey=True)
    for axes, (leaves, name) in zip(grid.flat, product(LEAVES, PAPERS_SPEEDUP), strict=True):
        for bounds, model in product(SPLITS, MODELS):
            yield from _curve(lab, axes, pairs.load(lab, name), leaves, bounds, model)
        axes.plot(5, PAPERS_SPEEDUP[name], "k*", markersize=12, label="the paper, on its own data")
        axes.axhline(1, color="grey", linestyle="--")
        axes.set(title=f"{name} pair, {leaves} leaves")
    for axes in grid[1]:
        axes.set_xlabel("budget, % (a cross: not reached)")
    picture.supylabel("times faster than an exact scan in memory")
    pictures.save(picture, "paper", OUTPUT)


BENCHMARKS = {"paper": experiment}
