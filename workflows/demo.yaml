# The 60/60 pair of Thamba et al., in gear steel and with real tips: what do a short and a long tip relief do?
name: Tip relief on a 60/60 pair
pair:
  module: 5
  face_width: 90
  pinion: {teeth: 60, bore: 100, tip_rounding: 0.5, material: steel}
  wheel: {teeth: 60, bore: 100, tip_rounding: 0.5, material: steel}
load: {torque: 1600, speed: 6700}
friction: 0.05
model: {kind: solid}
variants:
  involute: {}
  short relief:
    pair:
      pinion: {tip_relief: {amount: auto, start_diameter: short, shape: rounded}}
      wheel: {tip_relief: {amount: auto, start_diameter: short, shape: rounded}}
  long relief:
    pair:
      pinion: {tip_relief: {amount: auto, start_diameter: long, shape: rounded}}
      wheel: {tip_relief: {amount: auto, start_diameter: long, shape: rounded}}
analyses:
  static: {positions: 40}
