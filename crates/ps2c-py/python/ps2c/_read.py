"""The file readers."""

import os
import re
from collections.abc import Collection, Sequence
from typing import TypeAlias

import numpy as np

from ps2c import _core, _labels
from ps2c._base import Path
from ps2c._classifier import PS2CClassifier
from ps2c._dataset import Dataset
from ps2c._series import from_collection
from ps2c._transformer import PS2CTransformer
from ps2c._warnings import ReadWarning, warn

Columns: TypeAlias = str | int | Sequence[str | int]

_FLAG = re.compile(r"(?<!\S)--([a-z-]+)(?: (none|no|yes)\b)?")
_FLAG_VALUES = {None: "", "none": "'none'", "no": "False", "yes": "True"}


def read(
    path: Path,
    *,
    format: str | None = None,
    label: str | int | None = None,
    id: Columns | None = None,
    time: Columns | None = None,
    channel_key: str | int | None = None,
    channels: Columns = (),
    ignore: Columns = (),
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    skip: int | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    text_labels: bool = False,
    model: PS2CClassifier | PS2CTransformer | None = None,
) -> Dataset:
    """Reads UCR text, ``.ts``, ARFF, or wide or long CSV, gzipped or not.

    Whatever is not set is worked out from the content. A file that can be read in two ways is
    refused, and the message names the setting that settles it. What was guessed, left out or
    filled is given as a :class:`ReadWarning`, and kept in the result's ``notes``.

    A column is given by its name. A number, as ``3`` or ``"3"``, is the column of that name if
    there is one, and otherwise a position, counted from 1.

    Parameters
    ----------
    path
        The file.
    format
        "ucr", "wide", "long", "ts" or "arff".
    label, channel_key
        The column of labels, and of channel names in a long table with one column of values.
        Each is one column, or "first", "last" or "none".
    id, time
        The column of series ids, and of times, given in the same way. A list names several that
        do the job together, such as a date and a time of day.
    channels
        The columns of a long table that are channels, in the order wanted.
    ignore
        Columns to leave out.
    delimiter
        "tab", "semicolon", "pipe", "comma" or "space", or the character itself.
    decimal
        "point" or "comma", or the character itself.
    header
        Whether there is a row of column names.
    skip
        The number of lines before the header or the data.
    encoding
        The encoding of a file that has no byte-order mark.
    date_order
        "dmy", "mdy" or "ymd".
    text_labels
        Keep labels as text. Otherwise they become integers, floats or booleans if that loses
        nothing.
    model
        The fitted estimator that the series are for. It helps to tell labels from values, puts
        named channels in its order, and keeps labels as text if its own are.
    """
    if model is not None and not isinstance(model, PS2CClassifier | PS2CTransformer):
        raise TypeError(f"model must be a PS2CClassifier or a PS2CTransformer, got {model!r}")
    if skip is not None and not 0 <= skip < 2**32:
        raise ValueError(f"skip must be from 0 to 2**32 - 1, got {skip}")
    if header is not None and not isinstance(header, bool):
        raise TypeError(f"header must be True, False or None, got {header!r}")
    texts = {
        "format": format,
        "label": label,
        "channel_key": channel_key,
        "delimiter": delimiter,
        "decimal": decimal,
        "encoding": encoding,
        "date_order": date_order,
    }
    for key, value in texts.items():
        if isinstance(value, bool | list | tuple):
            raise TypeError(f"{key} must be one name or number, or None, got {value!r}")
    options: dict[str, object] = {key: v if v is None else str(v) for key, v in texts.items()}
    for key, columns in ("id", id), ("time", time):
        options[key] = None if columns is None else ",".join(_names(columns))
    options.update(channels=_names(channels), ignore=_names(ignore), header=header, skip=skip)
    try:
        data, notes = _core.read(path, options, None if model is None else model._fitted())
    except ValueError as error:
        if any(f"--{key.replace('_', '-')}" in str(error) for key in options):
            raise ValueError(f"{error} (in Python, `--a-flag x` is `a_flag='x'`)") from None
        raise

    y = None
    if labels := data.labels:
        text_labels = text_labels or (model is not None and isinstance(model.classes_[0], str))
        y = _labels.restore(labels[0], text_labels)[labels[1]]
    notes = [_in_python_terms(note, options) for note in notes]
    if data.missing:
        notes.append(f"filled {data.missing} missing value{'s' * (data.missing > 1)}")
    if model is not None and (caution := model._unmatched(data)):
        notes.append(caution)
    for note in notes:
        warn(f"{os.fspath(path)}: {note}", ReadWarning)
    X = from_collection(data)
    return Dataset(X=X, y=y, ids=data.ids, channel_names=data.channel_names, notes=notes)


def _in_python_terms(note: str, keywords: Collection[str]) -> str:
    """The reader names the command line's flags: ``--header no`` becomes ``header=False``."""

    def keyword(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_")
        return f"{name}={_FLAG_VALUES[flag[2]]}" if name in keywords else flag[0]

    return _FLAG.sub(keyword, note)


def _names(columns: Columns) -> list[str]:
    """A lone text is split at commas, as the flag's is."""
    if isinstance(columns, str | int | np.integer):
        return str(columns).split(",")
    return list(map(str, columns))
