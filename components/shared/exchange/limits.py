"""Where the two-stream element holds, and what it says when a duty is out of reach."""

from heatsheet.components.shared.exchange.arrangements import Arrangement
from heatsheet.components.shared.exchange.dew import LEAST_GAS
from heatsheet.components.shared.exchange.pair import Pair
from heatsheet.components.shared.exchange.wet_wall import WetWall
from heatsheet.components.shared.exchange.zones import Correction
from heatsheet.correlations.smooth import absolute, least, where
from heatsheet.fluids.point import PA
from heatsheet.symbolic import Value, Variable
from heatsheet.unit import Instant

_FRICTION = 1e-6  # K/Pa: no liquid warms by more than this as it loses pressure


def of_duty(m: Instant, pair: Pair, duty: Value, pinch: Value) -> None:
    reach, duty = pair.reach.heat * absolute(pair.scale), pair.sign * duty
    details = {"touch": (pair.reach.t, "K"), "reach": (reach, "W")}
    reachable = "at most {reach} is reachable, with endless area and the pinch at {touch}"
    friction: Value = 0.0
    for name, curve, direction in (("hot", pair.hot, -1), ("cold", pair.cold, 1)):
        details[name] = curve.temperature(direction * pair.sign * reach, 1), "K"
        reachable += f"; the {name} side then leaves at {{{name}}}"
        if curve.feels_pressure:
            friction += _FRICTION * (curve.inlet.pressure - curve.outlet.pressure) / PA
    slack = 0.05 + friction

    if pair.hot.feels_pressure or pair.cold.feels_pressure:
        message = (
            "the pressure drop alone makes a temperature cross, with no pinch reachable: it closes "
            "the gap by {value}, and the inlets are {span} apart"
        )
        span = pair.span, "dK"
        for severity in ("hint", "error"):
            m.limit(severity, pair.throttled, None, pair.span + slack, "dK", message, span=span)
    message = "{value} needs a temperature cross: " + reachable
    m.limit("hint", duty, None, reach, "W", message, **details)
    message = (
        "heat would have to flow from the colder stream to the hotter: a temperature cross, "
        "with no pinch reachable"
    )
    m.limit("hint", duty, 0.0, None, "W", message)
    message = "the temperatures cross by {value} at the pinch; " + reachable
    m.limit("error", -pinch, None, slack + 1e-3 * pair.span, "dK", message, **details)
    message = "the pinch closes: what is asked needs a temperature cross. There, " + reachable
    m.limit("hint", duty / (reach + 1e-30), None, 0.999, "", message, **details)


def of_arrangement(m: Instant, arrangement: Arrangement, correction: Correction) -> None:
    message = (
        f"{arrangement.subject} cannot hold this temperature cross: it reaches a temperature "
        f"effectiveness of {{high}} at its pinch, and {{value}} is needed. {arrangement.cure}"
    )
    m.limit("hint", correction.asked, None, correction.best, "", message)


def of_walls(
    m: Instant, pair: Pair, wall: WetWall | None, share: Variable | None, heat: Value
) -> None:
    """`share` is that of the hot film, where it is only assumed."""
    if (curve := pair.cold.dew_curve) is not None:
        message = (
            "the cold side is being cooled by a stream {value} below its dew point. A wet wall "
            "is followed on the hot side only, so swap the sides"
        )
        below = where(curve.permanent >= 0.5, least(curve.dew, pair.cold.t) - pair.hot.t, 0.0)
        m.limit("warning", pair.live * below, None, 0.5, "dK", message)
    if wall is None or (curve := pair.hot.dew_curve) is None:
        return
    below = where(wall.share >= 0.01, pair.live * (curve.dew - pair.cold.t), 0.0)
    message = (
        "the cold stream is {value} below the hot one's dew point, so the wall may be wet. That "
        "depends on hot_resistance_share, which was taken as {share}: set it"
    )
    if share is not None:
        m.limit("warning", below, None, 0.5, "dK", message, share, share=(wall.share, ""))
    wet = where(wall.share >= 0.01, pair.live * (curve.dew - wall.coldest), 0.0) >= 0.01
    message = (
        "permanent gas is only {value} of the hot stream's mass. A wet wall is followed from "
        "{low}; below that, the gas film does not keep its share of the resistance"
    )
    m.limit("warning", where(wet, curve.permanent, 1.0), LEAST_GAS, None, "", message)
    message = "the wet wall is at {value}: frost would form on it, which is left out"
    if "H2O" in pair.hot.inlet.fluid.species:
        m.limit("warning", where(wet, wall.coldest, 300.0), 273.15, None, "K", message)
    message = (
        "the wall warms towards the outlet, and its condensate is taken to evaporate again. That "
        "is {value} of the duty; a drained wall passes more"
    )
    m.limit("warning", 100 * pair.live * wall.dried / heat, None, 1.0, "%", message)
