"""Adding limit states to a campaign that is under way."""

from collections.abc import Sequence
from dataclasses import replace

from fragbench.campaign.batches import own_columns
from fragbench.campaign.limit_states import check_columns, columns_of, read_limit_states
from fragbench.campaign.state import State
from fragbench.core.pool import Pool
from fragbench.errors import InputError, suggest
from fragbench.tables import column_key

_LISTED = 12


def with_limit_states(state: State, pool: Pool, given: Sequence[str], correct: bool) -> State:
    """Every finished run stays finished, so a new demand has to be told first."""
    plan = state.plan
    states = read_limit_states(given, plan.limit_states, correct)
    if states == plan.limit_states:
        return state
    check_columns(states, [*map(column_key, own_columns(plan, pool))])
    finished = {
        number: run.demands
        for number, run in enumerate(state.runs, 1)
        if run.demands and not run.is_out(plan.columns)
    }
    for column in columns_of(states):
        if lacking := [number for number, own in finished.items() if column not in own]:
            listed = ", ".join(map(str, lacking[:_LISTED])) + ", ..." * (len(lacking) > _LISTED)
            hint = "" if column in state.columns else f" {suggest(column, state.columns)} Or else"
            raise InputError(
                f"--threshold: the demand {column} is not known for {len(lacking)} of the finished "
                f"runs ({listed}).{hint or ' First'} tell it, in a table with the columns id and "
                f"{column} or as {lacking[0]}={column}:VALUE, and add the limit state again."
            )
    words = ["add", *(f"--threshold={each}" for each in given), *["--correct"] * correct]
    return replace(state, plan=replace(plan, limit_states=states, commands=[*plan.commands, words]))
