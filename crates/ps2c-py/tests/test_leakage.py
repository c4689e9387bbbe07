"""A channel that is a copy of the labels or of the target is left out."""

import numpy as np
import pandas as pd
import ps2c
import pytest


@pytest.mark.parametrize("keyword", ["label", "target"])
def test_a_copy_in_a_frame_is_left_out_with_a_warning(keyword: str) -> None:
    noise = np.random.default_rng(0).normal(size=3000)
    # The first rows have one value, so that they alone do not show the copy.
    load = np.repeat([1, 1, 1, 1, 2, 3], 500)
    frame = pd.DataFrame({"x": noise, "twin": 0.5 * load + 7, "load": load})
    with pytest.warns(ps2c.ReadWarning):
        data = ps2c.read(frame, segment=50, **{keyword: "load"})
    parts = ["duplicate of the", "`twin`", "name it in channels="]
    assert any(all(part in note for part in parts) for note in data.notes)
    np.testing.assert_allclose(np.ravel(data.X), noise)
