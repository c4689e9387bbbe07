"""Cross-validation in one call."""

import json
import operator
import pathlib
from collections.abc import Sequence
from typing import Any

from ps2c import _answers, _core, _settings
from ps2c._parameters import Parameters
from ps2c._source import Path, give, to_input


class Evaluation(dict[str, Any]):
    """What :func:`evaluate` gives: the keys of ``ps2c evaluate --json``, and ``notes``.

    A notebook shows it as the report.
    """

    notes: list[str]
    _page: str
    _iframe: str

    def to_html(self) -> str:
        """The report as a page that works offline."""
        return self._page

    def save(self, path: Path) -> None:
        """Writes :meth:`to_html` to a file or, if its name ends in ``.json``, the JSON."""
        file = pathlib.Path(path)
        is_json = file.suffix.lower() == ".json"
        file.write_bytes((json.dumps(self) + "\n" if is_json else self._page).encode())

    def __repr__(self) -> str:
        figures = {**self, **self.get("any_event", {})}
        names = {"rmse": "RMSE {:.4g}", "f1": "F1 {:.4f}", "accuracy": "accuracy {:.4f}"}
        score = next(text.format(figures[key]) for key, text in names.items() if key in figures)
        return f"<Evaluation: {score} by {self['held_out'] or 'a test set'}>"

    def _repr_html_(self) -> str:
        return self._iframe


def evaluate(
    data: Path | Sequence[Path] | Any,
    *,
    folds: int | None = None,
    blocks: bool = False,
    estimator: Parameters | None = None,
    interval: float | None = None,
    smooth: bool = False,
    threshold: float | None = None,
    reject: _answers.Label | None = None,
    tolerance: str | int | None = None,
    **keywords: Any,
) -> Evaluation:
    """Cross-validates as ``ps2c evaluate`` does, with no group on both sides of a split.

    There are 5 ``folds`` unless you give another number. A folder with a training file and a test
    file is scored as that pair, unless you give ``folds``. ``blocks=True`` says that the rows are
    in time order, and holds out contiguous blocks of them.

    ``data`` and ``keywords`` are as for :func:`read`. ``estimator`` gives the parameters, the seed
    and the number of threads, and is itself left as it is. With ``target=``, ``interval`` gives an
    estimate a range that should hold that share of the targets, and ``coverage`` says how many do.
    ``smooth``, ``threshold`` and ``reject`` are as for a timeline. With ``events=True``, a found
    event matches a true one within ``tolerance``, such as ``"150ms"`` or 20 points.
    """
    if estimator is not None and not isinstance(estimator, Parameters):
        raise TypeError(f"estimator must be a PS2CClassifier or a PS2CRegressor, got {estimator!r}")
    estimator = Parameters() if estimator is None else estimator
    if known := sorted(keywords.keys() & (estimator._parameters().keys() | {"seed"})):
        raise TypeError(f"give {known[0]!r} through estimator=, such as a PS2CClassifier")
    settings = _settings.to_settings(estimator._parameters())
    (text, page, iframe), notes = _core.evaluate(
        to_input(data, keywords),
        (None if folds is None else min(max(operator.index(folds), 0), 2**31), bool(blocks)),
        str(estimator.preset),
        settings,
        _settings.threads(estimator.n_jobs),
        (
            interval,
            _answers.rules(smooth, threshold, reject),
            None if tolerance is None else str(tolerance),
        ),
    )
    evaluation = Evaluation(json.loads(text))
    evaluation.notes, evaluation._page, evaluation._iframe = give(notes), page, iframe
    return evaluation
