"""What a QCVN 55 declaration may say, and what follows from it."""

import numpy as np
import pytest
from pydantic import ValidationError
from support import sample

from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.qcvn55 import carrier, conditions, distance, in_band
from pytest_qcvn.regulations.qcvn55.declaration import Device

NFC = {"edges": ["13.553 MHz", "13.567 MHz"], "carriers": "13.56 MHz"}
LOOP = {"kind": "loop", "area": "0.04 m2", "size": "0.28 m", "turns": "2"}


def device(name="eut", **changes):
    return Device.model_validate(sample("55", f"{name}.yaml", **changes))


@pytest.mark.parametrize(
    ("supply", "volts"),
    [
        ({"kind": "mains", "nominal": "100-240 V"}, (90, 220, 264)),
        ({"kind": "mains", "nominal": "100 V – 240 V"}, (90, 220, 264)),
        ({"kind": "mains", "nominal": "100-240 VAC"}, (90, 220, 264)),
        ({"kind": "mains", "nominal": "100V~240V~"}, (90, 220, 264)),
        ({"kind": "mains", "range": ["100 V", "240 V"]}, (90, 220, 264)),
        ({"kind": "mains", "nominal": "230 V", "range": "100~240V", "lowest": "100 V"}, (100, 230, 264)),
        ({"kind": "dc", "nominal": "12 V", "range": "9-16 V"}, (9, 12, 16)),
    ],
)
def test_a_supply_with_a_range(supply, volts):
    eut = device(supply=supply)
    low, high, *_ = conditions.extreme_environments(eut)
    assert (low.voltage, eut.nominal_voltage, high.voltage) == volts


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"supply": {"kind": "dc", "nominal": "9-16 V"}}, "the normal test voltage as `nominal`"),
        ({"supply": {"kind": "mains", "nominal": "240-100 V"}}, "the lower end first"),
        ({"supply": {"kind": "mains", "nominal": "100-240 V", "lowest": "180 V"}}, "lies inside `range`"),
        ({"ranges": [{**NFC, "antennas": "nfc"}]}, "'nfc', which is not declared: use main"),
        ({"ranges": [{**NFC, "antennas": "a"}], "antennas": [{**LOOP, "name": n} for n in "ab"]}, "no range uses 'b'"),
        ({"ranges": [{**NFC, "application": "rfid", "wireless_power": "yes"}]}, "write `inductive`"),
        ({"ranges": [{**NFC, "sweep": {"period": "1 ms", "can_stop": "no", "span": ["13 MHz", "14 MHz"]}}]}, "within"),
        ({"ranges": [NFC] * 17}, "lists 17 entries"),
        ({"ranges": [{**NFC, "carriers": ["13.56 MHz"] * 129}]}, "lists 129 entries"),
        ({"antennas": [LOOP] * 17}, "lists 17 entries"),
        ({"power_stages": ["a"] * 17}, "lists 17 entries"),
        (
            {
                "ranges": [{**NFC, "carriers": [f"{13_553_000 + n} Hz" for n in range(100)]}],
                "power_stages": list("abcdef"),
            },
            "600 combinations",
        ),
    ],
)
def test_what_is_refused(changes, message):
    with pytest.raises(ValidationError, match=message):
        device(**changes)


def test_each_range_has_its_own_application_antenna_and_bursts():
    phone = device("phone")
    points = registry.find("55").points(phone, "2.4.2")
    pairs = {(point.values["frequency"], point.values["variant"].antenna.name) for point in points}
    assert pairs == {(13.56e6, "nfc"), (145e3, "coil")}
    assert [carrier.table_5(phone, f, None).value for f in (13.56e6, 145e3)] == [60, 37.7]
    assert [phone.transmitting(f).burst for f in (13.56e6, 145e3)] == [(0.05, 0.5), None]


def test_a_range_outside_the_scope_is_exempt_and_the_rest_is_assessed():
    toy = {"edges": ["27.14 MHz", "27.15 MHz"], "carriers": "27.145 MHz", "application": "general"}
    eut = device(ranges=[NFC, toy])
    assert not eut.out_of_scope
    assert [bool(point.exempt) for point in registry.find("55").points(eut, "2.4.5")] == [False, True]
    assert "Not assessed: 1.1 a)" in registry.find("55").statements(eut)[1].en


def test_every_state_sets_every_control_and_keeps_its_id():
    ordinary, swept = device("low-level").transmitting(10.6e6), device("swept")
    assert (ordinary.settings, ordinary.id) == ((("modulation", "normal"),), "10.6MHz")
    assert carrier.unmodulated(ordinary).id == "10.6MHz-unmodulated"
    assert swept.transmitting(3.275e6).settings == (("carrier", "swept"),)
    assert swept.fixed_carrier(3.275e6).settings == (("carrier", "fixed"),)


@pytest.mark.parametrize("name", ["charger", "two-antennas", "e-field", "low-level", "transceiver", "shop-gate"])
def test_all_that_the_spurious_scan_leaves_out_has_a_limit(name):
    eut = device(name)
    (frequency,) = eut.carriers
    scan = in_band.scan(eut, frequency, eut.variants_of(frequency)[0], 10.0)
    assert [(band.start, band.stop) for band in scan.bands] == list(in_band.excluded(eut, frequency))
    assert all(np.isfinite(scan.limit.levels(np.linspace(b.start, b.stop, 999))).all() for b in scan.bands)


def test_two_half_wave_dipoles_need_two_wavelengths():
    """As A.2.4.1 says."""
    assert distance.far_field_distance(np.array([100e6, 1e9]), 0.0, None) == pytest.approx([6.0, 0.6], rel=1e-3)


@pytest.mark.parametrize("name", ["55", "70", "68-246"])
def test_each_method_step_names_a_real_interpretation_or_question(name):
    regulation = registry.find(name)
    folders = (regulation.suite, regulation.declaration.__module__.rpartition(".")[0], "pytest_qcvn.methods.conditions")
    files = (path for folder in folders for path in registry.folder_of(folder).glob("*.py") if path.stem != "steps")
    source = "".join(path.read_text(encoding="utf-8") for path in files)
    assert {step.how for step in regulation.method_steps} == {"done", "asked", "interpreted"}
    for step in regulation.method_steps:
        if step.how == "interpreted":
            regulation.interpretation(step.name)
        elif step.name:
            assert f'"{step.name.removeprefix("picture-")}"' in source, step
