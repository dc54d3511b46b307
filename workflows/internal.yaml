# A pinion in a thin ring that is held by six bolts. The ring bends between them, and a thicker rim is set beside it.
name: Internal pair
pair:
  module: 4
  face_width: 30
  backlash: 0.12
  pinion:
    teeth: 24
    profile_shift: 0.25
    bore: 40
    material: 16MnCr5
    tip_relief: {amount: auto, shape: parabolic}
  wheel:
    teeth: 72
    internal: true
    profile_shift: -0.25   # as in ISO 21771: a negative shift thins a ring's teeth
    tip_diameter: 283
    cutter: {teeth: 30}
    outer_diameter: 320
    supports: {count: 6, width: 10, first: 50}   # degrees: one is about to reach the mesh
    material: 42CrMo4
    tip_relief: {amount: auto, shape: parabolic}
load: {torque: 440, speed: 1500}
lubricant: {grade: ISO VG 220, temperature: 70, roughness: 0.5}
variants:
  thin rim: {}
  thick rim:
    pair: {wheel: {outer_diameter: 350}}
