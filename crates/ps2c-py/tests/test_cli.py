"""The package and the command line agree."""

import io
import json

import numpy as np
import pandas as pd
import ps2c
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from ps2c import PS2CClassifier, PS2CTransformer


def table(text):
    return pd.read_csv(io.StringIO(text), dtype={"label": str})


def write(path, X, y):
    rows = ("\t".join(map(str, [label, *x.tolist()])) for x, label in zip(X, y, strict=True))
    path.write_text("\n".join(rows) + "\n")
    return path


@pytest.mark.parametrize(
    ("names", "params"),
    [
        ([2, 10, 1], {}),
        (["2", "10", "1"], {"preset": "paper", "trees": 30, "random_state": 5}),
        (["b", "10", "9"], {"preset": "compact", "head": "tree", "class_weight": "balanced"}),
        ([2.0, -1.0, 10.0], {"patterns": 3, "alphabets": "3-4", "random_state": 2**63}),
        ([0, 1, 2], {"preset": "compact", "patterns": 1}),
    ],
)
def test_the_same_model_and_predictions(names, params, waves, cli, tmp_path):
    X, y = waves[0], np.array(names)[waves[1]]
    train = write(tmp_path / "train.tsv", X[:25], y[:25])
    test = write(tmp_path / "test.tsv", X[25:], y[25:])
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in params.items()]
    flags = [flag.replace("random-state", "seed") for flag in flags]
    cli("fit", train, "-o", tmp_path / "theirs", *flags)
    ours = PS2CClassifier(**params).fit(X[:25], y[:25])
    ours.save(tmp_path / "ours")
    assert (tmp_path / "ours").read_bytes() == (tmp_path / "theirs").read_bytes()

    printed = table(cli("predict", tmp_path / "ours", test, "--proba"))
    for model in ours, PS2CClassifier.load(tmp_path / "theirs"):
        assert list(map(str, model.predict(X[25:]))) == printed["label"].tolist()
        columns = [f"p_{label}" for label in model.classes_]
        assert_allclose(model.predict_proba(X[25:]), printed[columns], atol=1e-4)


def test_features_and_explanations_of_an_archive_dataset(root, cli, tmp_path):
    train, test = (root / f"datasets/Coffee/Coffee_{part}.tsv" for part in ("TRAIN", "TEST"))
    path, (X, y) = tmp_path / "model", ps2c.read(test)
    cli("fit", train, "-o", path, "--shapelets", 24)

    transformer = PS2CTransformer(shapelets=24).fit(*ps2c.read(train))
    printed = table(cli("transform", path, test))[transformer.get_feature_names_out()]
    assert_array_equal(transformer.transform(X), printed.to_numpy(np.float32))

    why = PS2CClassifier.load(path).explain(X, y)
    rows = json.loads(cli("explain", path, test, "--json"))["rows"]
    assert_array_equal(why.saliency, [row["saliency"] for row in rows])
    fields = why.matches[0].dtype.names
    assert [dict(zip(fields, m, strict=True)) for m in why.matches[0].tolist()] == rows[0][
        "matches"
    ]
