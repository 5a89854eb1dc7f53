"""Shows that the property tests can fail: without any one of these terms, some test must.

The engine is copied and compiled once. In the copy, each function that has a term also has a body
without it, which the variable PLATODB_MUTANT selects.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
COPY = ROOT / "target" / "mutants"

# The tests that should notice, each term with its file under src, the code that has it, and the
# same without it. Golden bytes would notice some for no better reason than that they changed.
ZERO = "Upper::ZERO"
MUTANTS = {
    "arithmetic:: building::": [
        (
            "rounding of a sum",
            "numeric/ball.rs",
            "other.radius + UNIT * mid.abs())",
            "other.radius)",
        ),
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
            ZERO,
        ),
        (
            "rounding of a residual",
            "model/fit.rs",
            "self.fit_error + Upper::new(UNIT) * (range + self.peak)",
            ZERO,
        ),
    ],
    "bounds:: levels::": [
        (
            "<e, d> of aligned nodes",
            "query/refine/nodes/pairs.rs",
            "error: l2::of_aligned_nodes(a, b)",
            "error: l2::of_aligned_nodes(a, b).min(Upper::ZERO)",
        ),
        (
            "<e, d>",
            "query/bounds/l2.rs",
            "size.norm_over(size.shared) * residual.norm_of(other)",
            ZERO,
        ),
        ("<e, g>", "query/bounds/l2.rs", "size.norm * h.outside", ZERO),
        (
            "the slack",
            "query/bounds/l2.rs",
            "by_slack = size.slack * h.norm",
            "by_slack = Upper::ZERO",
        ),
        (
            "the paper's d*",
            "query/bounds/paper.rs",
            "{ [fit, data] } else { [data, fit] }",
            "{ [fit, fit] } else { [fit, fit] }",
        ),
    ],
    "levels::": [
        ("a fit's offset", "query/bounds/l2.rs", "open + h.offset * size.sum", "open"),
        (
            "the drift of aligned tiles",
            "query/refine/levels/sweep.rs",
            "drift * root",
            "drift.min(Upper::ZERO) * root",
        ),
        ("the drift", "query/bounds/l2.rs", "size.drift * Upper::root_of(size.count)", ZERO),
        (
            "the sum at absent points",
            "query/bounds/l2.rs",
            "of_all + Upper::from(size.count - size.shared) * size.peak",
            "of_all",
        ),
        ("<e, d> of aligned tiles", "query/bounds/l2.rs", "x.norm * y.norm + with_fit", "with_fit"),
        (
            "the slack of aligned tiles",
            "query/bounds/l2.rs",
            "size.slack * h.norm + h.offset",
            "h.offset",
        ),
        ("the samples' error in a level", "tree/levels/fit.rs", "+ self.sample_norm,", ","),
    ],
    "bounds:: levels:: dirty::": [
        (
            "the samples' error",
            "query/aggregate/samples/block_errors.rs",
            "products[other].by_parts.min(error_norm * products[other].squares.sqrt())",
            "error_norm.min(products[other].by_parts).min(Upper::ZERO)",
        ),
        (
            "rounding of codes",
            "query/aggregate/samples/codes.rs",
            "if are_integers { norm } else { widest * root + norm }",
            "if are_integers { norm } else { Upper::ZERO }",
        ),
        (
            "rounding of codes that are not integers",
            "query/aggregate/samples/codes.rs",
            "decimals == 0 && is_whole(base) && is_whole(scale)",
            "(decimals < 99 || is_whole(base))",
        ),
        ("rounding to a real", "query/aggregate/samples/codes.rs", "if is_real {", "if false {"),
        (
            "the error of a combination",
            "numeric/dense.rs",
            "factor.magnitude() * term.error + of_factor",
            "of_factor",
        ),
    ],
    "passes::": [
        (
            "error of a point's sample",
            "numeric/intervals.rs",
            "(error + f64::EPSILON * value.abs())",
            "(0.0 * error + f64::EPSILON * value.abs())",
        ),
        (
            "rounding of a sum at a point",
            "numeric/intervals.rs",
            "if outwards * lost <= 0.0",
            "if outwards * lost <= 0.0 || sum.is_finite()",
        ),
        (
            "error of a fit at a point",
            "format/values.rs",
            "curve.evaluation_error() + summary.measures.peak",
            "curve.evaluation_error()",
        ),
        (
            "count of undecided rows",
            "query/scan/mod.rs",
            "self.passed + self.undecided.count",
            "self.passed",
        ),
        (
            "count of undecided rows beside a frontier",
            "query/refine/executor.rs",
            "known.count.hi += f64::from(undecided.count);",
            "",
        ),
        (
            "moments of undecided rows",
            "query/aggregate/moments.rs",
            "*sum = *sum + more);",
            "*sum = *sum + more * Interval::ZERO);",
        ),
        (
            "ends beyond the sure rows",
            "query/aggregate/end.rs",
            "range_over(beyond,",
            "range_over(&beyond[..0],",
        ),
        (
            "extremes of undecided rows",
            "query/aggregate/extreme.rs",
            "self.best.hi.max(undecided.hi)",
            "self.best.hi",
        ),
        (
            "falls across rows that are left out",
            "query/scan/cursor.rs",
            "from >= *rises_from",
            "from >= *rises_from || inside == f64::INFINITY",
        ),
        (
            "ranks of undecided rows",
            "query/aggregate/percentile/place.rs",
            "- 1.0) + moved",
            "- 1.0)",
        ),
        (
            "falls that are only possible",
            "query/aggregate/increase.rs",
            "is_sure | (is_possible & is_outwards)",
            "is_sure",
        ),
        (
            "increase at undecided rows",
            "query/aggregate/increase.rs",
            "2.0 * f64::from(undecided.count)",
            "0.0",
        ),
        (
            "falls at a split",
            "tree/build.rs",
            "fold(at_split, f64::min)",
            "fold(f64::INFINITY, f64::min)",
        ),
        (
            "falls at a seam",
            "tree/merge.rs",
            "before.summary.max > after.summary.min",
            "before.summary.max > f64::MAX + after.summary.min.abs()",
        ),
        (
            "numbers that may be undefined",
            "query/formula.rs",
            "(0.0, if is_sure",
            "(defined.lo * f64::from(!is_sure), if is_sure",
        ),
        ("gaps in a node's times", "query/aggregate/moments.rs", "line.widen(stray)", "line"),
        ("gaps against a residual", "query/aggregate/moments.rs", " + measures.l1 * stray", ""),
    ],
    "filters:: key:: dirty:: levels::": [
        ("error below a limit", "format/vector.rs", "(lo - error).next_down()", "lo"),
        ("error above a limit", "format/vector.rs", "(hi + error).next_up()", "hi"),
        (
            "rounding of a lattice with no division",
            "tree/samples/key.rs",
            "gamma(6) * widest",
            "Upper::ZERO",
        ),
        ("codes of one value", "tree/samples/key.rs", "start > 0 && !is_below(start - 1)", "false"),
        ("error of buffered rows", "numeric/pair_sums.rs", "errors == [Upper::ZERO; 2]", "true"),
        (
            "range of rounded samples",
            "format/vector.rs",
            "samples.widened(self.peak.get())",
            "samples",
        ),
        (
            "error of merged blocks",
            "format/values.rs",
            "squares.sqrt() + rounding",
            "squares.min(Upper::ZERO) + rounding",
        ),
        (
            "undecided rows of a batch",
            "query/scan/mod.rs",
            "match part.undecided(undecided) {",
            "match part.undecided(undecided).filter(|_| false) {",
        ),
        (
            "centres of scattered rows",
            "query/aggregate/products.rs",
            "d * y + e * (x + Ball::from(count) * d)",
            "d * y + e * (x * Ball::ZERO + Ball::from(count) * d)",
        ),
        (
            "ranks below a window",
            "query/aggregate/percentile/mod.rs",
            "lo > self.window.lo",
            "true",
        ),
        (
            "ranks above a window",
            "query/aggregate/percentile/mod.rs",
            "hi < self.window.hi",
            "true",
        ),
    ],
    "buckets::": [
        (
            "undecided rows of a bucket's moments",
            "query/aggregate/moments.rs",
            "self.allow_for(&scanned.undecided, scanned.passed, into);",
            "",
        ),
        (
            "rows that one output has taken",
            "query/group/fan_out.rs",
            "member.taken <= batch.rows.start",
            "member.taken < u32::MAX",
        ),
        (
            "upper ends in a bucket",
            "query/aggregate/percentile/ranking.rs",
            "!(is_exact && upper.is_empty())",
            "false",
        ),
        (
            "exceptions' places in a bucket",
            "tree/samples/key.rs",
            "codes.len() == self.count",
            "codes.len() <= self.count",
        ),
    ],
    "resampling::": [
        (
            "error of a resampled bin",
            "series/bins.rs",
            "error + rounding + rounding",
            "rounding + rounding",
        ),
        (
            "error of resampled samples",
            "tree/inexact.rs",
            "samples::widen(&mut out[start..], errors)?;",
            "",
        ),
        (
            "looseness of resampled extremes",
            "query/scan/input.rs",
            " && !segment.node.is_loose",
            "",
        ),
    ],
    "binning::": [
        ("what a bin's sum loses", "numeric/quotient.rs", "self.doubt + lost.abs()", "self.doubt"),
        (
            "rounding of a bin's correction",
            "numeric/quotient.rs",
            "8.0 * UNIT * correction",
            "0.0 * correction",
        ),
        (
            "rounding of a held reading",
            "numeric/quotient.rs",
            "value.mul_add(weight as f64, -product)",
            "0.0",
        ),
        (
            "rounding of a reading's ticks",
            "numeric/quotient.rs",
            "divisor > EXACT_INTEGERS",
            "false",
        ),
        ("underflow of a bin", "numeric/quotient.rs", "high.abs() < NO_UNDERFLOW", "high == 0.0"),
    ],
    "model::": [
        (
            "rounding of a Fourier fit's values",
            "model/fourier.rs",
            "harmonics.len()) * magnitude",
            "0) * Upper::ZERO",
        ),
    ],
    "bounds::": [
        (
            "short rounds for want of a bound",
            "query/refine/mod.rs",
            "let is_due = self.progress",
            "let is_due = false && self.progress",
        ),
        ("the sign of a root's operand", "query/formula.rs", "of(a).lo >= 0.0", "of(a).hi >= 0.0"),
    ],
    "confidence:: numeric::": [
        (
            "the evidence for a confidence",
            "numeric/sequence.rs",
            "bets.winnings - self.evidence",
            "bets.winnings",
        ),
    ],
    "sharing:: shared:: numeric::": [
        (
            "the turn by the samples' error",
            "query/correlate/shared/finding.rs",
            "widen(x_turn + y_turn)",
            "widen(Upper::ZERO)",
        ),
        (
            "rounding of transforms",
            "numeric/correlator.rs",
            "16)) * self.scale",
            "16)) * Upper::ZERO",
        ),
        (
            "rounding of running totals",
            "query/correlate/shared/masks.rs",
            "if power > 0 {",
            "if false {",
        ),
        (
            "rounding of matrices",
            "query/correlate/shared/pairs.rs",
            "(LENGTH + 16) as f64 * F::UNIT",
            "0.0",
        ),
        (
            "rounding of overlaps",
            "query/correlate/shared/overlaps.rs",
            "|magnitude| rounding * magnitude",
            "|_| Upper::ZERO",
        ),
        (
            "rounding of a pair of floats",
            "numeric/pair_sums.rs",
            "gamma(sum_roundings(count) + 3)",
            "Upper::ZERO",
        ),
    ],
}


SWITCH = """
fn is_mutant(number: usize) -> bool {
    static CHOSEN: std::sync::LazyLock<Option<usize>> =
        std::sync::LazyLock::new(|| std::env::var("PLATODB_MUTANT").ok()?.parse().ok());
    *CHOSEN == Some(number)
}
"""

# A function as rustfmt lays it out: its closing brace is indented as its first line is.
FUNCTION = re.compile(r"^( *)(?:pub\S* )?fn (?:[^{;]|; )*\{\n(.*?)^\1\}$", re.MULTILINE | re.DOTALL)


class Mutant(NamedTuple):
    tests: str
    term: str
    file: str
    code: str
    replacement: str


ALL = [Mutant(tests, *mutant) for tests, mutants in MUTANTS.items() for mutant in mutants]


def body_with(code: str, source: str) -> tuple[int, int] | None:
    """The span of the function body that has the code, if the source has the code just once."""
    if source.count(code) != 1:
        return None
    return next((found.span(2) for found in FUNCTION.finditer(source) if code in found[2]), None)


def mutated_sources() -> dict[str, str]:
    """Each file that has terms, with all of its mutants. Exits if a pattern is stale."""
    files = {mutant.file: ROOT / "src" / mutant.file for mutant in ALL}
    sources = {file: path.read_text() if path.exists() else "" for file, path in files.items()}
    branches: dict[tuple[str, int, int], str] = defaultdict(str)
    stale = []
    for number, (_, term, file, code, replacement) in enumerate(ALL):
        if span := body_with(code, sources[file]):
            body = sources[file][slice(*span)].replace(code, replacement)
            branches[file, *span] += f"if crate::is_mutant({number}) {{\n{body}}} else "
        else:
            stale.append(f"The mutant '{term}' is stale: src/{file} must have once: {code}")
    if stale:
        sys.exit("\n".join(stale))
    for (file, start, end), others in sorted(branches.items(), reverse=True):
        source = sources[file]
        sources[file] = f"{source[:start]}{others}{{\n{source[start:end]}}}\n{source[end:]}"
    return sources


def build(sources: dict[str, str]) -> list[str]:
    """Compiles a copy of the engine with these sources, and gives its test programs."""
    for folder in ("src", "tests"):
        shutil.rmtree(COPY / folder, ignore_errors=True)
        shutil.copytree(ROOT / folder, COPY / folder, copy_function=shutil.copy)
    for file in ("Cargo.toml", "Cargo.lock"):
        shutil.copy(ROOT / file, COPY)
    for file, source in sources.items():
        (COPY / "src" / file).write_text(source)
    library = COPY / "src" / "lib.rs"
    library.write_text(f"#![allow(unused)]\n{library.read_text()}{SWITCH}")
    command = ["cargo", "test", "--no-default-features", "--lib", "--test", "engine", "--no-run"]
    command += ["--message-format=json-render-diagnostics"]
    built = subprocess.run(command, cwd=COPY, text=True, stdout=subprocess.PIPE, check=True)
    programs = (json.loads(line).get("executable") for line in built.stdout.splitlines())
    # The unit tests come first, since they are quick.
    return sorted(filter(None, programs), key=lambda path: Path(path).name.startswith("engine"))


def first_failure(programs: list[str], tests: str, mutant: int | None) -> str | None:
    """All tests of a program run at once, so that none that passes holds up one that fails."""
    environment = os.environ | {"PLATODB_MUTANT": str(mutant)}
    for program in programs:
        command = [program, "--test-threads=32", "--format=pretty", *tests.split()]
        with subprocess.Popen(
            command, cwd=COPY, env=environment, text=True, stdout=subprocess.PIPE
        ) as run:
            for line in run.stdout:
                if line.endswith("... FAILED\n"):
                    run.kill()
                    return line.split()[1]
        if run.returncode:
            sys.exit(f"{program} ended with status {run.returncode}, and named no failed test")
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="only look for stale patterns")
    parser.add_argument("words", nargs="*", default=[""], help="choose the terms that have these")
    arguments = parser.parse_args()
    sources = mutated_sources()
    if arguments.check:
        return
    wanted = [mutant for mutant in ALL if any(word in mutant.term for word in arguments.words)]
    if not wanted:
        sys.exit("No term has any of those words")

    programs = build(sources)
    # A test that fails anyway would seem to catch every mutant.
    if failed := first_failure(programs, " ".join(mutant.tests for mutant in wanted), None):
        sys.exit(f"{failed} fails with every term in place")
    survivors = []
    for mutant in wanted:
        start = time.monotonic()
        failed = first_failure(programs, mutant.tests, ALL.index(mutant))
        seconds = time.monotonic() - start
        print(f"Without {mutant.term}: {failed or 'NO TEST FAILS'} ({seconds:.0f} s)", flush=True)
        survivors += [] if failed else [mutant.term]
    print(f"{len(wanted) - len(survivors)} of {len(wanted)} mutants were caught")
    sys.exit(f"No test needs: {', '.join(survivors)}" if survivors else 0)


if __name__ == "__main__":
    main()
