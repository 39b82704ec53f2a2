"""A function on vectors gives the digits of the scalar one."""

import casadi as ca
import numpy as np
import pytest

from heatsheet.engine import hastening
from heatsheet.engine.lanes import in_lanes
from heatsheet.flowsheets import kiln_cooling

UNARY = ca.sin, ca.fabs, ca.tanh, ca.sqrt, ca.exp, lambda a: -a, lambda a: 1 / a, lambda a: a**1.7
BINARY = ca.plus, ca.minus, ca.times, ca.rdivide, ca.fmax, lambda a, b: ca.if_else(a < b, a, 2 * b)


def rows_of_cells(random):
    """Like cells with odd ends, running sums, shared numbers, and results that repeat."""
    count = int(random.integers(20, 60))
    x, p = ca.SX.sym("x", count), ca.SX.sym("p", 1, 3)
    pool = [x, ca.repmat(p[0] * p[1], count), ca.SX(random.random(count))]
    for _ in range(40):
        a, b = (pool[k] for k in random.integers(len(pool), size=2))
        kind = random.integers(10)
        if kind == 0:
            pool.append(ca.cumsum(a))
        elif kind == 1:
            pool.append(ca.vertcat(ca.cos(p[2]), a[:-1]) * ca.sum1(b))
        else:
            pool.append(random.choice(UNARY)(a) if kind < 4 else random.choice(BINARY)(a, b))
    results = [ca.vertcat(*pool, 7), ca.jacobian(x[1:] * x[:-1], x), ca.SX(2, 1)]
    return ca.Function("f", [x, ca.SX(0, 1), p], results)


@pytest.mark.parametrize("seed", range(25))
def test_no_digit_changes(seed):
    random = np.random.default_rng(seed)
    plain = rows_of_cells(random)
    laned = in_lanes(plain)
    assert laned.n_instructions() < plain.n_instructions() / 2
    for _ in range(3):
        point = [random.normal(1, 1, plain.size_in(k)) for k in range(3)]
        for ours, theirs in zip(laned.call(point), plain.call(point), strict=True):
            assert ours.sparsity() == theirs.sparsity()
            np.testing.assert_array_equal(ours.nonzeros(), theirs.nonzeros())


def test_a_chain_is_left_as_it_is():
    x = y = ca.SX.sym("x")
    for _ in range(100):
        y = ca.cos(y)
    assert in_lanes(ca.Function("f", [x], [y])) is None


def test_a_run_is_the_same_before_and_after(monkeypatch):
    made = []
    monkeypatch.setattr("heatsheet.engine.integrator.LOOK", 0.0)
    monkeypatch.setattr(hastening, "_LANES_AFTER", 0.0)
    monkeypatch.setattr(hastening, "in_lanes", lambda f: made.append(in_lanes(f)) or made[-1])
    trial = hastening._trial
    monkeypatch.setattr(hastening, "_trial", lambda *a: (0.0, trial(*a)[1]))  # no clock decides
    fs = kiln_cooling.build("published")
    fs.set("exchanger.cells", 24)
    before, after = (fs.simulate("1 day", points=20)._solution.course.table for _ in range(2))
    assert len(made) == 2 and None not in made
    np.testing.assert_array_equal(before, after)
