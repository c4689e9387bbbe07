"""Holds an exported model to `ps2c predict` on any data, with the C under the sanitizers.

    python benches/device.py MODEL DATA... [flags for reading] [-- flags for deciding]

It prints the answers compared, those that differ, and the largest gap in a number. Events are
compared by their points. To compare `--smooth`, give one file: it is piped, since the C smooths as
on a pipe. It needs `ps2c` and `cc` on the path, and fails if the self-test does.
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

Row = dict[str, str]


def run(*command: str | Path, feed: str | None = None) -> str:
    done = subprocess.run(command, input=feed, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"{command[0]} failed")
    return done.stdout


def rows(text: str) -> list[Row]:
    return list(csv.DictReader(io.StringIO(text)))


def from_c(model: str, data: list[str], deciding: list[str], folder: Path) -> list[Row]:
    header, samples, program = folder / "model.h", folder / "samples.csv", folder / "program"
    longest = run("ps2c", "export", "-q", model, "-o", "-").split("PS2C_MAX_LENGTH ")[1].split()[0]
    flags = ["--example", "--self-test", "--max-length", str(ROOM * int(longest)), *deciding]
    run("ps2c", "export", model, "-o", header, *flags)
    run("ps2c", "export", "-q", model, "-o", samples, "--samples", *data)
    run("cc", "-std=c99", "-O2", *SANITIZERS, folder / "main.c", "-lm", "-o", program)
    return rows(run(program, samples))


def from_rust(model: str, data: list[str], flags: list[str]) -> list[Row]:
    if "--smooth" not in flags:
        return rows(run("ps2c", "predict", "-q", model, *data, *flags))
    feed = Path(data[0]).read_text()
    return rows(run("ps2c", "predict", "-q", model, "-", *data[1:], *flags, feed=feed))


def by_point(events: list[Row]) -> dict[tuple[int, int], Row]:
    """A point that does not follow the last is of the next recording."""
    found, recording, last = {}, 0, -1
    for event in events:
        recording, last = recording + (int(event["point"]) <= last), int(event["point"])
        found[recording, last] = event
    return found


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    end = [*sys.argv, "--"].index("--")
    (model, *data), deciding = sys.argv[1:end], sys.argv[end + 1 :]
    with tempfile.TemporaryDirectory() as folder:
        got = from_c(model, data, deciding, Path(folder))
    if not got:
        sys.exit("the C gave no answers")
    wanted = from_rust(model, data, deciding + ["--proba"] * ("label" in got[0]))
    if "point" in got[0]:
        ours, theirs = by_point(got), by_point(wanted)
        pairs = [(ours[place], theirs[place]) for place in ours.keys() & theirs.keys()]
    else:
        pairs = list(zip(got, wanted, strict=True))
    same = sum(a.get("label") == b.get("label") for a, b in pairs)
    numbers = [name for name in got[0] if name != "label"]
    gap = max(abs(float(a[name]) - float(b[name])) for a, b in pairs for name in numbers)
    differ = max(len(got), len(wanted)) - same
    print(f"{len(got)} answers for {len(wanted)}, {differ} differ, largest gap {gap:.2g}")


if __name__ == "__main__":
    main()
