"""A tour against the simulator's own ground plane, which shares no code with the model that chose it."""

import numpy as np
import pytest

from pytest_qcvn.methods.scanning import lobes
from pytest_qcvn.sim.propagation import two_rays

MAST = np.linspace(1, 4, 301)


@pytest.mark.parametrize(("distance", "most"), [(3.0, 15), (10.0, 15), (3.0, 6)])
def test_a_tour_loses_no_more_than_it_says(distance, most):
    tour, chance, losses = lobes.tour((30e6, 1e9), distance, 1.0, (1.0, 4.0), 15.0, most), np.random.default_rng(1), []
    heights = np.array([height for height, _ in tour.passes])
    for frequency, source in zip(chance.uniform(30e6, 1e9, 400), chance.uniform(0.8, 2, 400), strict=True):
        for polarisation in ("horizontal", "vertical"):
            best, seen = (two_rays(frequency, distance, source, h, polarisation).max() for h in (MAST, heights))
            losses.append(best - seen)
    assert tour.loss <= most
    assert np.percentile(losses, 99) <= tour.loss + 2


def test_larger_equipment_and_higher_frequencies_need_more_turns():
    def turns(top, size):
        return len(lobes.tour((top / 2, top), 10.0, size, (1.0, 4.0), 20.0, 8).passes)

    assert turns(3e8, 1.0) < turns(2e9, 1.0) > turns(2e9, 0.1)
