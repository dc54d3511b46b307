# The FZG type C pair: how deep must the hard case go, and what does a failing oil film do?
name: Stress under the flank
pair:
  module: 4.5
  face_width: 14
  pinion: {teeth: 16, profile_shift: 0.1817, bore: 30, material: steel}
  wheel: {teeth: 24, profile_shift: 0.1715, bore: 30, material: steel}
load: {torque: 200, speed: 1500}
friction: 0.045
variants:
  oiled: {}
  starved: {friction: 0.3}
analyses:
  subsurface: {position: worst}     # or a position in base pitches from A
