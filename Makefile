# Each target makes its own environment in .venv. Choose the interpreter with PYTHON=...
PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11 python; do \
	$$name -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13))' 2>/dev/null \
	&& echo $$name && break; done)
VENV ?= .venv
BIN := $(VENV)/bin
QUICK := tests/core tests/test_seams.py tests/test_settings.py \
	tests/test_stable_ids.py tests/designs/test_every_design.py tests/docs/test_links.py

.PHONY: demo check test lint bench docs docs-check gallery

demo: $(VENV)/.installed
	$(BIN)/fragbench run +experiment=quickstart

# Tests start many processes, and each would compile the package where Python writes no bytecode.
test: lint
	$(BIN)/python -m compileall -q fragbench
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

# The layers, the types, the promises' keys and the core, in under a minute once caches are warm.
check: lint
	$(BIN)/pytest -q -n 2 --dist loadfile $(QUICK)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# From scratch, since pages also depend on docstrings and on the leaderboard's results.
docs: $(VENV)/.installed-docs
	rm -rf build/docs build/doctrees
	$(BIN)/sphinx-build --quiet --fail-on-warning -c docs/site -d build/doctrees docs build/docs
	@echo "Open build/docs/index.html"

docs-check: docs $(VENV)/.installed-dev
	$(BIN)/pytest -q tests/docs/built_site.py

# The pictures are committed. Redraw only some with PICTURES="bands ida".
gallery: $(VENV)/.installed-dev
	$(BIN)/python docs/site/redraw.py $(PICTURES)

# Run only some cases with CASES="spectrum probit".
bench: $(VENV)/.installed-bench
	$(BIN)/python -m benchmarks.speed $(CASES)

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "fragbench needs Python 3.11, 3.12 or 3.13. Install one, or give PYTHON=..."; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e .
	@touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e '.[$*]'
	@touch $@ $(VENV)/.installed
