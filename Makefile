# The targets are described in docs/building.md.

# Where rustup puts cargo, for a shell that has not been restarted since.
export PATH := $(PATH):$(HOME)/.cargo/bin

PROGRAM := target/release/twoslot

.PHONY: build test soak demo verilog synth bench lint clean

build:
	@scripts/require rust simulation
	cargo build --release --target-dir target -p twoslot --features sim

test:
	@scripts/require rust simulation
	cargo test --workspace --all-features

soak:
	@scripts/require rust
	cargo test --workspace -- --ignored an_hour

demo: build
	$(PROGRAM) demo --device sim

verilog:
	@scripts/require rust
	cargo run -p twoslot-gateware -- build/verilog

synth: verilog
	@scripts/require python
	python3 scripts/synth.py subscriber base

bench:
	@scripts/require rust simulation
	cargo bench --workspace --all-features

lint:
	@scripts/require rust lints simulation
	cargo fmt --all --check
	cargo clippy --workspace --all-targets -- -D warnings
	cargo clippy --workspace --all-targets --all-features -- -D warnings

clean:
	rm -rf build target
