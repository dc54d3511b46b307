PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
PACKAGES := geometry fem analytics pipeline workflows

# gmsh's libraries, an off-screen OpenGL for the pictures, and what the tests drive.
RUN_PACKAGES := libglu1-mesa libgl1 libegl1 libgl1-mesa-dri libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1
TEST_PACKAGES := git chromium xvfb xauth calculix-ccx

# The test workers share the cores, so each keeps to one BLAS thread.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

.PHONY: demo install test test-slow lint bench validation run-packages test-packages

demo: install
	$(BIN)/pitchline run workflows/demo.yaml --out out/demo

install: run-packages $(READY)
	@# An editable install compiles nothing, and Python may be told not to keep what it compiles.
	@$(BIN)/python -m compileall -q $(PACKAGES)

test: install test-packages
	$(PYTEST) -m "not slow"

test-slow: install test-packages
	$(PYTEST) -m slow

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@# mypy does not follow the folders' mapping into the pitchline namespace.
	@mkdir -p build/types/pitchline
	@for package in $(PACKAGES); do ln -sfn ../../../$$package build/types/pitchline/$$package; done
	MYPYPATH=build/types $(BIN)/mypy -p pitchline
	PYTHONPATH=build/types $(BIN)/lint-imports

bench: install test-packages
	$(BIN)/python benchmarks/run.py $(ONLY)

validation: install test-packages
	$(BIN)/python benchmarks/validation.py $(ONLY)

run-packages:
	@sh .ci/system-packages $(RUN_PACKAGES)
	@$(PYTHON) -c "import ensurepip" 2>/dev/null || sh .ci/system-packages python3 python3-venv

test-packages:
	@sh .ci/system-packages $(TEST_PACKAGES)

$(READY): pyproject.toml | run-packages
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	@touch $@
