PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
EXAMPLES := west-greenland barents-2010 west-greenland-tac-2003 davis-strait-1993

.PHONY: example test lint docs install-check floors

example: $(VENV)/has-coast
	@for name in $(EXAMPLES); do \
		echo; echo "== $$name"; \
		$(BIN)/pandalus run data/raw/$$name --out data/derived/$$name || exit $$?; \
	done

# The two processes fill two cores, so more threads of linear algebra would only wait on each other.
test: $(VENV)/has-test
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist worksteal

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/has-test
	$(BIN)/python -m tools.reference

install-check: $(VENV)/has-dev
	$(BIN)/python -m tools.install_check

floors: $(VENV)/has-dev
	$(BIN)/python -m tools.install_check floors

$(VENV)/has-%: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Pandalus needs Python 3.11 or later: make PYTHON=python3.11")'
	@test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	@echo "Installing into $(VENV); the first time takes a few minutes."
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[$*]"
	@touch $@
