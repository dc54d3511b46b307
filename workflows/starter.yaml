# Edit this file, then: pitchline check starter.yaml, and: pitchline run starter.yaml
# A bare number is in mm, N·m, rpm, MPa or degrees; relief is in µm. Any number may carry a unit: 3.5 in.
name: A spur pair with and without tip relief

pair:
  module: 3                 # or diametral_pitch, transverse_module or circular_pitch
  pressure_angle: 20
  face_width: 30
  backlash: 0.1             # or each gear's span, over_pins or thickness_allowance; centre_distance may be given too
  rack: {addendum: 1.0, dedendum: 1.25, tip_radius: 0.38}    # in modules; or a name, such as ISO 53 B
  pinion:
    teeth: 23
    profile_shift: 0.2      # in modules
    tip_rounding: 0.5       # radius; or tip_chamfer. Left out, the tips are sharp
    quality: 6              # ISO 1328-1, for the data block
    bore: 30                # held rigid; left out, half the root diameter
    material: 16MnCr5       # see `pitchline materials`; or {youngs_modulus: 205 GPa, poisson_ratio: 0.3}
  wheel:
    teeth: 58
    profile_shift: -0.2
    tip_rounding: 0.5
    quality: 6
    bore: 60
    material: 16MnCr5

load: {torque: 250, speed: 1500}    # on the pinion; or power in kW. Negative loads the coast flanks

lubricant: {grade: ISO VG 150, temperature: 75, roughness: 0.5}    # °C, and Ra in µm. Or give friction: 0.05

model: {kind: solid, mesh: normal}    # solid, or the quicker plane_strain or plane_stress; coarse, normal or fine

variants:                   # each is merged over the above; the first is the baseline
  involute: {}
  relieved:
    pair:
      # amount: µm, or auto. start_diameter: mm, long or short. shape: linear, rounded or parabolic.
      pinion: {tip_relief: {amount: auto, start_diameter: long, shape: rounded}}
      wheel: {tip_relief: {amount: auto, start_diameter: long, shape: rounded}}

analyses:
  static: {positions: 40}   # efficiency and the cross-checks come with it
