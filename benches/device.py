"""Holds an exported model to `ps2c predict` on any data, with the C under the sanitizers.

    python benches/device.py MODEL DATA... [flags for reading]

It prints the answers compared, those that differ, and the largest gap in a number. It needs `ps2c`
and `cc` on the path, and fails if the self-test does.
"""

import csv
import io
import subprocess
import sys
import tempfile
from pathlib import Path

SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
# Test series may be longer than any in training.
ROOM = 4


def run(*command: str | Path) -> str:
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"{command[0]} failed")
    return done.stdout


def rows(text: str) -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(text)))


def from_c(model: str, data: list[str], folder: Path) -> list[dict[str, str]]:
    header, samples, program = folder / "model.h", folder / "samples.csv", folder / "program"
    longest = run("ps2c", "export", "-q", model, "-o", "-").split("PS2C_MAX_LENGTH ")[1].split()[0]
    room = str(ROOM * int(longest))
    run("ps2c", "export", model, "-o", header, "--example", "--self-test", "--max-length", room)
    run("ps2c", "export", "-q", model, "-o", samples, "--samples", *data)
    run("cc", "-std=c99", "-O2", *SANITIZERS, folder / "main.c", "-lm", "-o", program)
    return rows(run(program, samples))


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    model, *data = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        got = from_c(model, data, Path(folder))
    wanted = rows(run("ps2c", "predict", "-q", "--proba", model, *data))
    if len(got) != len(wanted):
        sys.exit(f"the C gave {len(got)} answers, and ps2c {len(wanted)}")
    pairs = list(zip(got, wanted, strict=True))
    differ = sum(ours["label"] != theirs["label"] for ours, theirs in pairs)
    numbers = [name for name in got[0] if name != "label"]
    gap = max(abs(float(a[name]) - float(b[name])) for a, b in pairs for name in numbers)
    print(f"{len(got)} answers, {differ} differ, largest gap {gap:.2g}")


if __name__ == "__main__":
    main()
