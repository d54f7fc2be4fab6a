"""The campaign's own limits agree with the table of values that was worked out from the texts."""

import pytest
from support import limit_rows

from validation import limits

SCALES = {"kHz": 1e3, "MHz": 1e6, "GHz": 1e9}
SERVICES = ("general", "earth", "radiodetermination", "fm-broadcasting", "ssb-mobile", "low-power")


def figure(text):
    number, _, unit = text.partition(" ")
    try:
        return limits.dbm(float(number)) if unit == "W" else float(number) * SCALES.get(unit, 1)
    except ValueError:
        return text


def loop_field(frequency, application, loop_area=1.0, wireless_power=""):
    return limits.loop_field(frequency, application, loop_area, wireless_power == "true")


LIMITS = {
    ("70", "2.2.3"): limits.fm_spurious,
    ("70", "2.2.4"): limits.fm_mask,
    ("70", "2.3.1"): limits.cabinet,
    ("68-246", "4.2.1"): limits.television_spurious,
    ("68-246", "4.2.2"): limits.television_mask,
    ("68-246", "4.3"): limits.cabinet,
    ("25", "2.2.1.5"): limits.cb_spurious,
    ("25", "2.2.2.5"): lambda frequency: limits.cb_spurious(frequency, "receive"),
    ("55", "2.4.2"): loop_field,
    ("55", "2.4.3"): limits.loop_moment,
    ("55", "2.4.4"): lambda frequency, application: limits.e_field(frequency),
    ("55", "2.4.9"): limits.loop_spurious,
    ("55", "2.4.10"): limits.erp_spurious,
    ("55", "2.5.2"): lambda frequency, n_b: limits.blocking(frequency, n_b),
    ("47", "2.1.5"): lambda service, power, carrier: limits.station_spurious(service, power),
    ("47", "A4.7"): limits.horizon,
    **{
        ("47", clause): lambda frequency, angle, clause=clause: limits.off_axis(clause, angle)
        for clause in ("A5.1.1", "A5.1.2", "A5.1.3", "A5.1.5")
    },
}


@pytest.mark.parametrize(("regulation", "clause"), LIMITS)
def test_each_limit_agrees_with_the_table(regulation, clause):
    found, expected = [], []
    for row in limit_rows():
        if (row["regulation"], row["clause"]) != (regulation, clause) or not row["limit"]:
            continue
        facts = {key: figure(text) for key, text in (pair.split("=") for pair in row["arguments"].split(";"))}
        is_spot = clause == "2.4.3" and row["limit"] == "10"
        if facts.pop("distance", 10) == 10 and facts.get("service", "general") in SERVICES and not is_spot:
            found.append(LIMITS[regulation, clause](**facts))
            expected.append(float(row["limit"]))
    assert len(found) >= 2
    assert found == pytest.approx(expected, abs=0.002)
