# Gates on the two software adapters. It has not been run: see docs/backends.md.
name: Tiled resources
on: [push, pull_request]
permissions:
  contents: read

jobs:
  lavapipe:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - run: scripts/run --report report.json --junit junit.xml --html report.html
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: lavapipe
          path: |
            report.*
            junit.xml

  warp:
    runs-on: windows-latest
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - name: Build
        run: |
          export VCPKG_ROOT=$VCPKG_INSTALLATION_ROOT
          cmake --preset msvc
          cmake --build --preset msvc --parallel
      # No baseline for WARP is shipped. If the first run fails, trace its failures and commit one:
      #   tilecheck baseline report.json -o expectations/baselines/warp.json
      - name: Test
        run: |
          baseline=()
          if [[ -f expectations/baselines/warp.json ]]; then baseline=(--baseline expectations/baselines/warp.json); fi
          build/Release/tilecheck.exe run --backend d3d12 --device warp "${baseline[@]}" \
            --report report.json --junit junit.xml --html report.html
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: warp
          path: |
            report.*
            junit.xml
