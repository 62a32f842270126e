"""Reading results from tables, and from words such as 12=0.013."""

import math
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from fragbench.campaign.batches import own_columns
from fragbench.campaign.state import Result, State, as_result, demands_in
from fragbench.campaign.telling import Told
from fragbench.core.limit_state import ONLY_RESPONSE
from fragbench.core.pool import Pool
from fragbench.errors import InputError, suggest
from fragbench.tables import Row, column_key, read_table

# Where a row has two of these words, the earlier one stands.
_WORDS: dict[str, Result | None] = {"pending": None}
_WORDS |= dict.fromkeys(("collapse", "collapsed", "inf", "+inf", "infinity", "∞"), "collapse")
_WORDS |= dict.fromkeys(("no result", "nan", "error", "crash"), "no result")
# In a column that no limit state follows, these may come of any sum, and say nothing of the run.
_NO_VALUE = ("inf", "+inf", "infinity", "∞", "nan")
_ID = re.compile(r"(?:run[-_ ]?)?(\d{1,9})(?:_H[12])?(?:[.,]0+|\.[a-z]\w*)?", re.IGNORECASE)
_NEXT_DEMAND = re.compile(r",(?=\s*[^\W\d][^,:]*:)")  # any other comma may mark decimals
_ROW_NUMBERS = re.compile(r"|index|unnamed_\d+")
_IM_TOLERANCE = 0.05  # a spreadsheet may have rounded it


def read_results(
    given: Sequence[str], state: State, pool: Pool, warn: Callable[[str], None]
) -> tuple[list[Told], int]:
    """Read tables and ID=DEMAND pairs. Also return how many rows have no demand yet."""
    followed, told, count = state.plan.columns, list[Told](), 0
    for each in given:
        rows = _rows(each, state, pool)
        columns = [*(key for key in followed if key in rows[0].cells)]
        columns += _further_columns(each, rows, state, pool, warn)
        read = [_told(row, columns, state, pool) for row in rows]
        told += filter(None, read)
        count += len(rows)
        if lost := _lost_numbers(rows, columns, read):
            warn(
                f"{each}: one demand with no result stands for its run, so the other numbers of "
                f"these runs are not kept: {', '.join(lost)[:200]}."
            )
    # Further columns may be filled in beforehand. They alone do not make a result.
    begun = {each.number for each in told if _says_something(each.result, followed)}
    begun |= {number for number, run in enumerate(state.runs, 1) if run.result is not None}
    told = [each for each in told if each.number in begun]
    if not told:
        names = " or ".join(map(repr, followed))
        raise InputError(f"{given[0]}: its column {names} is empty. Fill it in and save it.")
    return told, count - len(told)


def _says_something(result: Result | None, followed: Sequence[str]) -> bool:
    demands = demands_in(result)
    return not demands or bool(demands.keys() & set(followed))


def _rows(given: str, state: State, pool: Pool) -> list[Row]:
    name, equals, text = given.partition("=")
    if equals and _ID.fullmatch(name):
        cells = _cells(given, name, text.strip(), state.plan.columns)
        if taken := cells.keys() & set(map(column_key, own_columns(state.plan, pool))):
            raise InputError(f"{given}: {min(taken)} is no demand. Leave it out.")
        rows = [Row(given, {"id": name} | cells)]
    elif not (rows := _table(Path(given), state.plan.columns)):
        raise InputError(f"{given}: it has no row. Add one for each finished run.")
    if not rows[0].cells.keys() & set(state.plan.columns):  # it can only add to earlier results
        for row in rows:
            further = [key for key, cell in row.cells.items() if cell and key != "id"]
            if further and state.runs[_number(row, state) - 1].result is None:
                raise InputError(
                    f"{row.place}: it names none of the demands that this campaign follows. "
                    f"{suggest(further[-1], state.plan.columns)}"
                )
    return rows


def _cells(given: str, name: str, text: str, followed: Sequence[str]) -> dict[str, str]:
    form = "0.013" if len(followed) == 1 else ",".join(f"{each}:VALUE" for each in followed)
    parts = [part.rpartition(":") for part in _NEXT_DEMAND.split(text)]
    if not all(value.strip() for _, _, value in parts):
        raise InputError(f"{given}: the demand is missing. Write it as {name}={form}.")
    unnamed = followed[0] if len(followed) == 1 or text.lower() in _WORDS else ONLY_RESPONSE
    cells = {column_key(key) if colon else unnamed: value.strip() for key, colon, value in parts}
    if len(cells) < len(parts) or "" in cells or not (parts[0][1] or unnamed in followed):
        raise InputError(f"{given}: name each demand once, as in {name}={form}.")
    return cells


def _table(path: Path, followed: Sequence[str]) -> list[Row]:
    """Prefer the header that names a demand: a title or another sheet may hold the word id."""
    refusals = []
    for required in (*(("id", column) for column in followed), ("id",)):
        try:
            return read_table(path, *required)
        except InputError as error:
            if "no line names" not in str(error):
                raise
            refusals.append(error)
    raise refusals[0]


def _further_columns(
    given: str, rows: list[Row], state: State, pool: Pool, warn: Callable[[str], None]
) -> list[str]:
    """Return the user's own columns that can be demands, and warn of the others."""
    own = {*map(column_key, own_columns(state.plan, pool)), *state.plan.columns}
    followed, known = state.plan.columns, state.columns
    kept, unread, gapped = [], [], []
    for key in rows[0].cells:
        if key in own or _ROW_NUMBERS.fullmatch(key):
            continue
        # A word beside another says nothing new.
        filled = [
            row
            for row in rows
            if row.cells[key] and not (_has_word(row, [key]) and _has_word(row, followed))
        ]
        try:
            numbers = [_demand(row, key) for row in filled if not _has_word(row, [key])]
        except InputError as error:
            if key in known and not rows[0].cells.keys() & set(followed):
                raise  # the table is there for this column
            cause = str(error).removeprefix(given).lstrip(",: ").partition(". ")[0]
            unread.append(f"{key} ({cause})")
            continue
        if numbers or key in known:
            kept.append(key)
            gapped += [key] * any(row.cells[key].lower() in _NO_VALUE for row in filled)
        elif filled:
            unread.append(f"{key} (it has no number)")
    if unread:
        warn(
            f"{given}: a demand is a number of zero or more, so these columns are not read: "
            f"{'; '.join(unread)[:400]}."
        )
    if gapped:
        warn(
            f"{given}: a nan or an inf in {', '.join(gapped)[:200]} is taken as an empty cell. "
            "Write 'collapse' or 'error' if it stands for the run."
        )
    return kept


def _has_word(row: Row, columns: Sequence[str]) -> bool:
    return any(row.cells.get(key, "").lower() in _WORDS for key in columns)


def _told(row: Row, columns: Sequence[str], state: State, pool: Pool) -> Told | None:
    followed = state.plan.columns
    cells = {key: row.cells[key].lower() for key in columns if row.cells[key]}
    cells = {key: text for key, text in cells.items() if key in followed or text not in _NO_VALUE}
    if not cells:
        return None
    number = _number(row, state)
    im = pool.im[state.runs[number - 1].candidate]
    if row.cells.get("im") and not math.isclose(
        row.number("im"), im, rel_tol=_IM_TOLERANCE, abs_tol=0.005
    ):
        raise InputError(
            f"{row.place}: run {number} has the IM {im:.4g}, not {row.cells['im']}. "
            "Is the table from another campaign, or were its columns sorted apart?"
        )
    demands = {key: _demand(row, key) for key, text in cells.items() if text not in _WORDS}
    words = [result for word, result in _WORDS.items() if word in cells.values()]
    return Told(row.place, number, words[0] if words else as_result(demands))


def _number(row: Row, state: State) -> int:
    name = row.cells["id"]
    if not (match := _ID.fullmatch(name)) or not 1 <= int(match[1]) <= len(state.runs):
        asked = (
            f"Runs go from 1 to {len(state.runs)}." if state.runs else "Use 'campaign ask' first."
        )
        raise InputError(f"{row.place}: there is no run {name[:30]!r}. {asked}")
    return int(match[1])


def _demand(row: Row, column: str) -> float:
    try:
        demand = row.number(column)
    except InputError as error:
        raise InputError(f"{error} Or write 'collapse', or 'error' for no result.") from None
    if demand < 0:
        raise InputError(f"{row.place}: {column} is {demand:g}. Give the peak's absolute value.")
    return demand


def _lost_numbers(
    rows: list[Row], columns: Sequence[str], read: Sequence[Told | None]
) -> list[str]:
    """Numbers beside a collapse are usual. Beside a crash they may be a result that is lost."""
    return [
        str(told.number)
        for row, told in zip(rows, read, strict=True)
        if told and told.result == "no result"
        if any(row.cells[key] and not _has_word(row, [key]) for key in columns)
    ]
