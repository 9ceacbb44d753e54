name: Test and release

on:
  push:
    branches: [main]
  pull_request:
  release:
    types: [published]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      CARGO_TARGET_DIR: ${{ github.workspace }}/target
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup toolchain install 1.95.0 --profile minimal --component clippy,rustfmt && rustup default 1.95.0
      - uses: Swatinem/rust-cache@v2
      - name: Run all the checks
        if: runner.os == 'Linux'
        run: bash .ci/run
      - name: Run the tests that need no graphics and no other program
        if: runner.os != 'Linux'
        run: |
          cargo test --release --locked -- --skip recording:: --skip pedpy --skip gnu_parallel --skip the_page_opens --skip layouts_are_compared
          pip install ".[test]"
          python -m pytest tests/python
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        if: github.event_name == 'release'
        with:
          # The container has another C library, and runs as root, so it must not share the host's build.
          args: --release --out dist --target-dir wheel-target
          rust-toolchain: 1.95.0
          manylinux: "2_28"
      - name: Pack the program
        if: github.event_name == 'release'
        run: |
          program=sidestep
          if [ "$RUNNER_OS" = Windows ]; then program=sidestep.exe; fi
          mkdir packed
          cp dist/*.whl packed
          tar -czf "packed/sidestep-$RUNNER_OS-$RUNNER_ARCH.tar.gz" -C target/release "$program"
      - uses: actions/upload-artifact@v4
        if: github.event_name == 'release'
        with:
          name: ${{ matrix.os }}
          path: packed

  attach:
    if: github.event_name == 'release'
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
          path: packed
      - run: gh release upload "$TAG" packed/* --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
          TAG: ${{ github.event.release.tag_name }}
