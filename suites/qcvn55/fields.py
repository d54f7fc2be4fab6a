"""Helpers that copies of this suite from version 0.1 import. The suite itself uses `choices`."""

from pytest_qcvn.suites.qcvn55 import choices

from pytest_qcvn.api import NORMAL, FixtureLevel, Inspection, relative_to_site
from pytest_qcvn.regulations.qcvn55 import conditions


def loop_distance(eut, variant, measure, judge):
    return measure(choices.loop_distance(eut, variant))


def on_site(method, eut, variant, measure, judge):
    return measure(choices.field(method, eut, variant))


def carrier_field(eut, frequency, variant, measure, judge):
    return measure(choices.carrier_field(eut, frequency, variant))


def in_fixture(site, state, measure, judge):
    judge.condition(measure(Inspection("fixture", conditions.FIXTURE)))
    judge.allow_bound(site, "at-most")
    return relative_to_site(site, measure(FixtureLevel(state), NORMAL), measure(FixtureLevel(state)))
