"""Steps that several clauses share."""

from pytest_qcvn.api import NORMAL, Distance, FixtureLevel, HField, Inspection, relative_to_site
from pytest_qcvn.regulations.qcvn55 import conditions, distance, spurious


def loop_distance(eut, variant, measure, judge):
    """In metres; one at which the limits cannot be converted makes the test inconclusive."""
    found = measure(Distance("loop"))
    judge.condition(found, *distance.allowed(eut, variant))
    return found.to("m")


def on_site(method, eut, variant, measure, judge):
    """A field under the normal condition, at 10 m."""
    metres = loop_distance(eut, variant, measure, judge)
    return distance.at_10_m(measure(method, NORMAL), method.state.frequency, metres)


def carrier_field(eut, frequency, variant, measure, judge):
    method = HField(eut.state(frequency, variant), spurious.carrier_bandwidth(eut, frequency))
    return on_site(method, eut, variant, measure, judge)


def in_fixture(site, state, measure, judge):
    """A.5.3: a reading on the site, carried to the test's condition."""
    judge.condition(measure(Inspection("fixture", conditions.FIXTURE)))
    judge.allow_bound(site, "at-most")
    reference = measure(FixtureLevel(state), NORMAL)
    return relative_to_site(site, reference, measure(FixtureLevel(state)))
