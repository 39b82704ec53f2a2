"""Rewrites a function so that like operations, as of a row of cells, are done on whole vectors.

CasADi's scalar machine spends most of its time choosing what to do next. On a vector it chooses
once. Each number still goes through the same operations, so no digit changes.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain

import casadi as ca

from heatsheet.engine.collector import uncollected
from heatsheet.engine.graph import as_written

_FEWEST = 16  # like operations, below which a vector costs more than it saves
_MOST_ALONE = 0.5  # of all operations
_INPUTS, _CONSTANTS = 0, 1  # the first two steps

_Node = tuple[int, int, int, int]  # the operation, its two operands, and how many it takes
_Kind = tuple[int, int, int]  # an operation, and the steps that its operands come from


class _Program:
    """A function's operations. The first nodes are its inputs, which are None, as constants are."""

    def __init__(self, function: ca.Function) -> None:
        inputs = list(accumulate(map(function.nnz_in, range(function.n_in())), initial=0))
        self.nodes: list[_Node | None] = [None] * inputs[-1]
        self.constants: dict[int, float] = {}
        self.results = [[0] * function.nnz_out(k) for k in range(function.n_out())]
        nodes, held, every = self.nodes, [0] * function.sz_w(), range(function.n_instructions())
        parts = function.instruction_id, function.instruction_input, function.instruction_output
        for k, code, reads, writes in zip(every, *(map(p, every) for p in parts), strict=True):
            if code == ca.OP_INPUT:
                held[writes[0]] = inputs[reads[0]] + reads[1]
            elif code == ca.OP_OUTPUT:
                self.results[writes[0]][writes[1]] = held[reads[0]]
            else:
                if code == ca.OP_CONST:
                    self.constants[len(nodes)] = function.instruction_constant(k)
                node = (code, held[reads[0]], held[reads[-1]], len(reads)) if reads else None
                held[writes[0]] = len(nodes)
                nodes.append(node)


class _Plan:
    """Steps in order. Each is a vector of like operations, or a stretch of odd ones.

    A node's value is entry `place` of step `home`. An odd one is done only when it holds up the
    longest chain, so that those which can wait may gather into vectors.
    """

    def __init__(self, program: _Program) -> None:
        nodes = self._nodes = {k: node for k, node in enumerate(program.nodes) if node}
        count = len(program.nodes)
        self.users: list[list[int]] = [[] for _ in range(count)]
        self._height, self._waiting = [0] * count, [0] * count
        for k, (_, a, b, _) in reversed(nodes.items()):
            for operand in (a, b):
                if operand in nodes:
                    self.users[operand].append(k)
                    self._waiting[k] += 1
                    self._height[operand] = max(self._height[operand], self._height[k] + 1)
        self.home, self.place = [_INPUTS] * count, list(range(count))
        for k in program.constants:
            self.home[k] = _CONSTANTS
        self.steps: dict[int, tuple[bool, list[int]]] = {}
        self._ready: dict[_Kind, list[int]] = defaultdict(list)
        self._full: dict[_Kind, None] = {}
        self._fresh: list[int] = []
        self._urgent: list[tuple[int, int]] = []
        self._offer(k for k in nodes if not self._waiting[k])
        while self._full or self._fresh or self._urgent:
            step = _CONSTANTS + 1 + len(self.steps)
            self.steps[step] = bool(self._full), (self._like if self._full else self._odd)(step)

    def _offer(self, ready: Iterable[int]) -> None:
        for k in ready:
            code, a, b, _ = self._nodes[k]
            like = self._ready[kind := (code, self.home[a], self.home[b])]
            like.append(k)
            self._fresh.append(k)
            if len(like) == _FEWEST:
                self._full[kind] = None

    def _freed(self, done: Iterable[int]) -> Iterator[int]:
        waiting = self._waiting
        for user in chain.from_iterable(map(self.users.__getitem__, done)):
            waiting[user] -= 1
            if not waiting[user]:
                yield user

    def _like(self, step: int) -> list[int]:
        like, nodes, place = self._ready.pop(self._full.popitem()[0]), self._nodes, self.place
        # In the order of the operand that varies more, which then needs no gathering.
        firsts, seconds = (len({nodes[k][side] for k in like}) for side in (1, 2))
        major, minor = (1, 2) if 2 * firsts >= seconds else (2, 1)
        like.sort(key=lambda k: (place[nodes[k][major]], place[nodes[k][minor]]))
        for entry, k in enumerate(like):
            self.home[k], place[k] = step, entry
        self._offer(self._freed(like))
        return like

    def _odd(self, step: int) -> list[int]:
        odd: list[int] = []
        home, urgent = self.home, self._urgent
        while True:
            for k in self._fresh:
                if home[k] == _INPUTS:  # not yet done
                    heapq.heappush(urgent, (-self._height[k], k))
            self._fresh.clear()
            while urgent and home[urgent[0][1]] != _INPUTS:
                heapq.heappop(urgent)
            if not urgent:
                return odd
            code, a, b, _ = self._nodes[k := urgent[0][1]]
            if (kind := (code, home[a], home[b])) in self._full:
                return odd
            self._ready[kind].remove(k)
            home[k] = step
            odd.append(k)
            self._offer(self._freed([k]))


class _Writer:
    def __init__(self, program: _Program, plan: _Plan, inputs: ca.MX) -> None:
        self._nodes = {k: node for k, node in enumerate(program.nodes) if node}
        self._constants, self._plan = program.constants, plan
        self._results = set(chain.from_iterable(program.results))
        self._values = {_INPUTS: inputs}
        self._gathered: dict[tuple[int, ...], ca.MX] = {}
        for step, (like, members) in plan.steps.items():
            if members:
                self._values[step] = self._vector(members) if like else self._call(step, members)

    def _gather(self, members: Sequence[int]) -> ca.MX:
        """Nodes of one step."""
        if (home := self._plan.home[members[0]]) == _CONSTANTS:
            return ca.MX(ca.DM([self._constants[k] for k in members]))
        places, whole = [self._plan.place[k] for k in members], self._values[home]
        if (key := (home, *places)) not in self._gathered:
            self._gathered[key] = whole if places == list(range(whole.numel())) else whole[places]
        return self._gathered[key]

    def _mixed(self, members: Iterable[int]) -> tuple[list[int], ca.MX]:
        """Nodes of any steps, once each, and the order that they come in."""
        by_step = defaultdict(list)
        for k in dict.fromkeys(members):
            by_step[self._plan.home[k]].append(k)
        parts = map(self._gather, by_step.values())
        return list(chain.from_iterable(by_step.values())), ca.vertcat(ca.MX(0, 1), *parts)

    def _vector(self, like: Sequence[int]) -> ca.MX:
        code, _, _, arity = self._nodes[like[0]]
        sides = [[self._nodes[k][1 + side] for k in like] for side in range(arity)]
        operands = [self._gather(side if len(set(side)) > 1 else side[:1]) for side in sides]
        value = (ca.MX.unary if arity == 1 else ca.MX.binary)(code, *operands)
        return ca.densify(value if value.numel() > 1 else ca.repmat(value, len(like)))

    def _call(self, step: int, odd: Sequence[int]) -> ca.MX:
        home, users = self._plan.home, self._plan.users
        read = (k for member in odd for k in self._nodes[member][1:3])
        order, argument = self._mixed(k for k in read if home[k] not in (step, _CONSTANTS))
        symbols = ca.SX.sym("x", len(order))
        made = dict(zip(order, ca.vertsplit(symbols), strict=False))
        for k in odd:
            code, a, b, arity = self._nodes[k]
            operands = (made[j] if j in made else ca.SX(self._constants[j]) for j in (a, b)[:arity])
            made[k] = (ca.SX.unary if arity == 1 else ca.SX.binary)(code, *operands)
        wanted = [k for k in odd if k in self._results or any(home[u] != step for u in users[k])]
        for entry, k in enumerate(wanted):
            self._plan.place[k] = entry
        results = [ca.vertcat(*(made[k] for k in wanted))]
        return ca.Function("odd", [symbols], results, {"never_inline": True})(argument)

    def result(self, members: Sequence[int], pattern: ca.Sparsity) -> ca.MX:
        if not members:
            return ca.MX(pattern)
        order, values = self._mixed(members)
        entries = {k: entry for entry, k in enumerate(order)}
        return ca.sparsity_cast(values[[entries[k] for k in members]], pattern)


def in_lanes(function: ca.Function) -> ca.Function | None:
    """The same scalar function on vectors, or None if too little of it is alike."""
    with uncollected():
        program = _Program(function)
        plan = _Plan(program)
        alone = sum(len(members) for like, members in plan.steps.values() if not like)
        if alone > _MOST_ALONE * function.n_instructions():
            return None
        inputs = [ca.MX.sym("x", function.sparsity_in(k)) for k in range(function.n_in())]
        flat = ca.vertcat(ca.MX(0, 1), *(ca.vec(x.nz[:]) for x in inputs if x.nnz()))
        with as_written():
            writer = _Writer(program, plan, flat)
            patterns = map(function.sparsity_out, range(function.n_out()))
            results = list(map(writer.result, program.results, patterns))
        return ca.Function(
            function.name(), inputs, results, function.name_in(), function.name_out()
        )
