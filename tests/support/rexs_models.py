"""Small REXS models, as other programs write them."""

import json

from pitchline.geometry import collect_notices
from pitchline.pipeline.catalogue import ANALYSES
from pitchline.pipeline.exchange.rexs.reading.stage import rexs_document
from pitchline.pipeline.solving.checking import checked_cases
from pitchline.pipeline.workflow.workflow import workflow_of


class Gearbox:
    """A component is its id. Attributes state no unit, so they are in the standard's."""

    def __init__(self, version="1.6"):
        self.version, self.components, self.relations, self.load_cases = version, {}, [], []
        self.flanks = {}
        self.steel = self.add("material", elastic_modulus=206000, poisson_ratio=0.3, density=7.83)

    def add(self, kind, **attributes):
        self.components[len(self.components) + 1] = {"type": kind, "attributes": attributes}
        return len(self.components)

    def set(self, component, **attributes):
        self.components[component]["attributes"] |= attributes

    def relate(self, kind, order=None, **roles):
        refs = [{"id": number, "role": role} for role, number in roles.items()]
        self.relations.append({"type": kind, "order": order, "refs": refs})

    def put(self, holder, kind, **attributes):
        part = self.add(kind, **attributes)
        self.relate("assembly", assembly=holder, part=part)
        return part

    def refer(self, origins, kind, **attributes):
        part = self.add(kind, **attributes)
        for origin in origins:
            self.relate("reference", origin=origin, referenced=part)
        return part

    def gear(self, shaft, teeth, shift=0, helix=0, kind="cylindrical_gear", **attributes):
        sizes = {"number_of_teeth": teeth, "normal_module": 3, "face_width": 30}
        gear = self.put(shaft, kind, **sizes | {"helix_angle_reference_diameter": helix} | attributes)
        left, right = (
            self.add("cylindrical_gear_flank", normal_pressure_angle=20, addendum_modification_coefficient=shift)
            for _ in range(2)
        )
        self.flanks[gear] = left, right
        self.relate("flank", gear=gear, left=left, right=right)
        self.relate("reference", origin=gear, referenced=self.steel)
        return gear

    def stage(self, first, second, kind="cylindrical_stage", **attributes):
        stage = self.add(kind, **attributes)
        self.relate("stage", stage=stage, gear_1=first, gear_2=second)
        return stage

    def data(self, stage, gear, **attributes):
        data = self.add("cylindrical_stage_gear_data", **attributes)
        self.relate("stage_gear_data", stage=stage, gear=gear, stage_gear_data=data)

    def cut(self, gear, order, settings=None, kind="rack_shaped_tool", **tool):
        tool = self.add(kind, **tool)
        settings = self.add("cylindrical_gear_manufacturing_settings", **settings or {})
        for flank in self.flanks[gear]:
            self.relate("manufacturing_step", order, workpiece=flank, tool=tool, manufacturing_settings=settings)

    def couple(self, inner, outer, kind="coupling", **attributes):
        link = self.add(kind, **{"rotational_stiffness": 1e20} | attributes)
        self.relate("side", assembly=link, inner_part=inner, outer_part=outer)

    def text(self):
        def entry(number, attributes, **more):
            return {"id": number, "attributes": [_attribute(*item) for item in attributes.items()], **more}

        components = [entry(number, c["attributes"], type=c["type"]) for number, c in self.components.items()]
        model = {"version": self.version, "relations": self.relations, "components": components}
        if self.load_cases:
            cases = [{"components": [entry(*item) for item in case.items()]} for case in self.load_cases]
            model["load_spectrum"] = {"load_cases": cases}
        return json.dumps({"model": model})

    def read(self, folder, stage=None):
        """The workflow's keys, and the warnings' messages by their code."""
        path = folder / "model.rexsj"
        path.write_text(self.text())
        with collect_notices() as notices:
            self.document = rexs_document(path, stage)
        said = {}
        for notice in notices:
            said[notice.code] = f"{said.get(notice.code, '')} {notice.message}"
        return self.document.data, said

    def case(self, folder, stage=None):
        self.read(folder, stage)
        return checked_cases(workflow_of(self.document, ANALYSES))[0]


def _attribute(key, value):
    if isinstance(value, dict):
        return {"id": key, **value}
    if isinstance(value, list):
        return {"id": key, f"floating_point_{'matrix' if isinstance(value[0], list) else 'array'}": value}
    return {"id": key, "enum" if isinstance(value, str) else "floating_point": value}


class OneStage(Gearbox):
    """24 and 48 teeth of module 3, with 300 N·m at 1500 rpm on the pinion's shaft."""

    def __init__(self, version="1.6", shifts=(0, 0), distance=108):
        super().__init__(version)
        self.input, self.output = self.add("shaft", rotational_speed=1500), self.add("shaft")
        self.load = self.put(self.input, "external_load", torque_around_u_axis=300)
        self.pinion, self.wheel = self.gear(self.input, 24, shifts[0]), self.gear(self.output, 48, shifts[1])
        self.mesh = self.stage(self.pinion, self.wheel, center_distance=distance)


def planetary(planets, held=True):
    """24, 48 and 120 teeth, with 900 N·m at 1500 rpm on the sun. If a member is held, it is the ring."""
    box = Gearbox()
    box.sun_shaft = box.add("shaft", rotational_speed=1500, defines_speed=True)
    ring_shaft, carrier, whole = box.add("shaft"), box.add("shaft"), box.add("planetary_stage")
    box.whole, box.meshes = whole, []
    box.relate("planet_carrier_shaft", planetary_stage=whole, shaft=carrier)
    box.put(box.sun_shaft, "external_load", torque_around_u_axis=900)
    box.put(carrier, "external_load", transmits_torque=True)
    if held:
        box.couple(ring_shaft, box.add("gear_casing"))
    box.sun, ring = box.gear(box.sun_shaft, 24), box.gear(ring_shaft, 120, kind="ring_gear")
    for _ in range(planets):
        planet = box.gear(box.add("shaft"), 48)
        for stage in (box.stage(box.sun, planet), box.stage(planet, ring)):
            box.relate("assembly", assembly=whole, part=stage)
            box.meshes.append(stage)
    return box


def leaves(value):
    items = value.values() if isinstance(value, dict) else value
    return [leaf for item in items for leaf in leaves(item)] if isinstance(value, dict | tuple | list) else [value]
