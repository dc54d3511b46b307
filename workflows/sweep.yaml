# Every combination of the swept values is a design, and a row of sweep.csv.
name: A map of tip reliefs
pair:
  module: 5
  face_width: 90
  pinion: {teeth: 60, bore: 100, material: AISI 4340}
  wheel: {teeth: 60, bore: 100, material: AISI 4340}
load: {torque: 1600, speed: 6700}
friction: 0.05
sweep:                      # pair.both sets the pinion and the wheel alike
  pair.both.tip_relief.amount: {from: 0, to: 20, count: 11}
  pair.both.tip_relief.start_diameter: {from: 300, to: 309, count: 10}
analyses:
  static: {positions: 40}
