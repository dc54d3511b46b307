"""The loaded contact of a pair, built and solved directly. Units here are mm, N, MPa and radians."""

from pitchline.fem import ContactModel
from pitchline.geometry import Gear, GearPair, check_pair

pinion = Gear(teeth=23, module=3, face_width=30, profile_shift=0.2, bore=30)
wheel = Gear(teeth=58, module=3, face_width=30, profile_shift=-0.2, bore=60)
pair = GearPair(pinion, wheel).with_backlash(0.1)
check_pair(pair)

# Meshing the gears is the slow step. Each further load is quick.
model = ContactModel(pair)
for newton_metres in (125, 250):
    solution = model.solve(torque=1000 * newton_metres, positions=80)
    error = 1000 * solution.transmission_error
    print(
        f"{newton_metres} N·m: transmission error {error.max() - error.min():.2f} µm peak to peak, "
        f"pinion's root stress {solution.root_stress.pinion.max():.0f} MPa"
    )
