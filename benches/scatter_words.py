"""Scatters spoken digits in long noise, for the figures on events in docs/results.md.

    python benches/scatter_words.py digits/ words/

The first folder has the Free Spoken Digit Dataset's files, such as 7_theo_3.wav. The second gets
sound/SPEAKER.wav and, in Audacity's form, labels/SPEAKER.txt. It needs NumPy.
"""

import sys
import wave
from pathlib import Path

import numpy as np

RATE = 8000
# The deviations of a word and of the noise, so a word is 16 to 24 dB above it.
WORD, NOISE = (1500, 4000), 250
PAUSE_SECONDS = (0.5, 4)


def scatter(files: list[Path], sound: Path, labels: Path, random: np.random.Generator) -> None:
    """One recording with these words in a random order."""
    parts, lines, end = [], [], 0
    for place in random.permutation(len(files)):
        with wave.open(str(files[place])) as file:
            word = np.frombuffer(file.readframes(file.getnframes()), "<i2").astype(float)
        word *= random.uniform(*WORD) / word.std()
        pause = int(RATE * random.uniform(*PAUSE_SECONDS))
        start, end = end + pause, end + pause + len(word)
        parts += [np.zeros(pause), word]
        lines.append(f"{start / RATE:.6f}\t{end / RATE:.6f}\t{files[place].name[0]}\n")
    values = np.concatenate([*parts, np.zeros(RATE)])
    values += random.normal(0, NOISE, len(values))
    with wave.open(str(sound), "wb") as out:
        out.setparams((1, 2, RATE, 0, "NONE", ""))
        out.writeframes(values.clip(-32767, 32767).astype("<i2").tobytes())
    labels.write_text("".join(lines))


def main(source: Path, target: Path) -> None:
    speakers: dict[str, list[Path]] = {}
    for file in sorted(source.rglob("*.wav")):
        speakers.setdefault(file.name.split("_")[1], []).append(file)
    for folder in ("sound", "labels"):
        (target / folder).mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(0)
    for name, files in speakers.items():
        scatter(files, target / f"sound/{name}.wav", target / f"labels/{name}.txt", random)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:3]))
