"""Saves pictures for the docs."""

from matplotlib import rc_context
from matplotlib.figure import Figure

from benches.lab import OUTPUT


def save(figure: Figure, name: str) -> None:
    """The legend is that of the first axes."""
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": name}):
        figure.savefig(OUTPUT / f"{name}.svg", metadata={"Date": None, "Creator": None})
