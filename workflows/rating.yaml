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
  pinion:
    teeth: 17
    profile_shift: 0.14522
    tip_diameter: 159.66
    tip_relief: {amount: 70}
    quality: 5              # the tolerance class of ISO 1328-1
    material: &steel {name: steel, treatment: case_hardened, core_hardness: 30 HRC}    # or a grade, such as 16MnCr5
  wheel: {teeth: 103, tip_diameter: 872.35, tip_relief: {amount: 70}, quality: 5, material: *steel}
load: {torque: 9000, speed: 360}
lubricant: {grade: ISO VG 320, roughness: 1.0}    # Ra of the flanks in µm
analyses:
  rating:
    hours: 50000
    root_roughness: 18      # Rz in µm
    shaft: {span: 125, offset: 0, diameter: 100}
    relief_design: analysis # the relief was designed with a 3D analysis of the load
    min_safety_root: 1.0
    KA: 1.0                 # any factor can be given under its symbol; KHbeta: contact solves it in 3D
