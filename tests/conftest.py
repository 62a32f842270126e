import gc
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from urllib.request import ProxyHandler, build_opener

import pytest
from hypothesis import settings

from fragbench.cli.main import main
from fragbench.runner.process import collect_garbage_rarely
from tests.shortcuts import UNDRAWN, UNLOGGED, take

# As the command does. Threads that spin on small matrices also starve the other test process.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
os.environ["MLFLOW_MODEL_CATALOG_URI"] = ""
os.environ["MLFLOW_SERVER_ENABLE_JOB_EXECUTION"] = "false"
os.environ.pop("MLFLOW_TRACKING_URI", None)
collect_garbage_rarely()

# No deadline: the first example of a test pays for compilation.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# These hold the long files. One that came last would keep a process busy while the other waits.
FIRST = ("docs/", "cli/", "runner/", "campaign/", "api/", "reproduce/", "report/", "test_")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.nodeid.removeprefix("tests/").startswith(FIRST))
    gc.freeze()  # the libraries and the tests stay to the end, so no collection need search them


@pytest.fixture(scope="session")
def require():
    """Skip a test whose outside need is absent. Under CI that is a failure."""

    def check(present, reason):
        if not present:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)

    return check


@pytest.fixture(scope="session")
def data(require):
    """The folder of real records and tables, which may not be redistributed."""
    usual = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("FRAGBENCH_DATA") or usual).expanduser().absolute()
    require(folder.is_dir(), f"the real data are not in {folder}: set FRAGBENCH_DATA")
    return folder


@pytest.fixture
def fragbench(capsys, tmp_path, monkeypatch):
    """Run a command in this process, from an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return run


@pytest.fixture
def unlogged(monkeypatch):
    """Leave MLflow out of a test's commands. It takes a fifth of a small run."""
    take(UNLOGGED, monkeypatch.setattr)


@pytest.fixture
def undrawn(monkeypatch):
    """Build a test's figures, but do not render them. Their files hold no picture."""
    take(UNDRAWN, monkeypatch.setattr)


@pytest.fixture(scope="session")
def serve():
    """Start a server on a free loopback port, which replaces {port} in its command."""

    @contextmanager
    def serving(*command, cwd, stdout=None):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        arguments = [sys.executable, "-m", *(str(each).format(port=port) for each in command)]
        server = subprocess.Popen(arguments, cwd=cwd, stdout=stdout, start_new_session=True)
        try:
            address, deadline = f"http://127.0.0.1:{port}", time.monotonic() + 180
            while not _answers(f"{address}/health"):
                assert server.poll() is None and time.monotonic() < deadline
                time.sleep(0.3)
            yield address
        finally:
            os.killpg(server.pid, signal.SIGKILL)
            server.wait()

    return serving


def _answers(url):
    try:
        return build_opener(ProxyHandler({})).open(url, timeout=5).status == 200
    except OSError:
        return False


@pytest.fixture
def page(require):
    """A page in the system's Chromium. It refuses, and lists, requests that leave this machine."""
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    require(chromium, "Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1500, "height": 1000})
        page.set_default_timeout(90_000)
        page.outside_requests, page.errors = [], []
        page.route(
            re.compile(r"^https?://(?!127\.0\.0\.1[:/])"),
            lambda route: (page.outside_requests.append(route.request.url), route.abort()),
        )
        page.on("pageerror", lambda error: page.errors.append(error))
        yield page
        browser.close()


@pytest.fixture(scope="session")
def opensees(require):
    found = subprocess.run([sys.executable, "-c", "import openseespy.opensees"], check=False)
    require(found.returncode == 0, "OpenSeesPy cannot be imported")
