"""A solve starts cold, whatever was solved before."""

import numpy as np
import pytest
from rigs import exchanger

import heatsheet as hs
from heatsheet.components import Heater, Sink, Source
from heatsheet.engine import function
from heatsheet.solving.problem import Problem


def test_an_answer_does_not_depend_on_earlier_solves():
    sizes = [{"hx.ua": 300}, {"hx.ua": 900}]
    changes = [*sizes, {"feed.temperature": 350}, *sizes, {"feed.flow_mass": 0.03}, *sizes]
    used, settings = exchanger(ua=800), {}
    used.solve()
    for change in changes:
        used.set(change)
        settings |= change
        fresh = exchanger(ua=800)
        fresh.set(settings)
        found, expected = used.solve(), fresh.solve()
        np.testing.assert_array_equal(found._solution.values, expected._solution.values)
        assert found.warnings == expected.warnings
    used.set("feed.temperature", "5 K")
    with pytest.raises(hs.InputError, match="Check feed.temperature"):
        used.solve()


def test_a_long_loop_folds_what_stays_still_and_changes_no_digit(monkeypatch):
    def loop():
        fs, found = exchanger(ua=800), []
        for change in [*({"hx.ua": ua} for ua in range(100, 1300, 100)), {"feed.flow_mass": 0.03}]:
            fs.set(change)
            solution = fs.solve()._solution
            found.append(np.r_[solution.values, solution.outputs])
        return found

    expected, folds, specialised = loop(), [], function.specialised
    monkeypatch.setattr(function, "_PATIENCE", 6)
    monkeypatch.setattr(function, "specialised", lambda *a: folds.append(1) or specialised(*a))
    np.testing.assert_array_equal(loop(), expected)
    assert folds


def test_a_value_that_changes_an_option_or_a_sum_is_not_taken_as_plain():
    fs = hs.Flowsheet()
    fractions = {"N2": 0.8, "O2": 0.2}
    gas = hs.fluids.mixture(fractions)
    fs.add("feed", Source, fluid=gas, temperature=300, pressure=1e5)
    fs.set("feed.outlet.mass_frac", fractions)
    fs.add("heater", Heater, duty=1e3, **{"outlet.temperature": 301})
    fs.add("drain", Sink)
    fs.connect("feed", "heater", "drain")
    fs.solve()
    fs.set("heater.duty", 0)
    assert fs._bench.prepare()[0].translated.built.topology.options["heater"]["idle"]
    fs.set("feed.outlet.mass_frac[O2]", 0.5)
    with pytest.raises(hs.InputError, match="add up to 1.3"):
        fs.solve()


@pytest.mark.parametrize(("flow", "solves"), [(0.1, 0), (0.2, 1)])
def test_a_run_takes_over_a_solution_only_if_it_is_its_start(flow, solves, monkeypatch):
    fs = hs.Flowsheet()
    fs.add("feed", Source, fluid=hs.fluids.constant(cp=4000), temperature=300, pressure=1e5)
    fs.add("heater", Heater, duty=4000)
    fs.add("drain", Sink, temperature=310)
    fs.connect("feed", "heater", "drain")
    assert fs.solve().value("feed.flow_mass") == pytest.approx(0.1)
    fs.free("drain.temperature")
    solve, calls = Problem.solve, []
    monkeypatch.setattr(Problem, "solve", lambda *given: calls.append(1) or solve(*given))
    run = fs.simulate(10, "steady", {"feed.flow_mass": [(0, flow), (10, 0.5)]})
    assert [*run.series("drain.temperature").iloc[[0, -1]]] == pytest.approx([300 + 1 / flow, 302])
    assert len(calls) == solves
