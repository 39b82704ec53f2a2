"""The films and the friction of two passages, all along the profile."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from pyomo.core.expr import exp, log
from pyomo.environ import units

from heatsheet.components.shared.exchange.local import Local, Stream
from heatsheet.components.shared.exchange.pair import Pair
from heatsheet.components.shared.exchange.passage import Passage, plain
from heatsheet.components.shared.exchange.profile import Profile, Zone
from heatsheet.components.shared.exchange.station import Film, Station
from heatsheet.components.shared.exchange.wet_wall import WetWall
from heatsheet.correlations.smooth import clip, greatest, relaxed
from heatsheet.symbolic import Value, Variable
from heatsheet.unit import Instant

_FILM = units.W / units.m**2 / units.K


def heat_share(growth: Value, conductance_share: Value) -> Value:
    """The share of a stretch's heat in its first part, if the drive grows e^growth-fold."""
    return conductance_share * relaxed(-growth * conductance_share) / relaxed(-growth)


class Surface:
    """States `u`, and each side's film and velocity, once it is laid on a profile.

    The area is ∫ dq / (u ΔT). So the mean resistance is that of Gauss's points in each zone,
    spaced by conductance, and friction counts by the area at each.
    """

    def __init__(self, m: Instant, ways: Sequence[Passage], hot_share: Variable) -> None:
        self.m, self.ways, self._hot_share = m, ways, hot_share
        self.spreads = [m.let("spread", way.area / plain(m.area)) for way in ways]
        foulings = (plain(w.own("fouling")) / s for w, s in zip(ways, self.spreads, strict=True))
        self._fixed = m.let("resistance", plain(m.wall_resistance) + sum(foulings))

    def lay(self, pair: Pair, profile: Profile, wall: WetWall | None, heat: Value) -> None:
        m = self.m
        self.pair, self.profile, self._wall, self.heat = pair, profile, wall, heat
        self.streams = Stream(m, pair.hot, -pair.sign), Stream(m, pair.cold, pair.sign)
        count = 1 if pair.straight else -(-m.cells * (3 if len(profile.zones) > 3 else 5) // 4)
        drives, steps = [node.drive for node in profile.nodes], len(profile.zones[0].nodes) - 1
        excesses = [] if wall is None else wall.excesses(drives)
        self.zones = [
            self._stations(zone, count, excesses[k * steps : (k + 1) * steps + 1])
            for k, zone in enumerate(profile.zones)
        ]
        self.stations = [station for zone in self.zones for station in zone]
        means = [m.let("resistance", sum(s.weight * s.resistance for s in z)) for z in self.zones]
        shares = [m.let("share", zone.need / profile.need) for zone in profile.zones]
        self.resistance = m.let(
            "resistance", sum(a * b for a, b in zip(means, shares, strict=True))
        )
        for zone, share in zip(self.zones, shares, strict=True):
            for station in zone:
                station.weight = m.let("weight", station.weight * share)
        if len(means) > 1:
            profile.weigh([mean / self.resistance for mean in means])
        m.default(m.u, _FILM / self.resistance)
        self._ends: list[Value] = []  # the drops outside the surface
        self.densities = [self._side(k) for k in (0, 1)]
        self.first_share = self.mean(lambda s: s.films[0].resistance) / self.resistance
        if wall is not None:
            m.equation("gas_share", self._hot_share - self.first_share == 0)

    def rub(self, stretches: Sequence[Value]) -> None:
        """State the pressure drops. A zone that the arrangement stretches has more of the way."""
        m = self.m
        areas = [
            m.let("stretched", stretch * station.weight * station.resistance)
            for stretch, zone in zip(stretches, self.zones, strict=True)
            for station in zone
        ]
        whole = m.let("stretched", sum(areas))
        for k, way in enumerate(self.ways):
            rubbed = sum(a * s.films[k].friction for a, s in zip(areas, self.stations, strict=True))
            m.default(way.own("pressure_drop"), (rubbed / whole + self._ends[k]) * units.Pa)
            m.guess(way.own("pressure_drop"), 0 * units.Pa)

    def mean(self, of: Callable[[Station], Value]) -> Value:
        """Over the conductance."""
        return self.m.let("mean", sum(s.weight * of(s) for s in self.stations))

    def over_area(self, of: Callable[[Station], Value]) -> Value:
        return self.mean(lambda s: self.m.let("local", s.resistance * of(s))) / self.resistance

    def _stations(self, zone: Zone, count: int, excesses: Sequence[Value]) -> list[Station]:
        """`excesses` are those of a gas on a wet wall, at the zone's nodes."""
        m, first, last = self.m, zone.nodes[0], zone.nodes[-1]
        growth, stations = m.let("growth", log(last.drive / first.drive)), []
        for place, weight in zip(*np.polynomial.legendre.leggauss(count), strict=True):
            part = m.let("part", heat_share(growth, float(place + 1) / 2))
            rises = enumerate(b - a for a, b in pairwise(excesses))
            steps = (rise * clip(part * (len(excesses) - 1) - k, 0.0, 1.0) for k, rise in rises)
            excess = m.let("excess", sum(excesses[:1]) + sum(steps))
            station = self._station(m.let("share", first.share + part * zone.width), excess)
            straight = first.drive + part * (last.drive - first.drive)
            station.weight = m.let("weight", float(weight) * straight / station.drive)
            stations.append(station)
        total = m.let("weights", sum(station.weight for station in stations))
        for station in stations:
            station.weight = station.weight / total
        return stations

    def _station(self, share: Value, excess: Value) -> Station:
        m, pair = self.m, self.pair
        hot, cold = pair.temperatures(self.heat, share)
        drive, dripped = pair.gap(hot, cold), None
        if self._wall is not None:
            drive, dripped = self._wall.between(share, hot, drive, excess)
            hot = m.let("t", hot + excess)
        films = []
        for k, (t, along, lost) in enumerate(((hot, share, dripped), (cold, 1 - share, None))):
            stream, way = self.streams[k], self.ways[k]
            fluid = Local(stream, t, stream.gaining * along * self.heat, along, lost)
            films.append(Film(way, fluid, self.spreads[k], f"{way.side}_film" in m.given_films))
        drive = m.let("drive", greatest(drive, self.profile.floor))
        return Station(m, films, drive, self._fixed, 1.0)

    def _side(self, k: int) -> Value:
        """State a side's film and velocity, and give its mean density."""
        m, way, stream = self.m, self.ways[k], self.streams[k]
        film = _FILM / (self.spreads[k] * self.mean(lambda s: s.films[k].computed))
        m.default(way.own("film"), film)
        node = self.profile.nodes[k - 1]
        entering = Local(stream, stream.curve.t, 0.0, 0)
        leaving = Local(stream, (node.hot, node.cold)[k], stream.gaining * self.heat, 1)
        volumes = [m.let("volume", 1 / end.density) for end in (entering, leaving)]
        m.define(way.own("velocity"), way.flux * greatest(*volumes) * units.m / units.s)
        self._ends.append(way.ends(*volumes))
        return self.over_area(lambda s: s.films[k].fluid.density)

    def typical(self, k: int, of: Callable[[Film], Value]) -> Value:
        """The geometric mean of something positive, over the area."""
        return self.m.let("typical", exp(self.over_area(lambda s: log(of(s.films[k])))))
