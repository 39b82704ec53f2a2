"""Drawn cases in which the friction of two phases decides the answer."""

import draw_boiling_tube
import numpy as np
import surfaces
from compare import drawn, judge


def test_a_boiling_tube_whose_phases_slip():
    assert judge(draw_boiling_tube.slipping(np.random.default_rng(1))) == ("right", "")


def test_a_liquid_that_starts_to_boil_in_a_shell_of_six_passes(monkeypatch):
    """The passes give its zone of one phase more of the area, and so more of the friction."""
    any_streams = surfaces.streams

    def boiling(rng):
        pair = any_streams(rng)
        return pair if any(stream.boils for stream in pair) else boiling(rng)

    monkeypatch.setattr(surfaces, "streams", boiling)
    case = drawn("ShellAndTube", 22)
    assert "'tube_passes': 6" in case.inputs
    assert judge(case) == ("right", "")
