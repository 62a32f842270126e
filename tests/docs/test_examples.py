"""Every example in README.md and docs/ runs. A new page needs no edit here.

A page's blocks run in order in one folder, which starts with the files of conftest.py.

    ```sh       runs in bash, and must succeed
    ```python   runs, and may import only the API
    ```output   each line must have been printed by the block before
    ```text     is only shown, as is ```math

A python, yaml or csv block that starts with a comment such as `# mine/ladder.py` is saved as that
file, and a later block must use it. A shell block under the line `<!-- not run: REASON -->` is
only checked, as are commands within a sentence or a table: arguments parse and configs compose.

SIZES ARE CUT DOWN. Each cell of a `fragbench run` is checked as written, but runs within LIMITS,
and of a sweep only enough cells run to take each option and value once. So these tests show that
a command works, and not that it gives the figures beside it.
"""

import ast
import contextlib
import dataclasses
import io
import os
import re
import shutil
import sys
import tomllib
from importlib import import_module
from pathlib import Path

import pytest
import yaml

import fragbench as api
from fragbench.cli.main import COMMANDS, main
from fragbench.cli.run import grid_of
from fragbench.config import composition
from fragbench.config.cell import Cell
from fragbench.config.nested import assign, flatten
from fragbench.reproduce.catalogue import select
from tests.docs.pages import PAGES, ROOT, blocks, prose
from tests.docs.shell import run_script

LIMITS = {
    "replicates": 2,
    "budget": 22,
    "pool.size": 256,
    "pool.test_size": 64,
    "analysis.points": 200,
    "analysis.paths": 10,
    "analysis.resamples": 10,
    "design.candidates": 30,
}
LIMITS_WITH_A_SOLVER = LIMITS | {"budget": 4}  # each of its runs is a process
SHOWN = ("text", "math")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(block.language not in SHOWN for block in blocks(page))],
    ids=lambda page: page.name,
)
def test_the_blocks_of_a_page_work(page, readers_folder, request):
    if page.name not in ("README.md", "mlflow.md"):
        request.getfixturevalue("unlogged")
    if page.name not in ("README.md", "report.md"):
        request.getfixturevalue("undrawn")
    follow(page, need=request.getfixturevalue)


@each_page
def test_commands_within_the_prose_are_valid(page, readers_folder):
    text = prose(page)
    assert not re.search(r"^ +(```|(fragbench|python|pytest|pip|make) )", text, re.M)
    spans = [" ".join(span.split()) for span in re.findall(r"`([^`]+)`", text)]
    for span in spans:
        whole = re.match(r"fragbench run .*=|python -m |pytest |make |pip ", span)
        if whole and not re.search(r"\b[A-Z]{3,}\b|\.\.\.", span):  # those are placeholders
            check(span, f"{page.name}: {span}", partial=True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("```sh\nfragbench run budgett=30\n```", "no such key"),
        ("```sh\nfragbench run budget=200000\n```", "the pool has only"),
        ("```sh\nfragbench fit absent.csv | cat\n```", "absent.csv"),
        ("```sh\nfragbench run design=stripes estimator=least_squares\n```", "no cell"),
        ("```sh\necho one\n```\n```output\ntwo\n```", "two"),
        ("```console\nfragbench run\n```", "no such kind"),
        ("```python\nfrom fragbench.core.pool import Pool\n```", "outside the API"),
        ("```yaml\n# a.yaml\n_target_: fragbench.designs.random.Random\n```", "outside the API"),
        ("```yaml\n# unused.yaml\nseed: 1\n```", "no later block"),
        ("<!-- not run: slow -->\n```sh\nfragbench run design.defensive=7\n```", "defensive"),
        ("<!-- not run: slow -->\n```sh\nfragbench ui --prot 1\n```", "--prot"),
        ("<!-- not run: slow -->\n```sh\npython -m benchmarks.absent\n```", "absent"),
        ("<!-- not run: slow -->\n```sh\nmkdir made\n```", "not found"),
    ],
    ids=lambda value: "" if "```" in value else value,
)
def test_a_wrong_page_is_caught(text, cause, readers_folder, unlogged, undrawn):
    Path("page.md").write_text(text + "\n")
    with pytest.raises((AssertionError, api.InputError), match=cause):
        follow(Path("page.md"))


def follow(page, need=None):
    printed, remaining = "", list(blocks(page))
    while remaining:
        block = remaining.pop(0)
        if block.language == "python":
            assert_only_the_api(imports(block.text), block)
        if block.language == "yaml":
            yaml.safe_load(block.text)
            assert_only_the_api(re.findall(r"_target_: *([\w.]+)", block.text), block)
        if block.not_run:
            assert block.language == "sh", f"{block.place}: only shell blocks may be left out"
            check(block.text, block.place)
        elif block.file:
            save(block, remaining)
        elif block.language == "sh":
            if "opensees" in block.text:
                need("opensees")
            printed = run(block)
        elif block.language == "python":
            exec(compile(block.text, block.place, "exec"), {"__name__": "__main__"})
        elif block.language == "output":
            lines = {line.rstrip() for line in printed.splitlines()}
            absent = [line for line in block.text.splitlines() if line and line not in lines]
            assert not absent, f"{block.place}: {absent} is not in\n{printed}"
        else:
            assert block.language in SHOWN, f"{block.place}: no such kind of block.\n{__doc__}"


def imports(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (f"{alias.name}." for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def assert_only_the_api(names, block):
    for name in names:
        package, _, rest = name.partition(".")
        assert package != "fragbench" or rest in api.__all__, (
            f"{block.place}: {name} is outside the API. Use 'from fragbench import ...'"
        )


def save(block, later):
    # An option or a module is used by its stem, and a folder's index by the folder.
    name = block.file.parent.name if block.file.stem == "index" else block.file.stem
    users = [each for each in later if not each.not_run and re.search(rf"\b{name}\b", each.text)]
    assert users, f"{block.place}: no later block uses {block.file}"
    block.file.parent.mkdir(parents=True, exist_ok=True)
    block.file.write_text(block.text)


def run(block):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    # Each block has a shell of its own, which is handed the functions of those before it.
    kept = Path(".functions").absolute()
    kept.touch()
    script = f'. "{kept}"\n{block.text}declare -f $(compgen -A function -X _forward) > "{kept}"'
    code, printed = run_script(script, {"fragbench": run_small}, path)
    assert code == 0, f"{block.place}\n{printed}"
    return printed


def run_small(arguments):
    compose_grid = composition.compose_grid
    with pytest.MonkeyPatch.context() as patch:
        if arguments[0] == "run":
            patch.setattr(composition, "compose_grid", lambda *given: cut(compose_grid(*given)))
        succeed(arguments)
    if tally := re.search(r"^Cells: .*", sys.stdout.getvalue(), re.M):
        assert re.search("done|reused|stored|to run", tally[0]), (
            f"no cell ran: {sys.stdout.getvalue()}"
        )


def succeed(arguments):
    with contextlib.redirect_stderr(io.StringIO()) as errors:
        try:
            code = main(arguments)
        except SystemExit as end:  # argparse's way
            code = end.code
    assert code == 0, f"fragbench {' '.join(arguments)}\n{errors.getvalue()}{sys.stdout.getvalue()}"


def cut(grid):
    kept, taken = [], set()
    for point in grid.points:
        Cell.build(point.config)
        own = {repr(pair) for pair in (*point.choices.items(), *point.changes.items())}
        if own - taken:
            taken |= own
            kept.append(point)
        values = flatten(point.config)
        limits = LIMITS_WITH_A_SOLVER if point.choices["structure"] == "external" else LIMITS
        for key, limit in limits.items():
            if key in values:
                assign(point.config, key, min(values[key] or limit, limit))
    return dataclasses.replace(grid, points=kept)


def check(script, place, partial=False):
    """Let bash expand the script, but start no program that could change anything."""
    tools = Path("tools").absolute()
    if not tools.exists():
        tools.mkdir()
        (tools / "seq").symlink_to(shutil.which("seq"))
    commands = {"fragbench": lambda arguments: check_fragbench(arguments, partial)}
    commands |= {"make": check_make, "pip": check_pip, "python": check_python}
    code, printed = run_script(script, commands | {"pytest": check_paths}, tools)
    assert code == 0, f"{place}\n{printed}"


def check_fragbench(arguments, partial):
    def execute(options):
        if arguments[0] == "reproduce":
            select(options.ids)
        if arguments[0] == "run":
            try:
                for point in () if options.shell_completion else grid_of(options).points:
                    Cell.build(point.config)
            except api.InputError as error:  # a sentence may leave a required value out
                if not (partial and "has no value" in str(error)):
                    raise
        return 0

    with pytest.MonkeyPatch.context() as patch:
        if arguments[0] in COMMANDS:
            patch.setattr(import_module(f"fragbench.cli.{arguments[0]}"), "execute", execute)
        succeed(arguments)


def check_make(arguments):
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.M)
    assert {each for each in arguments if "=" not in each} <= set(targets)


def check_pip(arguments):
    offered = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = re.findall(r"(?:\.|fragbench)\[(.*?)\]", " ".join(arguments))
    assert arguments[0] == "install"
    assert {name for each in extras for name in each.split(",")} <= set(
        offered["optional-dependencies"]
    )


def check_python(arguments):
    if arguments[0].endswith(".py"):  # a script that `fragbench example` wrote
        source = Path(arguments[0]).read_text()
        assert all(f'"{each}"' in source for each in arguments if each.startswith("--"))
        return
    flag, module, *rest = arguments
    assert flag == "-m"
    if module != "venv":
        path = ROOT / module.replace(".", "/")
        path = path / "__main__.py" if path.is_dir() else path.with_suffix(".py")
        assert path.is_file(), f"there is no module {module}"
        for each in rest:  # a benchmark may need peers that are not installed, so it is only read
            assert not each.startswith("--") or f'"{each}"' in path.read_text(), each


def check_paths(arguments):
    for each in arguments:
        assert not each.startswith("tests") or (ROOT / each).exists(), each
