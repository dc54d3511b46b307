# A spur pair run up through its resonance and back down. A relief sized for the load calms it.
name: Dynamic load through the resonance
pair:
  module: 3
  face_width: 25
  backlash: 0.12            # mm; left out, teeth that part never reach their coast flanks
  pinion: {teeth: 30, material: steel}
  wheel: {teeth: 45, material: steel}
load: {torque: 250, speed: 6000}
friction: 0.05
variants:
  involute: {}
  relieved:
    pair:
      pinion: {tip_relief: {amount: auto}}
      wheel: {tip_relief: {amount: auto}}
analyses:
  dynamic:
    speeds: {from: 500, to: 15000, count: 146}
    damping_ratio: 0.04     # gears lie between about 0.03 and 0.17
