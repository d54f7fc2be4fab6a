import os
import sys

import pytest

from pytest_qcvn.sim.one_core import one_core


@pytest.mark.skipif(sys.platform != "linux", reason="it does nothing elsewhere")
def test_the_other_cores_are_given_back_even_after_an_error():
    before, inside = os.sched_getaffinity(0), []

    def failing_test():
        with one_core():
            inside.append(os.sched_getaffinity(0))
            raise KeyError

    with pytest.raises(KeyError):
        failing_test()
    assert len(inside[0]) == 1
    assert os.sched_getaffinity(0) == before
