"""What a release offered must still be there. `released.txt` has a line for each such thing.

At a release, `python crates/ps2c-py/tests/test_released.py` adds what is new.
No line is ever removed.
"""

import dataclasses
import importlib
import inspect
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

LIST = Path(__file__).with_name("released.txt")
DATA = Path(__file__).parents[3] / "datasets"
# Keys that name a class, a group or a recording come from the data, and from the model's mistakes.
LABELS = "1|2|ABD|ER|FEL|IR|PEN|ROW|TRAP|knock|slam|background"
FROM_DATA = re.compile(rf"({LABELS}|f(?!1\b)\d+|\w+\.csv)\b")
# Each line of the list is checked by running the command that it starts with.
COMMANDS = [
    "json evaluate {train} {test} --shapelets 8 --json",
    "json evaluate {train} {test} --shapelets 8 --resamples 0-1 --json",
    "json inspect {train} --json",
    "json inspect {model} --json",
    "json explain {model} {test} --json",
    "json explain {tree} {test} --json",
    "json compare {table} --json",
    "csv predict {model} {test}",
    "csv predict {model} {named} --proba --with-ids",
    "csv transform {model} {test}",
    "csv transform {model} {named} --with-ids",
    "json evaluate {shoulder} --segment 4s --shapelets 8 --folds 2 --json",
    "json inspect {shoulder} --segment 4s --json",
    "json inspect {wrist} --json",
    "json explain {wrist} {recording} --json",
    "csv predict {wrist} {recording} --proba --familiarity",
    "json evaluate {shoulder} --segment 4s --shapelets 8 --folds 2 --smooth --json",
    "json evaluate {knocks} --labels {marks} --events --segment 1s --shapelets 8 --folds 3 --json",
    "json inspect {door} --json",
    "csv predict {door} {today}",
    "json evaluate {scans} --target Brix --group fruit --interval 0.9 --shapelets 8 --json",
    "json inspect {scans} --target Brix --json",
    "json inspect {brix} --json",
    "json explain {brix} {scans} --json",
    "csv predict {brix} {scans} --interval 0.9",
    "json explain {door} {today} --json",
    "json evaluate {train} --blocks --shapelets 8 --json",
    "json evaluate {knocks} --labels {marks} --anchor 0s --segment 1s --folds 3 --json",
]


def flags(cli):
    listed = cli("--help").split("Commands:")[1].split("\n\n")[0]
    for command in set(re.findall(r"^  (\w+)", listed, re.M)) - {"help"}:
        text = cli(command, "--help")
        names = [*re.findall(r"^  (-\w), ", text, re.M), *re.findall(r"alias:\s+(-[\w-]+)", text)]
        names += re.findall(r"^  (?:-\w, | {4})(--[\w-]+)", text, re.M)
        yield from (f"flag {command} {name}" for name in names)


def keys(value, path=""):
    """The path and the kind of every value that is not null."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from keys(inner, f"{path}.{'*' if FROM_DATA.match(key) else key}")
    elif isinstance(value, list):
        for inner in value:
            yield from keys(inner, f"{path}[]")
    elif value is not None:
        yield f"{path} {'number' if type(value) in (int, float) else type(value).__name__}"


def outputs(cli, folder, commands):
    """A line for each key of the JSON, and one for the header of the CSV."""
    files = {name: folder / name for name in ["model", "tree", "wrist", "named", "table"]}
    files |= {part: DATA / f"GunPoint/GunPoint_{part.upper()}.tsv" for part in ["train", "test"]}
    files |= {"shoulder": DATA / "Shoulder", "recording": DATA / "Shoulder/ROW/s06_right.csv"}
    header = ",".join(f"t{time}" for time in range(150))
    files["named"].write_text(f"id,{header}\n" + "".join(f"{id}{',0.5' * 150}\n" for id in "ab"))
    rows = (f"d{row},0.{70 + row},0.{60 + 2 * row},0.{51 + row % 3}\n" for row in range(9))
    files["table"].write_text("dataset,a,b,c\n" + "".join(rows))
    cli(
        "fit",
        files["train"],
        "-o",
        files["model"],
        "--shapelets",
        4,
        "--features",
        "distance,drift",
    )
    cli("fit", files["train"], "-o", files["tree"], "--preset", "paper", "--head", "tree")
    if any("{wrist}" in command for command in commands):
        cli("fit", files["shoulder"], "-o", files["wrist"], "--shapelets", 32, "--segment", "4s")
    for kind in ["knocks", "fruit"]:
        subprocess.run([sys.executable, DATA / "generate.py", kind], cwd=folder, check=True)
    files |= {name: folder / f"knocks/{name}.csv" for name in ["marks", "today"]}
    files |= {"knocks": folder / "knocks/train", "scans": folder / "fruit/scans.csv"}
    files |= {name: folder / name for name in ["door", "brix"]}
    events = ["--labels", files["marks"], "--events", "--segment", "600ms"]
    cli("fit", files["knocks"], "-o", files["door"], "--shapelets", 32, *events)
    cli("fit", files["scans"], "-o", files["brix"], "--shapelets", 32, "--target", "Brix")
    for command in commands:
        kind, *words = command.split()
        output = cli(*(word.format(**files) for word in words), "--quiet")
        found = keys(json.loads(output)) if kind == "json" else output.splitlines()[:1]
        yield from (f"{command}: {line}" for line in found)


def parameters(name, function):
    given = inspect.signature(function).parameters.values()
    given = [each for each in given if each.name not in ("self", "cls")]
    named = [each for each in given if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    named = [each for each in named if each.name[0] != "_"]
    needed = [each.name for each in named if each.default is each.empty]
    yield f"python {name} needs ({', '.join(needed)})"
    for place, each in enumerate(named):
        yield f"python {name} takes {each.name}"
        if each.kind is not each.KEYWORD_ONLY:
            yield f"python {name} takes {each.name} in place {place}"


def python(modules):
    for module in map(importlib.import_module, modules):
        for name in module.__all__:
            item, name = getattr(module, name), f"{module.__name__}.{name}"
            yield f"python {name}"
            if inspect.isfunction(item) or "__init__" in vars(item) or hasattr(item, "fit"):
                # An explanation is made by `explain`, never by the user.
                yield from parameters(name, item) if name != "ps2c.Explanation" else ()
            own = [
                base for base in getattr(item, "__mro__", []) if base.__module__.startswith("ps2c")
            ]
            members = {member for base in own for member in vars(base) if member[0] != "_"}
            if dataclasses.is_dataclass(item):
                members |= {
                    field.name for field in dataclasses.fields(item) if field.name[0] != "_"
                }
            for member in members:
                yield f"python {name}.{member}"
                function = getattr(item, member, None)
                if inspect.isroutine(function) and function.__module__.startswith("ps2c"):
                    yield from parameters(f"{name}.{member}", function)


def test_all_that_was_released_is_still_there(cli, tmp_path):
    # The lines about `cargo xtask` are checked by its own tests.
    released = {line for line in LIST.read_text("utf-8").splitlines() if line[:6] != "xtask "}
    commands = {line.split(": ")[0] for line in released if line.startswith(("json ", "csv "))}
    modules = {
        "ps2c",
        *re.findall(r"^python (ps2c\.(?:aeon|dask|plot))", "\n".join(released), re.M),
    }
    found = {*flags(cli), *outputs(cli, tmp_path, commands), *python(modules)}
    assert len(released) > 500
    assert sorted(released - found) == []


def test_the_hidden_spellings_of_flags_are_still_taken(cli, tmp_path):
    train = DATA / "GunPoint/GunPoint_TRAIN.tsv"
    cli("fit", train, "-o", tmp_path / "m", "-k", 2, "--normalized", 0.25)
    parameters = json.loads(cli("inspect", tmp_path / "m", "--json"))["parameters"]
    assert (parameters["patterns"], parameters["normalised"]) == ("2", "0.25")


if __name__ == "__main__":

    def run(*words):
        return subprocess.check_output([sys.executable, "-m", "ps2c", *map(str, words)], text=True)

    with tempfile.TemporaryDirectory() as folder:
        lines = {*flags(run), *outputs(run, Path(folder), COMMANDS)}
    modules = ["ps2c", "ps2c.aeon", "ps2c.dask", "ps2c.plot"]
    # scikit-learn makes the methods such as `set_score_request`, and may stop.
    lines |= {line for line in python(modules) if "_request" not in line}
    lines |= {*LIST.read_text("utf-8").splitlines()}
    LIST.write_text("".join(f"{line}\n" for line in sorted(lines)), "utf-8")
