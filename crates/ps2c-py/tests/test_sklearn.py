import copy
import dataclasses
import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from ps2c import PS2CClassifier, PS2CRegressor, PS2CTransformer
from sklearn.ensemble import BaggingClassifier, VotingClassifier
from sklearn.linear_model import RidgeClassifier
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import get_tags
from sklearn.utils.estimator_checks import (
    check_classifiers_train,
    check_transformer_general,
    parametrize_with_checks,
)

ANY_LENGTH = "columns are time points, and a fitted model takes series of any length"


def expected_failures(estimator):
    return {
        "check_n_features_in_after_fitting": ANY_LENGTH,
        "check_classifiers_train": ANY_LENGTH,
        "check_transformer_general": ANY_LENGTH,
        "check_sample_weight_equivalence_on_dense_data": "repeating a series changes what is drawn",
    }


@parametrize_with_checks(
    [PS2CClassifier(shapelets=64), PS2CRegressor(shapelets=64), PS2CTransformer(shapelets=64)],
    expected_failed_checks=expected_failures,
)
def test_estimator_checks(estimator, check):
    check(estimator)


def test_the_rest_of_check_classifiers_train(monkeypatch):
    # This tag leaves out only what the check asks of malformed input.
    tags = dataclasses.replace(get_tags(PS2CClassifier()), no_validation=True)
    monkeypatch.setattr(PS2CClassifier, "__sklearn_tags__", lambda self: tags)
    check_classifiers_train("PS2CClassifier", PS2CClassifier(shapelets=64), readonly_memmap=True)


def test_check_transformer_general_fails_only_at_its_last_step():
    with pytest.raises(AssertionError, match="number of features in transform is different"):
        check_transformer_general("PS2CTransformer", PS2CTransformer(shapelets=64))


def test_a_search_over_a_pipeline(waves):
    pipeline = make_pipeline(PS2CTransformer(), StandardScaler(), RidgeClassifier())
    search = GridSearchCV(pipeline, {"ps2ctransformer__shapelets": [8, 48]}, cv=3).fit(*waves)
    assert search.best_score_ > 0.9
    chosen = search.best_params_["ps2ctransformer__shapelets"]
    assert search.best_estimator_[0].params_["shapelets"] == chosen


@pytest.mark.parametrize("form", [lambda X: X[:, None], lambda X: [x[x > -1] for x in X]])
def test_cross_validation_in_two_processes(form, waves, small):
    arguments = {"X": form(waves[0]), "y": waves[1], "cv": 3, "scoring": "neg_log_loss"}
    here = cross_val_score(small, **arguments, error_score="raise")
    assert_array_equal(cross_val_score(small, **arguments, n_jobs=2), here)


@pytest.mark.parametrize("head", ["ridge", "extra-trees", "tree"])
def test_copies_predict_the_same(head, waves, small):
    X, y = waves[0], np.array(["2", "10", "1"])[waves[1]]
    small.set_params(head=head, trees=20).fit(X, y)
    for twin in pickle.loads(pickle.dumps(small)), copy.deepcopy(small):
        assert_array_equal(twin.predict(X), small.predict(X), strict=True)
        assert_array_equal(twin.predict_proba(X + 0.3), small.predict_proba(X + 0.3))


def test_features_have_names(waves):
    transformer = PS2CTransformer(shapelets=6, features=["distance", "drift"])
    table = transformer.set_output(transform="pandas").fit_transform(*waves)
    shapelets = range(transformer.n_shapelets_)
    assert list(table) == [f"s{s}_{name}" for name in ("distance", "drift") for s in shapelets]
    assert table.shape[0] == len(waves[0])
    assert set(table.dtypes) == {np.dtype(np.float32)}


def test_batches_do_not_change_a_rows_features(waves):
    transformer = PS2CTransformer(shapelets=6).fit(*waves)
    expected = np.tile(transformer.transform(waves[0]), (80, 1))
    assert_array_equal(transformer.transform(np.tile(waves[0], (80, 1))), expected)


def test_a_class_of_weight_zero_keeps_its_column_in_an_ensemble(waves, small):
    X, y = waves
    vote = VotingClassifier([("one", small), ("two", small)], voting="soft")
    vote.fit(X[:24], y[:24], sample_weight=y[:24] != 0)
    member, known = vote.estimators_[0], y[24:] != 0
    assert member.classes_.tolist() == [0, 1, 2]
    assert not member.predict_proba(X[24:])[:, 0].any()
    assert_array_equal(member.decision_function(X).argmax(axis=1), member.predict(X))
    assert_array_equal(member.explain(X[25:27]).labels, [1, 2])
    assert vote.score(X[24:][known], y[24:][known]) > 0.8
    rows = [0, *(row for row in range(24) if y[row])]
    bag = BaggingClassifier(small, n_estimators=6, random_state=0).fit(X[rows], y[rows])
    assert min(len(member._model.classes) for member in bag.estimators_) == 2
    assert bag.score(X[24:][known], y[24:][known]) > 0.8


def test_class_weights_name_booleans_by_equality(waves, small):
    small.set_params(class_weight={0: 1, 1: 2}).fit(waves[0], waves[1] == 1)
    assert small.params_["class_weight"] == {False: 1, True: 2}
    assert dict(small._model.settings)["class_weight"] == "False=1.0,True=2.0"
