"""Which two records are the horizontal components of one recording."""

from collections import defaultdict

from fragbench.errors import InputError
from fragbench.motions.records import Record


def in_pairs(records: list[Record]) -> list[tuple[Record, ...]]:
    groups = defaultdict(list)
    for record in records:
        groups[record.pair].append(record)
    if "" in groups or any(len(group) != 2 for group in groups.values()):
        raise InputError("motions.pairs: give an index.csv with the columns file and pair.")
    return [tuple(group) for group in groups.values()]
