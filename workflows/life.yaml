# How long do the roots last, and what does a wider face buy?
name: Root fatigue of a through-hardened pair
pair:
  module: 3
  face_width: 22
  pinion: {teeth: 21, profile_shift: 0.2, bore: 28, material: AISI 4340}
  wheel: {teeth: 55, bore: 60, material: AISI 4340}
load: {torque: 270, speed: 1450}
variants:
  face 22: {}
  face 30:
    pair: {face_width: 30}
analyses:
  life:
    cycles: 1e8                     # turns of the pinion, for the safety factor
    load_factor: 1.1                # for shocks and dynamic load
    mean_stress: goodman
    # Left out, the curve is estimated from the tensile strength. Give your own, as fully reversed amplitudes:
    # curve: {cycles: [1e3, 1e6, 1e9], amplitude: [620, 290, 260]}
