"""Draws the tutorial's pictures from the views that its statements make."""

from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from harness.examples import ROOT, run_page
from harness.queries import one_row
from harness.server import Connection, throwaway_server

ROOMS = ("outside", "attic", "kitchen", "servers")
IMAGES = ROOT / "docs" / "images"


def save(figure: Figure, name: str, folder: Path = IMAGES) -> None:
    """Saves a picture, with the legend of its first axes."""
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": name}):
        figure.savefig(
            folder / f"{name}.svg", bbox_inches="tight", metadata={"Date": None, "Creator": None}
        )


def _columns(db: Connection, query: str) -> list[list[Any]]:
    rows = db.execute(query).fetchall()
    return [
        [float("nan") if value is None else value for value in column]
        for column in zip(*rows, strict=True)
    ]


def _bands(
    db: Connection, name: str, query: str, rooms: tuple[str, ...], labels: tuple[str, str]
) -> None:
    figure = Figure(figsize=(8, 3.2), layout="constrained")
    axes = figure.subplots()
    for room in rooms:
        x, middle, low, high = _columns(db, f"{query} WHERE room = '{room}' ORDER BY 1")
        colour = f"C{ROOMS.index(room)}"
        axes.plot(x, middle, color=colour, linewidth=1, label=room)
        axes.fill_between(x, low, high, color=colour, alpha=0.25, linewidth=0)
    axes.set(xlabel=labels[0], ylabel=labels[1])
    save(figure, name)


def _narrowing(db: Connection) -> None:
    figure = Figure(figsize=(8, 3.2), layout="constrained")
    axes = figure.subplots()
    nodes, low, high = _columns(db, "TABLE narrowing")
    axes.fill_between(nodes, low, high, alpha=0.2)
    axes.vlines(nodes, low, high, linewidth=3, label="from lo to hi")
    axes.axhline(
        one_row(db, "TABLE exact")[0], color="black", linewidth=1, label="corr() over the rows"
    )
    axes.set(xscale="log", xlabel="nodes read", ylabel="correlation")
    save(figure, "tutorial-narrowing")


def main() -> None:
    with throwaway_server() as server, server.connect() as db:
        db.execute("DROP EXTENSION platodb")
        print(run_page(server, "docs/tutorial.md"))
        days = """SELECT extract(epoch FROM "time" - '2025-06-01')::float8 / 86400, mean, min, max
                  FROM chart"""
        _bands(db, "tutorial-plot", days, ROOMS, ("days", "temperature"))
        hours = "SELECT extract(epoch FROM lag)::float8 / 3600, answer, lo, hi FROM delays"
        _bands(db, "tutorial-lags", hours, ROOMS[1:], ("lag, hours", "correlation"))
        _narrowing(db)


if __name__ == "__main__":
    main()
