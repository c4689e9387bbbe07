"""What the explanations of a classifier and of a regressor share: the report and the JSON."""

import operator
import pathlib

from ps2c import _core
from ps2c._source import Path


class Reported:
    """A model, with any series to explain."""

    def __init__(
        self,
        model: _core.Model,
        data: _core.Collection | None,
        matches: int | None,
        shapelets_per_class: int | None,
        threads: int,
    ) -> None:
        self._model, self._data, self._threads = model, data, threads
        self._shapelets_per_class = _count("shapelets_per_class", shapelets_per_class)
        self._most_matches = _count("matches", matches)

    def to_html(self, *, title: str | None = None, rows: int | None = None) -> str:
        """The report as a page that works offline. It shows at most ``rows`` predictions."""
        return self._report("html", title, rows)

    def save(self, path: Path, *, title: str | None = None, rows: int | None = None) -> None:
        """Writes :meth:`to_html` to a file or, if its name ends in ``.json``, the JSON.

        The JSON is that of ``ps2c explain --json``. It has every series and no title.
        """
        file = pathlib.Path(path)
        if file.suffix.lower() == ".json":
            text = self._json(with_rows=True) + "\n"
        else:
            text = self.to_html(title=title, rows=rows)
        file.write_bytes(text.encode())

    def __str__(self) -> str:
        return self._report("text")

    def _repr_html_(self) -> str:
        return self._report("iframe")

    def _report(self, form: str, title: str | None = None, rows: int | None = None) -> str:
        layout = {
            "title": title,
            "rows": _count("rows", rows),
            "shapelets_per_class": self._shapelets_per_class,
        }
        return _core.report(self._model, self._data, form, layout, self._threads)

    def _json(self, *, with_rows: bool) -> str:
        limits = self._most_matches, self._shapelets_per_class
        return _core.explain_json(self._model, self._data, *limits, with_rows, self._threads)


def _count(name: str, value: int | None) -> int | None:
    if value is not None and not 0 <= operator.index(value) < 2**32:
        raise ValueError(f"{name} must be from 0 to 2**32 - 1, or None, got {value}")
    return value
