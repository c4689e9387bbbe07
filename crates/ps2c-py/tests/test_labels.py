import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from ps2c import PS2CClassifier


@pytest.mark.parametrize(
    "names",
    [
        np.array([10, -1, 2], np.int8),
        np.array([2**64 - 1, 2**64 - 2, 0], np.uint64),
        np.array([10, 1, 2], np.float32),
        np.array([True, False, False]),
        np.array(["2", "10", "1"]),
        np.array(["b", "10", "9"], object),
        np.array(["é, ü", " a", "a"]),
    ],
    ids=repr,
)
def test_labels_keep_their_type_and_columns_follow_classes(names, waves, small):
    X, y = waves[0], names[waves[1]]
    predicted = small.fit(X, y).predict(X)
    assert predicted.dtype == small.classes_.dtype == names.dtype
    assert_array_equal(small.classes_, np.unique(names))
    assert np.mean(predicted == y) > 0.9
    assert_array_equal(small.classes_[small.predict_proba(X).argmax(axis=1)], predicted)
    scores = small.decision_function(X)
    best = scores.argmax(axis=1) if scores.ndim == 2 else (scores > 0).astype(int)
    assert_array_equal(small.classes_[best], predicted)


@pytest.mark.parametrize("dtype", ["category", "Int64", "string"])
def test_pandas_labels(dtype, waves, small):
    X, y = waves[0], pd.Series(waves[1]).astype(dtype)
    assert small.fit(X[:24], y[:24]).classes_.tolist() == sorted(y.unique().tolist())
    assert small.classes_.dtype.kind != "f"
    assert small.score(X[24:], y[24:]) > 0.9


def test_numbers_as_text_give_the_same_model_as_numbers(waves):
    X, y = waves[0], np.array([2, 10, 1])[waves[1]]
    numbers = PS2CClassifier(shapelets=48).fit(X, y)
    texts = PS2CClassifier(shapelets=48).fit(X, y.astype(str))
    assert_array_equal(texts.predict_proba(X), numbers.predict_proba(X)[:, [0, 2, 1]])


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (["1", "1.0", "2"] * 12, "'1' and '1.0' are the same number"),
        ([1, "1", "2"] * 12, "row 1 has 1"),
        (["a", np.nan, "b"] * 12, "row 2 has nan"),
        (pd.Series(["a", "b", None] * 12), "row 3 has"),
        (["a", " ", "b"] * 12, "row 2 has an empty label"),
        ([1, 2, np.nan] * 12, "NaN"),
        ([0.5, 1.5, 2.5] * 12, "continuous"),
        ([1, 2], "got 2 labels for 36 series"),
        (np.eye(36), "1d array"),
        (None, "requires y"),
    ],
)
def test_bad_labels_are_refused(y, message, waves, small):
    with pytest.raises(ValueError, match=message):
        small.fit(waves[0], y)


@pytest.mark.parametrize(
    ("given", "restored"),
    [
        ([10, -1], [10, -1]),
        ([10.0, 2.0], [10.0, 2.0]),
        ([True, False], [True, False]),
        (["10", "+2"], [10, 2]),
        (["1.0e+01", "2"], [10.0, 2.0]),
        (["007", "8"], ["007", "8"]),
        (["0.5", "10"], ["0.5", "10"]),
        (["2", "a"], ["2", "a"]),
        (["nan", "1.0"], ["nan", "1.0"]),
        ([str(2**63), "1"], [str(2**63), "1"]),
        (["9007199254740993.0", "1"], ["9007199254740993.0", "1"]),
    ],
)
def test_labels_from_a_file(given, restored, waves, small, tmp_path):
    X, y = waves[0], waves[1] // 2
    small.fit(X, np.array(given)[y]).save(tmp_path / "model")
    predicted = PS2CClassifier.load(tmp_path / "model").predict(X)
    assert predicted.dtype == np.array(restored).dtype
    assert_array_equal(predicted, np.array(restored)[(small.predict(X) == given[1]).astype(int)])
    texts = PS2CClassifier.load(tmp_path / "model", text_labels=True)
    assert texts.classes_.tolist() == sorted(map(str, given))
