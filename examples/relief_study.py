"""How much tip relief makes the FZG type C pair quietest? A sweep, run from Python."""

from pitchline.pipeline import run

workflow = {
    "pair": {
        "module": 4.5,
        "face_width": 14,
        "pinion": {"teeth": 16, "profile_shift": 0.1817, "bore": 30, "material": "steel"},
        "wheel": {"teeth": 24, "profile_shift": 0.1715, "bore": 30, "material": "steel"},
    },
    "load": {"torque": 200, "speed": 1500},
    "friction": 0.05,
    # In µm, on both gears. The relief is a long one unless its start_diameter is given.
    "sweep": {"pair.both.tip_relief.amount": {"from": 0, "to": 60, "count": 13}},
}
results = run(workflow)

print("relief (µm)  transmission error (µm)  loss (W)")
for row in results.sweep:
    print(f"{row['pair.both.tip_relief.amount']:11.0f}  {row['te_peak_to_peak_um']:23.2f}  {row['power_loss_w']:8.1f}")

quietest = min(results.sweep, key=lambda row: row["te_peak_to_peak_um"])
print(f"Quietest at this torque: {quietest['pair.both.tip_relief.amount']:.0f} µm")
