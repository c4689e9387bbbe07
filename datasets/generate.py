"""Writes the synthetic data of a guide into a folder of that name, in the current folder.

    python3 datasets/generate.py motors|knocks|sounds|fruit

It needs only the standard library, and gives the same files each time.
"""

import struct
import sys
import wave
from collections.abc import Iterable
from math import exp, pi, sin
from pathlib import Path
from random import Random


def write_lines(path: Path, lines: Iterable[str]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines), "utf-8")


def noise(random: Random, deviation: float, points: int) -> list[float]:
    return [random.gauss(0, deviation) for _ in range(points)]


def add(signal: list[float], start: int, shape: Iterable[float]) -> None:
    for point, value in zip(range(start, len(signal)), shape, strict=False):
        signal[point] += value


def ringing(height: float, period: float, points: int) -> list[float]:
    """A swing that dies away within so many points."""
    return [height * exp(-4 * t / points) * sin(2 * pi * t / period) for t in range(points)]


def vibration(random: Random, state: str, rate: int, seconds: int) -> list[float]:
    """A shaft's hum. Unbalance makes it stronger, and a worn bearing clicks 3.6 times a turn."""
    turn = rate / random.uniform(23, 27)
    hum = random.uniform(0.35, 0.6) if state == "unbalance" else random.uniform(0.1, 0.2)
    signal = noise(random, random.uniform(0.09, 0.12), rate * seconds)
    phases = [2 * pi * t / turn for t in range(len(signal))]
    add(signal, 0, (hum * sin(phase) + 0.08 * sin(2 * phase) for phase in phases))
    if state == "bearing":
        click = ringing(random.uniform(0.45, 0.6), rate / random.uniform(550, 650), rate // 100)
        for count in range(int(len(signal) / turn * 3.6)):
            add(signal, round(count * turn / 3.6), click)
    return signal


def motors(random: Random, folder: Path) -> None:
    """Five motors in three states at 2,000 Hz, and a sixth whose sensor then comes loose."""

    def write(path: Path, signal: list[float]) -> None:
        """The signal is across the shaft, and a little of it shows along the shaft too."""
        rows = (f"{value:.3f},{value * random.gauss(0.3, 0.2):.3f}" for value in signal)
        write_lines(path, ["radial,axial", *rows])

    for state in ["healthy", "unbalance", "bearing"]:
        for motor in range(1, 6):
            write(folder / "train" / state / f"m{motor}.csv", vibration(random, state, 2000, 3))
    run = vibration(random, "healthy", 2000, 2) + vibration(random, "bearing", 2000, 2)
    write(folder / "m6.csv", run)
    write(folder / "loose.csv", [0.02 * value for value in vibration(random, "healthy", 2000, 1)])


def knocks(random: Random, folder: Path) -> None:
    """A door's sensor at 100 Hz, with short knocks and longer slams."""
    rate, seconds = 100, 40
    marks = ["file,time,label"]
    for name in ["train/mon.csv", "train/tue.csv", "train/wed.csv", "today.csv"]:
        signal = noise(random, 0.1, rate * seconds)
        time = random.uniform(1, 2)
        while time < seconds - 1:
            label = "slam" if random.random() < 0.35 else "knock"
            period, points = (14, 40) if label == "slam" else (6, 20)
            shape = ringing(random.uniform(0.8, 1.6), period * random.uniform(0.85, 1.15), points)
            add(signal, round(time * rate), shape)
            if name != "today.csv":
                marks.append(f"{Path(name).name},{time + 0.1:.2f},{label}")
            time += random.uniform(1.5, 3.5)
        rows = (f"{point / rate:.2f},{value:.3f}" for point, value in enumerate(signal))
        write_lines(folder / name, ["time,accel", *rows])
    write_lines(folder / "marks.csv", marks)


def sound(random: Random, kind: str, rate: int) -> list[float]:
    """Half a second of a room, in which there may be beeps, a rising tone or clicks."""
    signal = noise(random, random.uniform(0.005, 0.02), rate // 2)
    start, loudness = round(random.uniform(0, 0.1) * rate), random.uniform(0.05, 0.4)
    step = 2 * pi * random.uniform(700, 1400) / rate
    times = range(round(0.35 * rate))
    if kind == "beep":
        add(signal, start, (loudness * sin(step * t) * (t * 7 // rate % 2 == 0) for t in times))
    elif kind == "siren":
        add(signal, start, (loudness * sin(step * t * (0.6 + t / rate)) for t in times))
    elif kind == "rattle":
        for t in times[:: rate // 20]:
            add(signal, start + t, noise(random, loudness / 2, rate // 200))
    return signal


def sounds(random: Random, folder: Path) -> None:
    """Clips of three sounds and of the room alone at 8,000 Hz, and one longer recording."""
    rate = 8000

    def write(path: Path, signal: list[float]) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        samples = [round(32767 * max(-1, min(1, value))) for value in signal]
        with wave.open(str(path), "wb") as file:
            file.setparams((1, 2, rate, len(samples), "NONE", ""))
            file.writeframes(struct.pack(f"={len(samples)}h", *samples))

    for kind in ["clips/beep", "clips/siren", "clips/rattle", "quiet"]:
        for take in range(1, 16):
            write(folder / kind / f"{take}.wav", sound(random, Path(kind).name, rate))
    kinds = ["quiet", "quiet", "siren", "quiet", "beep", "beep"]
    write(folder / "hall.wav", [value for kind in kinds for value in sound(random, kind, rate)])


def fruit(random: Random, folder: Path) -> None:
    """Three scans of each of 40 fruits, and one of three more. Sugar absorbs near 910 nm."""
    axis = range(700, 1100, 4)

    def peak(centre: float, width: float, height: float) -> list[float]:
        return [height * exp(-(((nm - centre) / width) ** 2)) for nm in axis]

    def scans(brix: float, count: int) -> list[str]:
        spectrum = peak(970, 45, random.uniform(0.55, 0.65))
        add(spectrum, 0, peak(910, 18, 0.012 * (brix + random.gauss(0, 0.8))))
        # What else the fruit holds is the same in all its scans, and so identifies the fruit.
        for _ in range(6):
            add(spectrum, 0, peak(random.uniform(700, 1100), 20, random.gauss(0, 0.012)))
        offsets = [random.gauss(0.4, 0.01) for _ in range(count)]
        return [
            ",".join(f"{value + offset + random.gauss(0, 0.0003):.4f}" for value in spectrum)
            for offset in offsets
        ]

    header = ",".join(map(str, axis))
    rows = [f"fruit,Brix,{header}"]
    for number in range(1, 41):
        brix = random.uniform(9, 18)
        rows += [f"f{number},{brix:.1f},{scan}" for scan in scans(brix, 3)]
    write_lines(folder / "scans.csv", rows)
    write_lines(folder / "new.csv", [header, *(scans(brix, 1)[0] for brix in [11, 14, 17])])


def main() -> None:
    writers = {writer.__name__: writer for writer in [motors, knocks, sounds, fruit]}
    if len(sys.argv) != 2 or sys.argv[1] not in writers:
        sys.exit(f"usage: generate.py {'|'.join(writers)}")
    folder = Path(sys.argv[1])
    if folder.exists():
        sys.exit(f"{folder} is there already")
    writers[folder.name](Random(0), folder)


if __name__ == "__main__":
    main()
