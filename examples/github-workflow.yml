# Copy this to .github/workflows/mepcheck.yml. It expects mepcheck as a submodule in tools/mepcheck, your cell in
# firmware/cell.c, and your suite in mep/suite.toml.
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
        run: tools/mepcheck/scripts/run --version && cmake --install tools/mepcheck/build
      - name: Build the cell
        run: cc -shared -fPIC firmware/cell.c -o libcell.so
      - name: Guard
        run: mkdir -p results && mepcheck guard mep/suite.toml --cell libcell.so --junit results/junit.xml --counterexamples results
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: counterexamples
          path: results
