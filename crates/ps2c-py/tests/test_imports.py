"""No folders of a crate, and no files of the package, import each other in a cycle.

A name counts as imported from the file that defines it, whichever module passes it on. The files
at a crate's root hold the types that all its folders share, such as the model and the error.
"""

import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
SOURCES = sorted([*ROOT.glob("crates/*/src"), ROOT / "xtask" / "src"])
USE = re.compile(r"(pub(?:\(\w+\))? )?\buse ([^;]+);")


def paths(tree):
    """`a::{b, c::{d, e as f}}` gives `a::b`, `a::c::d` and `a::c::e`."""
    while braces := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        names = [name.strip() for name in braces[2].split(",") if name.strip()]
        tree = tree.replace(braces[0], ",".join(braces[1] + name for name in names), 1)
    return [path.split(" as ")[0].strip() for path in tree.split(",")]


def modules(source):
    """The code of each module, without its comments and its tests."""
    found = {}
    # Where there is a library, `main.rs` only calls it, and is overwritten here.
    for file in sorted(source.rglob("*.rs"), key=lambda file: file.name != "main.rs"):
        parts = file.relative_to(source).with_suffix("").parts
        code = re.split(r"#\[cfg\(test\)\]\nmod \w+ \{", file.read_text(encoding="utf-8"))[0]
        found[parts[:-1] if parts[-1] in {"mod", "lib", "main"} else parts] = re.sub(
            "//.*", "", code
        )
    return found


def imports(code):
    def absolute(module, path):
        first, *rest = path.split("::")
        if first in {"crate", "self", "super"}:
            module = {"crate": (), "self": module, "super": module[:-1]}[first]
            return absolute(module, "::".join(rest)) if rest[:1] == ["super"] else (*module, *rest)
        return (*module, first, *rest) if (*module, first) in code else None

    def named(module, passed_on):
        trees = [tree for public, tree in USE.findall(code[module]) if passed_on or not public]
        inline = re.findall(r"(?<![:\w])\w+(?:::\w+)+", USE.sub("", code[module]))
        texts = [path for tree in trees for path in paths(tree)] + ([] if passed_on else inline)
        return [path for text in texts if (path := absolute(module, text)) is not None]

    def home(path):
        depth = max(depth for depth in range(len(path) + 1) if path[:depth] in code)
        module, name = path[:depth], path[depth : depth + 1]
        others = [other for other in named(module, True) if other[-1:] == name and other != path]
        return home(others[0]) if others else module

    return {module: set(map(home, named(module, False))) - {module} for module in code}


def folder_imports(code):
    """The folders at the crate's root that each of them imports."""
    found = {module[0]: set() for module in code if len(module) > 1}
    for module, others in imports(code).items():
        if module and module[0] in found:
            found[module[0]] |= {other[0] for other in others if other} & found.keys() - {module[0]}
    return found


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.parent.name)
def test_a_crate_has_no_cycle(source):
    TopologicalSorter(folder_imports(modules(source))).prepare()


def test_the_package_has_no_cycle():
    files = (ROOT / "crates" / "ps2c-py" / "python" / "ps2c").glob("*.py")
    found = re.compile(r"^from (?:ps2c)?\.(\w+) import", re.M).findall
    graph = {file.stem: found(file.read_text(encoding="utf-8")) for file in files}
    assert "_base" in graph["_classifier"]
    TopologicalSorter(graph).prepare()


@pytest.mark.parametrize("back", ["use crate::{Other, A};", "fn f() { super::a::g() }"])
def test_a_cycle_would_be_found(back):
    code = {(): "pub use a::A;", ("a",): "use crate::b::{self, c::{D as E}};", ("b",): ""}
    code |= {("a", "x"): "", ("b", "y"): ""}
    TopologicalSorter(folder_imports(code)).prepare()
    with pytest.raises(CycleError):
        TopologicalSorter(folder_imports({**code, ("b",): back})).prepare()
