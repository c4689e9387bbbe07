import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from ps2c import PS2CClassifier


@pytest.fixture
def fitted(waves):
    return PS2CClassifier(shapelets=64).fit(*waves)


def test_the_header_and_the_example_are_the_commands(fitted, cli, tmp_path):
    fitted.save(tmp_path / "model")
    needs = fitted.export(tmp_path / "a.h", prefix="wave", familiarity=True, example=True)
    example = (tmp_path / "main.c").read_text()
    cli("export", tmp_path / "model", "-o", tmp_path / "b.h", "--prefix", "wave", "--familiarity")
    assert (tmp_path / "a.h").read_text() == (tmp_path / "b.h").read_text()
    assert '#include "a.h"' in example and "wave_predict" in example
    assert needs["flash"] > needs["ram"] > 0 and needs["rate"] is None
    with pytest.raises(FileExistsError):
        fitted.export(tmp_path / "c.h", example=True)
    with pytest.raises(ValueError, match=r"^max_length must be from"):
        fitted.export(tmp_path / "c.h", max_length=2)
    assert not (tmp_path / "c.h").exists()


def test_a_model_without_its_series_predicts_and_explains(fitted, waves, tmp_path):
    fitted.export(tmp_path / "small.ps2c")
    small, X = PS2CClassifier.load(tmp_path / "small.ps2c"), waves[0]
    assert_array_equal(small.predict_proba(X), fitted.predict_proba(X))
    full, bare = fitted.explain(X), small.explain(X)
    assert_allclose(bare.by_channel.sum(axis=1) + bare.intercepts, full.margins)
    assert bare.trust["estimate"] == full.trust["estimate"]
    assert np.isclose(sum(full.evidence["by_kind"].values()), 1)
    assert full.accounts[0]["rival"] == full.runners_up[0]
    assert len(full.accounts[0]["nearest"]) == 2 and bare.accounts[0]["nearest"] == []


def test_the_arduino_library_and_the_samples_are_the_commands(fitted, waves, cli, tmp_path):
    fitted.save(tmp_path / "model")
    ours, theirs = tmp_path / "a" / "Wave", tmp_path / "b" / "Wave"
    fitted.export(ours, arduino=True, self_test=True)
    cli("export", tmp_path / "model", "-o", theirs, "--arduino", "--self-test")
    files = [path.relative_to(ours) for path in ours.rglob("*") if path.is_file()]
    assert len(files) == 5
    assert all((ours / file).read_bytes() == (theirs / file).read_bytes() for file in files)

    X = waves[0][:3]
    fitted.export(tmp_path / "samples.csv", samples=X)
    head, *lines = (tmp_path / "samples.csv").read_text().splitlines()
    assert head.startswith("ps2c samples,1,")
    values = [float(line) for line in lines if not line.startswith("series,")]
    assert len(lines) - len(values) == 3
    assert_allclose(values, np.ravel(X), rtol=1e-6)
    with pytest.raises(ValueError, match="samples need a name"):
        fitted.export(tmp_path / "a.h", samples=X)
