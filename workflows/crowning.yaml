# A misaligned helical pair carries its load on one end of the face. Crowning brings it back inside.
name: Crowning a misaligned helical pair
pair:
  module: 3.5
  helix_angle: 18           # a right-hand pinion; negative for a left hand
  face_width: 36
  misalignment: 24          # µm more gap at the +z end of the face than at the other
  pinion: {teeth: 21, profile_shift: 0.2, bore: 35, material: steel}
  wheel: {teeth: 47, bore: 70, material: steel}
load: {torque: 420, speed: 2000}
friction: 0.045
variants:
  misaligned: {}
  crowned:
    pair:
      pinion: {crowning: 12}    # µm at each end face
  aligned:
    pair: {misalignment: 0}
analyses:
  static: {positions: 24}
