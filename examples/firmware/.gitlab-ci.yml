# The CI variable QCVN_SOURCE is where pip finds pytest-qcvn: a wheel's path or a git+ URL.
default:
  before_script:
    - pip install "$QCVN_SOURCE"
  artifacts:
    when: always
    paths: [run]
    reports: {junit: run/junit.xml}

simulated:
  image: python:3.11
  script:
    - qcvn run 70 --qcvn-out=run
    - qcvn verify run

measured:
  tags: [radio-bench]
  resource_group: radio-bench
  script:
    - qcvn run 70 --qcvn-bench=benches/lab.yaml --qcvn-require=measured --qcvn-baseline=baseline --qcvn-max-loss=1dB --qcvn-out=run
    - qcvn verify run
