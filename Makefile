# Every target sets up what it needs. See docs/development.md.
PYTHON ?= python3
PREFIX ?= /usr/local
BIN := .venv/bin
# The folders are listed too, so that removing a file also rebuilds the extension.
PACKAGE := pyproject.toml setup.py $(shell find native -name __pycache__ -prune -o -print)
SIZES ?= 100 1000 10000
NOTEBOOK := $(if $(DATA),--data "$(DATA)/notebooks/english.jsonl.gz")
LIBRARIES := out/libraries/$(if $(DATA),real,synthetic)

.PHONY: help demo run test lint bench fuzz install uninstall deb test-vm

help:
	@echo "make demo        write, watch and search, with a simulated pen; then explore the web page"
	@echo "make run         start the daemon and its web page; ARGS='...' passes options"
	@echo "make install     with sudo: install inkd as a service, and start it"
	@echo "make uninstall   with sudo: remove it, but keep the notes"
	@echo "make deb         build a Debian package in dist/"
	@echo "make test        run the linters and the tests"
	@echo "make test-vm     with sudo: test the package in a virtual machine"
	@echo "make lint        run the linters only"
	@echo "make bench       measure speed and memory; SIZES='100 1000' is quicker, DATA=FOLDER uses real ink"
	@echo "make fuzz        fuzz the parsers and the kernel, then try every limit"
	@echo
	@echo "EXTRAS=scans after run, install or deb adds the libraries that analyse scans."

demo: .venv/has-inkd
	@exec $(BIN)/python -m inkd.demo $(ARGS)

# The usual port, or any if that is taken. A config file decides for itself, and --web in ARGS wins.
PORT = $$($(BIN)/python -c 'import socket; socket.create_server(("127.0.0.1", 8750))' 2>/dev/null && echo 8750 || echo 0)
run: $(or $(EXTRAS:%=.venv/extra-%),.venv/has-inkd)
	@exec $(BIN)/inkd $(if $(findstring --config,$(ARGS)),,--web $(PORT)) $(ARGS)

install:
	@DESTDIR="$(DESTDIR)" PREFIX="$(PREFIX)" packaging/install add

uninstall:
	@DESTDIR="$(DESTDIR)" PREFIX="$(PREFIX)" packaging/install remove

deb:
	@mkdir -p dist
	@packaging/deb dist

test-vm: .venv/extra-dev
	@packaging/need e2fsprogs mmdebstrap python3-dev python3-venv qemu-system-x86
	$(BIN)/pytest -v tests/vm/appliance.py

test: lint
	$(BIN)/pytest -n auto

lint: .venv/extra-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/extra-bench
	$(BIN)/python -m lab.bench.kernels $(NOTEBOOK)
	$(BIN)/python -m lab.bench.scale $(LIBRARIES) $(NOTEBOOK) --sizes $(SIZES)
	$(BIN)/python -m lab.bench.footprint $(LIBRARIES) $(NOTEBOOK) --sizes $(SIZES)
	$(BIN)/python -m lab.bench.latency $(NOTEBOOK) --watches 1000
	$(BIN)/python -m lab.bench.latency $(NOTEBOOK) --importing 3000 --searching \
		--library $(LIBRARIES)/$(or $(filter 1000,$(SIZES)),$(firstword $(SIZES)))
	$(BIN)/python -m lab.bench.soak $(NOTEBOOK)

fuzz: .venv/extra-fuzz
	@packaging/need clang libclang-rt-dev
	$(BIN)/python -m lab.fuzz $(ARGS)
	$(BIN)/python -m lab.fuzz.limits

.venv/has-inkd: $(PACKAGE) | $(BIN)/pip
	$(call install,.)

.venv/extra-%: $(PACKAGE) | $(BIN)/pip
	@test $* != dev || pkg-config --exists libsystemd \
		|| $(call lacks,libsystemd's headers,libsystemd-dev pkg-config)
	$(call install,.[$*])

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null \
		|| $(call lacks,Python 3.11 or later (PYTHON=... chooses one),python3)
	@$(PYTHON) -c 'import ensurepip, venv' 2>/dev/null || $(call lacks,Python's venv module,python3-venv)
	$(PYTHON) -m venv .venv

lacks = { echo "inkd needs $(1). On Debian: sudo apt install $(2)" >&2; exit 1; }

define install
@echo '#include <stdio.h>' | $(CC) -E - >/dev/null 2>&1 || $(call lacks,a C compiler,build-essential)
@test -f "$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("include"))')/Python.h" \
	|| $(call lacks,Python's C headers,python3-dev)
@echo "Installing inkd in .venv and compiling its kernel..."
@$(BIN)/pip install --quiet --disable-pip-version-check --editable '$(1)'
@touch $@ .venv/has-inkd
endef
