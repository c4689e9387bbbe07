"""`evaluate` on arrays and other estimators, and `load` and `compare`."""

import json

import numpy as np
import pandas as pd
import ps2c
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.linear_model import Ridge, RidgeClassifier
from sklearn.model_selection import GroupKFold, cross_validate
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_arrays_and_a_dataset_score_as_their_file_does(waves, small, cli, tmp_path):
    X, y = waves
    groups, path = np.arange(36) // 3 % 6, tmp_path / "waves.csv"
    pd.DataFrame(X).add_prefix("t").assign(label=y, who=groups).to_csv(path, index=False)
    wanted = json.loads(
        cli("evaluate", path, "--group=who", "--shapelets=48", "--seed=3", "--json")
    )
    for scores in (
        ps2c.evaluate(X, y, groups=groups, estimator=small),
        ps2c.evaluate(ps2c.read(path, group="who"), estimator=small),
    ):
        assert scores["held_out"] == "groups" and scores["confusion"] == wanted["confusion"]
        assert scores["log_loss"] == pytest.approx(wanted["log_loss"])
        assert_array_equal(scores.predictions["actual"], y)


def test_another_estimator_gets_the_same_folds(waves):
    small = ps2c.PS2CClassifier(shapelets=48)
    X, y = waves
    groups = np.arange(36) // 3
    own = ps2c.evaluate(X, y, groups=groups, estimator=small, folds=3)
    other = ps2c.evaluate(X, y, groups=groups, estimator=KNeighborsClassifier(1), folds=3)
    fold = other.predictions["run"]
    assert_array_equal(fold, own.predictions["run"])
    for test in (fold == number for number in set(fold)):
        assert not set(groups[test]) & set(groups[~test])
        wanted = KNeighborsClassifier(1).fit(X[~test], y[~test]).predict(X[test])
        assert_array_equal(other.predictions["label"][test], wanted)


def test_a_pipeline_without_probabilities_has_no_log_loss(waves):
    pipeline = make_pipeline(
        ps2c.PS2CTransformer(shapelets=32), StandardScaler(), RidgeClassifier()
    )
    scores = ps2c.evaluate(*waves, estimator=pipeline, folds=3)
    assert scores["accuracy"] > 0.9 and scores["auc"] > 0.9 and scores["log_loss"] is None


def test_the_transformer_learns_from_a_continuous_target(waves):
    X, y = waves
    pipeline = make_pipeline(ps2c.PS2CTransformer(shapelets=32), StandardScaler(), Ridge(10))
    assert ps2c.evaluate(X, y + X.std(axis=1), estimator=pipeline, folds=3)["r2"] > 0.7
    transformer = ps2c.PS2CTransformer(shapelets=32).fit(X, y + 0.5)
    assert transformer.target_name_ == "target" and not hasattr(transformer, "classes_")


def test_a_pair_and_its_resamples_score_as_in_the_command(root, small, cli):
    folder = root / "datasets/GunPoint"
    flags = "--resamples=0-1", "--shapelets=48", "--seed=3", "--json"
    wanted = [run["accuracy"] for run in json.loads(cli("evaluate", folder, *flags))["runs"]]
    train, test = (ps2c.read(folder / f"GunPoint_{part}.tsv") for part in ("TRAIN", "TEST"))
    for scores in (
        ps2c.evaluate(folder, resamples=2, estimator=small),
        ps2c.evaluate(train, test=test, resamples="0-1", estimator=small),
        ps2c.evaluate(*train, test=tuple(test), resamples=range(2), estimator=small),
    ):
        assert [run["accuracy"] for run in scores["runs"]] == wanted
    with pytest.raises(ValueError, match="no test or resamples"):
        ps2c.evaluate(train, test=test, folds=3)


def test_groups_and_weights_are_routed_through_a_pipeline(waves, small):
    X, y = waves
    given = {"groups": np.arange(36) // 3 % 4, "sample_weight": 1.0 + np.arange(36) % 5}
    with sklearn.config_context(enable_metadata_routing=True):
        step = small.set_fit_request(sample_weight=True).set_score_request(sample_weight=False)
        pipeline = make_pipeline(FunctionTransformer(np.asarray), step)
        kept = {"return_estimator": True, "return_indices": True}
        found = cross_validate(pipeline, X, y, cv=GroupKFold(4), params=given, **kept)
    train, routed = found["indices"]["train"][0], found["estimator"][0].predict_proba(X)

    def direct(*names):
        keywords = {name: given[name][train] for name in names}
        return small.fit(X[train], y[train], **keywords).predict_proba(X)

    assert_allclose(routed, direct(*given))
    assert not any(np.allclose(routed, direct(name)) for name in given)


def test_weights_that_an_estimator_would_ignore_are_refused(waves):
    with pytest.raises(ValueError, match="takes no sample weights"):
        ps2c.evaluate(*waves, estimator=KNeighborsClassifier(), sample_weight=np.arange(1, 37))


def test_load_opens_a_model_of_either_kind(waves, tmp_path):
    for kind in ps2c.PS2CClassifier, ps2c.PS2CRegressor:
        model = kind(shapelets=16).fit(*waves)
        model.save(tmp_path / "model")
        loaded = ps2c.load(tmp_path / "model")
        assert type(loaded) is kind
        assert_array_equal(loaded.predict(waves[0]), model.predict(waves[0]))


def test_compare_gives_what_the_command_does(cli, tmp_path):
    scores = np.random.default_rng(0).random((12, 3)) + np.array([0, 0.3, 0.6])
    table = pd.DataFrame(scores, [f"d{n}" for n in range(12)], ["A", "B", "C"]).round(4)
    table.to_csv(tmp_path / "table.csv", index_label="dataset")
    flags = "--lower-is-better", "--post-hoc=wilcoxon-holm", "--alpha=0.1"
    svg = tmp_path / "diagram.svg"
    wanted = json.loads(cli("compare", tmp_path / "table.csv", *flags, "--json", "--svg", svg))
    for source in table, table.reset_index(), tmp_path / "table.csv":
        found = ps2c.compare(source, lower_is_better=True, post_hoc="wilcoxon-holm", alpha=0.1)
        assert found == wanted and found.to_svg() == svg.read_text("utf-8")
