"""Scores and prediction intervals that could mislead."""

import json

import numpy as np
import pandas as pd
import ps2c
import pytest
import sklearn
from ps2c import PS2CRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer


def scans(seed):
    """Three scans of each of 40 samples, whose targets have nothing to do with them."""
    rng, groups = np.random.default_rng(seed), np.repeat(np.arange(40), 3)
    X = rng.normal(size=(40, 48))[groups] + rng.normal(0, 0.02, (120, 48))
    return X, rng.normal(size=40)[groups], groups


def test_a_folder_with_a_pair_is_scored_as_the_command_scores_it(root, cli, small):
    folder = root / "datasets" / "ArrowHead"
    theirs = json.loads(cli("evaluate", folder, "--shapelets=48", "--seed=3", "--json"))
    ours = ps2c.evaluate(folder, estimator=small)
    assert ours["held_out"] is None
    assert all(ours[key] == theirs[key] for key in ["accuracy", "macro_f1", "auc"])
    assert len(ps2c.evaluate(folder, estimator=small, folds=3)["runs"]) == 3


def test_blocks_keep_neighbouring_rows_together(small):
    rng = np.random.default_rng(0)
    drifting = np.cumsum(rng.normal(size=(120, 24)), axis=0)
    frame = pd.DataFrame(drifting).add_prefix("t").assign(label=[*"aaaaaabbbbbb"] * 10)
    mixed, blocks = (ps2c.evaluate(frame, estimator=small, blocks=on) for on in (False, True))
    assert mixed["accuracy"] > blocks["accuracy"] + 0.15 and not blocks["beats_chance"]


def test_groups_reach_a_regressor_behind_another_step():
    (X, y, groups), (X_new, y_new, _) = scans(0), scans(1)
    pipeline = make_pipeline(FunctionTransformer(np.tanh), PS2CRegressor(shapelets=64))

    def coverage():
        low, high = pipeline[-1].predict_interval(np.tanh(X_new), 0.9).T
        return np.mean((low <= y_new) & (y_new <= high))

    with pytest.warns(UserWarning, match="near duplicate"):
        pipeline.fit(X, y)
    assert coverage() < 0.5
    with sklearn.config_context(enable_metadata_routing=True):
        pipeline.fit(X, y, groups=groups)
    assert coverage() > 0.8


def test_a_target_that_c_cannot_hold_gets_a_warning(waves, tmp_path):
    X, y = waves
    model = PS2CRegressor(shapelets=16).fit(X, 1.7e12 + y + X[:, 0])
    with pytest.warns(UserWarning, match="float"):
        model.export(tmp_path / "model.h")
