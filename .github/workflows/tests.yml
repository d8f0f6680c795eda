name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: "3.14", command: .ci/run }
          - { os: ubuntu-latest, python: "3.13", command: scripts/test }
          - { os: ubuntu-latest, python: "3.10", command: scripts/test }
          - os: ubuntu-latest
            python: "3.14t"
            command: scripts/setup test-decorator && .venv/bin/python -m pytest tests/decorator
          - { os: macos-latest, python: "3.12", command: scripts/test }
          - { os: windows-latest, python: "3.12", command: scripts/test }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      PYTHON: python
      UNITCHECK_BUILD_HOOK: "1"
    steps:
      # Tests compare bytes, so line ends must stay as they were committed.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - if: matrix.command == '.ci/run'
        uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup update stable && rustup default stable && rustup component add clippy rustfmt
      - uses: Swatinem/rust-cache@v2
      - run: ${{ matrix.command }}
      - if: matrix.command == 'scripts/test'
        run: scripts/test -m network
      - if: matrix.command == '.ci/run'
        uses: actions/upload-artifact@v4
        with:
          name: vscode-extension
          path: editors/vscode/unitcheck.vsix
          if-no-files-found: error
