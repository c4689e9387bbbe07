import numpy as np
import ps2c
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.linear_model import RidgeClassifier

pytest.importorskip("aeon", reason="aeon does not support every Python that ps2c does")

from aeon.classification.compose import ClassifierEnsemble, ClassifierPipeline
from aeon.testing.estimator_checking import parametrize_with_checks
from ps2c.aeon import PS2CClassifier, PS2CRegressor, PS2CTransformer

SMALL = {"shapelets": 48, "random_state": 3}


@pytest.fixture(params=["multichannel", "unequal"])
def split(request, waves):
    """Training series, their labels, test series and theirs."""
    X = np.stack([waves[0][::-1], waves[0]], axis=1)
    if request.param == "unequal":
        X = [series[:, : 30 + row % 17] for row, series in enumerate(X)]
    y = np.array(["2", "10", "a"])[waves[1]]
    return X[:24], y[:24], X[24:], y[24:]


@parametrize_with_checks([PS2CClassifier, PS2CRegressor, PS2CTransformer])
def test_aeons_own_checks(check):
    check()


def test_pipelines_and_ensembles_give_our_predictions(split):
    X, y, new, _ = split
    expected = ps2c.PS2CClassifier(**SMALL).fit(X, y).predict_proba(new)
    assert_array_equal(PS2CClassifier(**SMALL).fit(X, y).predict_proba(new), expected)
    ensemble = ClassifierEnsemble([("a", PS2CClassifier(**SMALL)), ("b", PS2CClassifier(**SMALL))])
    assert_allclose(ensemble.fit(X, y).predict_proba(new), expected)

    features = ps2c.PS2CTransformer(**SMALL).fit(X, y).transform
    pipeline = ClassifierPipeline(PS2CTransformer(**SMALL), RidgeClassifier()).fit(X, y)
    labels = RidgeClassifier().fit(features(X), y).predict(features(new))
    assert_array_equal(pipeline.predict(new), labels)


def test_a_class_of_weight_zero_keeps_its_column(split):
    X, y, new, _ = split
    probabilities = PS2CClassifier(class_weight={"2": 0}, **SMALL).fit(X, y).predict_proba(new)
    assert probabilities.any(axis=0).tolist() == [True, False, True]


def test_an_experiment_of_tsml_eval_gives_our_predictions(split, tmp_path):
    experiments = pytest.importorskip("tsml_eval.experiments", reason="it needs an older aeon")
    X, y, new, _ = split
    classifier = PS2CClassifier(**SMALL)
    experiments.run_classification_experiment(
        *split, classifier, str(tmp_path), resample_id=0, benchmark_time=False
    )
    (file,) = tmp_path.rglob("testResample0.csv")
    written = np.loadtxt(file, delimiter=",", skiprows=3, usecols=[3, 4, 5])
    # tsml-eval numbers the classes before it fits.
    ours = ps2c.PS2CClassifier(**SMALL).fit(X, np.unique(y, return_inverse=True)[1])
    assert_array_equal(written, ours.predict_proba(new))
    assert classifier.estimator_.n_channels_ == 2
