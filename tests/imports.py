"""Fails if the files of src/ import each other in a circle.

A name is traced through re-exports to the file that defines it.
"""

import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1] / "src"


def module_of(path):
    parts = path.relative_to(SOURCE).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


FILES = {module_of(path): path for path in SOURCE.rglob("*.rs")}


def expand(tree):
    """The paths in `a::{b, c::{d, e}}`."""
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        items = (group[1] + item.strip() for item in group[2].split(",") if item.strip())
        tree = tree[: group.start()] + ", ".join(items) + tree[group.end() :]
    return [path.split(" as ")[0].strip().split("::") for path in tree.split(",")]


def uses(module, public):
    text = FILES[module].read_text().split("#[cfg(test)]")[0]
    found = re.findall(r"^ *(pub(?:\(\w+\))? )?use ([^;]+);", text, re.MULTILINE)
    return [path for pub, tree in found if bool(pub) == public for path in expand(tree)]


def resolve(module, path):
    """The module that defines what `path` names; None for another crate's."""
    if path[0] not in ("crate", "super") and (*module, path[0]) not in FILES:
        return None
    for name in path:
        if name in ("crate", "super"):
            module = module[:-1] if name == "super" else ()
        elif (*module, name) in FILES:
            module = (*module, name)
        else:
            exports = [export for export in uses(module, True) if export[-1] == name]
            return resolve(module, exports[0]) if exports else module
    return module


def main():
    graph = {
        module: {resolve(module, path) for path in uses(module, False)} - {None, module}
        for module in FILES
    }
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        circle = " <- ".join(str(FILES[module].relative_to(SOURCE)) for module in error.args[1])
        sys.exit(f"an import circle: {circle}")


if __name__ == "__main__":
    main()
