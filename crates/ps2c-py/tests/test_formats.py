"""The files of instruments. Their values are tested with the crate that reads them."""

import json
from pathlib import Path

import numpy as np
import ps2c
import pytest

FIXTURES = Path(__file__).parents[2] / "ps2c-sources" / "tests" / "fixtures"


@pytest.mark.parametrize("name", ["plain.edf", "f8.hea", "098.mat", "16.flac"])
def test_a_file_gives_its_values_names_units_and_rate(name: str) -> None:
    expected = json.loads((FIXTURES / "expected.json").read_text())[name]
    data = ps2c.read(FIXTURES / "files" / name)
    np.testing.assert_allclose(np.asarray(data.X)[0], expected["channels"], rtol=1e-12)
    assert (data.channel_names, data.units) == (expected.get("names"), expected.get("units"))
    assert data.rate == expected.get("rates", [None])[0]


def test_sensors_are_joined(tmp_path: Path) -> None:
    (tmp_path / "acc.csv").write_text("time_ms,x\n0,1.5\n10,0.5\n20,2.5\n30,0.5\n40,1.5\n")
    (tmp_path / "gyro.csv").write_text("time_ms,x\n0,4.5\n20,0.5\n40,2.5\n")
    with pytest.warns(ps2c.ReadWarning, match="times of `acc`"):
        data = ps2c.read(tmp_path, join=True)
    assert data.channel_names == ["acc_x", "gyro_x"]
    np.testing.assert_allclose(np.asarray(data.X)[0, 1], [4.5, 2.5, 0.5, 1.5, 2.5])
