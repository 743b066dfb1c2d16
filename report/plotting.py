"""The scales of a plot. The template draws it as SVG, in the page's own colours."""

import math
from collections.abc import Mapping, Sequence
from typing import Any


class Frame:
    """Both axes start at 0."""

    width, height = 360, 250
    left, right, top, bottom = 46, 346, 14, 208

    def __init__(self, plot: Mapping[str, Any]) -> None:
        self.widest, self.highest = (float(plot[axis]["high"]) or 1 for axis in "xy")

    def x(self, value: float) -> float:
        return round(self.left + (self.right - self.left) * value / self.widest, 1)

    def y(self, value: float) -> float:
        return round(self.bottom - (self.bottom - self.top) * value / self.highest, 1)

    def line(self, points: Sequence[Sequence[float]]) -> str:
        return "M" + "L".join(f"{self.x(x)} {self.y(y)}" for x, y in points)

    def area(self, boxes: Sequence[Sequence[float]]) -> str:
        return "".join(
            f"M{self.x(left)} {self.y(low)}H{self.x(right)}V{self.y(high)}H{self.x(left)}Z"
            for left, right, low, high in boxes
        )

    @staticmethod
    def ticks(high: float) -> list[float]:
        unit = 10 ** math.floor(math.log10(high / 6))
        step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= high / 6)
        return [k * step for k in range(int(high / step + 1e-9) + 1)]
