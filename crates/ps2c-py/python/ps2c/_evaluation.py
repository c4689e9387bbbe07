"""The result of an evaluation."""

from __future__ import annotations

import json
import pathlib
from typing import Any

import numpy as np

from ps2c import _labels
from ps2c._answers import Table
from ps2c._source import Path


class Evaluation(dict[str, Any]):
    """The result of :func:`evaluate`: a dictionary with the keys of ``ps2c evaluate --json``.

    A notebook shows it as the report.

    Attributes
    ----------
    notes : list of str
        Notes on what the reader inferred or dropped, and on possible bias in the scores.
    predictions : dict of ndarray
        Every held-out prediction, as columns for ``pandas.DataFrame``. ``source`` is the index of
        the series or recording in the data, ``run`` is the fold or resample, and ``actual`` is the
        true label or target. A missed event has no ``label``, and a false alarm has no ``actual``.

    Examples
    --------
    >>> periods = np.linspace(1, 4, 40)
    >>> X = np.sin(np.arange(60) / periods[:, None])
    >>> scores = ps2c.evaluate(X, periods > 2.5, estimator=ps2c.PS2CClassifier(shapelets=32))
    >>> scores["accuracy"] > 0.8, scores.predictions["label"].shape
    (True, (40,))
    """

    notes: list[str]
    predictions: Table
    _page: str
    _iframe: str

    def to_html(self) -> str:
        """The report, as a page that works offline.

        Returns
        -------
        str
            The whole page.

        Examples
        --------
        >>> "Held-out scores" in scores.to_html()
        True
        """
        return self._page

    def save(self, path: Path) -> None:
        """Writes the report to a file.

        Parameters
        ----------
        path : path
            A name that ends in ``.json`` writes the scores as JSON. Any other name writes the HTML
            report.

        Examples
        --------
        >>> scores.save("scores.html")
        """
        file = pathlib.Path(path)
        is_json = file.suffix.lower() == ".json"
        file.write_bytes((json.dumps(self) + "\n" if is_json else self._page).encode())

    def __repr__(self) -> str:
        figures = {**self, **self.get("any_event", {})}
        names = {"rmse": "RMSE {:.4g}", "f1": "F1 {:.4f}", "accuracy": "accuracy {:.4f}"}
        score = next(text.format(figures[key]) for key, text in names.items() if key in figures)
        held_out = "time blocks" if self["held_out"] == "stretches" else self["held_out"]
        split = f"with {held_out} held out" if held_out else "on a test set"
        return f"<Evaluation: {score} {split}>"

    def _repr_html_(self) -> str:
        return self._iframe


def to_table(columns: dict[str, list[Any]], classes: Any) -> Table:
    """The core's columns that are not empty, in the order of the data, with typed labels."""
    table = {
        name: np.array(cells, object if None in cells else None)
        for name, cells in columns.items()
        if name in ("actual", "label") or any(cell is not None for cell in cells)
    }
    if "label" in columns:
        texts = sorted({text for name in ("actual", "label") for text in columns[name]} - {None})
        typed = dict(zip(texts, _labels.restore(texts, False).tolist(), strict=True))
        if classes is not None:
            typed |= dict(zip(_labels.spell(classes), classes.tolist(), strict=True))
        for name in "actual", "label":
            cells = [typed.get(text) for text in columns[name]]
            table[name] = np.array(cells, None if len(set(map(type, cells))) == 1 else object)
    order = np.argsort(columns["source"], kind="stable")
    return {name: column[order] for name, column in table.items()}
