# A ground helical stage, typed from its drawings: each gear's cutter, span, tip and two flanks.
name: A stage as drawn, driving and coasting
pair:
  module: 2.5
  helix_angle: 15
  centre_distance: 92
  rack: {dedendum: 1.4, tip_radius: 0.35, protuberance: 0.12, protuberance_angle: 10, grinding_stock: 0.09}
  pinion:
    teeth: 23
    profile_shift: 0.3
    face_width: 24
    bore: 26
    span: {teeth: 4, length: [27.146, 27.184]}    # its two limits; or over_pins, or tooth_thickness
    tip_chamfer: 0.15
    tip_rounding: 0.5                             # on the chamfer's edge
    quality: 6
    material: steel
    crowning: 5
    tip_relief: {amount: 22, start_diameter: long, shape: rounded}
    coast: {tip_relief: {amount: 11}}             # the rest is as on the driving flank
  wheel:
    teeth: 48
    profile_shift: auto                           # from the centre distance
    face_width: 24
    bore: 45
    thickness_allowance: cd25                     # DIN 3967
    tip_chamfer: 0.15
    tip_rounding: 0.5
    quality: 6
    material: steel
    tip_relief: {amount: 22, start_diameter: long, shape: rounded}
    coast: {tip_relief: {amount: 11}}
load: {torque: 180, speed: 3000}
friction: 0.045
variants:
  driving: {}
  coasting:
    load: {torque: -70}                           # the wheel drives, on the coast flanks
