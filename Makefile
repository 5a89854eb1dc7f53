# The front door. Each target installs what it lacks, and says so; the logic is in scripts/.

VENV := target/venv/bin
PYTEST := $(VENV)/pytest --config-file tests/pytest.ini
MARKS := not long
PSQL := psql --no-psqlrc --quiet --set ON_ERROR_STOP=1
SHELL_SCRIPTS = .ci/run $(shell grep -rlE '^.!/usr/bin/env bash' scripts)
RUFF_OPTIONS := --config scripts/ruff.toml benches scripts tests

MAKEFLAGS += --no-print-directory
.NOTPARALLEL:
.PHONY: help demo psql build install uninstall test test-long lint lint-rust lint-fuzz lint-scripts format \
	test-engine test-regress accept test-real-data test-server test-versions test-superset test-mutants fuzz \
	check-versions package bench pictures clean setup-server setup-python

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-15s %s\n", $$1, $$2 }' Makefile
	@echo
	@echo '  PG_CONFIG=path picks the PostgreSQL (15 to 18). PLATODB_DATA=folder holds the real data.'

demo: build ## Show approximate answers beside exact ones, on a throwaway server
	@scripts/server run $(PSQL) --file scripts/demo/load.sql --file scripts/demo/compare.sql

psql: build ## Open the demo's database in psql
	@scripts/server run bash -c '$(PSQL) --file scripts/demo/load.sql --file scripts/demo/welcome.sql && psql'

build: setup-server ## Build the extension into target/extension
	@scripts/extension build

install: ## Build and install into your own server: PG_CONFIG=path [DESTDIR=folder]
	@scripts/extension install

uninstall: ## Remove what install copied
	@scripts/extension uninstall

package: build ## Make a .deb in target/package
	@scripts/package

test: setup-server ## Run every lint, the tests and the demo
	@scripts/setup clippy
	@scripts/setup tests
	scripts/side-by-side 'build' 'lint-scripts lint-fuzz test-engine'
	scripts/side-by-side '--old-file=build test-server test-regress' '--old-file=build lint-rust demo test-real-data'

test-long: build setup-python ## Run what takes too long for make test: the largest data, other versions and updates
	@scripts/setup tests
	scripts/side-by-side '--old-file=build test-versions test-engine TESTS=--ignored' '--old-file=build test-server test-real-data MARKS=long'

lint: lint-scripts lint-fuzz lint-rust ## Run every lint

lint-scripts: setup-python ## Run shellcheck, ruff and mypy, and check the imports and the layers
	$(VENV)/shellcheck --external-sources $(SHELL_SCRIPTS)
	$(VENV)/ruff format --check $(RUFF_OPTIONS)
	$(VENV)/ruff check $(RUFF_OPTIONS)
	$(VENV)/mypy --config-file scripts/mypy.ini
	$(VENV)/python tests/imports.py
	$(VENV)/python tests/layers.py
	$(VENV)/python tests/mutants.py --check

# Clippy uses the release profile to share pgrx's generated bindings with the build.
lint-rust: setup-server ## Run rustfmt and clippy
	@scripts/setup clippy
	cargo fmt --check
	scripts/cargo-pg clippy --release --all-targets -- -D warnings

# Clippy links nothing, so libFuzzer is not compiled for it.
lint-fuzz: setup-server ## The same for the fuzz targets
	@scripts/setup clippy
	cargo fmt --check --manifest-path tests/fuzz/Cargo.toml
	CUSTOM_LIBFUZZER_PATH=target/libunused.a \
		cargo clippy --locked --manifest-path tests/fuzz/Cargo.toml --target-dir target -- -D warnings

format: setup-python ## Format the Rust and Python code
	cargo fmt
	cargo fmt --manifest-path tests/fuzz/Cargo.toml
	$(VENV)/ruff check --select I --fix $(RUFF_OPTIONS)
	$(VENV)/ruff format $(RUFF_OPTIONS)

test-engine: ## Run the Rust tests, which need no PostgreSQL: [TESTS=filter]
	@scripts/setup compiler
	cargo test --locked --no-default-features -- $(TESTS)

test-regress: build ## Run the SQL regression tests: [TESTS='name ...']
	scripts/regress check $(TESTS)

accept: build ## Take the regression tests' output as expected: [TESTS='name ...']
	scripts/regress accept $(TESTS)

test-real-data: build setup-python ## Run the tests on the data in PLATODB_DATA: [TESTS=filter]
	$(PYTEST) tests/real_data -m '$(MARKS)' -k '$(TESTS)'

test-server: build setup-python ## Test crashes, dumps, limits, drivers, shards and the docs: [TESTS=filter]
	@scripts/setup tests
	$(PYTEST) tests/server -m '$(MARKS)' -k '$(TESTS)'

test-versions: build setup-python ## Test on PostgreSQL 16, 17 and 18 too: [MAJORS='17 ...']
	scripts/other-versions test $(MAJORS)

check-versions: setup-server ## Run cargo check against PostgreSQL 16, 17 and 18: [MAJORS='17 ...']
	scripts/other-versions check $(MAJORS)

test-superset: build setup-python ## Install Superset, and chart the views and the dataset of docs/bi.md
	@scripts/setup superset
	$(PYTEST) tests/superset

test-mutants: setup-python ## Show that the engine's tests fail without each term of the bounds
	$(VENV)/python tests/mutants.py

fuzz: ## Run cargo fuzz: TARGET=tree or TARGET=query [DURATION=seconds]
	scripts/fuzz $(TARGET) $(DURATION)

bench: build setup-python ## Run the benchmarks: [ROWS='smooth build ...'] [SCALE=0.1] [ROUNDS=7]
	@OPENBLAS_NUM_THREADS=1 PYTHONPATH=scripts $(VENV)/python -m benches $(SCALE:%=--scale %) $(ROUNDS:%=--rounds %) $(ROWS)

pictures: build setup-python ## Draw the tutorial's pictures again
	@PYTHONPATH=scripts $(VENV)/python -m harness.pictures

clean: ## Remove everything that was built
	rm -rf target

setup-server:
	@scripts/setup server

setup-python:
	@scripts/setup python
