# Which tip relief runs quietest? The winner is written beside the report as base-optimised.yaml.
name: The best tip relief for a 60/60 pair
pair:
  module: 5
  face_width: 90
  pinion: {teeth: 60, bore: 100, material: AISI 4340}
  wheel: {teeth: 60, bore: 100, material: AISI 4340}
load: {torque: 1600, speed: 6700}
friction: 0.05
analyses:
  static: {positions: 80}
  optimise:
    vary:                   # pair.both sets the two gears alike; pair.pinion and pair.wheel set one
      pair.both.tip_relief.amount: [0, 20]
      pair.both.tip_relief.start_diameter: [299, 309]
    minimise: static.te_peak_to_peak_um
    limits:
      static.peak_root_stress_mpa: {max: 70}
    # For the worst case over a range of torques and of manufacturing errors:
    # torques: [800, 1200, 1600]
    # errors: {pair.both.tip_relief.amount: 1}    # ± µm
