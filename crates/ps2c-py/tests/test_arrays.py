"""Recordings and annotations that are in memory give what the same files give."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import ps2c
import pytest
from numpy.testing import assert_allclose, assert_array_equal

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SPANS = pd.DataFrame({"start_s": [0, 10], "end_s": [10, 20], "label": ["slow", "fast"]})
CUT = {"rate": 50, "segment": "1s"}


def recording(seed):
    """Two channels at 50 Hz, which are slow for ten seconds and then fast for ten."""
    t = np.arange(1000)
    wave = np.sin(t / np.where(t < 500, 4, 1.5))
    return (np.stack([wave, -wave]) + np.random.default_rng(seed).normal(0, 0.2, (2, 1000))).round(
        3
    )


def knocks(seed):
    rng = np.random.default_rng(seed)
    signal, points = rng.normal(0, 0.1, 3000), np.arange(100, 2900, 200) + rng.integers(-40, 40, 14)
    for point in points:
        signal[point - 10 : point + 10] += 2 * np.hanning(20)
    return signal, pd.DataFrame({"sample": points, "label": "knock"})


def test_an_array_and_a_frame_of_annotations_read_as_their_files(tmp_path):
    pd.DataFrame(recording(0).T, columns=["x", "y"]).to_csv(tmp_path / "log.csv", index=False)
    SPANS.to_csv(tmp_path / "spans.csv", index=False)
    files = ps2c.read(tmp_path / "log.csv", labels=tmp_path / "spans.csv", **CUT)
    assert files.X.shape == (20, 2, 50)
    for labels in SPANS, pl.DataFrame(SPANS.to_dict("list")), np.repeat(["slow", "fast"], 500):
        arrays = ps2c.read(recording(0), labels=labels, **CUT)
        assert_array_equal(arrays.X, files.X)
        assert_array_equal(arrays.y, files.y)
        assert_array_equal(arrays.spans, files.spans)


def test_each_recording_of_a_list_has_its_own_labels_and_group():
    recordings = [recording(seed) for seed in range(3)]
    frames = [pd.DataFrame(each.T, columns=["x", "y"]) for each in recordings]
    for source in recordings, frames, np.stack(recordings):
        data = ps2c.read(source, labels=[SPANS, SPANS[:1], SPANS[1:]], groups=list("aba"), **CUT)
        assert data.y.tolist() == ["slow"] * 10 + ["fast"] * 10 + ["slow"] * 10 + ["fast"] * 10
        assert data.groups.tolist() == ["a"] * 20 + ["b"] * 10 + ["a"] * 10
    whole = ps2c.read(dict(zip("pq", recordings[:2], strict=True)), labels={"q": 2, "p": 1}, **CUT)
    assert whole.y.tolist() == [1] * 20 + [2] * 20 and whole.ids[-1] == "q"


def test_a_target_for_each_point_is_averaged_or_taken_at_the_end():
    for target_at, first in ("mean", 24.5), ("end", 49):
        data = ps2c.read(recording(0), target=np.arange(1000), target_at=target_at, **CUT)
        assert_allclose(data.y, first + 50 * np.arange(20))


def test_the_timeline_of_an_array_has_probabilities(small):
    model = small.fit(*ps2c.read(recording(0), labels=SPANS, **CUT))
    timeline = model.timeline(recording(1))
    assert timeline["label"].tolist() == ["slow"] * 10 + ["fast"] * 10
    segments = ps2c.read(recording(1), model=model).X
    wanted = model.predict_proba(segments)
    assert_allclose(np.column_stack([timeline["p_fast"], timeline["p_slow"]]), wanted)
    assert model.timeline(recording(1), merge=True)["end_time"].tolist() == [10, 20]


def test_events_are_learned_from_arrays_found_in_them_and_explained(small):
    signals, marks = zip(*map(knocks, range(3)), strict=True)
    data = ps2c.read(list(signals), labels=list(marks), rate=100, events=True, segment="400ms")
    model, (signal, truth) = small.fit(*data), knocks(9)
    found = model.events(signal)
    assert_allclose(found["point"], truth["sample"], atol=5)
    assert found["score"].min() >= model.threshold_ and model.estimate_["recall"] > 0.9
    why = model.explain(signal)
    assert_array_equal(why.events["point"], found["point"])
    assert why.labels.tolist() == ["knock"] * 14 and "knock" in why.reasons(3)[0]
    scores = ps2c.evaluate(data, estimator=small, folds=3)
    assert scores["held_out"] == "recordings" and scores["any_event"]["true"] == 42


def test_the_explanation_of_events_can_be_pickled(small, tmp_path):
    signal, truth = knocks(0)
    small.fit(*ps2c.read(signal, labels=truth, rate=100, events=True, segment="400ms"))
    path = tmp_path / "door.csv"
    frame = pd.DataFrame({"time": np.arange(len(signal)) / 100, "x": signal})
    frame.to_csv(path, index=False)
    for source in signal, frame, path:
        why = small.explain(source, labels=truth)
        twin = pickle.loads(pickle.dumps(why))
        assert twin.to_html() == why.to_html() and twin.reasons(3) == why.reasons(3)

    # The arrays need no file, but the report must not describe other recordings.
    frame[: len(frame) // 2].to_csv(path, index=False)
    twin = pickle.loads(pickle.dumps(why))
    assert_array_equal(twin.saliency, why.saliency)
    with pytest.raises(ValueError, match="recordings have changed"):
        twin.to_html()


def test_segments_start_at_an_offset_from_their_marks():
    marks = pd.DataFrame({"sample": [100, 110, 700], "label": list("aba")})
    data = ps2c.read(recording(0), labels=marks, anchor="-200ms", **CUT)
    assert data.spans.tolist() == [[90, 140], [100, 150], [690, 740]]
    assert_array_equal(data.X[1], recording(0)[:, 100:150])


@pytest.mark.parametrize(
    ("source", "keywords", "error", "message"),
    [
        (recording(0).T, {}, ValueError, "pass its transpose"),
        (recording(0), {"labels": np.zeros(999)}, ValueError, "each of its 1000 time points"),
        (recording(0), {"delimiter": ";"}, TypeError, "an array has no columns"),
        ([recording(0)] * 2, {"groups": [1, 2, 3]}, ValueError, "each of 2 recordings"),
        ([recording(0), pd.DataFrame({"x": [1.0]})], {}, TypeError, "arrays, or else"),
    ],
)
def test_a_mistake_is_named(source, keywords, error, message):
    with pytest.raises(error, match=message):
        ps2c.read(source, **CUT, **keywords)
