import inspect

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from ps2c import PS2CClassifier, PS2CTransformer, _core
from sklearn.base import clone

CORE = [name for name, _ in _core.PARAMETERS if name != "seed"]


@pytest.mark.parametrize("kind", [PS2CClassifier, PS2CTransformer])
def test_the_signature_is_the_cores_list(kind):
    names = {"preset", *CORE, "random_state", "n_jobs"}
    assert set(inspect.signature(kind).parameters) == names
    markers = {name: object() for name in names}
    assert kind(**markers).get_params() == markers
    assert all(f"\n{name}" in kind.__doc__ for name in names)


@pytest.mark.parametrize("preset", ["default", "paper", "compact", "fast"])
def test_none_is_the_presets_value(preset, waves):
    assert PS2CClassifier(preset).fit(*waves)._model.settings == _core.preset_values(preset)


@pytest.mark.parametrize("preset", ["default", "paper", "compact", "fast"])
@pytest.mark.parametrize("params", [{"shapelets": 20}, {"patterns": 2, "random_state": 2**63}])
def test_params_repeat_the_fit(preset, params, waves, tmp_path):
    first = PS2CClassifier(preset, trees=10, **params).fit(*waves)
    assert set(first.params_) == set(first.get_params()) - {"n_jobs"}
    first.save(tmp_path / "first")
    PS2CClassifier(**first.params_).fit(*waves).save(tmp_path / "second")
    assert (tmp_path / "first").read_bytes() == (tmp_path / "second").read_bytes()


@pytest.mark.parametrize(
    ("name", "value", "kept"),
    [
        ("shapelets", np.int64(9), 9),
        ("sample_points", "none", "none"),
        ("per_class", np.False_, False),
        ("alphabets", range(2, 5), (2, 3, 4)),
        ("alphabets", "2-4", (2, 3, 4)),
        ("alphabets", 5, (5,)),
        ("windows", np.array([1, 3]), (1, 3)),
        ("windows", [], "auto"),
        ("min_quality", 1e-7, 1e-7),
        ("temperature", 2, 2.0),
        ("features", ("drift", "distance"), ("drift", "distance")),
        ("head", "extra_trees", "extra-trees"),
        ("class_weight", "balanced", "balanced"),
    ],
)
def test_values_reach_the_core_and_come_back_from_a_file(name, value, kept, waves, small, tmp_path):
    assert repr(small.set_params(**{name: value}).fit(*waves).params_[name]) == repr(kept)
    small.save(tmp_path / "first")
    clone(PS2CClassifier.load(tmp_path / "first")).fit(*waves).save(tmp_path / "second")
    assert (tmp_path / "first").read_bytes() == (tmp_path / "second").read_bytes()


def test_both_distances_give_a_feature_each_and_come_back_from_a_file(waves, tmp_path):
    def features(distance):
        return PS2CTransformer("paper", trees=5, distance=distance).fit(*waves).transform(waves[0])

    assert_array_equal(features("both")[:, ::2], features("raw"))
    assert_array_equal(features("both")[:, 1::2], features("normalised"))
    PS2CClassifier("paper", trees=5, distance="both").fit(*waves).save(tmp_path / "model")
    assert PS2CClassifier.load(tmp_path / "model").params_["distance"] == "both"


def test_patterns_alone_turns_the_count_of_shapelets_off(waves, tmp_path):
    assert PS2CClassifier(patterns=7).fit(*waves).params_["shapelets"] == "none"
    count = int(dict(_core.preset_values("compact"))["shapelets"])
    both = PS2CClassifier("compact", patterns=7, shapelets=count).fit(*waves)
    assert both.params_["shapelets"] == count
    both.save(tmp_path / "model")
    assert clone(PS2CClassifier.load(tmp_path / "model")).fit(*waves).params_ == both.params_


def test_patterns_alone_decides_the_count_in_a_preset_with_candidates(waves):
    few, more = (PS2CClassifier("compact", patterns=k).fit(*waves) for k in (1, 3))
    assert few.params_["candidates"] == "none"
    assert few.n_shapelets_ < more.n_shapelets_


def test_the_seed_decides_and_threads_do_not(waves, small):
    def probabilities(**params):
        return clone(small).set_params(**params).fit(*waves).predict_proba(waves[0])

    assert_array_equal(probabilities(n_jobs=-1), probabilities(n_jobs=1))
    assert_array_equal(probabilities(random_state=None), probabilities(random_state=0))
    assert not np.array_equal(probabilities(random_state=1), probabilities(random_state=2**64 - 1))
    for generator in np.random.RandomState, np.random.default_rng:
        first, again, other = (probabilities(random_state=generator(s)) for s in (1, 1, 2))
        assert_array_equal(first, again)
        assert not np.array_equal(first, other)


def test_balanced_weights_favour_the_rare_class(small):
    X = np.random.default_rng(0).normal(size=(160, 24))
    y = np.arange(60) < 8
    uniform = small.set_params(class_weight="uniform").fit(X[:60], y).decision_function(X[60:])
    balanced = small.set_params(class_weight="balanced").fit(X[:60], y).decision_function(X[60:])
    assert balanced.mean() > uniform.mean()


@pytest.mark.parametrize(
    ("params", "error", "message"),
    [
        ({"preset": "best"}, ValueError, "preset must be one of default"),
        ({"head": "svm"}, ValueError, "head must be one of ridge"),
        ({"distance": "both"}, ValueError, "distance must be none unless the scheme is sax"),
        ({"shapelets": 0}, ValueError, "shapelets must be from 1 to"),
        ({"shapelets": -1}, ValueError, "shapelets must be a whole number"),
        ({"shapelets": 2.5}, ValueError, "shapelets must be a whole number"),
        ({"shapelets": True}, ValueError, "shapelets must be a whole number"),
        ({"temperature": np.nan}, ValueError, "temperature must be finite"),
        ({"alphabets": [2, 99]}, ValueError, "alphabets must be from 2 to"),
        ({"windows": range(10**30)}, ValueError, "windows has more than"),
        ({"windows": object()}, TypeError, "windows must be"),
        ({"class_weight": {7: 2}}, ValueError, "labels that the data has"),
        ({"class_weight": {0: -2}}, ValueError, "class_weight must be from 0"),
        ({"random_state": -1}, ValueError, "random_state must be"),
        ({"random_state": 0.5}, TypeError, "random_state must be"),
        ({"n_jobs": 0}, ValueError, "n_jobs must be"),
        ({"n_jobs": "all"}, TypeError, "n_jobs must be"),
    ],
)
def test_bad_parameters_are_refused(params, error, message, waves):
    with pytest.raises(error, match=message):
        PS2CClassifier(**params).fit(*waves)
