name: conformance

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    # The snapshots and the comparisons with glretrace are those of Debian 12's Mesa and apitrace.
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: rustup component add clippy rustfmt
      - run: .ci/run

  shard:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2]
    steps:
      - uses: actions/checkout@v4
      # A failure is for the merged report to tell. Any other status ends the job.
      - run: cargo xtask conformance --shard ${{ matrix.shard }}/2 --json results/${{ matrix.shard }}.json || test $? = 1
      - uses: actions/upload-artifact@v4
        with:
          name: results-${{ matrix.shard }}
          path: results

  report:
    needs: shard
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          pattern: results-*
          path: results
          merge-multiple: true
      - run: cargo run --package cgltrace -- report results/*.json --html report --junit report/junit.xml --markdown report/summary.md
      - if: ${{ !cancelled() }}
        run: cat report/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: report
          path: report

  native:
    name: Apple's own CGL (not yet run on a Mac)
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal
      - run: cargo +1.95 xtask install --prefix installed
      # Where Apple's answers differ from the rules is for the report to tell. Any other status ends the job.
      - run: installed/bin/cgltrace conformance --backend native --html report --markdown report/summary.md || test $? = 1
      - if: ${{ !cancelled() }}
        run: cat report/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: report-native
          path: report
