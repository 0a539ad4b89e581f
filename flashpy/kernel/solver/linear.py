"""Chooses a linear solver: elimination in 1-D, BiCGSTAB in 2-D, and `direct.py` when that stalls."""

import math

from flashpy.arrays import Floats
from flashpy.kernel.control import Control
from flashpy.kernel.decorators import by_unknowns, call_python, inlined, kernel, summing
from flashpy.kernel.physics.rows import place
from flashpy.kernel.records import HEAT, WATER, Matrix
from flashpy.kernel.solver import blocks, scalar
from flashpy.kernel.tuning import TUNING

_solve_tridiagonal = by_unknowns(scalar.solve_tridiagonal, blocks.solve_tridiagonal)
factorise = by_unknowns(scalar.factorise, blocks.factorise)
precondition = by_unknowns(scalar.precondition, blocks.precondition)
_multiply = by_unknowns(scalar.multiply, blocks.multiply)


@kernel
def solve(matrix: Matrix, control: Control, reduction: float, changed: bool) -> None:
    """Fills the solution vector, cutting the residual by `reduction` at least. A failure leaves NaNs.

    Unless the matrix has `changed`, the last call's factors precondition it.
    """
    clock, settings = control.clock[0], control.settings[0]
    if settings.tridiagonal:
        _solve_tridiagonal(matrix, matrix.right_side, matrix.solution)
        return
    if clock.direct_solves > 0:
        clock.direct_solves -= 1
        if clock.direct_solves == 0:
            factorise(matrix)
    elif clock.storing:
        if changed:
            factorise(matrix)
        if iterate(matrix, reduction):
            return
        clock.direct_solves = TUNING.direct_solves_after_a_stall
    call_python(settings.direct_solver, matrix.unknowns)


@inlined
def iterate(matrix: Matrix, reduction: float) -> bool:
    """The matrix must be factorised."""
    return _bicgstab(matrix, reduction) and (reduction > TUNING.exact or _holds(matrix))


@kernel
def solve_heat_alone(matrix: Matrix, scalar_matrix: Matrix, control: Control, reduction: float) -> None:
    """Where the water is still, a quarter of each block is the whole system.

    It is always factorised afresh: old factors miss a node's change of phase, and then magnify round-off.
    """
    for entry in range(len(matrix.columns)):
        scalar_matrix.values[entry] = matrix.values[place(matrix, entry, HEAT, HEAT)]
    for node in range(len(matrix.diagonal)):
        scalar_matrix.right_side[node] = matrix.right_side[2 * node + HEAT]
    solve(scalar_matrix, control, reduction, True)
    for node in range(len(matrix.diagonal)):
        matrix.solution[2 * node + WATER] = 0.0
        matrix.solution[2 * node + HEAT] = scalar_matrix.solution[node]


@inlined
def _holds(matrix: Matrix) -> bool:
    """Tests the true residual, from which BiCGSTAB's own drifts when a pivot is tiny."""
    right, product = matrix.right_side, matrix.room[0]
    _multiply(matrix, matrix.solution, product)
    for index in range(len(right)):
        product[index] -= right[index]
    return size(product) <= (TUNING.drift * TUNING.exact) ** 2 * size(right)


@summing
def total_size(vector: Floats) -> float:
    total = 0.0
    for index in range(len(vector)):
        total += abs(vector[index])
    return total


@summing
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for index in range(len(first)):
        total += first[index] * second[index]
    return total


@inlined
def size(vector: Floats) -> float:
    return _dot(vector, vector)


@kernel
def _advance(solution: Floats, residual: Floats, step: Floats, image: Floats, length: float) -> float:
    for index in range(len(solution)):
        solution[index] += length * step[index]
        residual[index] -= length * image[index]
    return _dot(residual, residual)


@kernel
def _bicgstab(matrix: Matrix, reduction: float) -> bool:
    """Van der Vorst's method, preconditioned on the right."""
    right, solution, room = matrix.right_side, matrix.solution, matrix.room
    residual, direction, step, image, second_image = room[0], room[1], room[2], room[3], room[4]
    for index in range(len(right)):
        solution[index] = 0.0
        residual[index] = direction[index] = right[index]
    alignment = _dot(right, right)
    target = reduction * reduction * alignment
    if alignment == 0:
        return True
    for _ in range(TUNING.linear_iterations):
        precondition(matrix, direction, step)
        _multiply(matrix, step, image)
        length = alignment / _dot(right, image)
        if _advance(solution, residual, step, image, length) <= target:
            return True
        precondition(matrix, residual, step)
        _multiply(matrix, step, second_image)
        smoothing = _dot(second_image, residual) / _dot(second_image, second_image)
        left = _advance(solution, residual, step, second_image, smoothing)
        if left <= target or not math.isfinite(left):
            return left <= target
        before, alignment = alignment, _dot(right, residual)
        turn = alignment / before * length / smoothing
        for index in range(len(right)):
            direction[index] = residual[index] + turn * (direction[index] - smoothing * image[index])
    return False
