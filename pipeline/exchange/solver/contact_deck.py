"""A CalculiX deck of the pair in frictionless contact at one position."""

from dataclasses import replace

from pitchline.fem import StaticSolution
from pitchline.fem.contact.placed_pair import placed_pair
from pitchline.pipeline.reading.units import NEWTON_METRE

from .deck import ELEMENTS, ON_SUPPORTS, WITHOUT_SHAFTS, Deck

_PENALTY = 50
"""In contact moduli per half-width. The flanks then overlap by 1 % of Hertz's own indentation, a²/2R."""


def contact_deck(title: str, solution: StaticSolution) -> str:
    """At the solution's first position. Its transmission error goes into a comment and nowhere else."""
    shafts = solution.shafts
    if shafts:
        on_bores = solution.model.pair.on_rigid_bores
        tilted = replace(on_bores, misalignment=on_bores.misalignment + shafts.misalignment)
        solution = solution.model.with_pair(tilted).solve(solution.torque, solution.position)
    model = solution.model
    pair = solution.model.pair
    placed = placed_pair(solution)
    solid = model.kind == "solid"
    error = float(solution.transmission_error[0])
    torque = float(solution.torque[0])
    # CalculiX turns plane elements into solid ones, which are in plane stress only if thinner than the band.
    thickness = None if solid else float(f"{placed.half_width / 5:.1g}")
    force = torque / pair.pinion.base_radius
    if thickness:
        force *= thickness / pair.face_width
    # Under a negative torque the solution is of the mirror image, and the meshes are turned back.
    sense = -1 if pair.coasting else 1
    notes = [
        f"The pair at position {solution.position[0]:g} under {sense * torque / NEWTON_METRE:g} N m on the pinion.",
        "The x displacement of node set DRIVE, in the .dat file, is the transmission error in mm.",
        f"Pitchline finds {error:.5g} mm.",
        "The pinion is drawn ahead by the displacement of node set START, so that the flanks begin in contact.",
    ]
    if shafts:
        notes.append(f"{WITHOUT_SHAFTS} Their misalignment of {shafts.misalignment:.3g} mm is in the pinion's flanks.")
    if pair.wheel.supports:
        notes.append(ON_SUPPORTS)
    floats = pair.pinion.helices == 2
    if pair.coasting:
        notes.append("The coast flanks are loaded: the torque turns the pinion anticlockwise, seen from +z.")
    if floats:
        notes.append("The pinion is free along its axis. The x displacement of node set FLOAT is its slide along +z.")
    if thickness:
        notes.append(
            f"The model is a {thickness:g} mm slice of the {pair.face_width:g} mm face, with its share of load."
        )
    deck = Deck(title, notes)
    element = ELEMENTS[model.kind]
    bore, pinion_flanks = deck.gear("PINION", placed.meshes.pinion, pair.pinion.material, element, thickness)
    _, wheel_flanks = deck.gear("WHEEL", placed.meshes.wheel, pair.wheel.material, element, thickness)

    (drive,) = deck.nodes("DRIVE", deck.points[:1])
    (start,) = deck.nodes("START", deck.points[:1])
    equations: list[list[object]] = []
    for node, (x, y, _) in zip(bore, (sense * deck.points[bore] / pair.pinion.base_radius).tolist(), strict=True):
        for direction, arm in ((1, y), (2, -x)):
            equations += [[3], [node, direction, 1.0, drive, 1, -arm], [start, 1, arm]]
    if floats:
        (slide,) = deck.nodes("FLOAT", deck.points[:1])
        for node in bore:
            equations += [[3], [node, 3, 1.0, slide, 1, -1.0], [start, 2, 1.0]]
    deck.card("EQUATION", *equations)

    for name, flanks in (("PINION", pinion_flanks), ("WHEEL", wheel_flanks)):
        for count, flank in enumerate(flanks, 1):
            deck.card(f"SURFACE, NAME={name}_{count}, TYPE=ELEMENT", *([e, "S3" if solid else "S1"] for e in flank))
    modulus = 1 / sum(1 / gear.material.plane_strain_modulus for gear in pair.gears)
    interaction = "SURFACE INTERACTION, NAME=FRICTIONLESS"
    if thickness:
        # Abaqus takes a plane contact to be 1 thick unless told, whatever the sections say.
        deck.card(interaction, [thickness])
    else:
        deck.card(interaction)
    deck.card("SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", [float(f"{_PENALTY * modulus / placed.half_width:.3g}")])
    for count, cornered in enumerate(placed.cornered, 1):
        # The force acts along the normal of the second surface, and a corner has no normal of its own.
        surfaces = [f"PINION_{count}", f"WHEEL_{count}"]
        if cornered != "pinion":
            surfaces.reverse()
        deck.card("CONTACT PAIR, INTERACTION=FRICTIONLESS, TYPE=SURFACE TO SURFACE", surfaces)

    held: list[list[object]] = [["WHEEL_BORE", 1, 3 if solid else 2]]
    if floats:
        held.append(["START", 2, 2, placed.slide])
    elif solid:
        held.append(["PINION_BORE", 3, 3])
    deck.card("STEP")
    deck.card("STATIC")
    deck.card("BOUNDARY", *held, ["START", 1, 1, placed.advance])
    deck.card("CLOAD", ["DRIVE", 1, force])
    deck.card("NODE PRINT, NSET=DRIVE", ["U"])
    if floats:
        deck.card("NODE PRINT, NSET=FLOAT", ["U"])
    deck.card("NODE FILE", ["U"])
    deck.card("EL FILE", ["S"])
    deck.card("CONTACT FILE", ["CSTR"])
    deck.card("END STEP")
    return deck.text()
