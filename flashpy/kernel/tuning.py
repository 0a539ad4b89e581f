"""The solver's constants. docs/numerics.md says how they are used; no deck should need others."""

from typing import NamedTuple


class Tuning(NamedTuple):
    # The size of steps
    few_iterations: int = 8  # after more, a step is not doubled
    many_iterations: int = 25  # after more, the next is halved
    easy_iterations: int = 2  # after so few, the first tactic is taken up again
    close_error: float = 0.9  # of a limit: too close to it for the next step to be as long
    slight_error: float = 1e-2  # of the tolerance: many iterations are then not the fault of the step
    largest_cut: float = 16.0  # in one rejection
    largest_ratio: float = 16.0  # after a step this much shorter, history is more noise than help
    clipped_growth: float = 4.0  # a step clipped by more says nothing of the next
    longest_guess: float = 2.0  # times the last change
    replay_slack: float = 4.0  # times its limits, within which a recorded step is accepted again
    replay_failures: int = 9  # of a recorded step, before it is left
    iterations_an_attempt: int = 6  # on average, before the stepper returns to its caller
    time_slack: float = 1e-9  # of a step, by which it may be stretched to land on a mark
    same_time: float = 1e-14  # of the time: round-off
    longest_delay: float = 300.0  # s, of a triggered flow
    shallowest_pond: float = 1e-3  # m, whose cold is worth a warning

    # Giving up, and steady runs
    most_setbacks: int = 300  # Newton failures with next to no time gained
    least_headway: float = 1e-6  # of a span of steady forcing
    leaping_every: int = 40  # setbacks, after which a step is doubled again and again
    leap: float = 1e-3  # up to this share of the span
    guarding_from: int = 4  # setbacks, after which negative conductances are left out where Newton fails
    guarding_all_from: int = 24
    guarded_steps: int = 8
    marching_tries: int = 15
    unguarded_tries: int = 6
    steady_iterations: int = 60  # of one direct try
    first_wetting: float = 0.1
    drying: float = 0.1  # the factor on the wetting after each solve
    stuck_drying: float = 0.3  # a failure at a factor above this leaves out negative conductances
    slowest_drying: float = 0.8  # a failure at this factor ends the wetting
    least_wetting: float = 1e-12
    negligible_wetting: float = 1e-10  # at most, and at most this share of the tightest soil's conductivity:
    negligible_beside_tightest: float = 1e-4
    most_steady_iterations: int = 20_000  # in a whole run
    steps_between_steady_tries: int = 6
    longest_pseudo_time: float = 1e45  # s; dry soil can take ages to settle
    resting_step: float = 1e9  # s; a system at rest for so long has stopped
    at_rest: float = 1e-5  # a change in an unknown, relative to its size plus one

    # The error of a step
    flow_tolerance: float = 3.0  # of the tolerance on storage
    head_scale: float = 1.0  # m; smaller heads are not judged by their own size
    storage_noise: float = 1e-10  # of what is held
    noise_in_storage: float = 10.0  # times the round-off in the residuals
    noise_in_flow: float = 100.0
    instant_flow: float = 1e-9  # of a span's flow: what saturated soil's answer to a jump may look like
    instant_storage: float = 1e-12  # the same for what is stored
    stirring_by_heat: float = 1e-3  # of a step's heat, as water; and at most
    stirring_of_flow: float = 3e-5  # of its flow
    faintest_overdraft: float = 1e-13  # of a node's volume, that a step's history may take from an empty one
    faintest_reversal: float = 1e-9  # of a demand, by which a step's history may turn it negative

    # Carried fields
    carried_tolerance: float = 3e-6  # of the concentrations, in the residual of the worst node
    carried_imbalance: float = 1e-8  # of a step's flows, in the sum of the residuals
    carried_noise: float = 1e-14
    limiting: int = 12  # iterations, after which the limited flux is held
    steady_limiting: int = 60
    carried_iterations: int = 140  # after those
    steady_fall: float = 1e-3  # the least share of a sorbing solute that one iteration leaves
    steady_overshoot: float = 1e-9  # of the highest value
    undamped_iterations: int = 6
    late_damping: float = 0.7  # of the updates after those, while the flux is limited
    late_reduction: float = 1e-4  # of the residual, in each of those solves
    store_iterations: int = 60  # for the concentration at which a store holds an amount
    store_tolerance: float = 1e-11
    overshoot: float = 1e-11  # of all that is held: so much beyond the bounds is left to the next step
    bounding_sweeps: int = 3
    evening: float = 0.3  # the share of a gap in the booked water that an edge evens out in a step
    faintest_remainder: float = 1e-6  # of the most that there was: less of a solute is not followed closely
    no_concentration: float = 1e-60  # far less than an atom in a cubic metre
    no_time: float = 1e-100  # s

    # Convergence
    residual_tolerance: float = 0.1  # of TOLERANCE
    loosest_tolerance: float = 1e-2  # a looser TOLERANCE does not loosen the residuals
    usual_share: float = 0.3  # of the tolerance; where steps are held to less, so are residuals
    steady_tolerance: float = 1e-9
    wetting_tolerance: float = 1e-4
    nodal_allowance: float = 10.0  # times the tolerance, in the unknown of the worst node
    total_allowance: float = 3.0  # times the tolerance, in the residuals' size over all that moved
    balance_allowance: float = 2e-7  # the part of all flows that accepted residuals may add up to
    allowance_share: float = 0.05  # of that, for one step
    closed_flows: float = 1e-2  # of what is held: stands for the flows of a closed system
    least_capacity: float = 1e-3  # of a node's volume, in judging its residual
    least_water: float = 1e-6  # of the volume, in judging round-off
    largest_unknown: float = 1e4  # in judging round-off
    polishing_iterations: int = 2  # that are spent on a misfit which round-off can explain
    heat_as_water: float = 1 / 3e8  # m3/J: about what melting takes, so that two residuals can share a norm

    # Newton's progress
    patience: int = 6  # iterations without a better residual; it grows with each failure
    longest_patience: int = 3  # times that, if the residual falls at all
    better: float = 0.95  # of the best norm
    real_gain: float = 0.8  # of the last norm
    cascade: int = 4  # iterations in a row that each saturate more nodes, before the rest are flooded
    short_step: float = 2e-3  # of the longest; in less, a failure in ice leaves out negative conductances
    hasty_failures: int = 4  # with ice, in a longer step that has failed fewer times, a search is given up
    icy_iterations: int = 10  # after so many iterations,
    straying: float = 3.0  # or once its residual has grown by this factor

    # Newton's updates
    longest_move: float = 1.5  # in the stretched head: a factor of 4.5 in suction
    past_saturation: float = 0.05  # slopes change at saturation, so a move across it stops just beyond
    just_past: float = 1e-4  # the same for other kinks
    slight_update: float = 0.1  # of the nodal allowance: a node that needs more is in the focus
    small_move: float = 0.1  # the largest that is bent to keep the water
    slightest_move: float = 1e-7  # and the least
    longest_warming: float = 50.0  # K
    icy_move: float = 0.05  # of the unknown: a longer move in frozen soil is trusted for its water
    icy_warming: float = 0.02  # of the frost: a longer one is trusted for its heat
    inside_brim: float = 0.8  # of the brim of frozen pores, that one update leaves empty
    match_tolerance: float = 0.02  # of the gain that is to be matched
    match_resolution: float = 1e-14
    match_iterations: int = 60

    # Linear solves
    exact: float = 1e-9  # a reduction of the residual that is as good as a direct solve
    reduction_aim: float = 0.05  # of what would pass
    tightest_reduction: float = 1e-4
    loosest_reduction: float = 1e-2
    drift: float = 1000.0  # by which the true residual may exceed that of BiCGSTAB
    linear_iterations: int = 150  # about the cost of one direct solve
    direct_solves_after_a_stall: int = 8
    relaxation: float = 0.97  # of the fill that incomplete LU moves; all of it can leave a pivot near zero
    diagonal_lift: float = 1e-14  # keeps the matrix regular where all the soil is saturated
    capacity_lift: float = 1e-20  # and where it is so dry that it holds nothing
    multigrid_from: int = 100_000  # unknowns; below it SuperLU is as fast
    multigrid_iterations: int = 60
    coarsest_grid: int = 500
    pivot_threshold: float = 0.01


TUNING = Tuning()
