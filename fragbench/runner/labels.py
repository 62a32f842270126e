"""What a reader calls a cell: its method, its problem and some of its settings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

METHOD_GROUPS = ("design", "estimator")
PROBLEM_GROUPS = ("structure", "motions", "im", "threshold")
# One for each option of conf/method.
METHOD_NAMES = {
    "random + least_squares": "RS",
    "random + mle": "MLE",
    "isal + least_squares": "IS-AL",
    "sur + gp": "SUR",
    "random + gp": "Kriging",
    "sobol + bayes_linear": "PE",
    "multifidelity + multifidelity": "Multifidelity",
    "ida + ida": "IDA",
    "msa + mle": "MSA",
    "random + regression": "Regression",
    "svm + svm": "SVM",
    "reference_prior + reference_prior": "Reference prior",
}


@dataclass(frozen=True)
class Label:
    options: dict[str, str]  # by group
    settings: dict[str, str]  # by dotted key
    budget: int
    # Pieces of keys, for cells or problems that differ in nothing that a config shows.
    method_mark: str = ""
    problem_mark: str = ""

    @property
    def pair(self) -> str:
        return " + ".join(self.options[group] for group in METHOD_GROUPS)

    @property
    def method(self) -> str:
        """As in 'IS-AL (design.defensive=0.1, batch=4)'."""
        name = METHOD_NAMES.get(self.pair, self.pair)
        return _joined([name], self._assignments(of_problem=False), self.method_mark)

    @property
    def problem(self) -> str:
        """As in 'oscillator, pga, ductility (threshold.factor=1.5)'."""
        names = [self.options[group] for group in PROBLEM_GROUPS if group in self.options]
        return _joined(names, self._assignments(of_problem=True), self.problem_mark)

    @property
    def title(self) -> str:
        return f"{self.without('budget').method} on {self.problem}, n = {self.budget}"

    def without(self, *keys: str) -> Self:
        return replace(self, settings={k: v for k, v in self.settings.items() if k not in keys})

    def _assignments(self, of_problem: bool) -> list[str]:
        return [f"{k}={v}" for k, v in self.settings.items() if is_problem_key(k) == of_problem]


def contrast(labels: Sequence[Label]) -> tuple[str, list[str]]:
    """Return what the cells' problems share, and each cell's method with the rest of its own."""
    first = labels[0]
    shared = Label(
        {k: v for k, v in first.options.items() if all(x.options.get(k) == v for x in labels)},
        {k: v for k, v in first.settings.items() if all(x.settings.get(k) == v for x in labels)},
        first.budget,
        problem_mark=first.problem_mark * all(x.problem_mark == first.problem_mark for x in labels),
    )
    names = []
    for label in labels:
        rest = replace(
            label.without(*shared.settings),
            options={k: v for k, v in label.options.items() if k not in shared.options},
            problem_mark="" if shared.problem_mark else label.problem_mark,
        )
        names.append(", ".join(filter(None, [label.method, rest.problem])))
    return shared.problem, names


def is_problem_key(key: str) -> bool:
    return key.partition(".")[0] in (*PROBLEM_GROUPS, "pool", "seed")


def spell(value: Any) -> str:
    """Write a value as on the command line. Numbers that differ are never written alike."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, list):
        return f"[{','.join(map(spell, value))}]"
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}:{spell(each)}" for key, each in value.items()) + "}"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(value)


def _joined(names: list[str], assignments: list[str], mark: str) -> str:
    settings = ", ".join(assignments)
    words = [", ".join(names), f"({settings})" if names and settings else settings]
    return " ".join(filter(None, [*words, mark and f"[{mark}]"]))
