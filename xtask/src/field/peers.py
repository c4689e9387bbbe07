"""Predicts the test series of one fold with MiniROCKET, or with a forest on summary statistics.

Its argument is a folder that ``peers.rs`` wrote. The series with a class or a target are those to
train on, and it prints its answer for each other one. Both peers get sound as log-mel bands.
"""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft, signal

Array = NDArray[np.float64]
MEL_BANDS, CEPSTRA, POWER_BANDS, TREES = 32, 13, 12, 200


def log_mel(series: Array, rate: float) -> Array:
    """Frames of 32 ms, 10 ms apart, of all channels mixed."""
    frame, hop = round(0.032 * rate), round(0.01 * rate)
    mono = np.pad(series.mean(axis=0), (0, max(0, frame - series.shape[1])))
    hertz, _, power = signal.spectrogram(mono, rate, "hann", frame, frame - hop)
    edges = 700 * np.expm1(np.linspace(0, np.log1p(rate / 1400), MEL_BANDS + 2))
    filters = [np.interp(hertz, edges[k : k + 3], [0, 1, 0]) for k in range(MEL_BANDS)]
    return np.asarray(np.log(np.array(filters) @ power + 1e-14))


def statistics(series: Array) -> Array:
    """Each channel's moments, quantiles, mean change and band powers."""
    mean, deviation = series.mean(axis=1), series.std(axis=1)
    centred = series - mean[:, None]
    z = centred / np.maximum(deviation, 1e-12)[:, None]
    bands = np.array_split(np.abs(fft.rfft(centred)[:, 1:]) ** 2, POWER_BANDS, axis=1)
    figures = [mean, deviation, (z**3).mean(axis=1), (z**4).mean(axis=1)]
    figures += [*np.quantile(series, [0, 0.25, 0.5, 0.75, 1], axis=1)]
    figures += [np.abs(np.diff(series)).mean(axis=1)]
    return np.concatenate(figures + [np.log(band.sum(axis=1) + 1e-12) for band in bands])


def slopes(series: Array) -> Array:
    """The slope of each channel's line of least squares."""
    return np.asarray(np.polyfit(np.arange(series.shape[1]), series.T, 1)[0])


def cepstra(bands: Array) -> Array:
    """The mean and the deviation of each MFCC."""
    mfcc = fft.dct(bands, axis=0, norm="ortho")[:CEPSTRA]
    return np.concatenate([mfcc.mean(axis=1), mfcc.std(axis=1)])


def minirocket(series: list[Array], is_sound: bool, seed: int) -> tuple[Any, Array]:
    """It takes one length, so shorter series are padded: sound with silence, and others with 0."""
    from aeon.classification.convolution_based import MiniRocketClassifier

    longest = max(each.shape[1] for each in series)
    fill = min(each.min() for each in series) if is_sound else 0
    padded = [np.pad(s, [(0, 0), (0, longest - s.shape[1])], constant_values=fill) for s in series]
    return MiniRocketClassifier(n_jobs=-1, random_state=seed), np.stack(padded)


def forest(series: list[Array], is_sound: bool, seed: int) -> tuple[Any, Array]:
    from sklearn.ensemble import RandomForestClassifier

    x = np.stack([cepstra(each) if is_sound else statistics(each) for each in series])
    return RandomForestClassifier(TREES, n_jobs=-1, random_state=seed), x


def minirocket_regressor(series: list[Array], is_sound: bool, seed: int) -> tuple[Any, Array]:
    from aeon.regression.convolution_based import MiniRocketRegressor

    return MiniRocketRegressor(n_jobs=-1, random_state=seed), minirocket(series, is_sound, seed)[1]


def forest_regressor(series: list[Array], is_sound: bool, seed: int) -> tuple[Any, Array]:
    """It also gets each channel's slope, and tries a third of the features at each split."""
    from sklearn.ensemble import RandomForestRegressor

    x = np.hstack([forest(series, is_sound, seed)[1], np.stack([slopes(each) for each in series])])
    return RandomForestRegressor(TREES, max_features=1 / 3, n_jobs=-1, random_state=seed), x


def main(folder: Path) -> None:
    fold = json.loads((folder / "fold.json").read_text())
    values, ends = np.fromfile(folder / "values", "<f8"), np.cumsum(fold["lengths"])[:-1]
    series = [s.reshape(fold["channels"], -1) for s in np.split(values, ends * fold["channels"])]
    if rate := fold["sound_rate"]:
        series = [log_mel(each, rate) for each in series]
    classifiers = {"minirocket": minirocket, "forest": forest}
    regressors = {"minirocket": minirocket_regressor, "forest": forest_regressor}
    make = (regressors if fold["targets"] else classifiers)[fold["peer"]]
    peer, x = make(series, bool(rate), fold["seed"])
    y = np.array(fold["targets"] or fold["classes"])
    print(json.dumps(peer.fit(x[: len(y)], y).predict(x[len(y) :]).tolist()))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
