"""The static potential 1/4πR of a unit charge spread evenly over a rectangle, in closed form."""

from collections.abc import Iterator

import numpy as np

from emcrules.fields.cells import Array, Cells

# A cell counts as a point beyond this many of its own lengths, where that is good to 0.4 %.
POINT_BEYOND = 3.5
_EXACT_WITHIN = 2.0
_CHUNK = 8192  # pairs at a time, so that the work stays in the processor's cache


def exactness(distance: Array, length: Array) -> Array:
    """The share, from 1 to 0, that the closed form takes from the point formula. A jump would show in gradients."""
    share = np.clip((POINT_BEYOND - distance / length) / (POINT_BEYOND - _EXACT_WITHIN), 0, 1)
    return share * share * (3 - 2 * share)


def _corner_terms(offset: Array, cells: Cells) -> Iterator[tuple[int, Array, Array, Array, Array, Array, Array]]:
    """For each corner: its sign, the offsets x, y, z from it, and ∂/∂x, ∂/∂y, ∂/∂z of the double integral of 1/R."""
    along_u, along_v, z = (np.einsum("...i,...i", offset, axis) for axis in (cells.u, cells.v, cells.normal))
    tiny = 1e-9 * cells.longest
    side = np.sign(z) * (np.abs(z) > tiny)  # in the cell's own plane, the principal value
    z_squared = z * z + tiny * tiny
    for sign_x in (1, -1):
        x = along_u + sign_x * cells.size[..., 0] / 2
        reach_x = np.sqrt(x * x + z_squared)
        for sign_y in (1, -1):
            y = along_v + sign_y * cells.size[..., 1] / 2
            reach_y = np.sqrt(y * y + z_squared)
            angle = side * np.arctan2(x * y, np.abs(z) * np.sqrt(x * x + reach_y * reach_y))
            yield sign_x * sign_y, x, y, z, np.arcsinh(y / reach_x), np.arcsinh(x / reach_y), -angle


def potential_and_gradient(points: Array, cells: Cells) -> tuple[Array, Array]:
    """At points (..., N, 3), each from the cell with its index: shapes (..., N) and (..., N, 3).

    The double integral of 1/R is x·asinh(y/√(x² + z²)) + y·asinh(x/√(y² + z²)) − z·atan(xy/zR).
    """
    shape = np.broadcast_shapes(points.shape, cells.centre.shape)
    points = np.broadcast_to(points, shape)
    potential, gradient = np.empty(shape[:-1]), np.empty(shape)
    step = max(1, _CHUNK * len(cells) * 3 // max(1, points.size))
    for start in range(0, len(cells), step):
        chunk = slice(start, start + step)
        some = cells[chunk]
        sums = np.zeros((4, *potential[..., chunk].shape))
        for sign, x, y, z, by_x, by_y, by_z in _corner_terms(points[..., chunk, :] - some.centre, some):
            sums += sign * np.array([x * by_x + y * by_y + z * by_z, by_x, by_y, by_z])
        sums /= 4 * np.pi * some.area
        potential[..., chunk] = sums[0]
        gradient[..., chunk, :] = np.einsum("a...n,ani->...ni", sums[1:], np.array([some.u, some.v, some.normal]))
    return potential, gradient


def mutual_potential(first: Cells, second: Cells) -> Array:
    """The mean of 1/4πR over each pair of cells: closed form over the longer one, quadrature over the other."""
    swap = (first.longest > second.longest * (1 + 1e-9))[:, None]
    pairs = list(zip(first.arrays, second.arrays, strict=True))
    shorter = Cells(*(np.where(swap, b, a) for a, b in pairs))
    longer = Cells(*(np.where(swap, a, b) for a, b in pairs))
    apart = np.linalg.norm(first.centre - second.centre, axis=1) / (first.longest + second.longest)
    result = np.empty(len(first))
    for order, chosen in ((4, apart < 0.617), (2, apart >= 0.617)):
        points, weights = shorter[chosen].gauss(order)
        result[chosen] = weights @ potential_and_gradient(points, longer[chosen])[0]
    return result


def distances(points: Array, others: Array) -> Array:
    """Between every point (P, 3) and every other (Q, 3)."""
    return np.sqrt(sum((points[:, None, axis] - others[:, axis]) ** 2 for axis in range(3)))


def potential_matrix(first: Cells, second: Cells) -> Array:
    """The mean of 1/4πR between every cell of one set and every cell of another."""
    distance = distances(first.centre, second.centre)
    length = np.maximum(first.longest[:, None], second.longest)
    matrix = 1 / (4 * np.pi * np.maximum(distance, 1e-3 * length))
    i, j = np.nonzero(distance < POINT_BEYOND * length)
    if first is second:
        i, j = i[i <= j], j[i <= j]
    matrix[i, j] += exactness(distance[i, j], length[i, j]) * (mutual_potential(first[i], second[j]) - matrix[i, j])
    if first is second:
        matrix[j, i] = matrix[i, j]
    return matrix
