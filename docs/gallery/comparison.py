"""Three methods side by side in MLflow's pages. It needs Playwright and Chromium."""

import os
import shutil
import signal
import socket
import subprocess
import time

from playwright.sync_api import sync_playwright

from fragbench import run

run("method=rs,mle,isal", "structure=synthetic", "pool.size=5000", "replicates=20", "name=three")
with socket.create_server(("127.0.0.1", 0)) as probe:
    port = probe.getsockname()[1]
server = subprocess.Popen(
    ["fragbench", "ui", "--port", str(port)],
    stdout=subprocess.PIPE,
    text=True,
    start_new_session=True,
)
try:
    address = next(line.strip() for line in server.stdout if "http://" in line)
    while server.poll() is None:
        with socket.socket() as knock:
            if knock.connect_ex(("127.0.0.1", port)) == 0:
                break
        time.sleep(0.5)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        )
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        page.set_default_timeout(90_000)
        page.goto(address)
        for method in ("RS on", "MLE on", "IS-AL on"):
            page.get_by_role("row").filter(has_text=method).get_by_role("checkbox").first.check()
        page.get_by_role("button", name="Compare").click()
        page.get_by_text("band_coverage_stderr").first.wait_for()
        page.get_by_label("Close", exact=True).click()  # the side panel
        for section in ("Visualizations", "Run details", "Parameters", "Metrics", "Tags"):
            page.get_by_role("button", name=section).first.click()  # folds it away
        page.get_by_text("curves.png").first.click()
        page.wait_for_function(
            "[...document.images].filter(each => each.naturalWidth > 500).length >= 3"
        )
        page.wait_for_timeout(1000)
        page.screenshot(path="comparison.png")
finally:
    os.killpg(server.pid, signal.SIGTERM)
