PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

# `make run` leaves it to Python to byte-compile the few modules that are imported, so it must be free to keep them.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install run test lint bench

run: $(INSTALLED)
	$(BIN)/reelplan serve --demo $(ARGS)

test: $(INSTALLED)-dev
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile -ra $(ARGS)

lint: $(INSTALLED)-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

bench: $(INSTALLED)-dev
	$(BIN)/python -m benchmarks.compare $(ARGS)

install: $(INSTALLED)-dev

# The latest pip, where it can be had: it is there sooner than the one that Python bundles, and a third quicker.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Reelplan needs Python 3.11 or later; name one with PYTHON=")'
	$(PYTHON) -m venv --without-pip .venv
	$(PYTHON) -m pip --python .venv install --quiet --no-compile --disable-pip-version-check pip \
		|| $(BIN)/python -m ensurepip --default-pip

$(INSTALLED): pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --disable-pip-version-check --editable .
	@touch $@

$(INSTALLED)-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $(INSTALLED) $@
