# Each target sets up the virtual environment and builds the library as far as it needs to.

PYTHON ?= python3
IMAGE :=
ABI3 := 1
BIN := .venv/bin
C_FILES := $(wildcard csrc/*.[ch] csrc/*/*.[ch] wavecore/include/*.h)
NATIVE := $(filter-out csrc/selftest/% %test.c,$(C_FILES)) csrc/kernels.def $(wildcard wavecore/_kernels/*.pyx wavecore/_kernels/*.px[di])

ZIG := $(CURDIR)/$(BIN)/python -m ziglang cc
# Wine's folder links to the root of the disk, so keep it where no build goes looking for packages.
WINE := WINEDEBUG=-all WINEPREFIX=$(or $(TMPDIR),/tmp)/wavecore-wine wine
PYTEST := $(BIN)/python -m pytest -q -n auto --maxprocesses 8 --dist worksteal

.PHONY: demo test test-torch wheel wheels compatibility lint format compare asv table images docs clean
.PHONY: selftest selftest-clang selftest-threads selftest-aarch64 selftest-windows selftest-32

demo: .venv/built .venv/has-demo
	@$(BIN)/python bench/demo.py $(if $(IMAGE),"$(IMAGE)")

test: .venv/built .venv/has-test
	$(PYTEST)

# PyTorch is large, so nothing else installs it.
test-torch: .venv/built .venv/has-test .venv/has-lint
	@$(BIN)/pip install -q torch==2.13.0
	$(BIN)/mypy wavecore/torch/__init__.py
	$(PYTEST) tests/pytorch wavecore/torch

compatibility: .venv/built .venv/has-test
	$(BIN)/python tests/run_peer_suites.py

selftest:
	$(MAKE) -s -j2 -C csrc check

selftest-clang:
	$(MAKE) -s -j2 -C csrc check BUILD=build/clang CC=clang SANITIZE=

selftest-threads:
	$(MAKE) -s -j2 -C csrc check BUILD=build/threads SANITIZE=-fsanitize=thread ROUNDS=30 \
	    EMULATOR="setarch -R"

selftest-windows: .venv/has-wheels
	$(MAKE) -s -j2 -C csrc check BUILD=build/windows PROGRAM=build/windows/run.exe \
	    CC="$(ZIG) -target x86_64-windows-gnu" SANITIZE= EMULATOR="$(WINE)" ROUNDS=100

selftest-32: .venv/has-wheels
	$(MAKE) -s -j2 -C csrc check BUILD=build/x86 CC="$(ZIG) -target x86-linux-musl" SANITIZE= \
	    EMULATOR=qemu-i386 ROUNDS=50

selftest-aarch64:
	$(MAKE) -s -j2 -C csrc check BUILD=build/aarch64 CC=aarch64-linux-gnu-gcc SANITIZE= \
	    LDFLAGS=-static EMULATOR=qemu-aarch64 ROUNDS=100

wheels: .venv/has-wheels
	$(BIN)/python -m building.wheels $(TARGETS)

# For this machine, with its own compiler. `build` makes the sdist, then the wheel from that.
wheel: $(BIN)/pip
	@$(BIN)/pip install -q build auditwheel patchelf
	rm -rf dist build/unrepaired
	WAVECORE_ABI3=$(ABI3) $(BIN)/python -m build -q --outdir build/unrepaired
	PATH="$(CURDIR)/$(BIN):$$PATH" auditwheel repair --strip -w dist build/unrepaired/*.whl
	mv build/unrepaired/*.tar.gz dist

lint: .venv/built .venv/has-test .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)

format: .venv/has-lint
	$(BIN)/ruff format -q .
	$(BIN)/ruff check -q --fix .
	$(BIN)/clang-format -i $(C_FILES)

compare: .venv/built .venv/has-test .venv/has-bench
	@$(BIN)/python bench/compare.py $(SECTIONS)

asv: .venv/built .venv/has-test .venv/has-bench
	cd bench && ../$(BIN)/asv machine --yes && ../$(BIN)/asv run --python=same $(ASV_FLAGS)

table: .venv/built
	$(BIN)/python -c "from wavecore.catalog import table as t; t.write()"
	$(BIN)/python -c "from wavecore._boundaries.interval import references as r; r.write_table()"

docs: .venv/built .venv/has-test .venv/has-docs
	$(BIN)/sphinx-build -q -E --fail-on-warning -b html docs build/manual

images: .venv/built .venv/has-test
	$(BIN)/python docs/make_images.py

clean:
	rm -rf .venv build dist docs/_gallery csrc/build bench/.asv *.egg-info wavecore/_kernels/*.so

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/built: pyproject.toml setup.py building/sources.py $(NATIVE) | $(BIN)/pip
	@echo "Building wavecore in .venv"
	@$(BIN)/pip install -q -e .
	@touch $@

# One of the extras in pyproject.toml, without building the library again.
.venv/has-%: pyproject.toml | $(BIN)/pip
	@echo "Installing what '$*' needs in .venv"
	@$(BIN)/python -c "import sys, tomllib; project = tomllib.load(sys.stdin.buffer)['project']; \
	    print(*project['optional-dependencies']['$*'], sep='\n')" <$< >$@.txt
	@$(BIN)/pip install -q -r $@.txt
	@touch $@
