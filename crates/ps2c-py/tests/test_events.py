import numpy as np
import pandas as pd
import ps2c
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def knocks(seed):
    """A minute at 100 Hz with a knock or a dip about every second, marked in a column."""
    random = np.random.default_rng(seed)
    x, label = random.uniform(-0.2, 0.2, 6000), np.full(6000, None)
    for point in np.arange(50, 5950, 100) + random.integers(-20, 20, 59):
        sign = random.choice([1, -1])
        x[point - 15 : point + 15] += 2 * sign * np.hanning(30)
        label[point] = "knock" if sign > 0 else "dip"
    time = pd.date_range("2024-03-15 10:00", periods=6000, freq="10ms")
    return pd.DataFrame({"time": time, "x": x, "label": label})


def states(seed):
    """Faint waves that are slow and fast in turn."""
    t, random = np.arange(8000), np.random.default_rng(seed)
    state = t // 1000 % 2
    x = np.sin(t / np.where(state, 1, 3)) + random.normal(0, 2.2, len(t))
    return pd.DataFrame({"time": t / 50, "x": x, "label": state + 1})


def test_events_are_learned_found_and_scored(tmp_path):
    how = {"events": True, "segment": "500ms"}
    small = ps2c.PS2CClassifier(shapelets=128)
    small.fit(*ps2c.read(knocks(1), **how)).save(tmp_path / "model")
    new = knocks(2)
    truth = new.dropna()
    found = ps2c.PS2CClassifier.load(tmp_path / "model").events(new[["time", "x"]])
    assert found["label"].tolist() == truth["label"].tolist()
    assert np.abs(found["point"] - truth.index).max() <= 6
    assert (found["date"] == new["time"].to_numpy()[found["point"]]).all()
    assert small.timeline(new)["point"].tolist() == found["point"].tolist()
    assert len(small.events(new[:200].assign(x=np.arange(200) % 3 / 20))["label"]) == 0

    scores = ps2c.evaluate(new, folds=2, estimator=small, tolerance="100ms", **how)
    assert scores["any_event"]["true"] == 59 and scores["events"]["dip"]["f1"] > 0.95
    assert "F1" in repr(scores) and "Event detection scores" in scores.to_html()
    with pytest.raises(ValueError, match="events= needs segment="):
        ps2c.read(new, events=True)


def test_a_timeline_is_smoothed_and_a_dead_sensor_rejected():
    X, y = ps2c.read(states(1), segment=40)
    model, new = ps2c.PS2CClassifier(shapelets=48).fit(X, y), states(2)
    plain, smooth = (model.timeline(new, merge=True, smooth=flag) for flag in (False, True))
    assert 8 <= len(smooth["label"]) < len(plain["label"]) / 2

    new.loc[7600:, "x"] = 0.0
    assert model.timeline(new, merge=True, reject=-1)["label"][-1] == -1
    labels = model.predict(np.stack([X[0], X[0] * 0]), reject="dead")
    assert labels.tolist() == [model.predict(X[:1])[0], "dead"]
    with pytest.raises(ValueError, match="threshold= needs reject="):
        model.predict(X, threshold=0.5)
    runs = ps2c.evaluate(states(1), segment=40, folds=2, estimator=model, smooth=True)["label_runs"]
    assert runs["true"] == 8 and runs["predicted"] < 24
