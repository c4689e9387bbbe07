"""Times fit plus predict for one of aeon's classifiers, and prints the outcome as JSON.

The arguments are the classifier, the threads, and the training and test files as UCR text.
"""

import json
import platform
import sys
import time
from importlib import import_module
from importlib.metadata import version
from unittest.mock import Mock

import numpy as np
from numpy.typing import NDArray

PEERS = {
    "MiniROCKET": ("aeon.classification.convolution_based", "MiniRocketClassifier"),
    "RDST": ("aeon.classification.shapelet_based", "RDSTClassifier"),
}
PACKAGES = ["aeon", "numba", "numpy", "scipy", "scikit-learn"]


def read(path: str) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    table = np.loadtxt(path, delimiter="\t")
    return np.ascontiguousarray(table[:, None, 1:]), table[:, 0].astype(np.int64)


def repeats(seconds: float) -> int:
    """The same rule as `repeats` in timing.rs."""
    return 1 if seconds > 10 else 3 if seconds > 1 else 15


def main(name: str, threads: str, train: str, test: str) -> None:
    # Neither peer uses MultiROCKET, but aeon would spend minutes compiling it on import.
    sys.modules["aeon.transformations.collection.convolution_based._multirocket"] = Mock()
    module, classifier = PEERS[name]
    peer = getattr(import_module(module), classifier)
    (x, y), (new, truth) = read(train), read(test)

    # Two short series of each of two classes make numba compile or load every function.
    few = np.concatenate([np.flatnonzero(y == label)[:2] for label in np.unique(y)[:2]])
    short = np.ascontiguousarray(x[few, :, :64])
    peer(n_jobs=int(threads), random_state=0).fit(short, y[few]).predict(short)

    times: list[float] = []
    while not times or len(times) < repeats(times[0]):
        start = time.perf_counter()
        predicted = peer(n_jobs=int(threads), random_state=0).fit(x, y).predict(new)
        times.append(time.perf_counter() - start)

    versions = [f"Python {platform.python_version()}"]
    versions += [f"{package} {version(package)}" for package in PACKAGES]
    accuracy = float(np.mean(predicted == truth))
    print(json.dumps({"times": times, "accuracy": accuracy, "versions": ", ".join(versions)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
