"""Take the frame beside this file from records to a report: python run_study.py

Stop it whenever you like. The same command goes on, and repeats no finished run.
For a building of your own, change the settings below and the frame.
"""

import argparse
import hashlib
import json
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from joblib import cpu_count

from fragbench import Campaign, InputError

HERE = Path(__file__).parent
MODEL = HERE / "opensees_frame.py"  # given a motion's file, it prints the result as JSON
RECORDS = HERE / "stand-in-records"
HAZARD = HERE / "frame-hazard.csv"  # of PSA at PERIOD
STUDY = HERE / "study"

PERIOD = 0.93  # s, of the first mode
SCALE = (0.25, 8)
LIMIT_STATES = {
    "slight": "drift:0.006",
    "moderate": "drift:0.012",
    "extensive": "drift:0.03",
    "collapse": "collapse",
    "ceilings": "floor_acceleration:6",  # m/s²
}
LOSS_RATIOS = {"drift": [0.02, 0.1, 0.5, 1.0]}  # each state's cost, as a share of the value
MODELLING_DISPERSION = 0.3
EXPORTS = {
    "openquake": "fragility.xml",
    "vulnerability": "fragility-vulnerability.xml",
    "pelicun": "fragility-pelicun.csv",
}
BATCH = 8  # runs between two looks at the curves. More keep more cores busy, but teach less each


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--budget", type=int, default=64, help="runs in all; default: 64")
    parser.add_argument("--workers", type=int, default=cpu_count(), help="default: each core")
    options = parser.parse_args()
    if min(options.budget, options.workers) < 1:
        parser.error("--budget and --workers must be 1 or more")

    trial = subprocess.run([sys.executable, MODEL], capture_output=True, text=True)
    if trial.returncode:
        sys.exit(f"{MODEL} does not run:\n{trial.stderr}")
    print(trial.stdout, end="", flush=True)

    campaign = open_campaign()
    while True:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # conclude shows them
            status = campaign.status()
        asked, out = sum(status.runs.values()), status.runs["still out"]
        if out:  # left by an earlier start
            batch = campaign.ask()
        elif status.go_on and asked < options.budget:
            print(status.advice if asked else "The first batch:", flush=True)
            batch = campaign.ask(min(BATCH, options.budget - asked))
        else:
            break
        run_batch(campaign, batch.to_dict("records"), options.workers)
    conclude(campaign)
    if status.go_on:
        print(f"The budget of {options.budget} runs is spent. To go on, give a larger --budget.")


def open_campaign() -> Campaign:
    """Start the campaign or go on with it, but never mix the results of two models."""
    if not (STUDY / "campaign.json").exists():
        Campaign.start(
            STUDY, threshold=LIMIT_STATES, records=RECORDS, scale=SCALE, im="psa", period=PERIOD
        )
    digest = hashlib.sha256(repr((PERIOD, SCALE, LIMIT_STATES)).encode())
    for path in (MODEL, RECORDS, *sorted(RECORDS.rglob("*"))):
        digest.update(path.read_bytes() if path.is_file() else b"")
    stamp = STUDY / "inputs.sha256"
    if stamp.exists() and stamp.read_text() not in ("", digest.hexdigest()):
        raise InputError(
            f"the model, the records, PERIOD, SCALE or LIMIT_STATES changed after {STUDY} began. "
            f"Move that folder away to start anew, or delete {stamp} to go on as it began."
        )
    stamp.write_text(digest.hexdigest())
    return Campaign(STUDY)


def run_batch(campaign: Campaign, runs: list[dict[Any, Any]], workers: int) -> None:
    """Solve runs side by side, and tell each result as it comes."""
    pool = ThreadPoolExecutor(workers)  # each thread waits for a process
    try:
        started = {pool.submit(solve, Path(run["file"]), run["id"]): run for run in runs}
        for finished in as_completed(started):
            run, result = started[finished], finished.result()
            campaign.tell({run["id"]: result})
            if isinstance(result, dict):
                result = ", ".join(f"{name} {value:.3g}" for name, value in result.items())
            print(f"  run {run['id']}: {run['record']} x {run['factor']:.2f}: {result}", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)


def solve(motion: Path, number: int) -> Any:
    """Run the model, unless it has already left its result beside the motion."""
    output, log = motion.with_suffix(".out"), motion.with_suffix(".log")
    if result_in(output) is None:
        with output.open("w") as printed, log.open("w") as logged:
            subprocess.run([sys.executable, MODEL, motion], stdout=printed, stderr=logged)
    if (result := result_in(output)) is None:
        raise InputError(
            f"run {number} ended with no result: see {log}. Start again to retry it, or first "
            f"give it up with: fragbench campaign tell {STUDY} {number}=error"
        )
    return result


def result_in(output: Path) -> Any:
    """Return the last line's JSON, or None if the model did not get that far."""
    try:
        return json.loads(output.read_text().splitlines()[-1])
    except (FileNotFoundError, IndexError, ValueError):
        return None


def conclude(campaign: Campaign) -> None:
    status = campaign.status(
        hazard=HAZARD, loss_ratios=LOSS_RATIOS, modelling_dispersion=MODELLING_DISPERSION
    )
    print(f"\n{status}\n")
    if status.fragility is None:
        return
    status.fragility.report(STUDY / "report.html")
    for form, name in EXPORTS.items():
        try:
            status.fragility.export(form, STUDY / name)
        except InputError as error:  # a limit state may have no curve yet
            print(f"Did not write {name}: {error}")
    print(f"In {STUDY}: report.html", *sorted(path.name for path in STUDY.glob("fragility*")))


if __name__ == "__main__":
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        main()
    except InputError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("\nStopped. Give the same command to go on.")
