"""What the explanations of every task share."""

from __future__ import annotations

import json
import operator
import pathlib
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ps2c import _core
from ps2c._arrays import named_recordings
from ps2c._series import Floats, from_collection
from ps2c._source import Path, to_input

MATCH = np.dtype(
    [
        *((name, np.int64) for name in ("shapelet", "channel", "start", "end")),
        ("distance", np.float64),
        ("contribution", np.float64),
        ("present", np.bool_),
    ]
)
_ARRAYS = {"values", "points", "weights", "own_distances", "other_distances", "duplicates"}


class Recordings:
    """Whole recordings with an event detector's scan of them.

    The core's scan cannot be pickled. A pickle holds its arguments instead, and the recordings are
    scanned again when a report first needs them.
    """

    def __init__(
        self, model: _core.Model, source: Any, keywords: dict[str, Any], threads: int
    ) -> None:
        given = to_input(source, keywords)
        self._scan: _core.Scan | None = _core.Scan(model, given, threads)
        self._arguments = model, named_recordings(source) or given[0], keywords, threads
        self._detections = _detections(self._scan)

    @property
    def scan(self) -> _core.Scan:
        if self._scan is None:
            model, source, keywords, threads = self._arguments
            scan = _core.Scan(model, to_input(source, keywords), threads)
            if _detections(scan) != self._detections:
                raise ValueError(
                    "the recordings have changed since they were explained; call explain again"
                )
            self._scan = scan
        return self._scan

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_scan": None}


def _detections(scan: _core.Scan) -> list[list[Any]]:
    events = scan.events()
    return [events[key] for key in ("id", "point", "label")]


class Reported:
    """A model, with any series or recordings to explain."""

    def __init__(
        self,
        model: _core.Model,
        data: _core.Collection | Recordings | None,
        matches: int | None,
        shapelets_per_class: int | None,
        threads: int,
    ) -> None:
        self._model, self._given, self._threads = model, data, threads
        self._shapelets_per_class = _count("shapelets_per_class", shapelets_per_class)
        self._most_matches = _count("matches", matches)
        # The series that have rows, and their labels if they are the windows of events.
        self._data = data.scan.windows() if isinstance(data, Recordings) else data
        found = data.scan.events()["label"] if isinstance(data, Recordings) else []
        self._events: list[str] = [model.classes[place] for place in found]

    @property
    def trust(self) -> dict[str, Any]:
        """The model's held-out ``estimate`` of its performance, and whether it ``beats_chance``.

        If ``y`` was given, ``score`` is measured on the explained series. That score has an
        optimistic bias if the series were ``seen_in_training``. For an event detector, use
        ``event_estimate``.
        """
        keys = "estimate", "event_estimate", "score", "seen_in_training", "beats_chance"
        return {key: self._summary[key] for key in keys if key in self._summary}

    @cached_property
    def series(self) -> list[Floats]:
        """Each series after preprocessing, with its saliency's shape: ``(channels, time)``."""
        if self._data is None:
            return []
        seen = from_collection(_core.prepared(self._model, self._data))
        return [np.atleast_2d(np.asarray(each)) for each in seen]

    def reasons(self, row: int = 0) -> list[str]:
        """The reasons for one prediction, as sentences.

        Parameters
        ----------
        row : int, default=0
            The index of the explained series or of the detected event.

        Returns
        -------
        list of str
            The prediction, followed by its evidence, largest contribution first.

        Examples
        --------
        >>> why.reasons(0)[0].split()[0]
        'Predicted'
        """
        row = self._place(row)
        assert self._data is not None
        return _core.sentences(
            self._model, self._data, row, self._events[row] if self._events else None
        )

    def shapelet(self, index: int) -> dict[str, Any]:
        """Describes a shapelet.

        Parameters
        ----------
        index : int
            The index of the shapelet in the model, as in the feature name ``s12_distance``.

        Returns
        -------
        dict
            The shapelet's ``values``, its source series and position, and its ``pattern``.

        Examples
        --------
        >>> why.shapelet(0)["values"].ndim
        1
        """
        return self._parse(_core.explain_shapelet(self._model, index))

    def to_html(self, *, title: str | None = None, rows: int | None = None) -> str:
        """The report, as a page that works offline.

        Parameters
        ----------
        title : str, default=None
            The heading.
        rows : int, default=None
            The maximum number of predictions to show. None means 18.

        Returns
        -------
        str
            The whole page.

        Examples
        --------
        >>> "<h1>Waves</h1>" in why.to_html(title="Waves")
        True
        """
        return self._report("html", title, rows)

    def save(self, path: Path, *, title: str | None = None, rows: int | None = None) -> None:
        """Writes the report to a file.

        Parameters
        ----------
        path : path
            A name that ends in ``.json`` writes the output of ``ps2c explain --json``, which has
            every series and no title. Any other name writes the HTML report.
        title : str, default=None
            The heading.
        rows : int, default=None
            The maximum number of predictions to show. None means 18.

        Examples
        --------
        >>> why.save("report.html")
        """
        file = pathlib.Path(path)
        if file.suffix.lower() == ".json":
            text = self._json(self._subject, with_rows=True) + "\n"
        else:
            text = self.to_html(title=title, rows=rows)
        file.write_bytes(text.encode())

    def __str__(self) -> str:
        return self._report("text")

    def _repr_html_(self) -> str:
        return self._report("iframe")

    @property
    def _subject(self) -> _core.Collection | _core.Scan | None:
        return self._given.scan if isinstance(self._given, Recordings) else self._given

    def _place(self, row: int) -> int:
        """A row from 0, which may have been counted from the end."""
        count = 0 if self._data is None else len(self._data.lengths)
        if not -count <= operator.index(row) < count:
            raise IndexError(
                f"there is no row {row}: the explanation covers {count} series or events"
            )
        return row % count

    def _report(self, form: str, title: str | None = None, rows: int | None = None) -> str:
        layout = {
            "title": title,
            "rows": _count("rows", rows),
            "shapelets_per_class": self._shapelets_per_class,
        }
        return _core.report(self._model, self._subject, form, layout, self._threads)

    def _json(self, data: _core.Collection | _core.Scan | None, *, with_rows: bool) -> str:
        limits = self._most_matches, self._shapelets_per_class
        return _core.explain_json(self._model, data, *limits, with_rows, self._threads)

    @cached_property
    def _summary(self) -> dict[str, Any]:
        return self._parse(self._json(self._data, with_rows=False))

    def _parse(self, text: str) -> dict[str, Any]:
        parsed: dict[str, Any] = json.loads(text, object_hook=self._convert)
        return parsed

    def _convert(self, entry: dict[str, Any]) -> dict[str, Any]:
        """Makes arrays of the lists of numbers."""
        for key in _ARRAYS & entry.keys():
            if entry[key] is not None:
                entry[key] = np.array(entry[key], np.int64 if key == "duplicates" else np.float64)
        return entry


def records(columns: dict[str, Any]) -> NDArray[np.void]:
    """The matches of one series, from a column for each field."""
    found = np.empty(len(columns["shapelet"]), MATCH)
    for name, column in columns.items():
        found[name] = column
    return found


def _count(name: str, value: int | None) -> int | None:
    if value is not None and not 0 <= operator.index(value) < 2**32:
        raise ValueError(f"{name} must be from 0 to 2**32 - 1, or None, got {value}")
    return value
