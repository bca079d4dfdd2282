#!/usr/bin/env bash
# For a Debian machine on which `rustup target add` cannot work: installs Debian's own rustc in
# /usr, and compiles its standard library for the editor's and the bridge's targets. Needs root.
set -euo pipefail

export DEBIAN_FRONTEND=noninteractive
apt-get update -qq
apt-get install -y -qq --no-install-recommends \
  rustc-web cargo-web rust-web-src rust-web-clippy rust-web-llvm rustfmt-web lld-22

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Cargo builds a standard library only as a dependency, so give it a crate with nothing in it.
cat >Cargo.toml <<'TOML'
[package]
name = "placeholder"
edition = "2024"
lib.path = "lib.rs"
TOML
echo '#![no_std]' >lib.rs

# The first flag keeps the library's private crates private; the second allows LTO later.
export RUSTFLAGS='-Zforce-unstable-if-unmarked -Cembed-bitcode=yes'
export RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=$work/out

add_target() {
  local target=$1 crates=$2 features=$3
  /usr/bin/cargo build --quiet --release --target "$target" \
    -Zbuild-std="$crates" -Zbuild-std-features="$features"
  local staged=/usr/lib/rustlib/$target.new
  mkdir -p "$staged/lib"
  find "out/$target/release/deps" -name 'lib*.r[lm]*' ! -name 'libplaceholder*' \
    -exec cp -t "$staged/lib" {} +
  # Moved in last, so that an interrupted run is not taken for an installed target.
  rm -rf "/usr/lib/rustlib/$target"
  mv "$staged" "/usr/lib/rustlib/$target"
}

add_target wasm32-unknown-unknown std,panic_abort ''
add_target thumbv6m-none-eabi core,alloc compiler-builtins-mem
