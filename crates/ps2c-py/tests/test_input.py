import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse
from sklearn.base import clone
from sklearn.exceptions import NotFittedError


def unaligned(X):
    records = np.zeros(X.shape, dtype=[("pad", "u1"), ("value", "f8")])
    records["value"] = X
    return records["value"]


def long_frame(X):
    """aeon's pd-multiindex, with each series' rows in reverse order of time."""
    series, channels, length = X.shape
    index = pd.MultiIndex.from_product([range(series, 0, -1), range(length - 1, -1, -1)])
    values = X[:, :, ::-1].transpose(0, 2, 1).reshape(-1, channels)
    return pd.DataFrame(values, index, [f"c{c}" for c in range(channels)])


def nested_frame(X):
    return pd.DataFrame({f"c{c}": [pd.Series(x) for x in X[:, c]] for c in range(X.shape[1])})


def object_array(X):
    series = np.empty(len(X), dtype=object)
    series[:] = list(X)
    return series


FORMS = {
    **{
        dtype: lambda X, dtype=dtype: X.astype(dtype)
        for dtype in ["f2", "f4", ">f8", "longdouble", "u1", "i2", ">i4", "u8", "O"]
    },
    "fortran": np.asfortranarray,
    "strided": lambda X: np.repeat(X, 2, axis=1)[:, ::2],
    "reversed": lambda X: X[::-1, ::-1].copy()[::-1, ::-1],
    "unaligned": unaligned,
    "3-d": lambda X: X[:, None],
    "lists": np.ndarray.tolist,
    "list of 1-d": list,
    "tuple of 2-d": lambda X: tuple(X[:, None]),
    "object array": object_array,
    "frame": pd.DataFrame,
    "nullable frame": lambda X: pd.DataFrame(X).astype("Int64"),
    "column of arrays": lambda X: pd.Series(list(X), index=range(5, 5 + len(X))),
    "padded": lambda X: np.pad(X, [(0, 0), (0, 5)], constant_values=np.nan),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_form_gives_the_same_model(form, waves, small):
    X, y = np.round(waves[0] * 40 + 128), waves[1]
    expected = clone(small).fit(X, y).predict_proba(X)
    assert_array_equal(small.fit(form(X), y).predict_proba(form(X)), expected)


@pytest.mark.parametrize(
    "form",
    [np.asfortranarray, list, long_frame, nested_frame, lambda X: [pd.DataFrame(x.T) for x in X]],
)
def test_every_form_of_channels_gives_the_same_model(form, waves, small):
    X, y = np.stack([waves[0][::-1], waves[0]], axis=1), waves[1]
    expected = clone(small).fit(X, y).predict_proba(X)
    assert_array_equal(small.fit(form(X), y).predict_proba(form(X)), expected)
    assert small.n_channels_ == 2


def test_unequal_lengths(waves, small):
    X, y = waves
    ragged = [x[: 30 + row % 17] for row, x in enumerate(X)]
    assert small.fit(ragged[:24], y[:24]).score(ragged[24:], y[24:]) > 0.9
    alone = [small.predict_proba([x])[0] for x in ragged]
    assert_array_equal(small.predict_proba(ragged), alone)
    assert small.predict([[0.5], np.tile(X[0], 4)]).shape == (2,)


def test_batches_do_not_change_a_row(waves, fitted):
    many = np.tile(waves[0], (80, 1))
    assert_array_equal(fitted.predict_proba(many), np.tile(fitted.predict_proba(waves[0]), (80, 1)))


def test_a_small_signal_survives_a_large_offset(waves, small):
    X, y = waves[0] * 1e-3 + 1e6, waves[1]
    assert small.fit(X[:24], y[:24]).score(X[24:], y[24:]) > 0.9


def test_every_kind_of_gap_is_filled(waves, fitted):
    gaps, filled = waves[0].copy(), waves[0].copy()
    gaps[:, 7] = np.nan
    filled[:, 7] = (filled[:, 6] + filled[:, 8]) / 2
    masked = np.ma.array(np.nan_to_num(gaps, nan=-999), mask=np.isnan(gaps))
    nones = np.where(np.isnan(gaps), None, gaps).tolist()
    for X in gaps, masked, list(masked), nones, pd.DataFrame(gaps).astype("Float64"):
        assert_array_equal(fitted.predict_proba(X), fitted.predict_proba(filled))


def test_named_columns_must_keep_their_order(waves, small):
    frame = pd.DataFrame(waves[0]).add_prefix("t")
    small.fit(frame, waves[1])
    assert len(small.predict(frame.iloc[:, :40])) == len(frame)
    for moved in frame.sort_index(axis=1), frame.reset_index():
        with pytest.raises(ValueError, match="order matters"):
            small.predict(moved)
    assert not hasattr(small.fit(*waves), "feature_names_in_")


def test_named_channels_must_keep_their_order(waves, small):
    frame = long_frame(np.stack([waves[0], -waves[0]], axis=1))
    assert small.fit(frame, waves[1]).channel_names_ == ["c0", "c1"]
    with pytest.raises(ValueError, match="trained on the channels"):
        small.predict(frame[["c1", "c0"]])


@pytest.mark.parametrize(
    ("X", "error", "message"),
    [
        (None, TypeError, "got None"),
        ("data.csv", TypeError, "must hold numbers"),
        ([], ValueError, "no series"),
        (np.zeros((0, 5)), ValueError, "no series"),
        (np.zeros((2, 0, 5)), ValueError, "minimum of 1"),
        (np.zeros(5), ValueError, "Reshape your data"),
        ([1.0, 2.0], ValueError, "Reshape your data"),
        (np.zeros((2, 2, 2, 2)), ValueError, "must have the axes"),
        ([[1.0], []], ValueError, "row 2 must have"),
        ([[1, 2], [3, np.inf]], ValueError, "row 2 holds an infinite value at position 1"),
        ([[1, 2], [np.nan]], ValueError, "row 2 has no values"),
        ([np.ones((1, 4)), np.ones((2, 4))], ValueError, "row 2 has 2 channels where 1"),
        (np.ones((2, 3, 9)), ValueError, r"trained on 1 channel\(s\), but the data has 3"),
        ([["a", "b"]], TypeError, "must hold numbers"),
        ([[1e307, 1]], ValueError, "row 1 holds 1e307, but values must be within"),
        ([[10**400, 1]], ValueError, "too large"),
        (np.ones((2, 4), complex), ValueError, "Complex"),
        (np.ones((2, 4), "M8[s]"), TypeError, "must hold numbers"),
        (pd.DataFrame({"at": pd.to_datetime(["2024"]), "t0": 1.0}), TypeError, "hold numbers"),
        (pd.DataFrame({"id": ["pump"], "t0": 1.0}), ValueError, "pump"),
        (sparse.eye(4).tocsr(), TypeError, "[Ss]parse"),
        (np.broadcast_to(np.int8(1), (10**6, 10**6)), ValueError, "more than the limit"),
        ([np.broadcast_to(1.0, 10**7 + 1)], ValueError, "more than the limit"),
    ],
)
def test_bad_series_are_refused(X, error, message, fitted):
    with pytest.raises(error, match=message):
        fitted.predict(X)


@pytest.mark.parametrize("scale", [1e-320, 1e-160, 1e90])
def test_extreme_values_give_probabilities(scale, waves, fitted):
    assert np.allclose(fitted.predict_proba(waves[0] * scale).sum(axis=1), 1)


def test_a_failed_fit_changes_nothing(waves, small):
    X, y = waves
    with pytest.raises(ValueError, match="nothing separates the classes"):
        small.fit(np.ones_like(X), y)
    with pytest.raises(NotFittedError):
        small.predict(X)
    before = small.fit(X, y).predict(X)
    with pytest.raises(ValueError, match="at least 2 classes"):
        small.fit(X, ["one"] * len(X))
    assert_array_equal(small.predict(X), before)
