"""The file readers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from numpy.typing import NDArray

from ps2c import _core, _labels
from ps2c._base import Path, PS2CEstimator
from ps2c._series import Floats, from_collection


class _Pair(NamedTuple):
    X: Floats | list[Floats]
    y: NDArray[Any] | None


class Dataset(_Pair):
    """What a file holds. It unpacks as ``X, y``.

    Attributes
    ----------
    X : ndarray or list of ndarray
        ``(series, time)`` for one channel and ``(series, channels, time)`` for more. If the
        lengths differ, a list with an array for each series.
    y : ndarray or None
        The labels, if there are any.
    ids : list of str or None
        The id of each series, if there are ids.
    channel_names : list of str or None
        The name of each channel, if they have names.
    """

    ids: list[str] | None = None
    channel_names: list[str] | None = None


def read(
    path: Path,
    *,
    format: str | None = None,
    label: str | int | None = None,
    id: str | int | None = None,
    time: str | int | None = None,
    channel_key: str | int | None = None,
    channels: Sequence[str] = (),
    ignore: Sequence[str | int] = (),
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    skip: int | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    text_labels: bool = False,
    model: PS2CEstimator | None = None,
) -> Dataset:
    """Reads UCR text, ``.ts``, ARFF, or wide or long CSV, gzipped or not.

    Whatever is not set is worked out from the content. A file that can be read in two ways is
    refused, and the message names the setting that settles it.

    Parameters
    ----------
    path
        The file.
    format
        "ucr", "wide", "long", "ts" or "arff".
    label, id, time, channel_key
        The column of labels, of series ids, of times, and of channel names in a long table with
        one column of values. Each is "first", "last", "none", a name or a position from 1.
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
    if model is not None and not isinstance(model, PS2CEstimator):
        raise TypeError(f"model must be a PS2CClassifier or a PS2CTransformer, got {model!r}")
    if skip is not None and not 0 <= skip < 2**32:
        raise ValueError(f"skip must be from 0 to 2**32 - 1, got {skip}")
    if header is not None and not isinstance(header, bool):
        raise TypeError(f"header must be True, False or None, got {header!r}")
    texts = {
        "format": format,
        "label": label,
        "id": id,
        "time": time,
        "channel_key": channel_key,
        "delimiter": delimiter,
        "decimal": decimal,
        "encoding": encoding,
        "date_order": date_order,
    }
    options: dict[str, object] = {key: v if v is None else str(v) for key, v in texts.items()}
    options.update(channels=_names(channels), ignore=_names(ignore), header=header, skip=skip)
    try:
        data = _core.read(path, options, None if model is None else model._fitted())
    except ValueError as error:
        if any(f"--{key.replace('_', '-')}" in str(error) for key in options):
            raise ValueError(f"{error} (in Python, `--a-flag x` is `a_flag='x'`)") from None
        raise

    y = None
    if labels := data.labels:
        text_labels = text_labels or (model is not None and isinstance(model.classes_[0], str))
        y = _labels.restore(labels[0], text_labels)[labels[1]]
    dataset = Dataset(from_collection(data), y)
    dataset.ids, dataset.channel_names = data.ids, data.channel_names
    return dataset


def _names(columns: Sequence[str | int]) -> list[str]:
    """A lone text is split at commas, as the flag's is."""
    return columns.split(",") if isinstance(columns, str) else list(map(str, columns))
