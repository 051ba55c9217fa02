# Copy this to .github/workflows/mepcheck.yml. It expects mepcheck as a submodule in tools/mepcheck, your code in
# firmware/cell.c, and your suite in mep/suite.toml. Each case of the suite needs a `tick`.
name: mepcheck
on: [push, pull_request]

jobs:
  guard:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - run: apt-get update && apt-get install -y ca-certificates git
      - uses: actions/checkout@v4
        with:
          submodules: true
      - name: Build mepcheck
        run: |
          tools/mepcheck/scripts/install-packages build firmware
          tools/mepcheck/scripts/run --version
          cmake --install tools/mepcheck/build
      - name: Guard
        run: mkdir -p results && mepcheck guard mep/suite.toml --firmware firmware/cell.c --junit results/junit.xml --counterexamples results
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: counterexamples
          path: results
