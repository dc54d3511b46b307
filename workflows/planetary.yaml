# One of four planets sits 20 µm ahead, and carries more than its share. A floating sun evens out most of that.
name: A planetary stage with a pin error
planetary:
  module: 3
  face_width: 30
  planets: 4
  sun: {teeth: 23, material: 16MnCr5, tip_relief: {amount: 12, shape: rounded}}
  planet: {teeth: 25, material: 16MnCr5, tip_relief: {amount: 12, shape: rounded}, bearing_stiffness: 500}  # N/µm
  ring: {teeth: 73, material: 42CrMo4, tip_relief: {amount: 12, shape: rounded}, outer_diameter: 260}
  held: ring
  input: sun
  pin_errors: [20, 0, 0, 0]   # µm, tangential
load: {torque: 700, speed: 1500}   # on the input
friction: 0.05
variants:
  fixed sun: {}
  floating sun:
    planetary: {floating: sun}
analyses:
  static: {}
