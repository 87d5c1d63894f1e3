PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PIP = $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint requirements.txt
SCRATCH = WORDGUARD_DATA_DIR=.cache/lint-data
ENGINE_SOURCES = build_engine.py $(wildcard detection/engine/*.p[yx]* detection/checking/*.p[yx]*)

.PHONY: run install install-dev test test-wheel test-deployment test-installs lint fmt bench requirements

run: install
	$(BIN)/wordguard serve $(ARGS)

install: $(VENV)/installed

install-dev: $(VENV)/installed-dev

test: install-dev
	$(BIN)/python -m pytest --numprocesses auto --dist loadfile $(ARGS)

test-wheel: install-dev
	$(BIN)/python -m pytest tests/wheel/test_wheel.py $(ARGS)

test-deployment: install-dev $(VENV)/installed-mysql
	$(BIN)/python -m pytest tests/wheel/test_deployment.py tests/wheel/test_proxy.py $(ARGS)

test-installs: install-dev
	$(BIN)/python -m pytest tests/wheel/test_other_installs.py $(ARGS)

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(SCRATCH) $(BIN)/mypy
	$(SCRATCH) $(BIN)/wordguard makemigrations --check --dry-run

fmt: install-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

bench: $(VENV)/installed-bench
	$(BIN)/python -m benchmarks $(ARGS)

requirements: install-dev
	$(BIN)/uv pip compile pyproject.toml --extra checkout --extra learn --extra mysql --extra rocketmq \
		--universal --python-version 3.11 --no-annotate --no-header --quiet --output-file requirements.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Wordguard needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml requirements.txt setup.py $(ENGINE_SOURCES) | $(BIN)/python
	@echo "Installing the dependencies and compiling the engine. This takes a few minutes."
	$(PIP) --editable ".[checkout,learn]"
	$(BIN)/python -m detection.engine
	@touch $@

# An extra's packages alone: installing ".[extra]" would compile the engine again.
$(VENV)/installed-%: pyproject.toml $(VENV)/installed
	$(BIN)/python -c 'import tomllib; project = tomllib.load(open("pyproject.toml", "rb"))["project"]; print(*project["optional-dependencies"]["$*"], sep="\n")' > $@.txt
	$(PIP) --requirement $@.txt
	@touch $@

-include make/*.mk
