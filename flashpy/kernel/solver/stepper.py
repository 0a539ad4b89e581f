"""The one stepper. A step is halved or doubled, and clipped only to land on a mark."""

import math

from flashpy.kernel.control import TACTICS, Control, Status, Tactic
from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.physics import assembly, boundaries
from flashpy.kernel.physics import heat as thermal
from flashpy.kernel.physics.soil import unknown_at
from flashpy.kernel.records import WATER, Records, System
from flashpy.kernel.solver import (
    arrivals,
    carried_step,
    focus,
    newton,
    replay,
    rescue,
    scheme,
    snow_step,
    step_error,
    triggers,
    updates,
)
from flashpy.kernel.step_log import FIRST_REJECTION, Outcome
from flashpy.kernel.tuning import TUNING

SHORTER, ROUNDING = 0.99, 1e-12  # for comparing sizes that are powers of two apart


def advance(system: System, heat: Heat | None, attempts: int) -> None:
    """Tries at most `attempts` steps, and stops sooner at a mark that is reported.

    It returns with every nodal value at the accepted state.
    """
    control = system.control
    clock = control.clock[0]
    clock.logged = clock.switched = 0
    focus.widen(system)
    current, iterations, clock.abandoned = attempts > 0, 0, False
    while clock.logged < attempts and clock.switched + len(system.exchanges.rules) <= len(control.switches):
        record = control.steps[clock.logged]
        clock.logged += 1
        mark = control.marks[clock.mark]
        _attempt(system, heat, record)
        current = record.outcome < FIRST_REJECTION
        if clock.abandoned:
            clock.logged -= 1
            break
        if current:
            _accept(system, heat, record)
        elif not replay.tries_again(control, record):
            _shorten(system, record)
        iterations += record.iterations
        is_due = mark.reported and clock.time == mark.time
        if clock.status != Status.RUNNING or is_due or iterations > TUNING.iterations_an_attempt * attempts:
            break
    if not current:
        _restore(system, heat)


@kernel
def _attempt(system: System, heat: Heat | None, record: Records) -> None:
    step = _begin(system, heat, record)
    updates.predict(system, heat, min(step.ratio, TUNING.longest_guess))
    boundaries.impose(system)
    record.outcome, record.iterations = newton.solve(system, heat, not step.uses_history)
    focus.widen(system)
    if record.outcome == Outcome.KEPT:
        scheme.close(system, step)
        snow_step.correct(system, step.size)
        if _carries(system) and not carried_step.solve_all(system, heat, step):
            record.outcome = Outcome.REJECTED_FOR_ITERATIONS
        else:
            _judge(system, heat, step, record)
    if not system.control.clock[0].abandoned:
        replay.judge(system.control, record)


@inlined
def _carries(system: System) -> bool:
    """On its way to a steady state a run has no use for the carried fields."""
    clock = system.control.clock[0]
    is_on_the_way = system.control.settings[0].anchored and (
        clock.storing > 0 or (clock.wetting > 0 and not clock.stays_wet)
    )
    return len(system.carried.fields) > 0 and not is_on_the_way


@inlined
def _begin(system: System, heat: Heat | None, record: Records) -> scheme.Step:
    """Chooses the size and order of a step, and opens its record."""
    clock, settings = system.control.clock[0], system.control.settings[0]
    remaining, recorded = system.control.marks[clock.mark].time - clock.time, replay.follow(system.control)
    remaining = remaining if remaining - recorded <= TUNING.time_slack * (clock.time + recorded) else recorded
    event = triggers.switch(system, heat)
    remaining = remaining if remaining <= event * (1 + TUNING.time_slack) else event
    size = remaining if remaining <= clock.size * (1 + TUNING.time_slack) else clock.size
    clock.storing = not (settings.steady and settings.anchored and clock.steps_to_try == 0)
    step = scheme.first_order(size if clock.storing else 1.0)
    if clock.restarts == 0 and not settings.steady and size <= TUNING.largest_ratio * clock.last_size:
        step = scheme.continuing(size, clock.last_size, settings)
    is_smooth, floods = scheme.begin(system, step), not settings.steady and boundaries.floods(system)
    if floods or not (is_smooth and snow_step.predict(system, step)):
        step = scheme.first_order(size)
        scheme.begin(system, step)
        snow_step.predict(system, step)
    if not step.uses_history:
        clock.restarts = max(clock.restarts, 1 + floods)
    triggers.drive(system.exchanges, clock.time)
    record.size = size if clock.storing else math.inf
    record.time = clock.time + size * clock.storing
    record.clipped = size < clock.size * (1 - TUNING.time_slack)
    record.order = 2 if step.uses_history and (not settings.weighted or settings.implicitness == 0.5) else 1
    record.error = record.head_change = 0.0
    return step


@inlined
def _judge(system: System, heat: Heat | None, step: scheme.Step, record: Records) -> None:
    """Rejects a converged step that breaks a limit."""
    settings = system.control.settings[0]
    if not settings.steady:
        record.error = step_error.estimate(system, step)
        if record.error > 1 and step.size < 2 * settings.minimum_step:
            record.error /= system.control.marks[system.control.clock[0].mark].leeway
        lateness = triggers.lateness(system, heat, step.size)
        if lateness > 1:
            record.error = max(record.error, lateness)
        if settings.maximum_head_change < math.inf:
            record.head_change = step_error.head_change(system)
    if step_error.is_oven_dry(system):
        record.outcome = Outcome.REJECTED_FOR_DRYNESS
    elif not math.isfinite(record.error):
        record.outcome = Outcome.REJECTED_FOR_NAN
    elif record.error > 1:
        record.outcome = Outcome.REJECTED_FOR_ERROR
    elif record.head_change > settings.maximum_head_change:
        record.outcome = Outcome.REJECTED_FOR_HEAD_CHANGE


@kernel
def _accept(system: System, heat: Heat | None, record: Records) -> None:
    afresh = system.control.settings[0].steady  # only a steady run's last state counts
    scheme.accept(system)
    snow_step.accept(system)
    if heat is not None:
        thermal.settle(system.domain, heat)
        thermal.note_extremes(system.domain, heat, afresh)
        thermal.note_frost(system.domain, heat, afresh)
    if _carries(system):
        carried_step.accept(system)
        arrivals.note(system, record.time)
    boundaries.note_extremes(system.domain, system.exchanges, afresh)
    if system.control.clock[0].wetting > 0 and not system.control.clock[0].stays_wet:
        rescue.dry_further(system.control.clock[0])
    elif not rescue.lifts_guards(system):
        rescue.count_guarded_step(system)
        _move_clock(system, record)
    _note_switches(system)


@inlined
def _move_clock(system: System, record: Records) -> None:
    control = system.control
    clock, settings, mark = control.clock[0], control.settings[0], control.marks[control.clock[0].mark]
    landed = record.size == mark.time - clock.time or record.time >= mark.time
    clock.time = record.time = mark.time if landed else record.time
    clock.last_size, clock.failures = record.size, 0
    clock.restarts = max(clock.restarts - 1, 0)
    if clock.time - clock.headway > (clock.headway if settings.steady else TUNING.least_headway * mark.span):
        clock.headway, clock.setbacks = clock.time, 0
    if record.iterations <= TUNING.easy_iterations:
        clock.tactic = Tactic.BOLD
    _resize(control, record)
    if settings.steady:
        clock.steps_to_try = max(clock.steps_to_try - 1, 0)
        if not clock.storing or (not settings.anchored and _has_stopped(system)):
            clock.status = Status.STEADY
        elif clock.time > TUNING.longest_pseudo_time:
            clock.status = Status.FAILED
    elif landed:
        clock.mark += 1
        clock.restarts = max(clock.restarts, mark.restarts)


@kernel
def _resize(control: Control, record: Records) -> None:
    """Doubles only if the doubled step should still pass, which FLASH did not check."""
    clock, settings = control.clock[0], control.settings[0]
    growth = 2 * clock.size / record.size
    doubled_error = record.error * growth * growth * (growth if record.order == 2 else 1.0)
    # Many iterations with next to no error mean that a saturated zone is moving, whatever the step.
    is_slight = record.error <= TUNING.slight_error and not settings.steady
    laborious = record.iterations > TUNING.few_iterations and not is_slight
    if record.clipped and growth > TUNING.clipped_growth or not clock.storing:
        return
    if record.error > TUNING.close_error and clock.size >= 2 * settings.minimum_step:
        record.outcome, clock.size = Outcome.HALVED_FOR_ERROR, clock.size / 2
    elif laborious and record.iterations > TUNING.many_iterations and clock.size >= 2 * settings.minimum_step:
        record.outcome, clock.size = Outcome.HALVED_FOR_ITERATIONS, clock.size / 2
    elif (
        doubled_error < 1
        and (not laborious or settings.steady)
        and record.head_change * growth < TUNING.close_error * settings.maximum_head_change
        and 2 * clock.size <= settings.maximum_step * (1 + ROUNDING)
    ):
        record.outcome, clock.size = Outcome.DOUBLED, 2 * clock.size


@kernel
def _shorten(system: System, record: Records) -> None:
    clock, settings = system.control.clock[0], system.control.settings[0]
    if not clock.storing:
        clock.steps_to_try = 0 if rescue.solves_again(system) else TUNING.steps_between_steady_tries
        return
    wanted = SHORTER * record.size
    if record.outcome == Outcome.REJECTED_FOR_ERROR:
        wanted /= min(record.error ** (1 / (record.order + 1)), TUNING.largest_cut)
    elif record.outcome != Outcome.REJECTED_FOR_HEAD_CHANGE:
        # The history may be what has no solution.
        clock.restarts = max(clock.restarts, 1)
        clock.failures += 1
        clock.setbacks += 1
        clock.tactic = (clock.tactic + 1) % TACTICS
        is_stuck = clock.setbacks >= TUNING.guarding_from
        is_stuck |= system.control.search[0].icy > 0 and newton.is_very_short(system.control)
        if is_stuck and not (settings.tridiagonal or clock.marching_tries):
            rescue.guard(system)
        if clock.setbacks % TUNING.leaping_every == 0 and not settings.steady and rescue.leaps(system):
            return
    shortest = min(SHORTER * record.size, 2 * settings.minimum_step)  # that is still halved
    while clock.size > wanted and clock.size >= shortest:
        clock.size /= 2
    if clock.size < settings.minimum_step * (1 - ROUNDING) or clock.setbacks > TUNING.most_setbacks:
        clock.status = Status.RUNNING if clock.marching_tries and rescue.last_resort(clock) else Status.FAILED


@kernel
def _note_switches(system: System) -> None:
    clock = system.control.clock[0]
    for index in range(len(system.exchanges.rules)):
        rule = system.exchanges.rules[index]
        if (rule.holding > 0) != (rule.held > 0):
            switch = system.control.switches[clock.switched]
            switch.time, switch.rule, switch.holding = clock.time, index, rule.holding
            clock.switched += 1
        rule.held = rule.holding


@kernel
def _has_stopped(system: System) -> bool:
    """Whether pseudo-time has brought a system to rest that only its own storage can settle."""
    for field in range(system.matrix.unknowns):
        for past in system.balances.history[field]:
            if abs(past.accepted - past.previous) > TUNING.at_rest * (1 + abs(past.accepted)):
                return False
    return system.control.clock[0].last_size > TUNING.resting_step


@kernel
def _restore(system: System, heat: Heat | None) -> None:
    """Evaluates the accepted state. The first call also turns heads into unknowns."""
    domain, history = system.domain, system.balances.history
    is_new = system.control.clock[0].status == Status.NEW
    for node in range(len(domain.nodes)):
        past = history[WATER, node]
        if is_new:
            past.accepted = unknown_at(domain.curves[domain.nodes[node].curve], domain.rows, past.accepted)
        for field in range(system.matrix.unknowns):
            domain.unknowns[field, node].value = history[field, node].accepted
    assembly.evaluate_all(system, heat)
    if is_new:
        _open_accounts(system, heat)


@inlined
def _open_accounts(system: System, heat: Heat | None) -> None:
    domain, balances = system.domain, system.balances
    system.control.clock[0].status = Status.RUNNING
    if heat is not None:
        thermal.settle(domain, heat)
        thermal.note_extremes(domain, heat, True)
        thermal.note_frost(domain, heat, True)
        for part in heat.parts:
            part.offset = 0.0
        assembly.evaluate_all(system, heat)
    carried_step.start(system, heat)
    for node in range(len(domain.nodes)):
        domain.nodes[node].accepted_head = domain.nodes[node].head.value
        for field in range(len(balances.accounts)):
            if field < system.matrix.unknowns:
                balances.accounts[field, node].amount = domain.unknowns[field, node].stored.value
            balances.history[field, node].initial_amount = balances.accounts[field, node].amount
