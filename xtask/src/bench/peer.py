"""Times fit plus predict in Python, for aeon's classifiers and for ours.

Each line of input is a JSON list: the classifier, the training file and the test file. The outcome
is a line of JSON. Every classifier gets the same arrays and two threads.
"""

import json
import platform
import sys
import time
from contextlib import redirect_stdout
from importlib import import_module
from importlib.metadata import version
from typing import Any

import numpy as np
import ps2c
from numpy.typing import NDArray

CLASSIFIERS = {
    "MiniROCKET": ("aeon.classification.convolution_based", "MiniRocketClassifier"),
    "MultiROCKET": ("aeon.classification.convolution_based", "MultiRocketClassifier"),
    "Hydra": ("aeon.classification.convolution_based", "HydraClassifier"),
    "QUANT": ("aeon.classification.interval_based", "QUANTClassifier"),
    "RDST": ("aeon.classification.shapelet_based", "RDSTClassifier"),
    "Python": ("ps2c", "PS2CClassifier"),
}
PACKAGES = ["aeon", "numba", "numpy", "scipy", "scikit-learn", "torch"]
# The same rule as in timing.rs.
MOST_RUNS, ENOUGH_SECONDS = 15, 3.0
# OpenBLAS, OpenMP and numba keep their threads spinning for a while after their last work.
SETTLE_SECONDS = 0.5


def read(path: str) -> tuple[NDArray[np.float64], NDArray[Any]]:
    data = ps2c.read(path)
    x = np.asarray(data.X)
    return np.ascontiguousarray(x.reshape(len(x), -1, x.shape[-1])), np.asarray(data.y)


def make(name: str) -> Any:
    module, classifier = CLASSIFIERS[name]
    kind = getattr(import_module(module), classifier)
    if name != "QUANT":
        return kind(n_jobs=2, random_state=0)
    # It has no n_jobs. These are its default trees, on two threads.
    trees = import_module("sklearn.ensemble").ExtraTreesClassifier
    return kind(
        estimator=trees(200, criterion="entropy", max_features=0.1, n_jobs=2), random_state=0
    )


def measure(name: str, train: str, test: str) -> dict[str, Any]:
    (x, y), (new, truth) = read(train), read(test)
    # Two short series of each of two classes make numba compile or load every function.
    few = np.concatenate([np.flatnonzero(y == label)[:2] for label in np.unique(y)[:2]])
    short = np.ascontiguousarray(x[few, :, :64])
    make(name).fit(short, y[few]).predict(short)

    times: list[float] = []
    while len(times) < MOST_RUNS and sum(times) < ENOUGH_SECONDS:
        start = time.perf_counter()
        predicted = make(name).fit(x, y).predict(new)
        times.append(time.perf_counter() - start)
    time.sleep(SETTLE_SECONDS)

    versions = [f"Python {platform.python_version()}"]
    versions += [f"{package} {version(package)}" for package in PACKAGES]
    accuracy = float(np.mean(predicted == truth))
    return {"times": times, "accuracy": accuracy, "versions": ", ".join(versions)}


if __name__ == "__main__":
    for line in sys.stdin:
        with redirect_stdout(sys.stderr):
            outcome = measure(*json.loads(line))
        print(json.dumps(outcome), flush=True)
