# How far does a tooth move when the torque pulses, and at which frequencies?
name: Harmonic response of a spur pair
pair:
  module: 4.5
  face_width: 14
  pinion: {teeth: 16, profile_shift: 0.1817, bore: 30, material: steel}
  wheel: {teeth: 24, profile_shift: 0.1715, bore: 30, material: steel}
load: {torque: 200, speed: 6000}
variants:
  pinion fixed: {}
  both free:
    analyses:
      harmonic: {supports: both_free}
  transmission error:               # no pulsing torque: the mesh excites itself at the running speed
    analyses:
      harmonic: {excitation: transmission_error, frequencies: null, mesh_harmonics: 5}
analyses:
  harmonic:
    of: assembly
    frequencies: {from: 200, to: 25000}    # with no count, they are placed to resolve every peak
    damping_ratio: 0.03
    method: full                    # or modal
