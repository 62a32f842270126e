"""All that fragbench offers is in docs/reference.md, and nothing that it has offered goes away.

surface.txt has a line for each promise. `python -m tests.test_surface` adds lines for what is new.
It never removes one: a line that has been released stays true for good.
"""

import argparse
import contextlib
import csv
import dataclasses
import enum
import inspect
import io
import json
import re
import tempfile
import warnings
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

import fragbench as api
from fragbench.cli.main import COMMANDS, main
from fragbench.config.composition import compose_grid
from fragbench.config.options import CONFIG_DIR
from fragbench.core.curve import Curve
from fragbench.core.design import Design, Sampler
from fragbench.core.estimator import Estimator
from fragbench.structures.interface import Structure
from tests.shortcuts import UNDRAWN, UNLOGGED, take

SNAPSHOT = Path(__file__).with_name("surface.txt")
REFERENCE = Path(__file__).parents[1] / "docs" / "reference.md"
# What a user's own classes must have. A new member would break every one of them.
PROTOCOLS = {
    "your design": Design,
    "your sampler": Sampler,
    "your estimator": Estimator,
    "your curve": Curve,
    "your structure": Structure,
}
# Settings with no default, and what stands in for them here.
REQUIRED = {
    "motions=records": "motions.path",
    "motions=scaled": "motions.path",
    "structure=table": "structure.path",
    "threshold=fixed": "threshold.value",
    "structure=external": "threshold.value",
}


class Offer(NamedTuple):
    section: str  # a heading of the reference
    row: str  # the first cell of a row there
    entry: str  # in its second cell, between backticks
    promises: tuple[str, ...] = ()  # the lines that stand for it, if they are more than the entry

    def lines(self):
        return [f"{self.section} | {self.row} | {each}" for each in self.promises or [self.entry]]


@pytest.fixture(scope="module")
def offers():
    with pytest.MonkeyPatch.context() as patch:
        take(UNLOGGED | UNDRAWN, patch.setattr)
        return gather()


def test_nothing_that_was_offered_is_gone_or_changed(offers):
    # An option that had no setting is still there once it has some.
    options = {f"Groups | {offer.row} | -" for offer in offers if offer.section == "Groups"}
    once = {line.replace(", may be repeated", "") for line in lines(offers)}
    broken = set(SNAPSHOT.read_text().splitlines()) - lines(offers) - options - once
    assert not broken, "Programs may rely on:\n" + "\n".join(sorted(broken))


def test_what_is_offered_is_held(offers):
    new = lines(offers) - set(SNAPSHOT.read_text().splitlines())
    assert not new, "To keep these for good, run 'python -m tests.test_surface':\n" + "\n".join(
        sorted(new)
    )


def test_the_reference_lists_exactly_what_is_offered(offers):
    ours, theirs = {offer[:3] for offer in offers}, listed()
    faults = [f"add to {section}: | `{row}` | `{entry}` |" for section, row, entry in ours - theirs]
    faults += [f"not offered: {' | '.join(each)}" for each in theirs - ours]
    assert not faults, "\n".join(sorted(faults))


def gather():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        return [*commands(), *outputs(), *configs(), *metrics(), *python()]


def lines(offers):
    return {line for offer in offers for line in offer.lines()}


def listed():
    found = set()
    for part in re.split(r"^## ", REFERENCE.read_text(), flags=re.M)[1:]:
        section = part.partition("\n")[0]
        for body in re.findall(r"^\|---.*\n((?:\|.*\n)+)", part, re.M):
            for row in body.splitlines():
                first, second = (cell.strip() for cell in re.split(r"(?<!\\)\|", row)[1:3])
                for entry in re.findall(r"`([^`]+)`", second.replace("\\|", "|")) or ["-"]:
                    name = entry.split()[0] if section == "Commands" else entry  # `--dt S`
                    owner = "summary" if section == "Metrics" else first.replace("`", "")
                    found.add((section, owner, name))
    return found


def commands():
    yield Offer("Commands", "fragbench", run("--version") and "--version")
    for name in COMMANDS:
        parser = argparse.ArgumentParser()
        import_module(f"fragbench.cli.{name}").add_arguments(parser)
        yield from arguments(name, parser)


def arguments(command, parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for step, own in action.choices.items():
                yield from arguments(f"{command} {step}", own)
        elif not isinstance(action, argparse._HelpAction):
            facts = [f"takes {1 if action.nargs is None else action.nargs}"]
            facts += ["may be repeated"] * isinstance(action, argparse._AppendAction)
            facts += ["is required"] * (action.required and action.nargs != "*")
            facts += [f"defaults to {action.default}"] * bool(action.default)
            for name in action.option_strings or [action.metavar]:
                choices = (f"{name} accepts {each}" for each in action.choices or ())
                yield Offer("Commands", command, name, (f"{name} {', '.join(facts)}", *choices))


def run(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        try:
            code = main(" ".join(arguments).split())
        except SystemExit as end:
            code = end.code
    assert code == 0, out.getvalue()
    return out.getvalue()


def outputs():
    Path("motion.txt").write_text("0\n1\n-1\n0\n")
    stripes = ["PGA (g),records,collapses", "0.4,40,3", "0.8,40,12", "1.2,40,26", "1.6,40,35"]
    Path("stripes.csv").write_text("\n".join(stripes))
    Path("site.csv").write_text("IM (g),annual rate\n0.05,5e-2\n4.0,1e-6\n")
    record = run("record motion.txt --dt 0.01 --units m/s2 --structure oscillator --json")
    exports = "--export csv=a.csv --export json=a.json --export openquake --export pelicun"
    fit = keys(run("fit stripes.csv --hazard site.csv --json", exports))
    exported = json.loads(Path("a.json").read_text())
    curve = keys(json.dumps(exported["curves"][0]))

    run("campaign init study --threshold 0.04 --im psa --period 0.2 pool.size=128")
    asked = run("campaign ask study --count 16 --json").splitlines()
    scatter = np.resize([0.5, 2], len(asked))
    results = [
        f"{each['id']}={0.01 * each['im'] * factor}"
        for each, factor in zip(map(json.loads, asked), scatter, strict=True)
    ]
    run("campaign tell study", *results)
    status = keys(run("campaign status study --hazard site.csv --json"))

    points = {key for key in curve if key.startswith("points")}
    assert curve - points <= fit, "the top level repeats the first curve"
    # By their first part, since an object may be null in one of the two.
    tops = [{key.partition(".")[0] for key in own} for own in (fit, status)]
    shared = {key for key in fit | status if all(key.partition(".")[0] in top for top in tops)}
    found = {
        "record --json": keys(record),
        "A curve": curve - points,
        "An assessment": (shared & fit) - curve,
        "fit --json": fit - shared,
        "campaign status --json": status - shared,
        "--export json": points,
        "campaign ask --json": keys(asked[0]),
    }
    yield from (Offer("JSON", row, key) for row, own in found.items() for key in own)
    yield from columns("--export csv", "a.csv")
    yield from columns("runs.csv", "study/batch-001/runs.csv")


def keys(text):
    def dotted(content):
        for key, value in content.items():
            if isinstance(value, dict) and value and key not in ("columns", "parameters"):
                yield from (f"{key}.{inner}" for inner in dotted(value))
            else:  # the keys of those two depend on the user's input
                yield key

    return set(dotted(json.loads(text)))


def columns(row, path):
    header = Path(path).read_text().partition("\n")[0]
    return [Offer("Columns", row, name) for name in header.split(",")]


def options(group):
    folder = CONFIG_DIR / group
    names = [path.relative_to(folder).with_suffix("") for path in folder.rglob("*.yaml")]
    return sorted(str(name) for name in names if not str(name).startswith("_"))


def configs():
    groups = [path.name for path in CONFIG_DIR.glob("[!_]*/") if path.is_dir()]
    usual = top_level(compose_grid([]).points[0], groups)
    yield from (Offer("Keys", key, written(value)) for key, value in usual.items())
    for name in options("experiment"):
        yield Offer("Methods and experiments", f"+experiment={name}", "-")
    for group in set(groups) - {"experiment"}:
        for choice in (f"{group}={name}" for name in options(group)):
            required = [f"{REQUIRED[choice]}='???given'"] if choice in REQUIRED else []
            (point,) = compose_grid([choice, *required]).points
            if group == "method":
                for half in ("design", "estimator"):
                    yield Offer("Methods and experiments", choice, f"{half}={point.choices[half]}")
                continue
            yield from settings(choice, point.config[group]) or [Offer("Groups", choice, "-")]
            for key, value in top_level(point, groups).items():
                if key != group and value != usual[key]:
                    yield Offer("Defaults that an option brings", choice, f"{key}={written(value)}")


def top_level(point, groups):
    own = {key: value for key, value in point.config.items() if key not in groups}
    chosen = {group: point.choices.get(group) for group in groups if group != "experiment"}
    return dict(leaves(own)) | chosen


def settings(choice, config):
    found = []
    for key, value in config.items():
        if isinstance(value, dict) and value:
            inner = tuple(f"{name}={written(leaf)}" for name, leaf in leaves({key: value}))
            found.append(Offer("Groups", choice, key, inner))
        elif key != "_target_":
            entry = key if value == "???given" else f"{key}={written(value)}"
            found.append(Offer("Groups", choice, entry))
    return found


def leaves(config, prefix=""):
    for key, value in config.items():
        if isinstance(value, dict):
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def written(value):
    if isinstance(value, float):
        return f"{value:g}".replace("e+0", "e").replace("e+", "e")
    return value if isinstance(value, str) else json.dumps(value)


def metrics():
    """Run each estimator, and each other kind of cell that has metrics of its own."""
    small = "run name=all checkpoints=[] pool.size=256 pool.test_size=64 replicates=2 budget=60"
    run(small, "-m design=random estimator=glob(*) estimator.integration=mcmc estimator.draws=100")
    run(small, "method=isal")
    run(small, "method=isal threshold=quantile threshold.level=0.5 pool.per_replicate=all")
    study = "+experiment=sensitivity estimator.screening=0.99 analysis.points=200 analysis.paths=10"
    run(small, study, "replicates=1")
    solver = "structure=external structure.function=solver.py:peak threshold.value=1"
    Path("solver.py").write_text("def peak(acceleration, dt):\n    return acceleration.max()\n")
    run(small, solver, "method=mle budget=2 replicates=1")
    with Path("outputs/all/summary.csv").open() as file:
        names = {re.sub(r"/.*", "/<input>", row["metric"]) for row in csv.DictReader(file)}
    yield from (Offer("Metrics", "summary", name) for name in names)
    fixed = columns("summary.csv", "outputs/all/summary.csv")  # the rest depend on the sweep
    yield from fixed[: [each.entry for each in fixed].index("stderr") + 1]


def python():
    """Every name is offered, but of a class's members only those that the reference lists."""
    rng, levels = np.random.default_rng(0), [0.4, 0.8, 1.2]
    observed = api.Observations.of_counts(levels, [1, 6, 13], 20)
    curve = api.MaximumLikelihood().fit(observed, rng)
    with warnings.catch_warnings(action="ignore"):  # of skipped cells, and of few runs
        results, status = api.load_results("outputs/all"), api.Campaign("study").status()
    fragility = api.fit_table("stripes.csv")
    tables = {"Fragility.summary": fragility.summary, "Results.missing": results.missing}
    tables["Campaign.ask"] = api.Campaign("study").ask(1)
    yield from (Offer("Columns", row, name) for row, table in tables.items() for name in table)
    owners = {name: [getattr(api, name)] for name in api.__all__} | {
        "Results": [results],
        "Fragility": [fragility],
        "A record": api.read_records("motion.txt", 0.01, "m/s2"),
        "Motions": [api.read_records("motion.txt", 0.01, "m/s2")[0].motions],
        "A fitted curve": [curve, api.LeastSquares().fit(observed, rng)],
        "Intervals": [curve.intervals()],
        "A risk": [api.assess(curve, api.Hazard(levels, [3, 2, 1]), rng)],
        "A cell": results.cells[:1],
        "A campaign's status": [status],
    }
    entries = [(row, entry) for section, row, entry in listed() if section == "Python"]
    for row, held in owners.items():
        names = {entry.partition("(")[0] for own, entry in entries if own == row}
        if isinstance(held[0], enum.EnumMeta):
            names |= set(held[0].__members__)
        for name in names or {row}:
            yield from filter(None, (member(row, each, name) for each in held))
    for row, protocol in PROTOCOLS.items():
        own = [member(row.capitalize(), protocol, n) for n in dir(protocol) if n[0] != "_"]
        whole = ("needs only " + ", ".join(offer.entry for offer in own),)
        yield from (offer._replace(promises=whole) for offer in own)


def member(row, owner, name):
    if name == row:
        if inspect.isclass(owner) and issubclass(owner, Exception):
            return Offer("Python", row, name, (f"is a {owner.__base__.__name__}",))
        return call(row, name, owner)
    if name == "len":
        return Offer("Python", row, "len()") if hasattr(owner, "__len__") else None
    value = getattr(owner, name, None)
    if isinstance(value, enum.StrEnum) and inspect.isclass(owner):  # the word is printed and stored
        return Offer("Python", row, name, (f"{name} is '{value}'",))
    if inspect.isfunction(value) or inspect.ismethod(value):
        return call(row, name, value)
    exists = name in [*dir(owner), *getattr(owner, "__dataclass_fields__", ())]
    exists |= name in getattr(owner, "__dict__", ())
    return Offer("Python", row, name) if exists else None


def call(row, name, function):
    """An optional argument may be added at the end. Any other change breaks a line."""
    fields = dataclasses.fields(function) if dataclasses.is_dataclass(function) else ()
    made = {f.name: f.default_factory() for f in fields if callable(f.default_factory)}
    given, required = [], []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not any(word[0] == "*" for word in given):
            given.append("*")
        if each.kind is each.VAR_POSITIONAL:
            given.append(f"*{each.name}")
        elif each.default is not each.empty:
            given.append(f"{each.name}={made.get(each.name, each.default)!r}")
        elif each.name != "self":
            given.append(each.name)
            required.append(each.name)
    promises = [f"{name}() argument {place} is {each}" for place, each in enumerate(given, 1)]
    promises.append(f"{name}() needs only ({', '.join(required)})")
    return Offer("Python", row, f"{name}({', '.join(given)})", tuple(promises))


if __name__ == "__main__":
    held = set(SNAPSHOT.read_text().splitlines())
    new = lines(gather()) - held
    SNAPSHOT.write_text("".join(f"{line}\n" for line in sorted(held | new)))
    print(*sorted(new), f"{len(new)} new lines", sep="\n")
