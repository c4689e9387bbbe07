import doctest
import inspect
import re
import shutil
import warnings

import nbformat
import ps2c.dask
import pytest
from nbclient import NotebookClient


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", ["docs/python.md", "crates/ps2c-py/README.md"])
def test_the_examples_of_the_manual(page, root, tmp_path, monkeypatch):
    code = blocks(root / page, r"py\w*")
    assert code and all(block.startswith(">>> ") for block in code)
    shutil.copytree(root / "datasets", tmp_path / "datasets", ignore=lambda *_: ["downloads"])
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest("\n".join(code), {}, page, None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.parametrize("crate", ["ps2c", "ps2c-py"])
def test_a_description_has_no_link_that_a_registry_would_break(crate, root):
    links = re.findall(r"\]\((.*?)\)", (root / "crates" / crate / "README.md").read_text("utf-8"))
    assert links and all(link.startswith("https://") for link in links)


def test_the_crates_description_shows_the_example_that_rustdoc_runs(root):
    (example,) = blocks(root / "crates/ps2c/README.md", "rust")
    source = (root / "crates/ps2c/src/lib.rs").read_text("utf-8")
    assert example in re.sub(r"^//! ?", "", source, flags=re.M)


def test_the_notebook_runs_outside_the_checkout(root, tmp_path):
    notebook = nbformat.read(root / "docs/tour.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 6
    assert "ps2c_push" in (tmp_path / "knocks.h").read_text("utf-8")


def test_each_command_and_flag_has_its_counterpart_in_the_table(root, cli):
    """A flag has its own row, or is a keyword of `read`, the estimators or its command."""
    section = (root / "docs/python.md").read_text("utf-8").split("## From the command")[1]
    rows = re.findall(r"^\| (`.+?) \| (.+) \|$", section.split("\n## ")[0], re.M)
    table = {
        key: [resolve(name) for name in re.findall(r"`(.+?)`", python)]
        for command, python in rows
        for key in re.findall(r"`(.+?)`", command)
    }
    commands = re.findall(r"^  ([a-z]+) ", cli("--help").split("Commands:")[1], re.M)
    assert "fit" in commands
    for command in set(commands) - {"help", "completions"}:
        assert table[command], command
        calls = filter(callable, [ps2c.read, ps2c.PS2CClassifier, *table[command]])
        keywords = {name for call in calls for name in inspect.signature(call).parameters}
        for flag in re.findall(r"^ +(?:-\w, )?--([a-z-]+)", cli(command, "--help"), re.M):
            has_row = table.get(f"{command} --{flag}") or table.get(f"--{flag}")
            assert has_row or flag.replace("-", "_") in keywords, f"{command} --{flag}"


def resolve(text):
    """What `model.fit` or `ps2c.read(labels=)` stands for, say. Its keywords must exist."""
    first, *rest = text.split("(")[0].split(".")
    found = {"ps2c": ps2c, "model": ps2c.PS2CClassifier, "help": help, "warnings": warnings}[first]
    for name in rest:
        found = getattr(found, name, None) or found.__annotations__[name]
    assert all(name in inspect.signature(found).parameters for name in re.findall(r"(\w+)=", text))
    return found
