import shutil
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest
from ps2c import PS2CClassifier

ROOT = Path(__file__).parents[3]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def waves():
    """36 noisy series of 48 points, in three classes of different periods."""
    rng = np.random.default_rng(0)
    y = np.tile([0, 1, 2], 12)
    phase = np.arange(48) / np.array([1.0, 2.0, 4.0])[y, None] + rng.uniform(0, 6, (36, 1))
    X = np.sin(phase) + rng.normal(0, 0.3, phase.shape)
    X.flags.writeable = y.flags.writeable = False
    return X, y


@pytest.fixture
def small():
    """An unfitted classifier that fits quickly."""
    return PS2CClassifier(shapelets=48, random_state=3)


@pytest.fixture(scope="session")
def fitted(waves):
    return PS2CClassifier(shapelets=48, random_state=3).fit(*waves)


@pytest.fixture(scope="session")
def cli():
    """Runs the command that came with the package, and returns its output."""
    binary = shutil.which("ps2c", path=sysconfig.get_path("scripts"))

    def run(*arguments):
        command = [binary, *map(str, arguments)]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout

    return run
