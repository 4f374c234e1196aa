"""Large relation problems by rational interpolation (Beckermann and Labahn's iteration).

It takes quadratic time and linear memory where a dense kernel takes cubic time and quadratic memory.
"""

from __future__ import annotations

from typing import Any

import numpy

from ..runtime.progress import track

HALF_WORD_BITS = 31  # a product of two residues fits in 64 bits


def interpolants(p: int, nodes: list[int], rows: list[list[int]], weights: list[int]) -> list[tuple[int, Any]]:
    """Return generators, over F_p[u], of the polynomials c_k with Σ c_k(node) rows[k] = 0 at every node.

    Only those with all 2 deg(c_k) + weights[k] <= 0 count. Each comes as its weight and an array of
    coefficients by degree and by k, lightest first.
    """
    size, length = len(rows), len(nodes)
    abscissas, weight = numpy.array(nodes, dtype=numpy.int64), numpy.array(weights)
    # Each line holds its residuals at the nodes, and then its polynomials.
    table = numpy.zeros((size, length + size * (1 - min(weights) // 2 + 1)), dtype=numpy.int64)
    table[:, :length] = rows
    table[:, length : length + size] = numpy.eye(size, dtype=numpy.int64)
    table, weight = table[weight <= 0], weight[weight <= 0]
    for i in track(range(length), "interpolating"):
        active = table[:, i].nonzero()[0]
        if not len(active):
            continue
        pivot = active[weight[active].argmin()]
        end = length + size * (1 + (weight[pivot] - min(weights)) // 2)
        line, live = table[pivot].copy(), table[:, i:end]
        live -= numpy.outer(table[:, i] * pow(int(line[i]), -1, p) % p, line[i:end])
        live -= live // p * p  # several times faster than %
        weight[pivot] += 2
        if weight[pivot] > 0:
            table, weight = numpy.delete(table, pivot, axis=0), numpy.delete(weight, pivot)
            continue
        table[pivot, i:length] = line[i:length] * (abscissas[i:] - nodes[i]) % p
        table[pivot, length + size : end + size] = line[length:end]
        table[pivot, length : end + size] = (
            table[pivot, length : end + size] - nodes[i] * line[length : end + size]
        ) % p
    return [(int(weight[k]), table[k, length:].reshape(-1, size)) for k in weight.argsort(kind="stable")]
