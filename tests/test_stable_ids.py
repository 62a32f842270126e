import ast
import json
from collections import Counter
from pathlib import Path

import pytest

import fragbench
from fragbench.config.cell import Cell
from fragbench.config.composition import compose_grid
from fragbench.keys.fingerprints import POOL_VERSION, added_setting, describe, fingerprint
from fragbench.settings import component

RELEASED = json.loads((Path(__file__).parent / "fixtures" / "cache-keys-0.1.0.json").read_text())


def ours(name, module, **settings):
    annotations = dict.fromkeys(settings, float)
    return component(
        type(name, (), {"__module__": module, "__annotations__": annotations} | settings)
    )


def recipe_of(*overrides):
    return Cell.build(compose_grid(list(overrides)).points[0].config).recipe


@pytest.mark.parametrize("overrides", RELEASED)
def test_the_columns_that_the_release_cached_are_found(overrides):
    recipe = recipe_of(*overrides.split(), "motions.calibration=fixed_corner")
    columns = [fingerprint(each, version=POOL_VERSION) for each in recipe._quantities[:5]]
    assert [recipe.sample.key, *columns] == RELEASED[overrides]


def test_the_default_motions_have_changed_and_so_have_their_keys():
    now, former = recipe_of("im=pga"), recipe_of("im=pga", "motions.calibration=fixed_corner")
    assert now.sample.key != RELEASED["im=pga"][0] and now.key != former.key


@pytest.mark.parametrize("name", ["Oscillator", "Newcomer"])
def test_a_move_changes_no_key(name):
    here, there = (ours(name, module, mass=1.0)() for module in ("fragbench.a", "fragbench.b.c"))
    assert describe(here) == describe(there)


def test_an_added_setting_enters_the_key_only_once_it_is_changed():
    old = ours("Frame", "fragbench.a", mass=1.0)
    new = ours("Frame", "fragbench.a", mass=1.0, pinching=added_setting(0.0))
    assert describe(new()) == describe(old())
    assert describe(new(pinching=0.5)) != describe(old())


def test_no_two_components_share_an_id():
    names = Counter(
        node.name
        for path in Path(fragbench.__file__).parent.rglob("*.py")
        for node in ast.parse(path.read_text()).body
        if isinstance(node, ast.ClassDef) and "component" in map(ast.unparse, node.decorator_list)
    )
    assert len(names) > 40
    assert [name for name, count in names.items() if count > 1] == []
