"""Ranks classifiers over datasets."""

from __future__ import annotations

import gzip
import json
import os
import pathlib
from collections.abc import Sequence
from typing import Any

from ps2c import _core
from ps2c._forms import is_frame, is_polars
from ps2c._source import Path
from ps2c._warnings import ReadWarning, warn


class Comparison(dict[str, Any]):
    """The result of :func:`compare`: a dictionary with the keys of ``ps2c compare --json``.

    A notebook shows it as the critical difference diagram, and ``print`` gives the summary.

    Examples
    --------
    >>> scores = pd.DataFrame({"forest": [0.9, 0.8, 0.7], "tree": [0.8, 0.6, 0.6]})
    >>> comparison = ps2c.compare(scores.set_axis(["Beef", "Car", "Ham"]))
    >>> comparison["ranks"]
    {'forest': 1.0, 'tree': 2.0}
    """

    _core: _core.Comparison

    def to_svg(self, *, pair: Sequence[str] | None = None, caption: str = "") -> str:
        """The critical difference diagram, or a scatter plot of two classifiers.

        Parameters
        ----------
        pair : list of str, default=None
            The two classifiers to compare in a scatter plot. None gives the critical difference
            diagram of all classifiers.
        caption : str, default=""
            A line of text below the drawing.

        Returns
        -------
        str
            The SVG.

        Examples
        --------
        >>> comparison.to_svg(pair=["forest", "tree"])[:4]
        '<svg'
        """
        if pair is None:
            return self._core.diagram(caption)
        plot = self._core.scatter(pair[0], pair[1], caption) if len(pair) == 2 else None
        if plot is None:
            raise ValueError(f"pair must be two of {list(self['ranks'])}, got {pair!r}")
        return plot

    def __str__(self) -> str:
        return self._core.text()

    def _repr_svg_(self) -> str:
        return self.to_svg()


def compare(
    table: Path | Sequence[Path] | Any,
    *,
    lower_is_better: bool = False,
    alpha: float = 0.05,
    post_hoc: str = "nemenyi",
) -> Comparison:
    """Ranks classifiers over datasets and tests their differences, as ``ps2c compare`` does.

    Parameters
    ----------
    table : path, DataFrame, or a list of them
        A row for each dataset and a column for each classifier. The datasets' names are in the
        first column, or in the index of a pandas frame that has only numbers. A file may instead
        hold the resamples of one classifier. A dataset is left out, with a warning, if any
        classifier has no score for it.
    lower_is_better : bool, default=False
        Rank the lowest score first, as for error rates and running times.
    alpha : float, default=0.05
        The significance level.
    post_hoc : {"nemenyi", "wilcoxon-holm"}, default="nemenyi"
        The test that decides which pairs differ.

    Returns
    -------
    Comparison
        The mean ``ranks``, Friedman's test, the ``cliques`` and the ``pairs``.

    Examples
    --------
    >>> table = pd.DataFrame({"dataset": ["Beef", "Car"], "forest": [0.9, 0.8], "tree": [0.8, 0.6]})
    >>> ps2c.compare(table)["pairs"][0]["wins"]
    2
    """
    tables = table if isinstance(table, list | tuple) else [table]
    core = _core.Comparison(
        list(map(_text, tables)), alpha, lower_is_better, post_hoc.replace("_", "-")
    )
    for note in core.notes:
        warn(note, ReadWarning)
    comparison = Comparison(json.loads(core.json))
    comparison._core = core
    return comparison


def _text(table: Any) -> tuple[str, bytes]:
    """The table's name, and its bytes as a file."""
    if is_polars(table):
        return "frame", table.write_csv().encode()
    if is_frame(table):
        has_names = any(dtype.kind not in "fiu" for dtype in table.dtypes[:1])
        return "frame", table.to_csv(index=not has_names, index_label="dataset").encode()
    if not isinstance(table, str | os.PathLike):
        raise TypeError(f"expected a path, a frame or a list of them, got {table!r:.80}")
    text = pathlib.Path(table).read_bytes()
    return os.fspath(table), gzip.decompress(text) if text.startswith(b"\x1f\x8b") else text
