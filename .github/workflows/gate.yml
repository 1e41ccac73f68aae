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
    runs-on: windows-2025
    env:
      # Releases of WARP before 1.0.17 misread reserved resources through unordered-access views.
      WARP_VERSION: 1.0.20
      AGILITY_SDK_VERSION: 1.619.5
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
      # The SDK brings tier 4 and Direct3D 12's debug layer. A WARP beside the program replaces the system's.
      - name: Install WARP and the Agility SDK
        run: |
          nuget install Microsoft.Direct3D.WARP -Version "$WARP_VERSION" -ExcludeVersion -OutputDirectory packages
          nuget install Microsoft.Direct3D.D3D12 -Version "$AGILITY_SDK_VERSION" -ExcludeVersion -OutputDirectory packages
          cp packages/Microsoft.Direct3D.WARP/build/native/bin/x64/d3d10warp.dll build/Release/
      - name: Install Direct3D 11's debug layer
        shell: powershell
        run: |
          if (-not (Test-Path "$env:SystemRoot\System32\d3d11_3SDKLayers.dll")) {
            Add-WindowsCapability -Online -Name Tools.Graphics.DirectX~~~~0.0.1.0
          }
      # No baseline for WARP is shipped. If the first run fails, trace its failures and commit one for each API:
      #   tilecheck baseline warp-reports/d3d12.json -o expectations/baselines/warp-d3d12.json
      # map.update.*.later_wins may be among them: vkd3d-proton's tests note that WARP leaves such tiles unmapped.
      - name: Test both APIs
        env:
          TILECHECK_D3D12_SDK: packages/Microsoft.Direct3D.D3D12/build/native/bin/x64
        run: |
          mkdir warp-reports
          status=0
          for api in d3d12 d3d11; do
            known=expectations/baselines/warp-$api.json
            baseline=()
            if [[ -f $known ]]; then baseline=(--baseline "$known"); fi
            build/Release/tilecheck.exe run --backend "$api" --device warp --validate --timeout 120 "${baseline[@]}" \
              --report "warp-reports/$api.json" --junit "warp-reports/$api.xml" --html "warp-reports/$api.html" || status=1
          done
          exit "$status"
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: warp
          path: warp-reports/
