"""Each pair of features works together, or is refused: in the command, in Python and in C.

The recordings have low and high tones. A classifier must name the tone, a regressor must give its
frequency, and a model of events must find its bursts.
"""

import io
import itertools
import json
import random
import subprocess
from typing import NamedTuple

import numpy as np
import pandas as pd
import ps2c
import pytest
from numpy.testing import assert_allclose

RATE, SEGMENT, RUN = 1000, 160, 640
TONES = {"low": 70.0, "high": 300.0}
SWITCHES = ["groups", "weights", "overlap", "bands", "parts", "smoothing"]
PRESETS = {
    "default": {"shapelets": 48},
    "fast": {"shapelets": 32},
    "compact": {"shapelets": 8, "candidates": 48},
    "paper": {"alphabets": "4", "windows": "1,2", "trees": 20},
}


class Case(NamedTuple):
    task: str
    preset: str
    groups: bool
    weights: bool
    overlap: bool
    bands: bool
    parts: bool
    smoothing: bool

    def __str__(self):
        return "-".join([self.task, self.preset, *(on for on in SWITCHES if getattr(self, on))])

    def refusal(self):
        """The step that refuses this case, and some of its message."""
        if self.parts and self.preset == "paper" and self.task != "regression":
            return "fit", "trees need all the series"
        if self.smoothing and self.task != "classification":
            return "predict", "--smooth"
        return None

    def reading(self):
        """The keywords of `ps2c.read`."""
        answer = {"target": "answer"} if self.task == "regression" else {"label": "answer"}
        chosen = {
            "events": self.task == "events",
            "group": self.groups and "who",
            "sample_weight": self.weights and "weight",
            "hop": self.overlap and SEGMENT // 4,
        }
        given = {name: value for name, value in chosen.items() if value}
        return {"segment": SEGMENT, "channels": "x", **answer, **given}

    def params(self):
        return {
            "preset": self.preset,
            **PRESETS[self.preset],
            **({"bands": 4} if self.bands else {}),
        }


def pairwise():
    """Cases that work and hold every pair of values that can, and one case for each other pair."""

    def pairs(case):
        return set(itertools.combinations(enumerate(case), 2))

    tasks = ["classification", "regression", "events"]
    cases = [Case(*values) for values in itertools.product(tasks, PRESETS, *[[False, True]] * 6)]
    random.Random(0).shuffle(cases)
    chosen, covered = [], set()
    for pool in [case for case in cases if not case.refusal()], cases:
        while pairs(best := max(pool, key=lambda case: len(pairs(case) - covered))) - covered:
            chosen.append(best)
            covered |= pairs(best)
    return chosen


def recording(task, seed):
    """Eight runs of one tone each or, for events, a burst in the middle of each run."""
    rng = np.random.default_rng(seed)
    tone = np.repeat(rng.permutation([*TONES] * 4), RUN)
    hertz = np.vectorize(TONES.get)(tone)
    is_on = abs(np.arange(len(tone)) % RUN - RUN // 2) < (50 if task == "events" else RUN)
    # The paper preset normalises each band, so the tones must also differ in how they swell.
    phase = np.cumsum(2 * np.pi * hertz / RATE)
    swell = 1.0 if task == "events" else 1 + 0.8 * np.sin(phase / 11)
    # Half of a training run is silent, so that no split is perfect and weights matter to trees.
    swell = swell * (task == "events" or seed != 0 or np.arange(len(tone)) >= RUN // 2)
    x = is_on * swell * np.sin(phase) + rng.normal(0, 0.2, len(tone))
    answer = hertz if task == "regression" else np.where(is_on, tone, "")
    columns = {"time": np.arange(len(x)) / RATE, "x": x.round(4), "answer": answer}
    return pd.DataFrame({**columns, "who": f"p{seed % 3}", "weight": 1 + seed % 4})


def flags(keywords):
    names = {"--" + name.replace("_", "-"): value for name, value in keywords.items()}
    return [name if value is True else f"{name}={value}" for name, value in names.items()]


def fit(cli, case, folder, name):
    parts = "--parts=yes" if case.parts else "--parts=no"
    cli("fit", folder / "logs", *flags(case.reading() | case.params()), parts, "-o", folder / name)
    return (folder / name).read_bytes()


def predict(cli, case, folder, *more):
    smooth = ["--smooth"] if case.smoothing else []
    return pd.read_csv(
        io.StringIO(cli("predict", folder / "model", folder / "new.csv", *smooth, *more))
    )


def check_the_known_answer(case, rows, truth):
    if case.task == "events":
        assert rows["label"].tolist() == truth[RUN // 2 :: RUN].tolist()
        assert_allclose(rows["point"], np.arange(RUN // 2, len(truth), RUN), atol=SEGMENT // 2)
        return
    assert set(np.diff(rows["start"])) == {SEGMENT // 4 if case.overlap else SEGMENT}
    pure = rows[rows["start"] // RUN == (rows["end"] - 1) // RUN]
    if case.task == "regression":
        assert abs(pure["value"] - truth[pure["start"]]).mean() < 50, "guessing the mean has 115"
    else:
        assert (pure["label"] == truth[pure["start"]]).mean() > 0.9


def check_the_explanation(cli, case, folder, rows):
    why = json.loads(cli("explain", folder / "model", folder / "new.csv", "--json"))
    explained = why["rows"]
    total = "value" if case.task == "regression" else "margin"
    for row in explained:
        parts = row["intercept"] + np.sum(row["saliency"]) + row["unplaced"]
        assert parts == pytest.approx(row[total], abs=1e-3)
    answer = "value" if case.task == "regression" else "label"
    answers = [row[answer] for row in explained]
    if case.task == "events":
        found = [(own["point"], own["label"]) for own in why["detections"]]
        assert found == list(zip(rows["point"], rows["label"], strict=True))
    elif not case.smoothing:
        assert answers == pytest.approx(rows[answer].tolist())


def check_the_c(cli, case, folder, rows):
    model, smooth = folder / "model", ["--smooth"] if case.smoothing else []
    cli("export", model, "-o", folder / "model.h", "--example", *smooth)
    cli("export", model, "-o", folder / "samples.csv", "--samples", folder / "new.csv")
    subprocess.run(["cc", "main.c", "-o", "main", "-lm"], cwd=folder, check=True)
    with (folder / "samples.csv").open() as samples:
        printed = subprocess.check_output([folder / "main"], stdin=samples, encoding="utf-8")
    answers = pd.read_csv(io.StringIO(printed))
    if case.task == "regression":
        assert_allclose(answers["value"], rows["value"], atol=0.1)
    elif case.smoothing:
        # A stream looks less far ahead than a file, so a change may come a segment apart.
        assert (answers["label"] == rows["label"]).mean() > 0.95
    else:
        assert answers["label"].tolist() == rows["label"].tolist()


def check_python(case, folder, rows):
    kind = ps2c.PS2CRegressor if case.task == "regression" else ps2c.PS2CClassifier
    model = kind.load(folder / "model")
    if case.task == "regression":
        assert_allclose(model.predict(ps2c.read(folder / "new.csv", model=model).X), rows["value"])
    elif case.task == "events":
        assert model.events(folder / "new.csv")["point"].tolist() == rows["point"].tolist()
    else:
        timeline = model.timeline(folder / "new.csv", smooth=case.smoothing)
        assert timeline["label"].tolist() == rows["label"].tolist()
    if not case.parts:
        data = ps2c.read(folder / "logs", **case.reading())
        kind(**case.params()).fit(*data, sample_weight=data.sample_weight).save(folder / "python")
        assert (folder / "python").read_bytes() == (folder / "model").read_bytes()


def check_that_each_flag_counts(cli, case, folder):
    """The features or the answers change without it. The model file alone may just record it."""

    def answers(name):
        more = ["--proba"] if case.task == "classification" else []
        return cli("predict", folder / name, folder / "new.csv", *more), cli(
            "explain", folder / name
        )

    for switch in "groups", "weights", "overlap", "bands":
        if getattr(case, switch):
            fit(cli, case._replace(**{switch: False}), folder, "other")
            assert answers("other") != answers("model"), switch
    if case.smoothing:
        plain = predict(cli, case._replace(smoothing=False), folder, "--proba")
        assert not plain.equals(predict(cli, case, folder, "--proba"))


@pytest.mark.filterwarnings("ignore::ps2c.ReadWarning")
@pytest.mark.parametrize("case", pairwise(), ids=str)
def test_features_together(case, cli, tmp_path, capfd):
    (tmp_path / "logs").mkdir()
    for seed in range(6):
        recording(case.task, seed).to_csv(tmp_path / "logs" / f"{seed}.csv", index=False)
    new = recording(case.task, 9)
    new[["time", "x"]].to_csv(tmp_path / "new.csv", index=False)

    if refusal := case.refusal():
        with pytest.raises(subprocess.CalledProcessError) as failure:
            fit(cli, case, tmp_path, "model") and predict(cli, case, tmp_path)
        assert failure.value.cmd[1] == refusal[0] and refusal[1] in capfd.readouterr().err
        return
    fit(cli, case, tmp_path, "model")
    rows = predict(cli, case, tmp_path)
    check_the_known_answer(case, rows, new["answer"].to_numpy())
    check_the_explanation(cli, case, tmp_path, rows)
    check_the_c(cli, case, tmp_path, rows)
    check_python(case, tmp_path, rows)
    check_that_each_flag_counts(cli, case, tmp_path)


@pytest.mark.filterwarnings("ignore::ps2c.ReadWarning")
@pytest.mark.parametrize("switches", [["groups", "weights"], ["bands", "parts"]], ids="-".join)
def test_anchored_segments_with_the_other_features(switches, cli, tmp_path):
    case = Case("classification", "default", *(switch in switches for switch in SWITCHES))
    (tmp_path / "logs").mkdir()
    for seed in [*range(6), 9]:
        frame = recording("events", seed)
        frame["answer"] = frame["answer"].where(frame.index % RUN == RUN // 2)
        frame.to_csv(tmp_path / ("new.csv" if seed == 9 else f"logs/{seed}.csv"), index=False)
    reading = case.reading() | {"anchor": "-80ms"}
    parts = "--parts=yes" if case.parts else "--parts=no"
    cli("fit", tmp_path / "logs", *flags(reading | case.params()), parts, "-o", tmp_path / "model")
    rows = predict(cli, case, tmp_path)
    assert rows["label"].tolist() == frame["answer"].dropna().tolist()
    assert rows["start"].tolist() == list(range(RUN // 2 - 80, len(frame), RUN))
    check_the_explanation(cli, case, tmp_path, rows)
    check_the_c(cli, case, tmp_path, rows)
    timeline = ps2c.load(tmp_path / "model").timeline(tmp_path / "new.csv")
    assert timeline["label"].tolist() == rows["label"].tolist()
