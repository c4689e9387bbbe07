"""Runs the commands of the guides as a reader would, and compares the output that they show.

Any `ps2c` on the PATH will do, so with `--noconftest` this needs no package. With the environment
variable `UPDATE_GUIDES`, it writes the figures that it got into the pages.
"""

import csv
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
GUIDES = ["activities", "vibration", "events", "sound", "spectra", "device"]
PATH = os.pathsep.join([os.environ["PATH"], sysconfig.get_path("scripts")])

# A command with its continuations, and the lines below it.
STEP = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ |```).*\n)*)", re.M)
# The digits of a name such as `m6.csv` are no figure.
FIGURE = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?(?:e-\d+)?)(?!\w)")

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the guides are for a POSIX shell")


def run(command, folder):
    done = subprocess.run(
        ["sh", "-ec", command],
        cwd=folder,
        env={**os.environ, "PATH": PATH},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, f"{command}\n{done.stderr}"
    return done


def is_close(shown, printed):
    """Another processor changes a model's last bits, so a figure may move by 0.02, or by 2%."""
    return float(printed) == pytest.approx(float(shown), rel=0.02, abs=0.02)


def matches(shown, printed, same_figure=is_close):
    shown, printed = (FIGURE.split(" ".join(line.split())) for line in [shown, printed])
    return shown[::2] == printed[::2] and all(map(same_figure, shown[1::2], printed[1::2]))


def find(shown, printed, same_figure=is_close):
    """The printed line for each one shown. They are in order, and only `...` stands for others."""
    if not shown:
        return None if printed else []
    if shown[0] == "...":
        options = [("...", skipped) for skipped in range(len(printed) + 1)]
    else:
        options = [(line, 1) for line in printed[:1] if matches(shown[0], line, same_figure)]
    for line, used in options:
        if (rest := find(shown[1:], printed[used:], same_figure)) is not None:
            return [line, *rest]
    return None


def follow(guide, folder):
    """A command that is shown without output need only succeed. Notes come after the results."""
    shutil.copytree(ROOT / "datasets", folder / "datasets", ignore=lambda *_: ["downloads"])
    page, update = ROOT / f"docs/{guide}.md", "UPDATE_GUIDES" in os.environ

    def check(step):
        command, shown = step[1], step[2].splitlines()
        done = run(command, folder)
        if not shown:
            return step[0]
        notes = [line for line in done.stderr.splitlines() if any_like(shown, line)]
        printed = done.stdout.splitlines() + notes
        found = find(shown, printed) or (update and find(shown, printed, lambda *_: True))
        assert found, f"{page.name} shows\n{step[0]}\nbut it prints\n{done.stdout}{done.stderr}"
        return "".join(f"{line}\n" for line in [f"$ {command}", *found])

    def any_like(shown, note):
        return any(matches(line, note, lambda *_: True) for line in shown)

    text, steps = STEP.subn(check, page.read_text("utf-8"))
    assert steps >= 4
    if update:
        page.write_text(text, "utf-8")


@pytest.mark.parametrize("guide", [guide for guide in GUIDES if guide != "device"])
def test_a_guide_prints_what_it_shows(guide, tmp_path):
    follow(guide, tmp_path)
    for report in tmp_path.glob("*.html"):
        assert "<svg" in report.read_text("utf-8")


def test_the_device_and_the_bare_model_answer_as_the_model_does(tmp_path):
    follow("device", tmp_path)

    def output(command):
        return run(command, tmp_path).stdout

    def labels(text):
        return [row["label"] for row in csv.DictReader(text.splitlines())]

    answers = output("ps2c predict wrist.ps2c datasets/Shoulder/ER --proba")
    assert labels((tmp_path / "labels.csv").read_text("utf-8")) == labels(answers)

    assert "short subsequences" in output("ps2c export wrist.ps2c -o bare.ps2c")
    assert output("ps2c predict bare.ps2c datasets/Shoulder/ER --proba") == answers
    assert (tmp_path / "bare.ps2c").stat().st_size * 5 < (tmp_path / "wrist.ps2c").stat().st_size
    explain = "ps2c explain bare.ps2c datasets/Shoulder/ER/s06_right.csv"
    why = output(explain)
    assert all(part in why for part in ["stores no training series", "by channel", "margin"])
    output(f"{explain} -o why.html")


@pytest.mark.parametrize(
    ("shown", "holds"),
    [
        ("accuracy 0.91\n1,m6.csv,worn\nend", True),
        ("...\n1,m6.csv,worn\n...", True),
        ("accuracy 0.92\n...", False),
        ("...\n2,m6.csv,worn\n...", False),
        ("...\n1,m6.csv,new\n...", False),
        ("...\n1,m5.csv,worn\n...", False),
        ("accuracy 0.89\nend", False),
        ("accuracy 0.89\n1,m6.csv,worn", False),
        ("...\nend\n...\naccuracy 0.89\n...", False),
    ],
)
def test_the_comparison_can_fail(shown, holds):
    printed = ["accuracy   0.8936", "1,m6.csv,worn", "end"]
    assert bool(find(shown.splitlines(), printed)) == holds
