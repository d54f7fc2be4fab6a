simulate: {seed: 1, frequency_error: 3500 Hz}
report: {number: EX-1, laboratory: Example Laboratory, customer: Example Radio}
uncertainty:
  power:
    budget:
      - {name: Level, value: 0.4 dB, distribution: normal, coverage: 2}
      - {name: Mismatch, value: 0.3 dB, distribution: u-shaped}
