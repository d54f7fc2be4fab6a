"""A mistake in a bench file is refused with its line and its remedy."""

from pathlib import Path

import pytest

from pytest_qcvn.bench.loading import read_bench
from pytest_qcvn.files import document
from pytest_qcvn.files.errors import InputError

REAL = "instruments: {analyzer: manual}\n"
KEYING = "transmit: key, standby: unkey"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("instruments:\n  analyser: manual", ":2: 'analyser' is not an instrument's role: did you mean 'analyzer'"),
        ("instruments:\n  analyzer: 127.0.0.1:5555", ":2: .* write TCPIP::127.0.0.1::5555::SOCKET"),
        ("instruments:\n  supply: COM3", ":2: .* write ASRL3::INSTR"),
        ("instruments:\n  supply: manual.", ":2: .*or the word manual"),
        (REAL + f"control:\n  send: {{{KEYING}}}\n  resource: /dev/ttyS0", ":4: .* write ASRL/dev/ttyS0::INSTR"),
        ("instruments:\n  mast: {resource: manual, max_voltage: 9 V}", ":2: mast: only a supply"),
        ("instruments:\n  simulator: manual", ":2: simulator: an operator cannot fill this role"),
        (REAL + "Simulate: {}", ":2: Simulate: write it in lower case"),
        (REAL + "cabled: conducted", ":2: cabled: 'conducted' is not under `paths`"),
        (REAL + "control:\n  commands: {transmit: key}", ":3: control.commands.standby: is missing"),
        (REAL + f"control:\n  commands: {{{KEYING}, tune: 'f {{freq}}'}}", ":3: .* did you mean 'frequency'"),
        (REAL + f"control:\n  commands: {{{KEYING}, tune: 'f {{mhz:d}}'}}", ":3: .*placeholder that cannot be read"),
        (REAL + f"control:\n  commands: {{{KEYING}, tune: 'f {{mhz.real}}'}}", ":3: .*is no placeholder"),
        (REAL + f"control:\n  commands: {{{KEYING}, off: 'a && b'}}", ":3: .*no shell reads &&"),
        (REAL + f"control:\n  commands: {{{KEYING}, off: 'a \"b'}}", ":3: .*no closing quotation"),
        (REAL + f"control:\n  send: {{{KEYING}}}", ":3: control.send: needs a `resource`"),
        (REAL + f"control:\n  commands: {{{KEYING}}}\n  baud: 9600", ":4: control.baud: goes only with `send`"),
        (REAL + "control:\n  object: Radio", ":3: .*write radio.py:Radio"),
        (REAL + "control:\n  object: lost.py:Radio", ":3: .*there is no file"),
        (f"simulate: {{}}\ncontrol:\n  commands: {{{KEYING}}}", ":2: a simulated bench keys no real transmitter"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(InputError, match="bench.yaml" + message):
        read_bench(document.parse(text, Path("bench.yaml")))
