simulate:
  standby_current: 1.2 mA
