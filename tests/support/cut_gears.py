"""What a cut gear must measure, from the textbook and from a rolled rack. Nothing here uses Pitchline."""

import math
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Cut:
    """A gear of the standard rack. Modifications are in mm; the tip relief is linear."""

    teeth: int
    module: float
    width: float
    bore: float
    helix: float = 0.0
    shift: float = 0.0
    relief: float = 0.0
    relief_start: float = 0.0
    crowning: float = 0.0
    slope: float = 0.0
    end_relief: float = 0.0
    end_length: float = 1.0

    def workflow(self):
        """With this gear as the pinion, and nothing that a drawing does not need."""
        pinion = {"teeth": self.teeth, "profile_shift": self.shift, "bore": self.bore}
        pinion |= {"crowning": 1e3 * self.crowning, "helix_slope": 1e3 * self.slope}
        if self.relief:
            pinion["tip_relief"] = {"amount": 1e3 * self.relief, "start_diameter": self.relief_start}
        if self.end_relief:
            pinion["end_relief"] = {"amount": 1e3 * self.end_relief, "length": self.end_length}
        pair = {"module": self.module, "face_width": self.width, "helix_angle": self.helix}
        return {"pair": pair | {"pinion": pinion, "wheel": {"teeth": 21}}}

    def __post_init__(self):
        alpha, beta = math.radians(20), math.radians(self.helix)
        transverse = math.atan(math.tan(alpha) / math.cos(beta))
        radius = self.teeth * self.module / math.cos(beta) / 2
        vars(self).update(
            alpha=alpha,
            beta=beta,
            involute=math.tan(transverse) - transverse,
            radius=radius,
            base=radius * math.cos(transverse),
            tip=radius + self.module * (1 + self.shift),
            root=radius - self.module * (1.25 - self.shift),
            base_helix=math.atan(math.tan(beta) * math.cos(transverse)),
        )

    def span(self, count):
        """ISO 21771."""
        along = math.cos(self.alpha) * ((count - 0.5) * math.pi + self.teeth * self.involute)
        return self.module * (along + 2 * self.shift * math.sin(self.alpha))

    @property
    def span_teeth(self):
        """The count whose jaws touch near the middle of the flank."""
        pressure = math.acos(self.base / (self.radius + self.shift * self.module))
        half = (math.pi / 2 + 2 * self.shift * math.tan(self.alpha)) / self.teeth + self.involute
        return round((math.tan(pressure) - half) * self.teeth / math.pi + 1)

    def caliper(self, points):
        """The span measured on dense points (n, 2) of the mid-face section, whose first tooth is on +y."""
        count, pitch = self.span_teeth, 2 * math.pi / self.teeth
        radius, angle = np.hypot(*points.T), np.arctan2(*points.T) - (count - 1) * pitch / 2
        gripped = (np.abs(angle) < count * pitch / 2) & (radius > self.radius + (self.shift - 0.45) * self.module)
        return np.ptp((radius * np.sin(angle))[gripped]) * math.cos(self.base_helix)

    def rolled_half_angle(self, radius):
        """Of the unmodified tooth: what is left when every point of the cutter has crossed each circle."""
        m, rho = self.module, 0.38
        slope = np.linspace(self.alpha, math.pi / 2, 1500)
        centre = math.pi / 4 - (1.25 - rho) * math.tan(self.alpha) - rho / math.cos(self.alpha)
        straight = np.linspace(-1.3, 1.25 - rho + rho * math.sin(self.alpha), 3000)
        depth = np.concatenate([straight, 1.25 - rho + rho * np.sin(slope)])
        across = np.concatenate([math.pi / 4 - straight * math.tan(self.alpha), centre + rho * np.cos(slope)])
        height = self.radius + m * (self.shift - depth)
        aside = np.sqrt(np.maximum(radius[:, None] ** 2 - height**2, 0))
        gap = m * across / math.cos(self.beta) / self.radius + np.abs(aside / self.radius - np.arctan2(aside, height))
        return math.pi / self.teeth - np.where(height <= radius[:, None], gap, 0).max(axis=1)

    @property
    def area(self):
        """Of the unmodified section."""
        nodes, weights = np.polynomial.legendre.leggauss(200)
        t, depth = (nodes + 1) / 2, self.tip - self.root
        radius = self.root + depth * t**2
        teeth = 2 * self.teeth * (self.rolled_half_angle(radius) * radius * depth * t) @ weights
        return teeth + math.pi * (self.root**2 - self.bore**2 / 4)

    def flank_error(self, points):
        """How far points (n, 3) on the upper flanks are from the modified helicoid, normal to the involute."""
        radius, z = np.hypot(*points[:, :2].T), points[:, 2]
        lowest = max(self.radius + (self.shift - 0.45) * self.module, self.base + 0.1 * self.module)
        on_flank = (radius > lowest) & (radius < self.tip - 0.01 * self.module)
        on_flank &= np.abs(z) < self.width / 2 - 1e-4
        radius, z, pitch = radius[on_flank], z[on_flank], 2 * math.pi / self.teeth
        # A right-hand tooth turns anticlockwise as it comes towards the viewer.
        angle = np.arctan2(*points[on_flank, :2].T) + z * math.tan(self.beta) / self.radius
        pressure = np.arccos(self.base / radius)
        half = (math.pi / 2 + 2 * self.shift * math.tan(self.alpha)) / self.teeth + self.involute
        removed = (half - np.tan(pressure) + pressure - np.abs((angle + pitch / 2) % pitch - pitch / 2)) * self.base
        wanted = self.relief * np.maximum(2 * radius - self.relief_start, 0) / (2 * self.tip - self.relief_start)
        wanted += self.crowning * (2 * z / self.width) ** 2 + self.slope * (z / self.width + 0.5)
        wanted += self.end_relief * np.maximum(1 - (self.width / 2 - np.abs(z)) / self.end_length, 0)
        assert len(radius) > 50
        return np.abs(removed - wanted).max()


PLAIN = {
    "undercut": Cut(11, 2, 12, 8),
    "left hand": Cut(17, 3, 20, 20, helix=-25, shift=0.3),
}
MODIFIED = {
    "spur": Cut(13, 4, 30, 20, 0, 0.4, 0.025, 58, 0.012, 0.007, 0.009, 4),
    "right hand": Cut(15, 2, 14, 12, 20, 0.2, 0.02, 34, 0.01, 0.005, 0.006, 2),
}
LARGE = Cut(150, 1.5, 15, 60, helix=12)


def random_cut(seed):
    rng = np.random.default_rng(seed)
    teeth, module = int(rng.integers(14, 40)), float(np.exp(rng.uniform(np.log(0.4), np.log(8))))
    width, bore, helix = module * rng.uniform(3, 8), module * teeth * rng.uniform(0.2, 0.7), rng.uniform(-30, 30)
    return Cut(teeth, module, width, bore, helix * (seed % 2), rng.uniform(0, 0.5))
