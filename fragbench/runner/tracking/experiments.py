"""Which of a store's experiments hold a folder's runs.

A tag ties them together, so a person may rename an experiment and several folders may share one.
"""

import itertools
from pathlib import Path
from typing import Any

from fragbench.runner.tracking import tags
from fragbench.runner.tracking.connection import Store, is_active
from fragbench.runner.tracking.owner import Owner
from fragbench.runner.tracking.provenance import name_before_move, was_computed_in

# This kind makes the UI open on the table of runs.
_KIND = {"mlflow.experimentKind": "custom_model_development"}


class Experiments:
    """The store's experiments, as seen from one experiment's folder."""

    def __init__(self, store: Store, owner: Owner, folder: Path) -> None:
        self._store, self._folder, self._tag = store, folder, tags.FOLDER + owner.id
        # A copy inherits the runs in the store that was copied with it, and no others.
        self.owner_ids = [owner.id, *(owner.copied_from[::-1] if store.is_local else [])]
        if store.is_local:
            found = store.experiments()
        else:
            found = store.experiments(f"tags.`{self._tag}` LIKE '%'")
            found += filter(None, [store.client.get_experiment_by_name(folder.name)])
            set_aside = store.experiments("name LIKE '% (before move %'")
            found += [each for each in set_aside if name_before_move(each) == folder.name]
        self._all = list({each.experiment_id: each for each in found}.values())
        self._all.sort(key=lambda each: (each.creation_time or 0, each.experiment_id))
        if not any(self._folder_name(each) == folder.name for each in self._all):
            self._follow_renamed_folder()

    def of_folder(self) -> list[Any]:
        """Return those that this folder logs to or has logged to."""
        return [
            each
            for each in self._all
            if (self._folder_name(each) or name_before_move(each) or each.name) == self._folder.name
        ]

    def of_removed_folders(self) -> list[Any]:
        return [
            each
            for each in self._all
            if (name := self._folder_name(each)) and not self._has_folder(name)
        ]

    def unclaimed(self) -> list[Any]:
        """Return those that may be this folder's, renamed by a person before they had a tag."""
        return [
            each
            for each in self._all
            if not self._folder_name(each)
            and not self._has_folder(name_before_move(each) or each.name)
        ]

    def claim(self, experiment: Any) -> None:
        if is_active(experiment) and experiment.tags.get(self._tag) != self._folder.name:
            client = self._store.client
            client.set_experiment_tag(experiment.experiment_id, self._tag, self._folder.name)
        experiment.tags[self._tag] = self._folder.name

    def for_new_runs(self) -> Any:
        """Return the folder's experiment, after making one if there is none or it was deleted."""
        usable = [each for each in self.of_folder() if is_active(each)]
        usable = [each for each in usable if not name_before_move(each)]
        usable.sort(key=lambda each: self._folder_name(each) is None)
        if not usable:
            # A deleted experiment keeps its name, and to restore it would restore its runs.
            numbered = (f"{self._folder.name} ({number})" for number in itertools.count(2))
            named = map(self._get_or_create, itertools.chain([self._folder.name], numbered))
            usable = [next(e for e in named if is_active(e) and not self._folder_name(e))]
            self._all += usable
        self.claim(usable[0])
        return usable[0]

    def _get_or_create(self, name: str) -> Any:
        client, root = self._store.client, self._store.artifacts
        if found := client.get_experiment_by_name(name):
            return found
        try:
            client.create_experiment(name, (root / name).as_uri() if root else None, _KIND)
        except Exception:
            if not client.get_experiment_by_name(name):  # else another machine came first
                raise
        return client.get_experiment_by_name(name)

    def _follow_renamed_folder(self) -> None:
        client, name = self._store.client, self._folder.name
        for each in self.of_removed_folders():
            if any(was_computed_in(self._folder, run) for run in self._store.runs(each)):
                users = {
                    k.removeprefix(tags.FOLDER) for k in each.tags if k.startswith(tags.FOLDER)
                }
                ours = users <= set(self.owner_ids) and each.name == self._folder_name(each)
                if ours and is_active(each) and not client.get_experiment_by_name(name):
                    client.rename_experiment(each.experiment_id, name)
                self.claim(each)

    def _folder_name(self, experiment: Any) -> str | None:
        names = (experiment.tags.get(tags.FOLDER + each) for each in self.owner_ids)
        return next(filter(None, names), None)

    def _has_folder(self, name: str) -> bool:
        return name in {each.parent.name for each in self._folder.parent.glob("*/cells")}
