# Example 1 of ISO/TR 6336-30: a case-hardened helical pair. It gives safety factors of 1.03 and 1.09 against
# pitting, and 2.09 and 2.25 against breakage.
name: Rating a helical pair by ISO 6336
pair:
  module: 8
  helix_angle: -15.8
  face_width: 100
  centre_distance: 500
  backlash: 0.333           # the thinning that it takes weakens the roots, and is counted
  rack: {dedendum: 1.4, tip_radius: 0.39}
  pinion: {teeth: 17, profile_shift: 0.14522, tip_diameter: 159.66, material: steel, tip_relief: {amount: 70}}
  wheel: {teeth: 103, tip_diameter: 872.35, material: steel, tip_relief: {amount: 70}}
load: {torque: 9000, speed: 360}
analyses:
  rating:
    material_class: case_hardened    # one value for both gears, or [pinion, wheel]
    material_quality: MQ
    root_limit: 500           # MPa, for a core of at least 30 HRC; the class alone gives 425
    quality: 5                # the tolerance class of ISO 1328-1
    hours: 50000
    viscosity_40: 320         # mm²/s
    flank_roughness: 6        # Rz in µm
    root_roughness: 18
    shaft: {span: 125, offset: 0, diameter: 100}
    min_safety_root: 1.0
    KA: 1.0                   # any factor can be given under its symbol; KHbeta: contact solves it in 3D
    fZCa: 1.0
