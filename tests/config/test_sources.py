"""What is kept between compositions never shows in one."""

from pathlib import Path

import pytest
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra.core.singleton import Singleton
from hydra.types import RunMode
from omegaconf import OmegaConf

from fragbench.config.sources import Sources


@pytest.mark.parametrize("own_folder", [False, True])
def test_a_composition_is_hydras_own_whatever_came_before(own_folder, tmp_path, monkeypatch):
    sources = Sources(config_dir=tmp_path if own_folder else None)
    plain = ConfigLoaderImpl(sources.loader.config_search_path)
    for choices in (["+experiment=quickstart", "method=sur"], ["structure=piping"]):
        sources.compose(choices).pool.size = 1
        monkeypatch.chdir(tmp_path)
        ours = sources.compose(choices)
        theirs = plain.load_configuration("config", choices, RunMode.RUN)
        assert OmegaConf.to_container(ours) == OmegaConf.to_container(theirs)
        # By name, since Hydra may have loaded its plugins again in between.
        schemas = {OmegaConf.get_type(each.hydra.launcher).__name__ for each in (ours, theirs)}
        assert len(schemas) == 1


def test_the_next_sweep_sees_an_edit_to_a_users_file(tmp_path):
    (file := Path(tmp_path, "experiment", "mine.yaml")).parent.mkdir()
    for budget in (30, 50):
        file.write_text(f"# @package _global_\nbudget: {budget}\n")
        assert Sources(config_dir=tmp_path).compose(["+experiment=mine"]).budget == budget


def test_a_job_that_ran_in_this_process_does_not_trouble_later_compositions():
    before = Sources().compose(["method=rs"])
    Singleton.set_state(Singleton.get_state())  # as a launcher's job does. It reloads the plugins
    assert Sources().compose(["method=rs"]).design == before.design
    assert Sources().compose(["method=rs", "im=pgv"]).design == before.design
