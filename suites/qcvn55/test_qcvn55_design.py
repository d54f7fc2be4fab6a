"""What is declared and inspected: 2.1.2, 2.1.3, 2.4.1 and Annex C."""

from pytest_qcvn import qcvn
from pytest_qcvn.api import Inspection, NotApplicable
from pytest_qcvn.regulations.qcvn55 import conditions, design, in_band


@qcvn("55", "2.1.2")
def test_documents(measure, judge):
    judge(measure(Inspection("documents", conditions.DOCUMENTS)), conditions.DOCUMENTS_BASIS)


@qcvn("55", "2.1.2")
def test_every_row_is_tested(eut, frequency, judge):
    judge(frequency, in_band.EveryRowTested(eut))


@qcvn("55", "2.1.3")
def test_controls(eut, measure, judge):
    judge(measure(Inspection("controls", conditions.CONTROLS)), conditions.CONTROLS_BASIS)


@qcvn("55", "2.1.3")
def test_prepared_for_testing(eut, measure, judge):
    if eut.transmitter:
        judge.condition(measure(Inspection("shut-off", conditions.SHUT_OFF)))
    if eut.receiver:
        judge.condition(measure(Inspection("squelch", conditions.SQUELCH)))


@qcvn("55", "2.4.1")
def test_product_class(eut, judge):
    for claim in design.class_claims(eut):
        judge.holds(claim.true, claim.text, design.TABLE_4)
    for value, limit in design.class_figures(eut):
        judge.declared(value, limit)


@qcvn("55", "C")
def test_customised_loops(eut, frequency, judge):
    for claim in design.class_claims(eut):
        judge.holds(claim.true, claim.text, design.C_1)
    if eut.max_moment and (limit := design.moment_limit(eut, frequency)):
        judge.declared(eut.max_moment, limit)


@qcvn("55", "2.4.1")
def test_design_rules(eut, measure, judge):
    if eut.product_class not in (2, 3):
        raise NotApplicable(design.NO_DESIGN_RULES)
    judge(measure(Inspection("design-rules", conditions.DESIGN_RULES)), design.TABLE_4)
