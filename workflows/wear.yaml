# A steel pinion drives a dry POM wheel. A rougher pinion wears the wheel faster.
name: Wear of a POM wheel
pair:
  module: 1
  face_width: 10
  backlash: 0.1
  pinion: {teeth: 24, profile_shift: 0.2, material: steel}
  wheel: {teeth: 48, profile_shift: -0.2, material: POM}
load: {torque: 1.5, speed: 1000}
friction: 0.2
variants:
  polished pinion: {}       # the coefficients are those of VDI 2736 for Rz 0.45 and 1.5 µm
  rougher pinion:
    analyses:
      wear: {coefficient: {wheel: 3.4e-6}}
analyses:
  wear:
    cycles: 1e7                                 # turns of the pinion
    coefficient: {pinion: 0, wheel: 1.0e-6}     # mm³/(N·m); one number would serve for both gears
    temperature: {ambient: 30}                  # the teeth's follows from VDI 2736; or give it: temperature: 60
