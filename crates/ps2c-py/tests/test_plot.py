"""The plots draw the numbers that their arguments hold."""

import matplotlib
import numpy as np
import ps2c
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose, assert_array_equal

matplotlib.use("agg")


@pytest.fixture
def ax():
    yield pyplot.subplots()[1]
    pyplot.gcf().canvas.draw()
    pyplot.close("all")


@pytest.fixture(scope="module", params=[ps2c.PS2CClassifier, ps2c.PS2CRegressor])
def model(request, waves):
    return request.param(shapelets=48).fit(*waves)


def test_each_shapelet_is_drawn_where_it_was_cut(model, ax):
    assert ps2c.plot.shapelets(model, count=4, ax=ax) is ax and len(ax.lines) == 4
    why = model.explain()
    for line, name in zip(ax.lines, ax.get_yticklabels(), strict=True):
        shapelet = why.shapelet(int(name.get_text().split()[-1]))
        assert_array_equal(line.get_xdata(), range(shapelet["start"], shapelet["end"]))
        # The axis runs downwards.
        assert np.corrcoef(line.get_ydata(), shapelet["values"])[0, 1] == pytest.approx(-1)


def test_saliency_shades_the_series(model, waves, ax):
    why = model.explain(waves[0][:3])
    assert ps2c.plot.saliency(why, 2, ax=ax) is ax
    assert_allclose(ax.lines[0].get_ydata(), why.series[2][0])
    assert_allclose(ax.collections[0].get_array(), why.saliency[2])
    with pytest.raises(IndexError, match="no row 3"):
        ps2c.plot.saliency(why, 3)


def test_a_timeline_of_labels_has_a_bar_for_each_segment(fitted, waves, ax):
    timeline = fitted.timeline(waves[0][:6].ravel(), segment=48, rate=24)
    ps2c.plot.timeline(timeline, ax=ax)
    bars = sorted((bar.get_x(), bar.get_width(), round(bar.get_center()[1])) for bar in ax.patches)
    assert bars == [(2 * row, 2, row % 3) for row in range(6)] and ax.get_xlabel() == "seconds"


def test_a_timeline_is_titled_only_with_a_real_name(fitted, waves, ax):
    signal = waves[0][:6].ravel()
    for source, title in [(signal, ""), ([signal], "Recording 0"), ({"pump": signal}, "pump")]:
        assert ps2c.plot.timeline(fitted.timeline(source, segment=48), ax=ax).get_title() == title


def test_the_confusion_matrix_has_the_counts_and_labels_stay_text(waves, small, ax):
    labels = np.array(["$a^$", "b", "c"])[waves[1]]
    scores = ps2c.evaluate(waves[0], labels, estimator=small, folds=2)
    ps2c.plot.confusion(scores, ax=ax)
    wanted = [times for row in scores["confusion"].values() for times in row.values()]
    assert [int(text.get_text()) for text in ax.texts] == wanted
    with pytest.raises(TypeError, match="evaluation of a classifier"):
        ps2c.plot.confusion({"rmse": 1.0})


def test_every_task_has_the_same_explanation(model, waves):
    why = model.explain(waves[0][:2])
    parts = why.intercepts + why.by_channel.sum(axis=1)
    assert_allclose(parts, getattr(why, "margins", why.predictions), atol=1e-3)
    assert_allclose(why.predictions, model.predict(waves[0][:2]))
    assert why.matches[0].dtype.names[0] == "shapelet" and why.trust["beats_chance"]
    first, *evidence = why.reasons(1)
    assert first.startswith("Predicted") and any("oints " in line for line in evidence)


@pytest.mark.parametrize(("target_at", "first"), [("mean", 25), ("end", 50)])
def test_a_value_is_drawn_where_its_target_was_taken(ax, target_at, first):
    signal, life = np.sin(np.arange(1000) ** 1.2), np.arange(1000)[::-1]
    data = ps2c.read(signal, target=life, segment=50, target_at=target_at)
    assert "regression targets" in repr(data)
    ps2c.plot.timeline(ps2c.PS2CRegressor(shapelets=16).fit(*data).timeline(signal), ax=ax)
    assert ax.lines[0].get_xdata()[0] == first
