# Within the regulation's 3000 Hz, and outside the house's 1000 Hz.
simulate:
  frequency_error: 1500 Hz
