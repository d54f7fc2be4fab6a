"""Every row of limits.csv, which was worked out from the texts apart from this code."""

import pytest
from support import limit_rows

from pytest_qcvn import limit


@pytest.mark.parametrize("row", limit_rows(), ids=lambda r: f"{r['regulation']}-{r['clause']}-{r['arguments']}")
def test_limit(row):
    facts = dict(fact.split("=") for fact in row["arguments"].split(";") if fact)
    found = limit(row["regulation"], row["clause"], **facts)
    if not row["limit"]:
        assert found is None
        return
    assert found.unit == row["unit"]
    # The table has three decimals in dB.
    assert found.value == pytest.approx(float(row["limit"]), abs=0.001 if found.unit.startswith("dB") else 0, rel=1e-6)
