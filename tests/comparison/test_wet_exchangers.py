"""Drawn wet walls in which one small effect decides the answer."""

import numpy as np
import pytest
from compare import drawn, judge
from draw_heat_exchanger import wet


@pytest.mark.parametrize(
    ("seed", "arrangement", "outcome"),
    [
        pytest.param(125, "crossflow_hot_mixed", "right", id="a wall just below the dew point"),
        pytest.param(5, "parallel", "right", id="outlets that nearly meet"),
        pytest.param(119, "crossflow_both_mixed", "right", id="a wall that crossflow warms"),
        pytest.param(364, "crossflow", "warned", id="a partly wet crossflow"),
    ],
)
def test_against_a_march_of_the_film(seed, arrangement, outcome):
    case = wet(np.random.default_rng(seed), arrangement)
    case.expected = {path: (value, 0.6 * room) for path, (value, room) in case.expected.items()}
    found, reason = judge(case)
    assert found == outcome, reason


def test_a_hot_gas_on_wet_fins_has_its_own_properties():
    """It is far warmer than it would be in equilibrium, which put its drop 5 % low."""
    assert judge(drawn("FinnedTubeBank, wet", 104)) == ("right", "")
