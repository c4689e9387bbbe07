"""Compares the regressor with partial least squares on spectra: `python spectra.py FOLDER`.

The folder has NIRsoil.csv, peach_spectra_brix.csv and NIRplums_brix_firmness.csv.
"""

import sys
import time
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from ps2c import PS2CClassifier, PS2CRegressor
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import GridSearchCV, KFold, RepeatedKFold


def compare(name: str, X: Any, y: Any, splits: Iterable[tuple[Any, Any]]) -> None:
    """Prints pooled RMSEs, the coverage, and the time of a fit beside a classifier's."""
    errors, covered, seconds = [], [], np.zeros(2)
    for seed, (train, test) in enumerate(splits):
        quarters = pd.qcut(y[train], 4, labels=False, duplicates="drop")
        start = time.process_time()
        ours = PS2CRegressor(random_state=seed).fit(X[train], y[train])
        middle = time.process_time()
        PS2CClassifier(random_state=seed).fit(X[train], quarters)
        seconds += middle - start, time.process_time() - middle
        pls = GridSearchCV(
            PLSRegression(scale=False),
            {"n_components": range(1, 20)},
            cv=KFold(5, shuffle=True, random_state=seed),
            scoring="neg_mean_squared_error",
        ).fit(X[train], y[train])
        guesses = ours.predict(X[test]), pls.predict(X[test]).ravel(), y[train].mean()
        errors.append(np.array([guess - y[test] for guess in guesses]))
        low, high = ours.predict_interval(X[test], 0.9).T
        covered.extend((low <= y[test]) & (y[test] <= high))
    own, theirs, mean = np.sqrt(np.mean(np.hstack(errors) ** 2, axis=1))
    print(
        f"{name}: ps2c {own:.3f}, PLS {theirs:.3f}, the mean {mean:.3f}; 90% intervals cover "
        f"{np.mean(covered):.0%}; a fit takes {seconds[0] / seconds[1]:.2f} of a classifier's time"
    )


def main(folder: Path) -> None:
    warnings.simplefilter("ignore")
    soil = pd.read_csv(folder / "NIRsoil.csv")
    for target in "Nt", "Ciso", "CEC":
        known = soil.dropna(subset=target)
        split = np.flatnonzero(known.train == 1), np.flatnonzero(known.train == 0)
        compare(
            f"soil {target}", known.iloc[:, 4:].to_numpy(), known[target].to_numpy(), [split] * 5
        )
    for name, first in ("peach_spectra_brix", 1), ("NIRplums_brix_firmness", 3):
        fruit = pd.read_csv(folder / f"{name}.csv")
        folds = RepeatedKFold(n_splits=5, n_repeats=5, random_state=0).split(fruit)
        compare(name, fruit.iloc[:, first:].to_numpy(), fruit.Brix.to_numpy(), folds)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
