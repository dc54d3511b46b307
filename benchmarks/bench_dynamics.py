"""Speed sweeps and wear, each from a cold start: meshing and the static solutions included."""

from collections.abc import Iterator

from dynamic_cases import plastic_workflow
from measuring import Row, forget_gears, seconds
from running import workflow

from pitchline.pipeline import run


def _timed(changes: dict) -> float:
    return seconds(lambda: run(workflow(**changes)), before=forget_gears)


def measure() -> Iterator[Row]:
    sweep = {"speeds": {"from": 200, "to": 28000, "count": 200}}
    note = "FZG type C, up and down, to 1.5 times the resonance"
    yield Row("200 speeds", _timed({"analyses": {"dynamic": sweep}}), "s", 5, note)
    light = {"analyses": {"dynamic": sweep | {"damping_ratio": 0.03}}}
    yield Row("200 speeds at 3 % damping", _timed(light), "s", 5, "with jumps and loss of contact")
    wear = {"cycles": 1e7, "coefficient": 3.4e-6}
    yield Row("Ten million cycles of wear", _timed(plastic_workflow(**wear)), "s", 10, "POM on POM, module 1")
    steel = {"analyses": {"wear": {"cycles": 1e7, "coefficient": 5e-9}}}
    yield Row("The same for steel", _timed(steel), "s", 10, "FZG type C")
    yield Row("The POM pair under dynamic load", _timed(plastic_workflow(**wear, dynamic=True)), "s")
    yield Row("Failure mode with its maps", _timed({"analyses": {"failure_mode": {}}}), "s")
