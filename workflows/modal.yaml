# Does the mesh excite a natural mode near the running speed, and would a larger wheel bore move it away?
name: Natural modes of a high-speed spur pair
pair:
  module: 3
  face_width: 24
  pinion: {teeth: 23, bore: 30, material: steel}
  wheel: {teeth: 71, bore: 45, material: steel}
load: {torque: 150, speed: 3000}    # only the assembly needs a torque, and only the flags need a speed
variants:
  bore 45: {}
  bore 80:
    pair:
      wheel: {bore: 80}
analyses:
  modal:
    modes: 8
    of: [wheel, assembly]           # and pinion
    supports: both_free             # both gears turn in their bearings; or pinion_fixed
