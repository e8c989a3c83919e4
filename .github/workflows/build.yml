# THIS WORKFLOW HAS NOT RUN. It is only checked against GitHub's schema, by tests/kit/test_workflow.py. The tests have
# run under Wine, but never on Windows or macOS. Expect its first run to need corrections.
name: Test and release

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  linux:
    name: Tests on Linux
    runs-on: ubuntu-latest
    timeout-minutes: 120
    container:
      image: python:3.11-bookworm # .ci/run installs Debian 12's LibreOffice, Wine and three browsers
      options: --init --shm-size 2g
    steps:
      - uses: actions/checkout@v6
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: bash .ci/run
        env:
          WTLS_XL_OFFICIAL_DOWNLOADS: "1"

  windows-and-macos:
    name: Tests on ${{ matrix.system }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 120
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    env:
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python -m pip install -e ".[test]"
      # With CI set, a skipped test fails. Here those that need what .ci/run installs must skip; on Linux none may.
      # The one that is left out needs pdftotext, and does not skip without it.
      - run: >-
          env -u CI python -m pytest -q -n auto --dist loadfile
          --deselect tests/addin/test_issue_certificate.py::test_the_preview_is_a_draft

  build:
    name: Build the release
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python -m pip install .
      - name: The tag must name this version
        if: github.ref_type == 'tag'
        run: diff <(wtls-xl --version) <(echo "wtls_xl ${GITHUB_REF_NAME#v}")
      - run: wtls-xl release --out dist
      - uses: actions/upload-artifact@v6
        with:
          name: release
          path: dist
          if-no-files-found: error

  kit:
    name: Install the kit on Windows, which has no Excel here
    needs: build
    runs-on: windows-latest
    timeout-minutes: 30
    defaults:
      run:
        shell: pwsh
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v7
        with:
          name: release
      - run: Expand-Archive -Path (Get-Item wtls_xl-*-kit.zip).FullName -DestinationPath kit
      - run: .github\outside-the-job.ps1 'kit\Install.cmd /quiet'
      - run: .github\outside-the-job.ps1 '"%LOCALAPPDATA%\wtls_xl\wtls-xl.cmd" selftest --out records'
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: validation-record
          path: records

  publish:
    name: Attach the files to the release
    if: github.ref_type == 'tag'
    needs: [linux, windows-and-macos, build, kit]
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: release
      - run: sha256sum --check SHA256SUMS.txt
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          if gh release view "$GITHUB_REF_NAME" >/dev/null 2>&1; then
            gh release upload "$GITHUB_REF_NAME" ./*
          else
            gh release create "$GITHUB_REF_NAME" ./* --verify-tag --generate-notes
          fi
