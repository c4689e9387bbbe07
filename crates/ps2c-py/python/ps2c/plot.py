"""Plots of models, explanations, timelines and evaluations. It needs the ``plot`` extra.

Each function draws on ``ax``, or on a new figure if ``ax`` is None, and returns the axes.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ps2c import _core
from ps2c._explanation import Explanation
from ps2c._reasons import Reasons
from ps2c._reported import Reported

try:
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.colors import LinearSegmentedColormap
except ImportError as error:
    raise ImportError("ps2c.plot needs matplotlib: pip install 'ps2c[plot]'") from error

__all__ = ["confusion", "saliency", "shapelets", "timeline"]

# Okabe and Ito's colours, as in the HTML reports.
_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#999999"]
_AGAINST_AND_FOR = LinearSegmentedColormap.from_list("ps2c", [_COLOURS[1], "white", _COLOURS[0]])
# A confusion matrix of more classes has no room for its counts.
_MAX_COUNTED = 20


def shapelets(model: Any, *, count: int = 8, ax: Axes | None = None) -> Axes:
    """Plots the most important shapelets, one in each row, at their positions in their sources.

    Parameters
    ----------
    model : estimator, Explanation or Reasons
        A fitted classifier or regressor, or an explanation of one.
    count : int, default=8
        The maximum number of shapelets to draw. They are taken from each class in turn.
    ax : matplotlib.axes.Axes, default=None
        Where to draw. None makes a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Each shapelet is scaled to the height of its row.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> model = ps2c.PS2CClassifier(shapelets=64).fit(X, periods > 2.5)
    >>> ps2c.plot.shapelets(model).get_xlabel()
    'point'
    """
    why = model.explain() if hasattr(model, "explain") else model
    if not isinstance(why, Explanation | Reasons):
        raise TypeError(f"expected a fitted classifier or regressor, got {model!r:.80}")
    sides: dict[Any, list[dict[str, Any]]] = {}
    for shapelet in why.shapelets:
        sides.setdefault(shapelet["speaks_for"], []).append(shapelet)
    turns = [
        (turn, side, own)
        for side, each in enumerate(sides.values())
        for turn, own in enumerate(each)
    ]
    shown = sorted(sorted(turns, key=lambda entry: entry[:2])[:count], key=lambda entry: entry[1])
    ax, names = _axes(ax, 1.4 + 0.45 * max(len(shown), 2)), []
    ax.set_title("Shapelets")
    if not shown:
        return _nothing(ax, "No shapelet is reliably associated with the labels or targets")
    for row, (_, side, own) in enumerate(shown):
        axis, positions, (channel, _) = _core.channel_axes(why._model, own["channel"], own["end"])
        values = np.asarray(own["values"])
        heights = (values - values.min()) / (np.ptp(values) or 1) - 0.5
        ax.plot(positions[own["start"] :], row - 0.8 * heights, color=_colour(side))
        kind = f"{own['speaks_for']} target" if isinstance(why, Reasons) else own["speaks_for"]
        names.append(f"{kind}: shapelet {own['index']}" + (f"\n{channel}" if channel else ""))
        ax.set_xlabel(_plain(axis))
    ax.set_yticks(range(len(names)), list(map(_plain, names)))
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.grid(axis="x", color="0.9")
    return ax


def saliency(
    explanation: Explanation | Reasons,
    row: int = 0,
    *,
    channel: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plots one series, shaded by each time point's contribution to the prediction.

    Parameters
    ----------
    explanation : Explanation or Reasons
        From an estimator's ``explain(X)``.
    row : int, default=0
        The index of the explained series or of the detected event.
    channel : int, default=None
        The channel to draw. None draws the channel with the largest total saliency or, for a model
        of frequency bands (a log-mel spectrogram), all the bands as an image.
    ax : matplotlib.axes.Axes, default=None
        Where to draw. None makes a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Blue supports the predicted class or raises the predicted value. Orange does the opposite.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> why = ps2c.PS2CRegressor(shapelets=64).fit(X, periods).explain(X[:3])
    >>> ps2c.plot.saliency(why, 2).get_title()[:5]
    'Row 2'
    """
    if not isinstance(explanation, Reported):
        raise TypeError(f"expected the result of explain(X), got {explanation!r:.80}")
    row, model = explanation._place(row), explanation._model
    series, curves = explanation.series[row], explanation.saliency[row]
    drawn = int(np.abs(curves).sum(axis=1).argmax()) if channel is None else channel
    axis, positions, (name, unit) = _core.channel_axes(model, drawn, series.shape[1])
    ax, size = _axes(ax, 3), float(np.abs(curves).max()) or 1.0
    style: dict[str, Any] = {"cmap": _AGAINST_AND_FOR, "vmin": -size, "vmax": size}
    if model.bands and channel is None:
        mesh = ax.pcolormesh(_edges(positions), np.arange(len(curves) + 1) - 0.5, curves, **style)
        bands = range(0, len(curves), -(-len(curves) // 8))
        ax.set_yticks(bands, [_plain(_core.channel_axes(model, b, 1)[2][0]) for b in bands])
    else:
        ax.plot(positions, series[drawn], color="0.1", linewidth=1)
        mesh = ax.pcolormesh(_edges(positions), ax.get_ylim(), curves[[drawn]], alpha=0.7, **style)
        ax.set_ylabel(_plain((name or "value") + (f" ({unit})" if unit else "")))
    if isinstance(explanation, Reasons):
        title, meaning = f"{explanation.predictions[row]:.4g}", "contribution to the prediction"
    else:
        title = f"{explanation.labels[row]} (runner-up {explanation.runners_up[row]})"
        meaning = f"evidence for {explanation.labels[row]}"
    ax.set(title=_plain(f"Row {row}: predicted {title}"), xlabel=_plain(axis))
    ax.figure.colorbar(mesh, ax=ax, label=_plain(meaning))
    return ax


def timeline(table: Mapping[str, Any], *, id: str | None = None, ax: Axes | None = None) -> Axes:
    """Plots the predicted labels, predicted values or detected events along one recording.

    Parameters
    ----------
    table : dict or DataFrame
        From an estimator's ``timeline`` or ``events``.
    id : str, default=None
        The recording to draw. None draws the first. The title names the recording, unless it was
        given as a single array or frame.
    ax : matplotlib.axes.Axes, default=None
        Where to draw. None makes a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        A label is paler where its probability is lower.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> model = ps2c.PS2CClassifier(shapelets=64).fit(X, periods > 2.5)
    >>> ps2c.plot.timeline(model.timeline(X.ravel(), segment=60, rate=50)).get_xlabel()
    'seconds'
    """
    if not (hasattr(table, "keys") and "id" in table):
        raise TypeError(f"expected the result of timeline or events, got {table!r:.80}")
    ids = np.asarray(table["id"])
    if id is not None and id not in ids:
        raise ValueError(
            f"id must be one of {list(dict.fromkeys(ids.tolist()))!r:.200}, got {id!r}"
        )
    ax = _axes(ax, 3)
    if not len(ids):
        return _nothing(ax, "No events were detected")
    own = {name: np.asarray(table[name])[ids == (id or ids[0])] for name in table}
    # A lone array or frame has only a placeholder for a name, and those of a list have numbers.
    if (title := str(id or ids[0])) not in ("array", "frame"):
        ax.set_title(f"Recording {title}" if title.isdigit() else _plain(title))
    if "score" in own:
        _draw_events(ax, own, _places(ax, own, "point", "time", "date"))
        return ax
    ends = [_places(ax, own, end, f"{end}_time", f"{end}_date") for end in ("start", "end")]
    (_draw_values if "value" in own else _draw_labels)(ax, own, *ends)
    return ax


def confusion(evaluation: Mapping[str, Any], *, ax: Axes | None = None) -> Axes:
    """Plots the confusion matrix of a classifier, with the shading normalised by row.

    Parameters
    ----------
    evaluation : Evaluation
        From :func:`ps2c.evaluate`.
    ax : matplotlib.axes.Axes, default=None
        Where to draw. None makes a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The true labels are down the side, and the predicted ones along the bottom.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> scores = ps2c.evaluate(X, periods > 2.5, estimator=ps2c.PS2CClassifier(shapelets=32))
    >>> ps2c.plot.confusion(scores).get_ylabel()
    'true label'
    """
    if not (isinstance(evaluation, Mapping) and "confusion" in evaluation):
        raise TypeError(
            "a confusion matrix needs the evaluation of a classifier, from ps2c.evaluate"
        )
    counts = evaluation["confusion"]
    rows = sorted(counts, key=_natural)
    columns = rows + sorted({label for row in counts.values() for label in row} - set(rows))
    matrix = np.array([[counts[row].get(column, 0) for column in columns] for row in rows])
    shares = matrix / matrix.sum(axis=1, keepdims=True)
    ax = _axes(ax, 4.5, 5.5)
    image = ax.imshow(shares, cmap="Blues", vmin=0, vmax=1)
    for (row, column), times in np.ndenumerate(matrix):
        if times and len(columns) <= _MAX_COUNTED:
            ink = "white" if shares[row, column] > 0.6 else "black"
            ax.text(column, row, str(times), ha="center", va="center", color=ink)
    turned = 90 if sum(map(len, columns)) > 30 else 0
    ax.set_xticks(range(len(columns)), list(map(_plain, columns)), rotation=turned)
    ax.set_yticks(range(len(rows)), list(map(_plain, rows)))
    ax.set(xlabel="predicted label", ylabel="true label")
    ax.set_title(f"Accuracy {evaluation['accuracy']:.3f}")
    ax.figure.colorbar(image, ax=ax, label="fraction of the true class")
    return ax


def _draw_labels(ax: Axes, own: dict[str, Any], starts: Any, ends: Any) -> None:
    labels = sorted(set(own["label"].tolist()), key=_natural)
    for row, label in enumerate(labels):
        chosen = own["label"] == label
        bars = ax.barh(row, (ends - starts)[chosen], 0.8, starts[chosen], color=_colour(row))
        for bar, probability in zip(bars, own["probability"][chosen], strict=True):
            bar.set_alpha(float(np.clip(probability, 0.2, 1)))
    ax.set_yticks(range(len(labels)), list(map(_plain, labels)))
    ax.set_ylim(len(labels) - 0.5, -0.5)


def _draw_values(ax: Axes, own: dict[str, Any], starts: Any, ends: Any) -> None:
    places = ends if "target_at" in own else starts + (ends - starts) / 2
    ax.plot(places, own["value"], ".-", color=_COLOURS[0], label="prediction")
    if "low" in own:
        style: dict[str, Any] = {"color": _COLOURS[0], "alpha": 0.2, "linewidth": 0}
        ax.fill_between(places, own["low"], own["high"], label="prediction interval", **style)
        ax.legend()
    ax.set_ylabel("predicted value")


def _draw_events(ax: Axes, own: dict[str, Any], places: Any) -> None:
    for number, label in enumerate(sorted(set(own["label"].tolist()), key=_natural)):
        chosen, colour = own["label"] == label, _colour(number)
        ax.vlines(places[chosen], 0, own["score"][chosen], color=colour, linewidth=1)
        ax.plot(places[chosen], own["score"][chosen], "o", color=colour, label=_plain(label))
    ax.set(ylim=(0, 1.05), ylabel="detection score")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))


def _places(ax: Axes, own: dict[str, Any], points: str, seconds: str, dates: str) -> Any:
    """The first of the dates, the seconds and the points that is known. It also names the axis."""
    is_timed = np.isfinite(own[seconds]).all()
    column, name = (
        (dates, "time") if dates in own else (seconds, "seconds") if is_timed else (points, "point")
    )
    ax.set_xlabel(name)
    return own[column]


def _axes(ax: Axes | None, height: float, width: float = 8) -> Axes:
    if ax is None:
        ax = pyplot.figure(figsize=(width, height), layout="constrained").add_subplot()
    return ax


def _nothing(ax: Axes, text: str) -> Axes:
    ax.text(0.5, 0.5, text, ha="center", va="center", transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])
    return ax


def _edges(positions: list[float]) -> Any:
    """The borders between neighbouring positions, and one more at each end."""
    if len(positions) < 2:
        return positions[0] + np.array([-0.5, 0.5])
    padded = np.pad(positions, 1, "reflect", reflect_type="odd")
    return (padded[1:] + padded[:-1]) / 2


def _colour(number: int) -> str:
    return _COLOURS[number % len(_COLOURS)]


def _natural(label: Any) -> tuple[int, str]:
    """Sorts 2 before 10."""
    return (len(str(label)) if str(label).isdigit() else 2**31), str(label)


def _plain(text: Any) -> str:
    """A user's text, in which matplotlib would take dollar signs for mathematics."""
    return str(text).replace("$", r"\$")
