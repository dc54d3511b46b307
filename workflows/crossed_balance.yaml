# Helix angles and profile shifts with which crossed helical gears slide equally at both ends of the path.
name: Crossed helical gears with equal sliding
pair:
  module: 2.5
  pinion: {teeth: 20}
  wheel: {teeth: 45}
analyses:
  crossed_balance:
    shaft_angle: 90
    # centre_distance: 116    # left out, whole millimetres are searched
    pinion_shift: {from: -0.8, to: 0.8, count: 11}
    model: physical           # or published
    min_tip_thickness: 0.5    # in modules
    min_contact_ratio: 1.1
