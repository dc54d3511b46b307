# The 60/60 pair of Thamba et al., on a practical bore: what do a short and a long tip relief do?
name: Tip relief on a 60/60 pair
pair:
  module: 5
  face_width: 90
  pinion: {teeth: 60, bore: 100, material: AISI 4340}
  wheel: {teeth: 60, bore: 100, material: AISI 4340}
load: {torque: 1600, speed: 6700}
friction: 0.05
variants:
  involute: {}
  short relief:
    pair:
      pinion: {tip_relief: {amount: auto, start_diameter: short}}
      wheel: {tip_relief: {amount: auto, start_diameter: short}}
  long relief:
    pair:
      pinion: {tip_relief: {amount: auto, start_diameter: long}}
      wheel: {tip_relief: {amount: auto, start_diameter: long}}
analyses:
  static: {positions: 40}
