"""The keywords that say how probabilities become answers, and the columns that come back."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ps2c import _core

Label: TypeAlias = str | int | float
Table: TypeAlias = dict[str, NDArray[Any]]

_DATES = {"start_time": "start_date", "end_time": "end_date", "time": "date"}


def rules(smooth: bool, threshold: float | None, reject: Label | None) -> "_core._Rules":
    """The three keywords as the core takes them."""
    return bool(smooth), threshold, None if reject is None else str(reject)


def labels(classes: NDArray[Any], places: list[int | None], reject: Label | None) -> NDArray[Any]:
    """The ``classes`` at these places, and ``reject`` at none. Mixed types make objects."""
    if reject is not None:
        is_alike = isinstance(reject, str) == (classes.dtype.kind == "U")
        classes = np.array([*classes.tolist(), reject], dtype=None if is_alike else object)
    return classes[[-1 if place is None else place for place in places]]


def table(
    found: dict[str, list[Any]], classes: NDArray[Any], reject: Label | None, proba: bool = True
) -> Table:
    """Arrays of the core's columns, with its places as labels, and dates if its times are those."""
    probabilities = np.array(found.pop("probabilities"), np.float64)
    columns = {name: np.array(column) for name, column in found.items()}
    columns["label"] = labels(classes, found["label"], reject)
    for time, date in _DATES.items():
        if found.get(time) and _core.is_date(found[time][0]):
            columns[date] = np.round(columns[time] * 1e6).astype("datetime64[us]")
    # A class of weight 0 comes last, and the core has no column for it.
    known = probabilities.T if len(probabilities) else np.empty((len(classes), 0))
    if proba:
        columns |= {f"p_{label}": own for label, own in zip(classes, known, strict=False)}
    return columns
