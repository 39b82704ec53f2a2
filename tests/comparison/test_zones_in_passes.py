"""Tube passes give a zone of one phase more of the area, and so more of the friction."""

import surfaces
from compare import drawn, judge


def test_a_liquid_that_starts_to_boil_in_a_shell_of_six_passes(monkeypatch):
    any_streams = surfaces.streams

    def boiling(rng):
        pair = any_streams(rng)
        return pair if any(stream.boils for stream in pair) else boiling(rng)

    monkeypatch.setattr(surfaces, "streams", boiling)
    case = drawn("ShellAndTube", 22)
    assert "'tube_passes': 6" in case.inputs
    assert judge(case) == ("right", "")
