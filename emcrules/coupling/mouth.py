"""A line's reaction on itself in an endless flat wall, with flux in the wall's skin.

In a perfect wall a mouth of width w reacts as a wire of radius w/4, with the kernel 1/πR for both sides together. A
skin s turns the wall's response to a wave κ from 1/κ into 1/(κ + s·κ²) = ∫exp(−t)·exp(−κ·s·t)/κ dt. That is the perfect
wall's, with the radius larger by s·t, averaged over t.
"""

import numpy as np

from emcrules.fields.cells import Array

_RUNG = np.log(2.2)  # between the radii that the average is taken from
_LOWEST_RUNG = -2
# Skins have phases from 0 to −90°. On this ray the average's weight hardly oscillates for any of them.
_RAY = np.exp(-0.25j * np.pi)


class Mouth:
    """Kernels between elements that run from `start` to `end`, on a line that may repeat after `period`."""

    def __init__(self, start: Array, end: Array, width: float, period: float | None) -> None:
        middle, self._length = (start + end) / 2, np.maximum(end - start, 1e-9)
        self._upper = np.triu_indices(len(middle))
        self._apart = middle[self._upper[0]] - middle[self._upper[1]]
        if period:
            self._apart -= period * np.round(self._apart / period)
        self._radius = width / 4
        self._perfect = self._mean_kernel(self._radius)
        self._changes: dict[int, Array] = {}

    def _mean_kernel(self, radius: complex) -> Array:
        """Of 1/π√(s² + radius²), for each pair of elements."""
        first, second = (self._length[index] for index in self._upper)
        # Far apart, the differences below would cancel to nothing.
        mean = 1 / np.sqrt(self._apart**2 - (first**2 + second**2) / 6 + radius**2 + 0j)
        near = np.abs(self._apart) < 3 * (first + second)
        first, second = first[near], second[near]
        s = np.abs(self._apart[near] + np.array([first + second, -first - second, first - second, second - first]) / 2)
        root = np.sqrt(s * s + radius**2)
        mean[near] = [1, 1, -1, -1] @ (s * np.log((s + root) / radius) - root) / (first * second)
        return mean / np.pi

    def _square(self, upper: Array) -> Array:
        matrix = np.empty((len(self._length),) * 2, upper.dtype)
        matrix[self._upper] = matrix[self._upper[::-1]] = upper
        return matrix

    def perfect(self) -> Array:
        return self._square(self._perfect.real)

    def change(self, skin: complex) -> Array:
        """What the skin adds to `perfect`."""
        skin = abs(skin) * np.exp(1j * np.clip(np.angle(skin), -np.pi / 2, 0))
        highest = max(_LOWEST_RUNG, int(np.log(10 * abs(skin) / self._radius) / _RUNG) + 1)
        rungs = np.arange(min(highest, int(np.log(abs(skin) / self._radius) / _RUNG)) - 14, highest + 1)
        t = self._radius * np.exp(rungs * _RUNG) * _RAY / skin
        weights = t * np.exp(-t)
        # Below the lowest rung the change is in proportion to the radius's.
        weights = weights / weights.sum() * np.exp(_RUNG * np.minimum(rungs - _LOWEST_RUNG, 0))
        total = np.zeros(len(self._apart), complex)
        for rung, weight in zip(np.maximum(rungs, _LOWEST_RUNG).tolist(), weights, strict=True):
            if rung not in self._changes:
                radius = self._radius * (1 + np.exp(rung * _RUNG) * _RAY)
                self._changes[rung] = self._mean_kernel(radius) - self._perfect
            total += weight * self._changes[rung]
        return self._square(total)
