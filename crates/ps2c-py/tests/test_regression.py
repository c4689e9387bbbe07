import json
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import ps2c
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from ps2c import PS2CClassifier, PS2CRegressor


def peaks(seed, count):
    random = np.random.default_rng(seed)
    y = random.uniform(10, 20, count)
    return np.outer(y, np.exp(-((np.arange(32) - 20) ** 2) / 8)) + random.normal(
        0, 0.5, (count, 32)
    ), y


@pytest.fixture(scope="module")
def fitted():
    return PS2CRegressor(shapelets=32).fit(*peaks(1, 100))


@pytest.fixture
def spectra(tmp_path):
    X, y = peaks(1, 40)
    frame = pd.DataFrame(X, columns=900 + 2 * np.arange(32)).assign(Brix=y)
    frame.to_csv(tmp_path / "spectra.csv", index=False)
    return tmp_path / "spectra.csv"


def command(*words):
    words = [sys.executable, "-m", "ps2c", *map(str, words)]
    return subprocess.run(words, capture_output=True, check=True, text=True).stdout


def test_it_estimates_new_series_within_its_ranges(fitted):
    X, y = peaks(2, 300)
    assert fitted.score(X, y) > 0.95
    low, high = fitted.predict_interval(X, 0.8).T
    assert 0.68 < np.mean((low <= y) & (y <= high)) < 0.92
    assert fitted.estimate_["rmse"] < 0.3 * fitted.estimate_["baseline_rmse"]
    assert fitted.familiarity(1000 * X[:1]) == [0]
    assert_array_equal(pickle.loads(pickle.dumps(fitted)).predict(X), fitted.predict(X))


def test_it_agrees_with_the_command(spectra, tmp_path):
    command("fit", spectra, "--target", "Brix", "--shapelets", 32, "-o", tmp_path / "m")
    X, y = ps2c.read(spectra, target="Brix")
    own, loaded = PS2CRegressor(shapelets=32).fit(X, y), PS2CRegressor.load(tmp_path / "m")
    assert_array_equal(own.predict(X), loaded.predict(X))
    assert (own.target_name_, own.params_) == ("Brix", loaded.params_)
    assert_array_equal(ps2c.read(spectra, model=own).y, y)

    scores = ps2c.evaluate(spectra, target="Brix", interval=0.9, estimator=own)
    flags = "--target", "Brix", "--shapelets", 32, "--interval", 0.9, "--json"
    expected = json.loads(command("evaluate", spectra, *flags))
    assert all(scores[key] == expected[key] for key in ("rmse", "baseline_rmse", "coverage"))
    assert "RMSE" in repr(scores)


def test_each_task_refuses_the_other(fitted, spectra, tmp_path):
    fitted.save(tmp_path / "m")
    with pytest.raises(ValueError, match="PS2CRegressor"):
        PS2CClassifier.load(tmp_path / "m")
    X, y = ps2c.read(spectra, target="Brix")
    PS2CClassifier(shapelets=8).fit(X, y > 15).save(tmp_path / "m")
    with pytest.raises(ValueError, match="PS2CClassifier"):
        PS2CRegressor.load(tmp_path / "m")
    for bad, why in [(["ripe"] * 40, "numbers"), (0 * y, "constant"), (y * np.nan, "NaN")]:
        with pytest.raises(ValueError, match=why):
            PS2CRegressor().fit(X, bad)


def test_reasons_add_up(fitted):
    X, y = peaks(2, 3)
    reasons = fitted.explain(X, y, matches=2)
    sums = [row["intercept"] + row["unplaced"] for row in reasons.rows]
    assert_allclose(np.sum(reasons.saliency, axis=(1, 2)) + sums, fitted.predict(X))
    assert reasons.trust["beats_chance"]
    assert reasons.raising[0]["amount"] > 0
    assert pickle.loads(pickle.dumps(reasons)).to_html() == reasons.to_html()
    assert "Predicted against true values" in reasons.to_html()


@pytest.mark.filterwarnings("ignore::ps2c.ReadWarning")
def test_a_timeline_follows_the_load():
    load = 2 + np.sin(np.arange(2000) / 50)
    log = pd.DataFrame(
        {"time": np.arange(2000) / 10, "x": load * np.sin(np.arange(2000)), "load": load}
    )
    X, y = ps2c.read(log[:1600], target="load", segment="2s")
    found = PS2CRegressor(shapelets=32).fit(X, y).timeline(log[1600:][["time", "x"]], interval=0.9)
    assert_allclose(found["value"], load[1600:].reshape(-1, 20).mean(axis=1), atol=0.1)
    assert found["start_time"][1] == 162
    assert (found["low"] < found["high"]).all()


def test_dask_fits_and_estimates():
    da = pytest.importorskip("dask.array")
    import ps2c.dask

    (X, y), (new, truth) = peaks(1, 2400), peaks(2, 100)
    model = ps2c.dask.fit(PS2CRegressor(shapelets=16), da.from_array(X, (700, 32)), y)
    assert model.score(new, truth) > 0.98
    estimates = ps2c.dask.predict(model, da.from_array(new, (30, 32)))
    assert_array_equal(estimates.compute(), model.predict(new))
