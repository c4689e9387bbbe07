"""Channel names and series ids get to the model, and mix-ups of order are not silent."""

import copy
import pickle

import numpy as np
import pandas as pd
import ps2c
import pytest
from numpy.testing import assert_array_equal
from ps2c import PS2CClassifier, PS2CTransformer
from ps2c._series import to_collection
from sklearn.base import clone
from sklearn.model_selection import cross_val_score, cross_validate

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["pressure", "flow", "vibration"]
IDS = [f"r{row}" for row in range(36)]


@pytest.fixture(scope="module")
def cube(waves):
    noise = np.random.default_rng(1).normal(size=(2, *waves[0].shape))
    return np.stack([waves[0], *noise], axis=1).round(3), waves[1]


@pytest.fixture(scope="module")
def table(cube):
    index = pd.MultiIndex.from_product([IDS, range(48)], names=["id", "time"])
    frame = pd.DataFrame(cube[0].transpose(0, 2, 1).reshape(-1, 3), index, NAMES)
    return frame.assign(label=cube[1].repeat(48))


@pytest.fixture
def write(tmp_path):
    def write(frame):
        frame.to_csv(tmp_path / "data.csv")
        return tmp_path / "data.csv"

    return write


def held_out_score(model, long, y):
    """Fits to the first 27 series of a frame with two index levels, and scores on the rest."""
    return model.fit(long.iloc[: 27 * 48], y.iloc[:27]).score(long.iloc[27 * 48 :], y.iloc[27:])


def ragged(table):
    return table.drop([("r1", 47), ("r5", 47)])


SHAPES = {
    "equal": lambda table: table,
    "ragged": ragged,
    "one channel": lambda table: table[["pressure", "label"]],
    "ragged, one channel": lambda table: ragged(table)[["pressure", "label"]],
}


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_files_and_frames_give_the_command_lines_files(shape, table, write, small, cli, tmp_path):
    frame = shape(table)
    path, theirs, ours = write(frame), tmp_path / "theirs", tmp_path / "ours"
    cli("fit", path, "-o", theirs, "--shapelets", 48, "--seed", 3)
    data = ps2c.read(path)
    for X in data.X, pickle.loads(pickle.dumps(data)).X, frame.drop(columns="label"):
        small.fit(X, data.y).save(ours)
        assert ours.read_bytes() == theirs.read_bytes()

    why = small.explain(*data, matches=2, shapelets_per_class=1)
    pickle.loads(pickle.dumps(why)).save(tmp_path / "why.JSON")
    printed = cli("explain", theirs, path, "--json", "--matches", 2, "--shapelets-per-class", 1)
    assert (tmp_path / "why.JSON").read_text("utf-8") == printed


def test_channels_in_another_order(table, write, small):
    train = ps2c.read(write(table))
    expected = small.fit(*train).predict_proba(train.X)
    path = write(table[[*sorted(NAMES), "label"]])
    with pytest.warns(ps2c.ReadWarning, match="order"):
        assert_array_equal(small.predict_proba(ps2c.read(path, model=small).X), expected)
    with pytest.raises(ValueError, match="trained on the channels"):
        small.score(*ps2c.read(path))

    small.fit(np.asarray(train.X), train.y)
    with pytest.warns(ps2c.ReadWarning, match="model has no channel names"):
        test = ps2c.read(path, model=small)
    with pytest.warns(UserWarning, match="model has no channel names|unlike anything") as caught:
        small.score(*test)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("shape", [SHAPES["equal"], ragged])
def test_names_outlast_cross_validation(shape, table, write, small):
    data = ps2c.read(write(shape(table)))
    keep = {"return_estimator": True, "return_indices": True}
    folds = cross_validate(small, *data, cv=2, n_jobs=2, error_score="raise", **keep)
    for model in folds["estimator"]:
        assert model.channel_names_ == NAMES
    rows, shapelet = folds["indices"]["train"][0], folds["estimator"][0].explain().shapelet(0)
    assert shapelet["source_id"] == IDS[rows[shapelet["source_row"] - 1]]


@pytest.mark.parametrize(
    ("change", "names", "ids"),
    [
        (lambda X: X[[2, 0]], NAMES, ["r2", "r0"]),
        (lambda X: X[np.arange(3) > 0, ...], NAMES, IDS[1:3]),
        (lambda X: X[::-1, ::-1], NAMES[::-1], IDS[2::-1]),
        (lambda X: X[:, [2, 0], 1:], ["vibration", "pressure"], IDS[:3]),
        (lambda X: X[:, 1], ["flow"], IDS[:3]),
        (lambda X: X[..., ::2], NAMES, IDS[:3]),
        (lambda X: [X[1], X[0, :, :2]], NAMES, ["r1", "r0"]),
        (lambda X: [X[1, 2]], ["vibration"], ["r1"]),
        (list, NAMES, IDS[:3]),
        (lambda X: (X - X.mean(axis=2, keepdims=True)) / X.std(), NAMES, IDS[:3]),
        (lambda X: X.astype("f4").copy(), NAMES, IDS[:3]),
        (lambda X: copy.deepcopy(copy.copy(X)), NAMES, IDS[:3]),
        (np.asarray, None, None),
        (lambda X: X[0], None, None),
        (lambda X: X[..., 0], None, None),
        (lambda X: X[0][None], None, None),
        (lambda X: X[[0, 1], [1, 0]], None, None),
        (lambda X: X[0, :, [0, 1, 2]], None, None),
        (lambda X: X.transpose(1, 0, 2), None, None),
        (lambda X: X.T[:2] + 1, None, None),
        (lambda X: X.take([2, 1, 0], axis=1), None, None),
        (lambda X: np.roll(X, 1, axis=1), None, None),
        (lambda X: np.sort(X, axis=1), None, None),
        (lambda X: np.flip(X, 1), NAMES[::-1], IDS[:3]),
        (lambda X: X.cumsum(axis=1), None, None),
        (lambda X: np.eye(3)[::-1] @ X, None, None),
    ],
)
def test_names_follow_the_values_or_are_dropped(change, names, ids, table, write):
    # With equal sides, the shape cannot show that an axis has moved.
    X = ps2c.read(write(table)).X[:3, :, :3]
    data = to_collection(change(X))
    assert (data.channel_names, data.ids) == (names, ids)
    assert_array_equal(data.values(), to_collection(change(np.asarray(X))).values())


def test_a_read_array_acts_as_a_plain_one(table, write):
    X = ps2c.read(write(table)).X
    assert type(X.max()) is type(X[0, 0, 0]) is np.float64
    assert repr(X) == repr(np.asarray(X))
    expected = np.asarray(X) * 2
    X *= 2
    assert_array_equal(X, expected)
    assert to_collection(X).channel_names == NAMES


def test_names_given_to_fit(cube, table, small):
    assert small.fit(*cube, channel_names=table.columns[:3]).channel_names_ == NAMES
    transformer = PS2CTransformer(shapelets=6)
    transformer.fit_transform(*cube, channel_names=NAMES)
    assert transformer.channel_names_ == NAMES
    for X, names, error, message in [
        (cube[0], "abc", TypeError, "list of str"),
        (cube[0], [1, 2, 3], TypeError, "list of str"),
        (cube[0], ["a", "b"], ValueError, "2 channel names"),
        (cube[0], ["a", "A", "b"], ValueError, "must differ"),
        (table[NAMES], NAMES[::-1], ValueError, "X names its channels"),
    ]:
        with pytest.raises(error, match=message):
            small.fit(X, cube[1], channel_names=names)


def test_the_columns_of_a_list_of_frames_are_channels(cube, table, small):
    frames = [series[NAMES] for _, series in table.groupby("id", sort=False)]
    expected = clone(small).fit(*cube).predict_proba(cube[0])
    assert_array_equal(small.fit(frames, cube[1]).predict_proba(frames), expected)
    assert small.channel_names_ == NAMES
    with pytest.raises(ValueError, match="row 2 has the channels"):
        small.predict([frames[0], frames[1][NAMES[::-1]]])


def test_transposed_series_are_not_silent(cube, small):
    X, y = cube[0].transpose(0, 2, 1), cube[1]
    for form in X, list(X), [pd.DataFrame(x.T).add_prefix("t") for x in X]:
        with pytest.raises(UserWarning, match=r"48 channels of 3 time point.*transposed"):
            small.fit(form, y)
    with pytest.raises(ValueError, match="transposed"):
        small.fit([X[0], X[1, :40]], y[:2])
    assert small.fit(X, y, channel_names=list(map(str, range(48)))).n_channels_ == 48


def test_labels_in_another_order_are_refused(table, write, small):
    X, y = table[NAMES], table.groupby("id").label.first()
    aligned = y.loc[X.index.unique(0)]
    assert held_out_score(small, X, aligned) > 0.9
    wide = X.pressure.unstack().loc[IDS]
    for form in X, wide, ps2c.read(write(table)).X:
        for call in PS2CClassifier().fit, small.score:
            with pytest.raises(ValueError, match="row 3 is the series 'r2' in X and 'r10' in y"):
                call(form, y)
    with pytest.raises(ValueError, match=r"y\.loc\[X\.index\.unique\(0\)\]"):
        small.explain(X, y)
    with pytest.raises(ValueError, match="different orders"):
        cross_val_score(small, wide, y, cv=2, error_score="raise")


def test_row_numbers_are_not_ids(cube, table, small):
    X, y = cube[0][:, 0], pd.Series(cube[1])
    shuffled = pd.DataFrame(X, np.random.default_rng(0).permutation(36))
    assert cross_val_score(small, shuffled, y, cv=2, error_score="raise").min() > 0.8

    def long(ids):
        return table[NAMES].set_axis(pd.MultiIndex.from_product([ids, range(48)]))

    for ids in IDS, range(36), range(1, 37):
        assert held_out_score(small, long(ids), y) > 0.9
    # Here y's index may be row numbers or the ids, and the two disagree.
    with pytest.raises(ValueError, match="different orders"):
        small.fit(long(range(35, -1, -1)), y)


def test_pandas_output_has_a_row_for_each_series(table, cube):
    transformer = ps2c.PS2CTransformer(shapelets=16).set_output(transform="pandas")
    features = transformer.fit_transform(table[NAMES], cube[1])
    assert features.index.tolist() == list(IDS)
    assert features.columns[0] == "s0_distance"
