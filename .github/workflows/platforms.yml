# Runs the acceptance program, built from the packed packages, on the systems that .ci/run can only imitate.
name: platforms

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  acceptance:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    defaults:
      run:
        shell: bash
    env:
      DOTNET_NOLOGO: 1
      DOTNET_CLI_TELEMETRY_OPTOUT: 1
      PACKED: 0.0.0-acceptance.${{ github.run_number }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-dotnet@v5
        with:
          dotnet-version: 10.0.x
      - run: dotnet pack -c Release -o artifacts/feed -p:Version="$PACKED"
      - run: dotnet publish tests/Acceptance -o artifacts/acceptance -p:SpringwoodVersion="$PACKED"
      - run: dotnet artifacts/acceptance/Acceptance.dll
