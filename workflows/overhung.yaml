# An overhung pinion bends its shaft, and the load goes to one end of the face. A lead correction makes it even.
name: An overhung pinion, from an edge load to an even one
pair:
  module: 3
  helix_angle: 12
  face_width: 45
  pinion:
    teeth: 21
    profile_shift: 0.2
    material: 16MnCr5
    tip_relief: {amount: 25, start_diameter: short, shape: parabolic}
    bore: 0                       # cut on its shaft
    shaft:
      sections:                   # from 0 along +z
        - {length: 50, diameter: 35}
        - {length: 135, diameter: 45}
        - {length: 45, diameter: 55}
      torque_at: 20               # the coupling
      gear_at: 207.5              # mid-face
      bearings:
        - {at: 62, axial: true, balls: {count: 10, diameter: 12.7, pitch_diameter: 65, clearance: 0.01}}
        - {at: 170, rollers: {count: 15, length: 14, diameter: 11, clearance: 0.025}}
  wheel:
    teeth: 64
    material: 16MnCr5
    tip_relief: {amount: 25, start_diameter: short, shape: parabolic}
    shaft:                        # the wheel is fitted on it
      sections: [{length: 60, diameter: 55}, {length: 80, diameter: 65}, {length: 90, diameter: 55}]
      torque_at: 215
      gear_at: 100
      bearings:
        - {at: 30, stiffness: 600}    # N/µm
        - {at: 170, stiffness: 600, axial: true}
load: {torque: 350, speed: 1500}
friction: 0.045
variants:
  as drawn: {}
  corrected:
    pair:
      pinion: {helix_slope: auto, crowning: auto}
analyses:
  static: {positions: 24}
