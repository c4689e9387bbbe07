"""What a regressor learned, and why each series got its estimate."""

import json
from functools import cached_property
from typing import Any

import numpy as np

from ps2c._reported import Reported
from ps2c._series import Floats


class Reasons(Reported):
    """The result of :meth:`PS2CRegressor.explain`. A notebook shows it as the HTML report.

    All amounts are in the units of the target. The entries are those of ``ps2c explain --json``.
    """

    @property
    def trust(self) -> dict[str, Any]:
        """Its ``estimate``, its ``score`` on any ``y``, and whether it ``beats_chance``."""
        keys = "estimate", "score", "seen_in_training", "beats_chance"
        return {key: self._summary[key] for key in keys}

    @property
    def raising(self) -> list[dict[str, Any]]:
        """Shapes that series with a high target match better. None unless it beats chance."""
        return list(self._summary["raising"])

    @property
    def lowering(self) -> list[dict[str, Any]]:
        """The same for a low target."""
        return list(self._summary["lowering"])

    @property
    def contrast(self) -> list[dict[str, Any]] | None:
        """What each stretch adds in training series with a low target, and with a high one."""
        found: list[dict[str, Any]] | None = self._summary["contrast"]
        return found

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """For each series: ``value`` is ``intercept`` + all of ``saliency`` + ``unplaced``."""
        return list(json.loads(self._json(with_rows=True))["rows"])

    @property
    def saliency(self) -> list[Floats]:
        """For each series, ``(channels, time)``: how much each point raises the estimate."""
        return [np.array(row["saliency"]) for row in self.rows]

    def __repr__(self) -> str:
        series = 0 if self._data is None else len(self._data.lengths)
        return f"<Reasons of a regressor and {series} series>"

    @cached_property
    def _summary(self) -> dict[str, Any]:
        return dict(json.loads(self._json(with_rows=False)))
