"""pandas and polars frames, through the same rules as a file."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ps2c import _core
from ps2c._forms import is_frame, is_long, is_nested, is_polars
from ps2c._warnings import ReadWarning, warn

# So many cells, in at most so many rows, show what a frame's columns are.
_SAMPLE_CELLS = 20_000
_SAMPLE_ROWS = range(8, 2001)


def to_csv(frame: Any) -> bytes:
    """The frame as the file that it would be saved as. An index that says something is kept."""
    if is_polars(frame):
        # polars writes no durations.
        durations = [column for column in frame if type(column.dtype).__name__ == "Duration"]
        seconds = [column.dt.total_nanoseconds() / 1e9 for column in durations]
        return str(frame.with_columns(seconds).write_csv()).encode()
    if frame.columns.nlevels > 1 or is_nested(frame):
        raise ValueError("the frame must have one level of column names and one value in each cell")
    index = frame.index
    if index.nlevels == 2:
        usual = zip(index.names, ("id", "time"), strict=True)
        frame = frame.rename_axis([name or default for name, default in usual])
    elif index.nlevels == 1 and index.name is None and index.dtype.kind not in "iu":
        frame = frame.rename_axis("time" if index.dtype.kind in "Mmf" else "id")
    named = any(name is not None and name not in frame.columns for name in frame.index.names)
    frame = frame.reset_index(allow_duplicates=True) if named else frame.copy(deep=False)
    for place, dtype in enumerate(frame.dtypes):
        if dtype.kind == "m":
            # As dates they keep their unit, and are the same seconds.
            frame.isetitem(place, frame.iloc[:, place] + np.datetime64("1970-01-01"))
    return str(frame.to_csv(index=False, lineterminator="\n")).encode()


@dataclass(frozen=True)
class TimePoints:
    """Which columns of a frame with a series in each row are its time points."""

    columns: list[str]
    kept: list[int]
    provenance: str | None

    @property
    def keeps_all(self) -> bool:
        return len(self.kept) == len(self.columns)

    def select(self, frame: Any) -> Any:
        if self.keeps_all:
            return frame
        return frame[:, self.kept] if is_polars(frame) else frame.iloc[:, self.kept]


def time_points(
    X: Any, model: _core.Model | None = None, known: TimePoints | None = None
) -> TimePoints | None:
    """Asks the reader about a flat frame, unless its columns are ``known`` or only counted."""
    if not (is_polars(X) or (is_frame(X) and not (is_long(X) or is_nested(X)))):
        return None
    columns = list(map(str, X.columns))
    if known is not None and columns == known.columns:
        return known
    everything = TimePoints(columns, list(range(len(columns))), None)
    if columns == list(map(str, everything.kept)) or not len(X):
        return everything
    rows = min(max(_SAMPLE_CELLS // len(columns), _SAMPLE_ROWS[0]), _SAMPLE_ROWS[-1])
    head = X.head(rows)
    try:
        text = head.write_csv() if is_polars(X) else head.to_csv(index=False, header=columns)
        found = _core.wide_columns(text.encode(), model)
    except Exception:
        # What is wrong with the values is said later, of the frame itself and with its row.
        return everything
    if found is None:
        raise ValueError(
            "each row of X looks like one time point of a recording, but a row must be a whole "
            "series. Convert the frame with ps2c.read(frame), adding segment= to cut it into "
            "windows. If each row really is a series, pass X.to_numpy()"
        )
    order, provenance = found
    if not order:
        return everything
    kept = sorted(order)
    if model is not None and kept != order and len(model.point_names) == len(order):
        raise ValueError(
            "X has the training columns in another order; columns are time points, so their "
            "order matters. Use ps2c.read(frame, model=model) to match them by name"
        )
    if others := sorted(set(everything.kept) - set(kept)):
        names = ", ".join(repr(columns[place]) for place in others[:8])
        warn(
            f"left out columns of X that are not time points: {names}; "
            "pass X.to_numpy() to keep them",
            ReadWarning,
        )
    return TimePoints(columns, kept, provenance if kept == order else None)


def refuse_moved(columns: list[str], known: list[str]) -> None:
    """Refuses time points that have the names of training in other places."""
    names = set(known)
    for place, name in enumerate(columns):
        if name in names and known[place : place + 1] != [name]:
            raise ValueError(
                f"the column {name!r} is at position {place}, but in training it was at "
                f"{known.index(name)}; columns are time points, so their order matters"
            )
