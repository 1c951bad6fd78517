# The targets are described in docs/building.md.

# Where rustup puts cargo, for a shell that has not been restarted since.
export PATH := $(PATH):$(HOME)/.cargo/bin

PROGRAM := target/release/twoslot

.PHONY: build test install-test fuzz dist soak demo verilog synth bitstreams prove netlist bench lint clean

build:
	@scripts/require rust simulation
	cargo build --release --target-dir target -p twoslot --features sim

test:
	@scripts/require rust simulation usb services sound
	cargo test --workspace --all-features

install-test:
	@scripts/require rust simulation git
	cargo test --workspace --all-features --test program -- --ignored program_installed

# Seconds for each target.
FUZZ_SECONDS ?= 60

fuzz:
	@scripts/require rust c++
	scripts/fuzz $(FUZZ_SECONDS) $(FUZZ_TARGETS)

# `make dist HALF_RATE=yes` includes the Phase 2 vocoder. The README says why it is left out.
DIST_FEATURES := sim$(if $(filter-out no 0,$(HALF_RATE)), half-rate)

dist: verilog
	@scripts/require rust simulation
	cargo build --release --target-dir target/dist -p twoslot --no-default-features --features "$(DIST_FEATURES)"
	scripts/dist target/dist/release/twoslot

soak:
	@scripts/require rust simulation
	cargo test --workspace --all-features -- --ignored an_hour a_hundred_more

demo: build
	$(PROGRAM) demo --device sim --out build/demo

verilog:
	@scripts/require rust
	cargo run -p twoslot-gateware -- build/verilog

synth: verilog
	@scripts/require python
	python3 scripts/synth.py subscriber base

bitstreams: verilog
	@scripts/require python
	python3 scripts/bitstreams.py $(TARGET)

prove: verilog
	@scripts/require python
	python3 scripts/prove.py

netlist: verilog
	@scripts/require python simulation
	python3 scripts/netlist.py
	TWOSLOT_NETLISTS=$(CURDIR)/build/synth cargo test --workspace --all-features --test exact -- --ignored netlist

# The release that `make bench` runs beside this tree.
RELEASE := 711806f
RELEASED := build/$(RELEASE)/target/release/twoslot

$(RELEASED):
	@scripts/require rust git
	mkdir -p build/$(RELEASE)
	git archive $(RELEASE) | tar -x -C build/$(RELEASE)
	cd build/$(RELEASE) && cargo build --release --target-dir target -p twoslot

bench: $(RELEASED)
	@scripts/require rust simulation
	TWOSLOT_RELEASED=$(CURDIR)/$(RELEASED) cargo bench --workspace --all-features

lint:
	@scripts/require rust lints simulation
	cargo fmt --all --check
	cargo clippy --workspace --all-targets -- -D warnings
	cargo clippy -p twoslot -p twoslot-vocoder --no-default-features -- -D warnings
	cargo clippy --workspace --all-targets --all-features -- -D warnings
	cp Cargo.lock fuzz/Cargo.lock
	cargo fmt --manifest-path fuzz/Cargo.toml --check
	cargo clippy --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings

clean:
	rm -rf build target
