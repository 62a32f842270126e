"""What a campaign's report shows beyond its curves."""

from pathlib import Path

from fragbench.assessment.background import Background
from fragbench.campaign.state import State
from fragbench.campaign.status import Review
from fragbench.core.pool import Pool


def background_of(
    folder: Path, state: State, pool: Pool, now: Review, width: float, config_dir: Path | None
) -> Background:
    return Background(title=folder.resolve().name, advice=now.advice.text)
