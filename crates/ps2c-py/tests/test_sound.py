import wave

import numpy as np
import ps2c
from ps2c import PS2CClassifier


def write_tones(folder):
    time = np.arange(2000) / 8000
    for number in range(8):
        label, hertz = [("low", 300), ("high", 1500)][number % 2]
        (folder / label).mkdir(exist_ok=True)
        with wave.open(str(folder / label / f"{number}.wav"), "wb") as file:
            file.setparams((1, 2, 8000, 0, "NONE", ""))
            tone = np.sin(2 * np.pi * (hertz + 9 * number) * time) * np.hanning(len(time))
            file.writeframes((tone * 9000).astype("<i2").tobytes())


def test_sound_is_fitted_and_explained_in_bands(tmp_path):
    write_tones(tmp_path)
    data = ps2c.read(tmp_path)
    model = PS2CClassifier(shapelets=32).fit(data.X[1:-1], data.y[1:-1])
    assert model.predict(np.asarray(data.X)[[0, -1]]).tolist() == ["high", "low"]
    explanation = model.explain(data.X)
    assert explanation.saliency.shape == (8, 16, 22)
    assert " Hz" in explanation.to_html()

    waveform = PS2CClassifier(shapelets=32, bands=0).fit(data.X, data.y)
    assert waveform.explain(data.X).saliency.shape == (8, 1, 2000)
