import doctest
import re
import shutil

import pytest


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
