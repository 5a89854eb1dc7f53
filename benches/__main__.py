"""Runs the chosen benchmarks in turn on one server, and prints their table."""

import argparse
from contextlib import closing

from benches import report
from benches.groups import BENCHMARKS
from benches.lab import OUTPUT, SERVER_SETTINGS, Lab, progress
from harness.server import throwaway_server


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches", description=__doc__)
    parser.add_argument("rows", nargs="*", help="names, or their beginnings; by default all")
    parser.add_argument("--scale", type=float, default=1, help="share of the points to use")
    parser.add_argument("--rounds", type=int, default=7, help="turns that each side gets")
    options = parser.parse_args()
    if not 0 < options.scale <= 1 or options.rounds < 1:
        parser.error("the scale must be over 0 and at most 1, with at least one round")

    prefixes = tuple(options.rows or [""])
    for prefix in prefixes:
        if not any(name.startswith(prefix) for name in BENCHMARKS):
            parser.error(f"no name begins with {prefix}; there are: {', '.join(BENCHMARKS)}")
    chosen = {name: run for name, run in BENCHMARKS.items() if name.startswith(prefixes)}

    OUTPUT.mkdir(parents=True, exist_ok=True)
    with (
        throwaway_server(SERVER_SETTINGS) as server,
        closing(Lab(server, options.scale, options.rounds)) as lab,
    ):
        conditions = report.conditions(lab)
        progress(conditions)
        results = {}
        for number, (name, run) in enumerate(chosen.items(), start=1):
            progress(f"[{number}/{len(chosen)}] {name}")
            results[name] = list(run(lab))
            # A run that is cut short keeps what it has.
            page = f"{conditions}\n\n{report.table(results)}\n"
            (OUTPUT / "results.md").write_text(page)

    print(f"\n{page}")
    progress(f"Saved in {OUTPUT}")


if __name__ == "__main__":
    main()
