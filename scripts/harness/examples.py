"""Runs the SQL examples of a page of the docs through psql, in order, and checks their outputs.

A page that says that it uses the tables of the README comes after the README's examples.
"""

import re
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from harness.server import PASSWORD, Server

ROOT = Path(__file__).resolve().parents[2]

# What each BI tool would put in the place of its macros.
_MACROS = {
    "$__timeFrom()": "'2025-06-02T00:00:00Z'",
    "$__timeTo()": "'2025-06-04T00:00:00Z'",
    "${room:sqlstring}": "'attic'",
    "{{room}}": "'attic'",
    "{{since}}": "date '2025-06-02'",
    "{% if from_dttm %}": "",
    "{% if to_dttm %}": "",
    "{% endif %}": "",
    "{{ from_dttm }}": "2025-06-02T00:00:00",
    "{{ to_dttm }}": "2025-06-04T00:00:00",
}

# psql prints this line after each example.
_END_OF_EXAMPLE = "-- end of example --"


def examples_and_outputs(page: str, section: str | None = None) -> list[tuple[str, str]]:
    """An example's output is the text block right after it, and empty if there is none."""
    text = (ROOT / page).read_text()
    if section:
        text = text.split(f"\n## {section}\n")[1].split("\n## ")[0]
    pattern = r"^```sql\n(.*?)^```(?:\s*^```text\n(.*?)^```)?"
    return re.findall(pattern, text, re.MULTILINE | re.DOTALL)


def examples(page: str, section: str | None = None) -> list[str]:
    return [example for example, _ in examples_and_outputs(page, section)]


def run_script(server: Server, script: str, variables: Mapping[str, str] | None = None) -> str:
    """Gives psql's output, or raises its first error."""
    options = [
        f"--set={name}={value}"
        for name, value in {"ON_ERROR_STOP": "1", **(variables or {})}.items()
    ]
    with tempfile.TemporaryDirectory() as folder:
        psql = [
            str(server.folder / "bin" / "psql"),
            "--no-psqlrc",
            "--quiet",
            *options,
            *server.client_options,
        ]
        done = subprocess.run(
            psql,
            input=script,
            cwd=folder,
            env={"PGPASSWORD": PASSWORD},
            text=True,
            capture_output=True,
        )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout


def _lines(output: str) -> list[str]:
    """Without what the docs leave out: counts of rows, empty lines, and spaces at a line's end."""
    lines = (line.rstrip() for line in output.splitlines())
    return [line for line in lines if line and not re.fullmatch(r"\(\d+ rows?\)", line)]


def _check_output(page: str, shown: str, printed: str) -> None:
    """A page shows the table of an example's last statement that prints one."""
    last_table = printed.rstrip().split("\n\n")[-1]
    if _lines(last_table) != _lines(shown):
        raise AssertionError(f"{page} shows\n{shown}\nbut psql prints\n{last_table}")


def run_page(
    server: Server,
    page: str,
    variables: Mapping[str, str] | None = None,
    section: str | None = None,
    *,
    checks_outputs: bool = True,
) -> str:
    """Gives psql's output, having compared it with each output that the page shows."""
    follows_readme = "tables of the [README]" in (ROOT / page).read_text().replace("\n", " ")
    steps = [(example, "") for example in examples("README.md")] if follows_readme else []
    steps += examples_and_outputs(page, section)
    script = ""
    for example, _ in steps:
        ends_in_psql_command = example.split("\n")[-2].startswith("\\")
        script += example.rstrip().removesuffix(";") + ("" if ends_in_psql_command else ";")
        script += f"\n\\echo {_END_OF_EXAMPLE}\n"
    for macro, value in _MACROS.items():
        script = script.replace(macro, value)
    outputs = run_script(server, script, variables).split(f"{_END_OF_EXAMPLE}\n")[:-1]
    for (_, shown), printed in zip(steps, outputs, strict=True):
        if shown and checks_outputs:
            _check_output(page, shown, printed)
    return "".join(outputs)
