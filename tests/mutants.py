"""Shows that the property tests can fail: without any one of these terms, some test must."""

import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COPY = ROOT / "target" / "mutants"

# A term, its file under src, the code that has it, and the same without it.
MUTANTS = [
    ("rounding of a sum", "numeric/ball.rs", "other.radius + UNIT * mid.abs())", "other.radius)"),
    ("rounding of a product", "numeric/ball.rs", "(spread + UNIT * mid.abs())", "(spread)"),
    ("outward rounding", "numeric/interval.rs", "{ rounded.next_down() }", "{ rounded }"),
    (
        "rounding of a product of lines",
        "numeric/line.rs",
        "gamma(6).get() * theirs",
        "gamma(6).get() * 0.0",
    ),
    (
        "rounding of a dot product",
        "numeric/dense.rs",
        "self.rounding() * (self.norm * other.norm)",
        "Upper::ZERO",
    ),
    (
        "rounding of a residual",
        "model/fit.rs",
        "self.fit_error + Upper::new(UNIT) * (range + self.peak)",
        "Upper::ZERO",
    ),
    ("<e, d> of twins", "query/frontier/twins.rs", "noise += twin.error;", "noise += Upper::ZERO;"),
    ("<e, d> of slots", "query/frontier/l2.rs", "self.norm * self.norm_of(other)", "Upper::ZERO"),
    (
        "<e, g>",
        "query/frontier/l2.rs",
        "self.measures.norm * self.distance(h.squares, projections)",
        "Upper::ZERO",
    ),
    ("the slack", "query/frontier/l2.rs", "self.measures.slack * h_norm", "Upper::ZERO"),
    (
        "the samples' error",
        "query/frontier/dense.rs",
        "block.header.error_norm.min(by_peak)",
        "Upper::ZERO",
    ),
    (
        "the paper's d*",
        "query/frontier/paper.rs",
        "{ [fit, data] } else { [data, fit] }",
        "{ [fit, fit] } else { [fit, fit] }",
    ),
]


def failures() -> list[str]:
    """Golden bytes would notice some of these for no better reason than that they changed."""
    command = [
        "cargo",
        "test",
        "--no-default-features",
        "--test",
        "engine",
        "--",
        "arithmetic::",
        "bounds::",
        "building::",
    ]
    run = subprocess.run(command, cwd=COPY, capture_output=True, text=True)
    if "test result" not in run.stdout:
        sys.exit(run.stderr)
    return [line.split()[1] for line in run.stdout.splitlines() if line.endswith("... FAILED")]


def main() -> None:
    for folder in ("src", "tests"):
        shutil.copytree(ROOT / folder, COPY / folder, dirs_exist_ok=True, copy_function=shutil.copy)
    for file in ("Cargo.toml", "Cargo.lock"):
        shutil.copy(ROOT / file, COPY)
    survivors = []
    for term, file, code, mutant in MUTANTS:
        path = COPY / "src" / file
        source = path.read_text()
        assert source.count(code) == 1, f"{file} no longer has {code}"
        path.write_text(source.replace(code, mutant))
        failed = failures()
        path.write_text(source)
        print(f"Without {term}: {', '.join(failed) or 'NO TEST FAILS'}", flush=True)
        survivors += [] if failed else [term]
    sys.exit(f"No test needs: {', '.join(survivors)}" if survivors else 0)


if __name__ == "__main__":
    main()
