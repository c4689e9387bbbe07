"""Recordings, frames, groups, weights and familiarity."""

import inspect
import io
import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import ps2c
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from ps2c import PS2CClassifier
from ps2c._series import to_collection
from sklearn.model_selection import StratifiedGroupKFold, cross_val_score

pytestmark = pytest.mark.filterwarnings("ignore::ps2c.ReadWarning")


def log(rate=50, people=3):
    """For each person, 10 s of walking and 10 s of running."""
    time = np.tile(np.arange(20 * rate) / rate, people)
    runs = time >= 10
    noise = np.random.default_rng(0).normal(0, 0.1, (2, len(time)))
    x, y = np.sin(np.where(runs, 19, 9) * time + [[0], [1]]) + noise
    subject = np.repeat(range(people), 20 * rate)
    activity = np.where(runs, "run", "walk")
    return pd.DataFrame({"subject": subject, "time": time, "x": x, "y": y, "activity": activity})


def to_polars(frame):
    return pl.DataFrame(frame.to_dict("list"))


@pytest.fixture(scope="module")
def wrist():
    return PS2CClassifier(shapelets=48).fit(*ps2c.read(log(), segment="2s"))


def test_frames_and_files_give_the_command_lines_model_and_timeline(cli, tmp_path):
    path, theirs, ours = tmp_path / "log.csv", tmp_path / "theirs", tmp_path / "ours"
    log().to_csv(path, index=False)
    cli("fit", path, "-o", theirs, "--shapelets", 48, "--segment", "2s", "--hop", 50)
    printed = pd.read_csv(io.StringIO(cli("predict", theirs, path, "--familiarity")))
    for source in path, [path], log(), to_polars(log()), log().set_index(["subject", "time"]):
        data = pickle.loads(pickle.dumps(ps2c.read(source, segment="2s", hop=50)))
        assert (data.X.shape, data.rate, data.spans[1].tolist()) == ((54, 2, 100), 50, [50, 150])
        model = PS2CClassifier(shapelets=48).fit(*data)
        timeline = pd.DataFrame(model.timeline(source))
        for column in "start", "end", "label", "start_time", "end_time", "familiarity":
            assert timeline[column].tolist() == pytest.approx(printed[column].tolist())
    PS2CClassifier(shapelets=48).fit(*ps2c.read(path, segment="2s", hop=50)).save(ours)
    assert ours.read_bytes() == theirs.read_bytes()


def test_a_lone_recording_is_held_out_in_stretches_as_by_the_command_line(cli, tmp_path):
    path, theirs, ours = tmp_path / "log.csv", tmp_path / "theirs", tmp_path / "ours"
    log(people=1).to_csv(path, index=False)
    assert "held-out time blocks" in cli(
        "fit", path, "-o", theirs, "--shapelets", 48, "--segment", "1s"
    )
    PS2CClassifier(shapelets=48).fit(*ps2c.read(path, segment="1s")).save(ours)
    assert ours.read_bytes() == theirs.read_bytes()


def test_segments_keep_their_stretches_when_shuffled_and_their_recordings_when_joined():
    data = ps2c.read(log(people=1), segment="1s")
    order = np.random.default_rng(0).permutation(len(data.y))
    shuffled = to_collection(data.X[order], list(data.y[order]), for_fit=True)
    assert shuffled.units == data.groups[order].tolist()

    reads = [ps2c.read(part, segment="2s", id="subject") for _, part in log().groupby("subject")]
    X, y = [x for X, _ in reads for x in X], [label for _, y in reads for label in y]
    joined = to_collection(X, y, for_fit=True)
    assert joined.units == [str(subject) for subject in range(3) for _ in range(10)]


def test_a_report_on_segments_gives_no_false_places():
    X, y = ps2c.read(log(), segment="2s")
    model = PS2CClassifier(shapelets=48).fit(X, y)
    assert "row 1" in (text := str(model.explain(X[:2])))
    assert ", points" not in text


def test_another_rate_is_resampled_by_the_reader_or_by_the_model(wrist):
    slow = ps2c.read(log(rate=20), segment="2s")
    with pytest.warns(ps2c.ReadWarning, match="from 20 Hz to 50 Hz"):
        assert wrist.score(*slow) == 1
    assert wrist.score(np.asarray(slow.X), slow.y) < 0.8
    assert ps2c.read(log(rate=20), model=wrist).X.shape == (30, 2, 100)
    assert wrist.explain(slow.X[:1]).saliency.shape == (1, 2, 100)
    merged = wrist.timeline(log(rate=20, people=1), merge=True)
    assert (merged["label"].tolist(), merged["end"].tolist()) == (["walk", "run"], [200, 400])


def test_a_slice_keeps_the_rate_only_if_it_keeps_the_time(small):
    X, y = ps2c.read(log(), segment="2s")
    assert small.fit(X[::2, :1], y[::2]).rate_ == 50
    assert small.fit(X[:, :, ::2], y).rate_ is None
    with pytest.raises(ValueError, match="segment="):
        small.timeline(log().drop(columns="activity"))


def test_groups_keep_a_person_on_one_side(small):
    rng = np.random.default_rng(0)
    people = np.repeat(range(40), 6)
    curves = rng.normal(size=(40, 24))[people] + rng.normal(0, 0.05, (240, 24))
    frame = pd.DataFrame(curves).add_prefix("t").assign(who=people, label=people % 2)
    data = ps2c.read(frame, group="who")
    assert cross_val_score(small, *data, groups=data.groups, cv=StratifiedGroupKFold()).mean() < 0.7
    assert small.fit(curves, data.y).estimate_["accuracy"] > 0.95
    assert small.fit(*data).estimate_["accuracy"] < 0.8
    assert (
        small.estimate_
        == PS2CClassifier(**small.params_).fit(curves, data.y, groups=people).estimate_
    )


@pytest.mark.parametrize("convert", [pd.DataFrame, to_polars])
def test_a_frames_columns_follow_the_rules_of_a_file(convert, small, tmp_path):
    noise = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 20))).add_prefix("t")
    y = np.repeat([0, 1], 30)
    expected = small.fit(noise.to_numpy(), y).predict_proba(noise.to_numpy())
    with_id = convert(noise.rename_axis("id").reset_index())
    with pytest.warns(ps2c.ReadWarning, match="left out.*'id'"):
        small.fit(with_id, y)
    small.save(tmp_path / "model")
    for model in small, PS2CClassifier.load(tmp_path / "model"):
        assert_array_equal(model.predict_proba(with_id), expected)
        assert_array_equal(model.predict_proba(convert(noise)), expected)
        with pytest.raises(ValueError, match="order matters"):
            model.predict(convert(noise.iloc[:, ::-1]))

    long = log().drop(columns="activity")
    for frame in long, long.drop(columns="subject"), long[["x", "y"]]:
        with pytest.raises(ValueError, match=r"ps2c\.read\(frame\)"):
            small.fit(convert(frame), log()["activity"])


def test_an_axis_in_another_order_is_matched_or_refused(waves, small, tmp_path):
    frame = pd.DataFrame(waves[0], columns=900 + 3.5 * np.arange(48))
    small.fit(frame, waves[1]).save(tmp_path / "model")
    backwards = frame.iloc[:, ::-1]
    for model in small, PS2CClassifier.load(tmp_path / "model"):
        matched = ps2c.read(backwards, model=model)
        assert_array_equal(matched.X, waves[0])
        assert matched.axis[0] == 900
        for X in backwards, ps2c.read(backwards).X:
            with pytest.raises(ValueError, match="another order"):
                model.predict(X)


def test_axes_in_the_wrong_order_are_warned_of(waves, fitted, small):
    with pytest.warns(UserWarning, match=r"shape \(48, 1\)"):
        fitted.predict(waves[0][0][:, None])
    phases = np.random.default_rng(0).uniform(0, 6, (36, 1, 16))
    with pytest.warns(UserWarning, match="smoother across its channels"):
        small.fit(np.sin(np.arange(40)[:, None] / 3 + phases), waves[1])


def test_nullable_labels_and_values(waves, small):
    X, y = waves[0].copy(), waves[1]
    X[0, 3] = np.nan
    frame = pd.DataFrame(X).astype(object)
    frame.iloc[0, 3] = pd.NA
    expected = small.fit(X, y).predict_proba(X)
    # Before pandas 2.2, NumPy sees the nullable types as objects.
    for labels in pd.Series(y, dtype="Int64"), pd.Series(y, dtype=object):
        assert_array_equal(small.fit(frame, labels).predict_proba(frame), expected)
    assert small.fit(X, pd.Series(y > 0, dtype="boolean")).classes_.tolist() == [False, True]


def test_weights(waves, small):
    X, y = waves
    kept = np.arange(36) % 4 > 0
    expected = small.fit(X[kept], y[kept]).predict_proba(X)
    assert_array_equal(small.fit(X, y, sample_weight=kept).predict_proba(X), expected)
    assert small.fit(X, y, sample_weight=y < 2)._model.classes == ["0", "1"]

    names = np.array(["a,b", "c=d", "E\\"])[y]
    by_row = small.fit(X, names, sample_weight=np.array([9, 1, 0.5])[y]).decision_function(X)
    assert not np.allclose(by_row, small.fit(X, names).decision_function(X))
    weights = {"a,b": 9.0, "E\\": 0.5}
    assert_allclose(
        small.set_params(class_weight=weights).fit(X, names).decision_function(X), by_row
    )
    assert small.params_["class_weight"] == weights


@pytest.mark.parametrize("preset", ["default", "compact", "paper"])
def test_familiarity_is_lowest_for_dead_and_rescaled_series(preset, waves):
    X, y = waves
    model = PS2CClassifier(preset, trees=20).fit(X[:27], y[:27])
    assert np.median(model.familiarity(X[27:])) > 0.1
    assert model.familiarity(np.concatenate([0 * X, 9.81 * X])).tolist() == [0] * 72


def test_polars_durations_are_seconds():
    times = pl.Series("time", np.arange(40) * 20).cast(pl.Duration("ms"))
    frame = pl.DataFrame({"time": times, "x": np.sin(np.arange(40.0)), "label": ["a"] * 40})
    assert [np.shape(series)[-1] for series in ps2c.read(frame, segment="0.2s").X] == [10] * 4


def dated(rate):
    """Frames of two seconds with dates for their index, and their labels."""
    frame = log(rate, people=1)
    frame.index = pd.Timestamp("2026-01-01") + pd.to_timedelta(frame.time, unit="s")
    frames = [frame.iloc[start : start + 2 * rate] for start in range(0, len(frame), 2 * rate)]
    return [frame[["x", "y"]] for frame in frames], [frame.activity.iloc[0] for frame in frames]


def test_frames_with_dates_are_brought_to_the_models_rate(wrist, small):
    X, y = dated(25)
    for model in wrist, small.fit(*dated(50)):
        for form in X, pd.concat(X, keys=range(10)):
            with pytest.warns(ps2c.ReadWarning, match="resampled 10 recordings from 25 Hz to 50"):
                assert model.predict(form).tolist() == y


def test_a_frame_of_durations_is_read(wrist):
    frame = log(25).assign(time=lambda frame: pd.to_timedelta(frame.time, unit="s"))
    for source in frame, frame.set_index("time"), frame.set_index(["subject", "time"]):
        data = ps2c.read(source, segment="2s")
        assert (data.rate, data.X.shape) == (25, (30, 2, 50))


def test_a_dead_sensor_and_missing_values_give_the_commands_notes(wrist):
    X = ps2c.read(log(), model=wrist).X
    with pytest.warns(UserWarning, match="unlike anything in training.*flat"):
        wrist.timeline(log().assign(x=0.0))
    with pytest.warns(UserWarning, match="unlike anything in training.*flat"):
        wrist.predict(X * 0)
    for missing, note in (slice(1, 98), "filled 194 missing"), (slice(3, 100), "shorter or longer"):
        holed = X[:1].copy()
        holed[..., missing] = np.nan
        with pytest.warns(ps2c.ReadWarning, match=note):
            wrist.predict(holed)


def test_evaluate_gives_the_commands_figures_and_report(cli, tmp_path):
    path, estimator = tmp_path / "log.csv", PS2CClassifier(shapelets=32, random_state=4)
    log(people=4).to_csv(path, index=False)
    flags = "--segment", "2s", "--folds", 3, "--shapelets", 32, "--seed", 4, "--group", "subject"
    theirs = json.loads(cli("evaluate", path, *flags, "--json"))
    for source in path, log(people=4):
        ours = ps2c.evaluate(source, segment="2s", group="subject", folds=3, estimator=estimator)
        assert ours.keys() == theirs.keys()
        for key in theirs.keys() - {"runs", "threads"}:
            assert ours[key] == theirs[key], key
    assert "whole groups of “subject”" in ours.to_html()
    assert "Timeline of each recording" in ours._repr_html_()
    with pytest.raises(ValueError, match="give folds=4, or another group= or names="):
        ps2c.evaluate(path, segment="2s", group="subject")


def test_segments_from_read_are_not_independent_in_an_explanation(wrist):
    score = wrist.explain(*ps2c.read(log(people=2), model=wrist)).trust["score"]
    assert (score["series"], score["cases"], score["beats_chance"]) == (20, 4, False)


def test_the_keywords_of_read_are_the_cores_settings():
    names = {name for name, _, _ in ps2c._core.SETTINGS}
    own = {"path", "groups", "channel_names", "text_labels", "model"}
    assert set(inspect.signature(ps2c.read).parameters) == names | own
    assert all(f"\n{name} : " in ps2c.read.__doc__ for name in names)


def test_labels_are_renamed_and_chosen_and_the_model_remembers(small):
    frame = log().assign(activity=lambda f: f.activity.where(f.time < 16, "jog"))
    frame.loc[frame.time < 2, "activity"] = "stand"
    data = ps2c.read(frame, segment="2s", relabel={"jog": "run"}, classes=["walk", "run"])
    assert (data.y.tolist().count("run"), data.y.tolist().count("walk")) == (15, 12)
    assert set(ps2c.read(frame[frame.time >= 2], model=small.fit(*data)).y) == {"run", "walk"}


def test_a_rare_class_is_warned_of(waves, small):
    with pytest.warns(UserWarning, match="rare classes.*`1`; class_weight='balanced' finds"):
        small.fit(waves[0], [1] * 3 + [0] * 33)


def test_an_argument_in_the_wrong_place_is_shown_the_right_one():
    with pytest.raises(TypeError, match="give 'preset' through estimator="):
        ps2c.evaluate(log(), preset="fast")
    with pytest.raises(TypeError, match=r"pass the X of ps2c.read\(path\)"):
        PS2CClassifier().fit("log.csv", ["a", "b"])
