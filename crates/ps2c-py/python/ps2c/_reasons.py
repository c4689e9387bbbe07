"""What a regressor learned, and why each series got its prediction."""

from __future__ import annotations

import json
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ps2c._reported import MATCH, Reported, records
from ps2c._series import Floats


class Reasons(Reported):
    """The result of :meth:`PS2CRegressor.explain`. A notebook shows it as the HTML report.

    It has the methods of :class:`Explanation`, and the same attributes for the parts of each
    prediction. All amounts are in the units of the target.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> why = ps2c.PS2CRegressor(shapelets=64).fit(X, periods).explain(X[:3])
    >>> parts = why.intercepts[0] + why.saliency[0].sum() + why.unplaced[0]
    >>> bool(np.isclose(parts, why.predictions[0], atol=1e-4))
    True
    """

    @property
    def predictions(self) -> Floats:
        """The predicted value of each series."""
        return self._column("value")

    @property
    def intercepts(self) -> Floats:
        """The part of each prediction that does not depend on the series."""
        return self._column("intercept")

    @property
    def unplaced(self) -> Floats:
        """The contribution of shapelets absent from each series, which the saliency leaves out."""
        return self._column("unplaced")

    @property
    def remainders(self) -> Floats:
        """The contribution of other features, and of shapelets that ``matches`` does not list."""
        return self._column("remainder")

    @property
    def by_channel(self) -> Floats:
        """``(series, channels)``: each channel's contribution, without the intercept."""
        return self._column("by_channel")

    @property
    def matches(self) -> list[NDArray[np.void]]:
        """For each series, the best match of each shapelet, as in :class:`Explanation`."""
        names = MATCH.names or ()
        return [
            records({n: [own[n] for own in row["matches"]] for n in names}) for row in self.rows
        ]

    @property
    def shapelets(self) -> list[dict[str, Any]]:
        """The shapelets of ``raising`` and ``lowering``, as from :meth:`shapelet`.

        The key ``speaks_for`` is ``"high"`` or ``"low"``: the targets that the shapelet indicates.
        """
        ends = {"high": self.raising, "low": self.lowering}
        return [
            {**self.shapelet(own["shapelet"]["index"]), "speaks_for": end}
            for end, movers in ends.items()
            for own in movers
        ]

    @property
    def raising(self) -> list[dict[str, Any]]:
        """Shapelets that indicate a high target. Empty unless the model is better than chance."""
        return list(self._summary["raising"])

    @property
    def lowering(self) -> list[dict[str, Any]]:
        """Shapelets that indicate a low target. Empty unless the model is better than chance."""
        return list(self._summary["lowering"])

    @property
    def contrast(self) -> list[dict[str, Any]] | None:
        """Each interval's contribution in training series with low targets and with high ones."""
        found: list[dict[str, Any]] | None = self._summary["contrast"]
        return found

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """For each series: ``value`` is ``intercept`` + all of ``saliency`` + ``unplaced``."""
        return list(json.loads(self._json(self._data, with_rows=True))["rows"])

    @property
    def saliency(self) -> list[Floats]:
        """For each series, ``(channels, time)``: how much each point raises the prediction."""
        return [np.array(row["saliency"]) for row in self.rows]

    def __repr__(self) -> str:
        series = 0 if self._data is None else len(self._data.lengths)
        return f"<Reasons for a regression model and {series} series>"

    def _column(self, key: str) -> Floats:
        return np.array([row[key] for row in self.rows], np.float64)

    @cached_property
    def _summary(self) -> dict[str, Any]:
        return dict(json.loads(self._json(self._data, with_rows=False)))
