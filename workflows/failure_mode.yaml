# Lin and Kuang's pair: at what torque does it fail, and is it the root or the flank that goes?
name: Breakage or pitting
pair:
  module: 1
  face_width: 10
  pinion: {teeth: 30, material: steel}
  wheel: {teeth: 60, material: steel}
friction: 0.05
variants:
  through hardened: {}
  case hardened:
    analyses:
      failure_mode: {material_class: case_hardened, hardness: 700}
analyses:
  failure_mode:
    cycles: 3e6             # turns of the pinion
    speed_ratio: 0.5        # of the resonance speed; left out, the speed under load
    material_class: through_hardened_alloy
    hardness: 300
