# How far down the flank the load sits sets the root stress. The usual contact ratio factors only approximate that.
name: Root stress along the path of contact
pair:
  module: 5
  face_width: 50
  rack: {tip_radius: 0.25}
  pinion: {teeth: 25, material: steel}
  wheel: {teeth: 75, material: steel}
load: {torque: 900}
variants:
  unshifted: {}
  shifted:
    pair:
      pinion: {profile_shift: 0.3}
      wheel: {profile_shift: -0.3}
analyses:
  root_stress: {}           # contact_ratio: 1.79 would replace the pair's own
  static: {}                # optional: it adds the finite-element stress to the plots
