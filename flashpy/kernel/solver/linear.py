"""Chooses a linear solver: elimination in 1-D, BiCGSTAB in 2-D, and `direct.py` when that stalls."""

import math

from flashpy.arrays import Floats
from flashpy.kernel.decorators import call_python, inlined, kernel, summing
from flashpy.kernel.records import RIGHT_SIDE, SOLUTION, Control, Matrix
from flashpy.kernel.solver import blocks, scalar

EXACT = 1e-9  # a reduction that is as good as a direct solve
MOST_ITERATIONS = 150  # about the cost of one direct solve
DIRECT_SOLVES_AFTER_A_STALL = 8


@kernel
def solve(matrix: Matrix, control: Control, reduction: float, changed: bool) -> None:
    """Fills the solution vector, cutting the residual by `reduction` at least. A failure leaves NaNs.

    Unless the matrix has `changed`, the last call's factors precondition it.
    """
    clock, settings = control.clock[0], control.settings[0]
    if settings.tridiagonal:
        _solve_column(matrix.values, matrix)
        return
    if clock.direct_solves > 0:
        clock.direct_solves -= 1
        if clock.direct_solves == 0:
            _factorise(matrix.values, matrix)
    elif clock.storing:
        if changed:
            _factorise(matrix.values, matrix)
        if _bicgstab(matrix, reduction) and (reduction > EXACT or _holds(matrix.values, matrix)):
            return
        clock.direct_solves = DIRECT_SOLVES_AFTER_A_STALL
    call_python(settings.direct_solver, matrix.values.ndim)


@kernel
def solve_heat_alone(
    matrix: Matrix, scalar_matrix: Matrix, control: Control, reduction: float, changed: bool
) -> None:
    """Where the water is still, a quarter of each block is the whole system."""
    for entry in range(len(matrix.values)):
        scalar_matrix.values[entry] = matrix.values[entry, 3]
    for node in range(len(matrix.diagonal)):
        scalar_matrix.vectors[RIGHT_SIDE, node] = matrix.vectors[RIGHT_SIDE, 2 * node + 1]
    solve(scalar_matrix, control, reduction, changed)
    for node in range(len(matrix.diagonal)):
        matrix.vectors[SOLUTION, 2 * node] = 0.0
        matrix.vectors[SOLUTION, 2 * node + 1] = scalar_matrix.vectors[SOLUTION, node]


# `values` is passed beside its matrix because numba settles only a test on an argument while compiling.
@inlined
def _solve_column(values: Floats, matrix: Matrix) -> None:
    if values.ndim == 1:
        scalar.solve_tridiagonal(matrix, matrix.vectors[RIGHT_SIDE], matrix.vectors[SOLUTION])
    else:
        blocks.factorise(matrix)
        blocks.precondition(matrix, matrix.vectors[RIGHT_SIDE], matrix.vectors[SOLUTION])


@inlined
def _factorise(values: Floats, matrix: Matrix) -> None:
    if values.ndim == 1:
        scalar.factorise(matrix)
    else:
        blocks.factorise(matrix)


@inlined
def _search(values: Floats, matrix: Matrix, vector: Floats, step: Floats, image: Floats) -> None:
    """step = M⁻¹ vector and image = A step."""
    if values.ndim == 1:
        scalar.precondition(matrix, vector, step)
        scalar.multiply(matrix, step, image)
    else:
        blocks.precondition(matrix, vector, step)
        blocks.multiply(matrix, step, image)


@inlined
def _holds(values: Floats, matrix: Matrix) -> bool:
    """Tests the true residual, from which BiCGSTAB's own drifts when a pivot is tiny."""
    right, product = matrix.vectors[RIGHT_SIDE], matrix.vectors[2]
    if values.ndim == 1:
        scalar.multiply(matrix, matrix.vectors[SOLUTION], product)
    else:
        blocks.multiply(matrix, matrix.vectors[SOLUTION], product)
    for index in range(len(right)):
        product[index] -= right[index]
    return size(product) <= (1000 * EXACT) ** 2 * size(right)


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
    vectors = matrix.vectors
    right, solution, residual, direction = vectors[RIGHT_SIDE], vectors[SOLUTION], vectors[2], vectors[3]
    step, image, second_image = vectors[4], vectors[5], vectors[6]
    for index in range(len(right)):
        solution[index] = 0.0
        residual[index] = direction[index] = right[index]
    alignment = _dot(right, right)
    target = reduction * reduction * alignment
    if alignment == 0:
        return True
    for _ in range(MOST_ITERATIONS):
        _search(matrix.values, matrix, direction, step, image)
        length = alignment / _dot(right, image)
        if _advance(solution, residual, step, image, length) <= target:
            return True
        _search(matrix.values, matrix, residual, step, second_image)
        smoothing = _dot(second_image, residual) / _dot(second_image, second_image)
        left = _advance(solution, residual, step, second_image, smoothing)
        if left <= target or not math.isfinite(left):
            return left <= target
        before, alignment = alignment, _dot(right, residual)
        turn = alignment / before * length / smoothing
        for index in range(len(right)):
            direction[index] = residual[index] + turn * (direction[index] - smoothing * image[index])
    return False
