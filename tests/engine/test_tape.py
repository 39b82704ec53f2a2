"""NumPy's replay of an expression gives what CasADi gives."""

import casadi as ca
import numpy as np

from heatsheet.engine.graph import specialised
from heatsheet.engine.tape import Tape
from heatsheet.engine.translate import OPERATIONS

X = ca.SX.sym("x", 3)
A, B, C = ca.vertsplit(X)
TWO = {"sum", "max", "min", "*", "/", "**", "<", "<=", "==", "!=", "and", "or"}


def agree(results, table):
    column = ca.vertcat(*results)
    expected = ca.Function("f", [X], [column])(table).full()
    points = table.shape[1] - 2
    leading, others = Tape(X, column)(table, 2, points)
    np.testing.assert_allclose(leading, expected[:2], rtol=1e-13)
    np.testing.assert_allclose(others, expected[2:, :points], rtol=1e-13)


def test_every_operation_that_a_model_may_hold():
    table = np.random.default_rng(0).choice([-2, -0.3, 0, 0.3, 1, 2.5, np.nan], (3, 3000))
    counts = {
        name: 3 if name in ("if", "polynomial") or " x " in name else 1 + (name in TWO)
        for name in OPERATIONS
    }
    agree([OPERATIONS[name](*(A, B, C)[:count]) for name, count in counts.items()], table)


def test_truths_count_as_numbers_and_a_branch_not_taken_does_no_harm():
    results = [
        (A < B) + (B < C),
        (A < B) - (B < C),
        -(A < B),
        ca.if_else(A < 0, B < C, A < C) + ca.if_else(B < 0, B < C, A < B),
        ca.if_else(A > 0, ca.log(A), 1 / B),
        ca.if_else(A > 9, ca.sqrt(-1 - A**2), 4),
        ca.if_else(A < B, A, 0) + ca.if_else(B < C, C, 0),
    ]
    agree(results, np.random.default_rng(1).normal(size=(3, 50)))


def test_what_is_written_twice_is_worked_out_once():
    first, second = (ca.exp(A * B + 3) / C for _ in range(2))
    results = [first + ca.sin(C) * (second - first), second, A, ca.SX(7)]
    agree(results, np.random.default_rng(2).normal(size=(3, 5)))
    assert len(Tape(X, ca.vertcat(*results))._steps) == 4


def test_folding_keeps_the_rounding_and_what_is_not_determined():
    whole = ca.Function("f", [X], [ca.vertcat((A + B) - C * B, (A + np.nan) * (C - 1))])
    folded = specialised(whole, {2: 1.0})
    np.testing.assert_array_equal(folded([1e-20, 1, 1]).full().ravel(), [0, np.nan])
    assert folded.n_instructions() < whole.n_instructions()
    assert ca.GlobalOptions.getSimplificationOnTheFly()
