"""The top of a campaign's report. It needs Playwright and Chromium."""

import shutil
import subprocess
from pathlib import Path

from playwright.sync_api import sync_playwright

from fragbench import Campaign, Oscillator, read_records

subprocess.run(["fragbench", "example", "."], check=True)
campaign = Campaign.start(
    "study",
    threshold={"yield": "displacement:0.005", "severe": "displacement:0.02"},
    records="stand-in-records",
    scale=(0.1, 10),
    period=0.2,
    damping=0.02,
)
for _ in range(6):
    batch = campaign.ask(8)
    records = [read_records(file, units="m/s2")[0] for file in batch.file]
    batch["displacement"] = [Oscillator().demand(each.motions)[0] for each in records]
    campaign.tell(batch)
subprocess.run(["fragbench", "campaign", "status", "study", "--hazard", "site.csv"], check=True)

with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 900, "height": 1300})
    page.goto(Path("study/report.html").absolute().as_uri())
    page.screenshot(path="campaign.png")
