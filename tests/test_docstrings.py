import doctest
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

import fragbench as api

PACKAGE = Path(api.__file__).parent
WITH_EXAMPLES = sorted(
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in PACKAGE.rglob("*.py")
    if ">>> " in path.read_text()
)
# These are handed to a user, who does not build them.
NOT_BUILT = {"Fragility", "InputError", "Observations", "Results", "Status", "Trait"}


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_run(module, tmp_path, monkeypatch, unlogged, undrawn):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testmod(import_module(module), optionflags=doctest.ELLIPSIS)
    assert tried and not failed


@pytest.mark.parametrize("name", api.__all__)
def test_a_public_name_has_its_parameters_and_an_example(name):
    owner = getattr(api, name)
    text = inspect.cleandoc(owner.__doc__)
    assert "\nExamples\n--------\n" in text
    listed = text.partition("Parameters\n----------\n")[2].partition("\nExamples\n")[0]
    described = set(re.findall(r"\w+", " ".join(re.findall(r"^\S.*", listed, re.M))))
    if name not in NOT_BUILT:
        assert set(inspect.signature(owner).parameters) <= described
