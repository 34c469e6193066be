# Each target sets up the virtual environment and builds the library as far as it needs to.

PYTHON ?= python3
IMAGE :=
ABI3 := 1
BIN := .venv/bin
C_FILES := $(wildcard csrc/*.[ch] csrc/*/*.[ch])
NATIVE := $(filter-out csrc/selftest/% %test.c,$(C_FILES)) csrc/kernels.def $(wildcard wavecore/_kernels/*.pyx wavecore/_kernels/*.px[di])

.PHONY: demo test wheel compatibility selftest selftest-clang selftest-aarch64 lint format compare asv table images docs clean

demo: .venv/built
	@$(BIN)/python bench/demo.py $(if $(IMAGE),"$(IMAGE)")

test: .venv/built
	$(BIN)/python -m pytest -q -n auto --maxprocesses 8 --dist worksteal

compatibility: .venv/built
	$(BIN)/python tests/run_peer_suites.py

selftest:
	$(MAKE) -s -j2 -C csrc check

selftest-clang:
	$(MAKE) -s -j2 -C csrc check BUILD=build/clang CC=clang SANITIZE=

selftest-aarch64:
	$(MAKE) -s -j2 -C csrc check BUILD=build/aarch64 CC=aarch64-linux-gnu-gcc SANITIZE= \
	    LDFLAGS=-static EMULATOR=qemu-aarch64

# `build` makes the sdist, then the wheel from that.
wheel: $(BIN)/pip
	@$(BIN)/pip install -q build auditwheel patchelf
	rm -rf dist build/unrepaired
	WAVECORE_ABI3=$(ABI3) $(BIN)/python -m build -q --outdir build/unrepaired
	PATH="$(CURDIR)/$(BIN):$$PATH" auditwheel repair --strip -w dist build/unrepaired/*.whl
	mv build/unrepaired/*.tar.gz dist

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)

format: .venv/tools
	$(BIN)/ruff format -q .
	$(BIN)/ruff check -q --fix .
	$(BIN)/clang-format -i $(C_FILES)

compare: .venv/built .venv/tools
	@$(BIN)/python bench/compare.py $(SECTIONS)

asv: .venv/built .venv/tools
	cd bench && ../$(BIN)/asv machine --yes && ../$(BIN)/asv run --python=same $(ASV_FLAGS)

table: .venv/built
	$(BIN)/python -c "from wavecore.catalog import table as t; t.write()"
	$(BIN)/python -c "from wavecore._boundaries.interval import references as r; r.write_table()"

docs: .venv/built .venv/tools
	$(BIN)/sphinx-build -q -E --fail-on-warning -b html docs build/manual

images: .venv/built
	$(BIN)/python docs/make_images.py

clean:
	rm -rf .venv build dist csrc/build bench/.asv *.egg-info wavecore/_kernels/*.so

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/built: pyproject.toml setup.py $(NATIVE) | $(BIN)/pip
	@echo "Building wavecore in .venv"
	@$(BIN)/pip install -q -e ".[test]"
	@touch $@

.venv/tools: pyproject.toml | $(BIN)/pip
	@echo "Installing the development tools in .venv"
	@$(BIN)/pip install -q -e ".[test,bench,lint,docs]"
	@touch $@ .venv/built
