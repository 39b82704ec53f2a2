"""A CasADi function with the NumPy memory that it reads and writes."""

from collections.abc import Sequence

import casadi as ca
import numpy as np

from heatsheet.symbolic import Vector


class Bound:
    def __init__(self, function: ca.Function, arguments: Sequence[Vector]) -> None:
        self.arguments = [np.ascontiguousarray(each, dtype=float).ravel() for each in arguments]
        self.results = [np.empty(function.nnz_out(k)) for k in range(function.n_out())]
        self.bind(function)

    def bind(self, function: ca.Function) -> None:
        self._buffer, self.evaluate = function.buffer()
        for k, argument in enumerate(self.arguments):
            if argument.size:
                self._buffer.set_arg(k, argument.data)
        for k, result in enumerate(self.results):
            if result.size:
                self._buffer.set_res(k, result.data)
