# A wheel with a rim, a web and a hub is lighter than a full disc. Where the web stands decides which end takes the load.
name: Where to put a wheel's web
pair:
  module: 4
  face_width: 40
  pinion: {teeth: 22, bore: 35, material: 16MnCr5, tip_rounding: 0.4}
  wheel:
    teeth: 50
    bore: 45
    material: 16MnCr5
    tip_rounding: 0.4
    body: {rim_diameter: 168, hub_diameter: 70, web_width: 10}   # the rim's inside and the hub's outside
load: {torque: 300, speed: 900}
variants:
  central: {}
  at one end:
    pair:
      wheel:
        body: {web_offset: 15}    # the web's middle, in mm from mid-face
analyses:
  static: {positions: 24}
  root_stress: {}
  modal: {of: [wheel], modes: 6}
