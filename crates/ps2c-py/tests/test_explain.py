import html
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

NAMES = np.array(["2", "10", "<xy>1"])


@pytest.mark.parametrize("head", ["ridge", "extra-trees", "tree"])
def test_the_arrays_add_up_to_the_predictions(head, waves, small):
    X, y = np.stack([waves[0], waves[0][::-1]], axis=1), NAMES[waves[1]]
    why = small.set_params(head=head, trees=20).fit(X, y).explain(X[:6], matches=5)
    assert_array_equal(why.labels, small.predict(X[:6]), strict=True)
    assert (why.runners_up != why.labels).all()
    assert_array_equal(why.probabilities, small.predict_proba(X[:6]))
    scores = np.sort(small.decision_function(X[:6]))
    assert_allclose(why.margins, scores[:, -1] - scores[:, -2])

    assert why.saliency.shape == X[:6].shape
    by_time = why.saliency.sum(axis=(1, 2)) + why.unplaced
    by_shapelet = [found["contribution"].sum() for found in why.matches] + why.remainders
    assert_allclose([by_time, by_shapelet], [why.margins - why.intercepts] * 2, atol=1e-4)
    assert all(0 < len(found) <= 5 for found in why.matches)
    assert bool(why.rules) == (head == "tree")


def test_unequal_lengths_give_a_list(waves, fitted):
    why = fitted.explain([waves[0][0], waves[0][1, :30]])
    assert [curves.shape for curves in why.saliency] == [(1, 48), (1, 30)]


@pytest.mark.parametrize("names", [NAMES, np.array([7, 5, 6], np.int8)])
def test_a_model_alone(names, waves, small):
    X, y = waves[0][:-2], names[waves[1][:-2]]
    why = small.set_params(head="ridge").fit(X, y).explain(shapelets_per_class=1)
    assert len(why.labels) == len(why.saliency) == len(why.probabilities) == 0
    assert [entry["label"] for entry in why.classes] == small.classes_.tolist()
    for column, entry in enumerate(why.classes):
        assert entry["series"] == np.sum(y == entry["label"])
        for evidence in entry["shapelets"]:
            assert (evidence["weights"][column] > 0) == (evidence["speaks"] == "for")

    shapelet = why.shapelet(np.int64(3))
    row = shapelet["source_row"] - 1
    assert shapelet["source_label"] == y[row]
    assert_allclose(shapelet["values"], X[row, shapelet["start"] : shapelet["end"]], atol=1e-6)


def test_the_report(waves, small, tmp_path):
    X, y = waves[0], NAMES[waves[1]]
    why = small.fit(X, y).explain(X[:4], y[1:5])
    page = why.to_html()
    assert "<svg" in page and "Misclassified series" in page and "<xy>" not in page
    assert "Misclassified series" not in small.explain(X[:4]).to_html()
    assert why._repr_html_().startswith("<iframe")
    assert page.split("</head>")[1] in html.unescape(why._repr_html_())
    assert "<xy>1" in str(why)
    assert pickle.loads(pickle.dumps(why)).to_html() == page

    why.save(tmp_path / "report.html", title="Wellen ω")
    assert "Wellen ω" in (tmp_path / "report.html").read_text("utf-8")
    small.fit(X, waves[1])
    assert why.to_html() == page


def test_bad_arguments_are_refused(waves, fitted):
    with pytest.raises(ValueError, match="matches must be"):
        fitted.explain(waves[0], matches=-1)
    with pytest.raises(ValueError, match="without X"):
        fitted.explain(y=waves[1])
    with pytest.raises(ValueError, match="the data has 2"):
        fitted.explain(np.ones((1, 2, 9)))
    for index in -1, fitted.n_shapelets_:
        with pytest.raises(IndexError, match="must be from 0"):
            fitted.explain().shapelet(index)
