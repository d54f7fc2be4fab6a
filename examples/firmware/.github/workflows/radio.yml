# The repository variable QCVN_SOURCE is where pip finds pytest-qcvn: a wheel's path or a git+ URL.
name: radio
on: [push, pull_request]

jobs:
  simulated:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11"}
      - run: pip install "${{ vars.QCVN_SOURCE }}"
      - run: qcvn run 70 --qcvn-out=run
      - run: qcvn verify run
      - if: always()
        run: cat run/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v4
        with: {name: simulated, path: run}

  measured:
    if: github.event_name == 'push'
    runs-on: [self-hosted, radio-bench]
    concurrency: radio-bench
    steps:
      - uses: actions/checkout@v4
      - run: pip install "${{ vars.QCVN_SOURCE }}"
      - run: qcvn run 70 --qcvn-bench=benches/lab.yaml --qcvn-require=measured --qcvn-baseline=baseline --qcvn-max-loss=1dB --qcvn-out=run
      - run: qcvn verify run
      - if: always()
        run: cat run/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v4
        with: {name: measured, path: run}
