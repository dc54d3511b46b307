# Thamba et al., Study of Effect of Linear Tip Relief Modification in Power Transmission Efficiency of Spur Gears:
# their involute and their relief, beside a relief that is sized for the load.
name: The tip-relief study of Thamba et al.
pair:
  module: 5
  face_width: 90
  # The paper states no bore. This one gives its natural frequencies.
  pinion: {teeth: 60, bore: 12.7, material: AISI 4340}
  wheel: {teeth: 60, bore: 12.7, material: AISI 4340}
load: {torque: 1600, speed: 6700}
friction: 0.05                      # assumed: the paper's model has none
variants:
  involute: {}
  as printed:
    pair:
      pinion: {tip_relief: {amount: 1.1159 mm, start_diameter: 300}}
      wheel: {tip_relief: {amount: 1.1159 mm, start_diameter: 300}}
  sized relief:
    pair:
      pinion: {tip_relief: {amount: auto, start_diameter: long}}
      wheel: {tip_relief: {amount: auto, start_diameter: long}}
analyses:
  static: {positions: 40}
  life: {curve: structural_steel, mean_stress: none, cycles: 1e6}    # the defaults of ANSYS
  modal: {modes: 18, of: [pinion, assembly]}
  harmonic: {of: assembly, frequencies: {from: 5, to: 3000}, method: full}
