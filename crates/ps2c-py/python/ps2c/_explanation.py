"""What a model learned, and why each series got its label."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ps2c import _answers, _core
from ps2c._reported import Recordings, Reported, records
from ps2c._series import Floats


class Explanation(Reported):
    """The result of :meth:`PS2CClassifier.explain`. A notebook shows it as the HTML report.

    Create an explanation only with that method: the constructor's arguments are private.

    Each attribute has an entry for each series, and is empty if no series were given. For the
    recordings of an event detector, there is an entry for the window of each detected event, and
    the runner-up is the background class.

    Attributes
    ----------
    predictions, labels : ndarray
        The predicted class, under both names.
    runners_up : ndarray
        The class with the next highest score.
    events : dict of ndarray or None
        For the recordings of an event detector: the result of :meth:`PS2CClassifier.events`.
    probabilities : ndarray
        ``(series, classes)``, as from :meth:`PS2CClassifier.predict_proba`.
    margins : ndarray
        The predicted class's score minus the runner-up's.
    saliency : ndarray or list of ndarray
        ``(series, channels, time)``, or a list of ``(channels, time)`` if the lengths differ.
        Positive values support the predicted class, and negative values support the runner-up. For
        a model of frequency bands (a log-mel spectrogram), the channels are the bands and the time
        points are the frames.
    matches : list of structured ndarray
        Each shapelet's best match, largest absolute contribution first. The fields are
        ``shapelet``, ``channel``, ``start``, ``end``, ``distance``, ``contribution`` and
        ``present``.
    intercepts, unplaced, remainders : ndarray
        The rest of the margin, which equals ``intercept + saliency.sum() + unplaced`` and also
        ``intercept + matches["contribution"].sum() + remainder``.
    by_channel : ndarray
        ``(series, channels)``: each channel's contribution to the margin, without the intercept.
    accounts : list of dict
        A summary of each prediction: at most eight ``lines`` of evidence against the runner-up
        (``rival``), and the ``nearest`` training series. These are the ``account`` entries of
        ``ps2c explain --json``. :meth:`reasons` gives them as sentences.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> why = ps2c.PS2CClassifier(shapelets=64).fit(X, periods > 2.5).explain(X[:3])
    >>> why.saliency.shape
    (3, 1, 60)
    """

    def __init__(
        self,
        model: _core.Model,
        classes: NDArray[Any],
        columns: NDArray[np.int_],
        data: _core.Collection | Recordings | None,
        *,
        matches: int | None,
        shapelets_per_class: int | None,
        threads: int,
    ) -> None:
        super().__init__(model, data, matches, shapelets_per_class, threads)
        self._columns = columns
        self._label = dict(zip(np.array(model.classes, object)[columns], classes, strict=True))
        self.events: _answers.Table | None = None
        if isinstance(data, Recordings):
            self.events = _answers.table(data.scan.events(), classes[np.argsort(columns)], None)
        data = self._data
        rows = (
            [] if data is None else _core.explain_rows(model, data, self._events, matches, threads)
        )

        def labels(key: str) -> NDArray[Any]:
            return np.array([self._label[row[key]] for row in rows], classes.dtype)

        def numbers(key: str) -> Floats:
            return np.array([row[key] for row in rows], np.float64)

        self.predictions = self.labels = labels("label")
        self.runners_up = labels("runner_up")
        self.probabilities: Floats = (
            np.empty((0, len(classes)))
            if data is None
            else model.classify(data, threads)[0][2].take(columns, axis=1)
        )
        self.margins = numbers("margin")
        self.intercepts = numbers("intercept")
        self.unplaced = numbers("unplaced")
        self.remainders = numbers("remainder")
        self.matches = [records(row["matches"]) for row in rows]
        channels = model.channels * max(model.bands, 1)
        self.by_channel = numbers("by_channel").reshape(len(rows), channels)
        self.accounts = [self._parse(row["account"]) for row in rows]
        saliency = [row["saliency"].reshape(channels, -1) for row in rows]
        equal = len({curves.shape for curves in saliency}) == 1
        self.saliency: Floats | list[Floats] = np.stack(saliency) if equal else saliency

    @property
    def classes(self) -> list[dict[str, Any]]:
        """The evidence for each class in ``classes_``, as in ``ps2c explain --json``."""
        return [self._summary["classes"][column] for column in self._columns]

    @property
    def shapelets(self) -> list[dict[str, Any]]:
        """The shapelets that most support each class, in the form of :meth:`shapelet`.

        The key ``speaks_for`` names the supported class. The list is empty if the model is no
        better than chance.
        """
        classes = [] if self.trust["beats_chance"] is False else self.classes
        return [
            {**evidence, "speaks_for": own["label"]}
            for own in classes
            for evidence in own["shapelets"]
            if evidence["speaks"] == "for"
        ]

    @property
    def evidence(self) -> dict[str, Any]:
        """The model's evidence by channel (``by_channel``), interval (``by_stretch``) and so on."""
        return dict(self._summary["evidence"])

    @property
    def rules(self) -> list[dict[str, Any]]:
        """A rule for each leaf of a tree head. Other heads have none."""
        return list(self._summary["rules"])

    def __repr__(self) -> str:
        return f"<Explanation of {len(self._label)} classes and {len(self.labels)} series>"

    def _convert(self, entry: dict[str, Any]) -> dict[str, Any]:
        """Gives labels their type, lists by class the order of ``classes_``, and numbers arrays."""
        for key, value in entry.items():
            if value is None:
                continue
            if key in ("label", "source_label", "rival"):
                value = self._label[value]
            if key in ("weights", "support"):
                value = [value[column] for column in self._columns]
            entry[key] = value
        return super()._convert(entry)
