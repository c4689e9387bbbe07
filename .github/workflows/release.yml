# A tag such as v0.1.0 makes a draft release, with a wheel and the command for each system, and the
# source distribution. Run by hand, it only builds them.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: macos-15, target: aarch64-apple-darwin }
          - { os: windows-2025, target: x86_64-pc-windows-msvc }
          - { os: windows-11-arm, target: aarch64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - id: rust
        run: |
          version=$(cat .ci/toolchain)
          rustup toolchain install "$version" --profile minimal --target "$TARGET"
          rustup default "$version"
          echo "version=$version" >> "$GITHUB_OUTPUT"
      - name: Build the command
        if: runner.os != 'Linux'
        run: cargo build --locked --release --package ps2c-cli --target "$TARGET" --target-dir target/command
      # The runner's own linker would ask for the runner's glibc. 2.17 is what the wheels ask for.
      - name: Build the command for an old glibc
        if: runner.os == 'Linux'
        run: |
          python -m pip install cargo-zigbuild
          cargo zigbuild --locked --release --package ps2c-cli --target "$TARGET.2.17" --target-dir target/command
          newest=$(objdump -T "target/command/$TARGET/release/ps2c" | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -n 1)
          printf '%s\n' "$newest" GLIBC_2.17 | sort -V -c
      - name: Try and pack the command
        run: |
          program=ps2c
          [[ $RUNNER_OS != Windows ]] || program=ps2c.exe
          mkdir dist "ps2c-$TARGET"
          cp "target/command/$TARGET/release/$program" LICENSE-* crates/ps2c/README.md "ps2c-$TARGET"
          "ps2c-$TARGET/$program" evaluate datasets/GunPoint
          tar -czf "dist/ps2c-$TARGET.tar.gz" "ps2c-$TARGET"
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          rust-toolchain: ${{ steps.rust.outputs.version }}
          manylinux: "2014"
          args: --locked --release --out dist
      - name: Try the wheel
        run: |
          python -m pip install dist/*.whl
          ps2c evaluate datasets/GunPoint
          python -c "import ps2c; ps2c.PS2CClassifier().fit(*ps2c.read('datasets/GunPoint/GunPoint_TRAIN.tsv'))"
      - if: matrix.target == 'x86_64-unknown-linux-gnu'
        run: pipx run maturin sdist --out dist
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
