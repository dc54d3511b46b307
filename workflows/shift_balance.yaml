# For each shift of the wheel, the pinion's shift that makes the mesh as efficient at its start as at its end.
# The run writes the best design as base-balanced.yaml, which runs the finite elements on it.
name: Profile shifts for equal efficiency
pair:
  module: 3
  face_width: 30
  pinion: {teeth: 19, material: steel}
  wheel: {teeth: 59, material: steel}
load: {torque: 180, speed: 1500}    # the balance needs only the teeth and the friction
friction: 0.05
analyses:
  shift_balance:
    wheel_shift: {from: -1, to: 1.5, count: 26}    # or centre_distance: 120
    model: physical           # or published
    criterion: efficiency     # or specific_sliding
    min_contact_ratio: 1.3
    # friction_start: 0.06    # at A and at E, in place of the friction above
    # friction_end: 0.04
