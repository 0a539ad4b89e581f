"""The one stepper. A step is halved or doubled, and clipped only to land on a mark."""

import math

from flashpy.kernel.decorators import kernel
from flashpy.kernel.physics import assembly, boundaries, oxygen
from flashpy.kernel.physics import heat as thermal
from flashpy.kernel.physics.soil import unknown_at
from flashpy.kernel.records import OXYGEN, WATER, Control, Heat, Records, Status, System, Tactic
from flashpy.kernel.solver import newton, oxygen_step, scheme, step_error, updates
from flashpy.kernel.step_log import FIRST_REJECTION, Outcome

FEW_ITERATIONS, MANY_ITERATIONS = 8, 25
LARGEST_RATIO = 16.0  # after a step this much shorter, history is more noise than help
TACTICS = len(Tactic)
MOST_SETBACKS = 300  # Newton failures with next to no time gained
STEPS_BETWEEN_STEADY_TRIES = 6
LONGEST_PSEUDO_TIME = 1e45  # s; dry soil can take ages to settle


def advance(system: System, heat: Heat | None, attempts: int) -> None:
    """Tries at most `attempts` steps, and stops sooner at a mark that is reported.

    It returns with every nodal value at the accepted state.
    """
    control = system.control
    clock = control.clock[0]
    clock.logged = clock.switched = 0
    current = attempts > 0
    while clock.logged < attempts and clock.switched + len(system.exchanges.rules) <= len(control.switches):
        record = control.steps[clock.logged]
        clock.logged += 1
        mark = control.marks[clock.mark]
        _attempt(system, heat, record)
        current = record.outcome < FIRST_REJECTION
        if current:
            _accept(system, heat, record)
        else:
            _shorten(control, record)
        if clock.status != Status.RUNNING or (mark.reported and clock.time == mark.time):
            break
    if not current:
        _restore(system, heat)


@kernel
def _attempt(system: System, heat: Heat | None, record: Records) -> None:
    clock, settings = system.control.clock[0], system.control.settings[0]
    remaining = system.control.marks[clock.mark].time - clock.time
    size = remaining if remaining <= clock.size * (1 + 1e-9) else clock.size
    clock.storing = not (settings.steady and settings.anchored and clock.steps_to_try == 0)
    step = scheme.first_order(size if clock.storing else 1.0)
    if clock.restarts == 0 and not settings.steady and size <= LARGEST_RATIO * clock.last_size:
        step = scheme.continuing(size, clock.last_size, settings.implicitness)
    if not scheme.begin(system, step):
        step = scheme.first_order(size)
        scheme.begin(system, step)
    if step.ratio == 0:
        clock.restarts = max(clock.restarts, 1)
    updates.predict(system, heat, min(step.ratio, 2.0))
    boundaries.impose(system.domain, system.exchanges, clock.time)

    record.size = size if clock.storing else math.inf
    record.time = clock.time + size * clock.storing
    record.clipped = size < clock.size * (1 - 1e-9)
    record.order = 2 if step.ratio > 0 and settings.implicitness <= 0.5 else 1
    record.error = record.head_change = 0.0
    record.outcome, record.iterations = newton.solve(system, heat, step.ratio == 0)
    if record.outcome != Outcome.KEPT:
        return
    scheme.close(system, step)
    if heat is not None:  # noqa: SIM102 - numba drops the branch only if this test stands alone
        if system.balances.ledgers[OXYGEN].solved:
            oxygen_step.solve(system, heat, step)
    if not settings.steady:
        record.error = step_error.estimate(system, step)
        record.head_change = (
            step_error.head_change(system) if settings.maximum_head_change < math.inf else 0.0
        )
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
    control = system.control
    clock, settings, mark = control.clock[0], control.settings[0], control.marks[control.clock[0].mark]
    scheme.accept(system)
    if heat is not None:
        thermal.settle(system.domain, heat)
        thermal.note_extremes(system.domain, heat, settings.steady)  # only a steady run's last state counts
        if system.balances.ledgers[OXYGEN].solved:
            oxygen_step.accept(system, heat)
    landed = record.size == mark.time - clock.time or record.time >= mark.time
    clock.time = record.time = mark.time if landed else record.time
    clock.last_size, clock.failures = record.size, 0
    clock.restarts = max(clock.restarts - 1, 0)
    if clock.time - clock.headway > (clock.headway if settings.steady else 1e-6 * mark.span):
        clock.headway, clock.setbacks = clock.time, 0
    if record.iterations <= 2:
        clock.tactic = Tactic.BOLD
    _note_switches(system)
    boundaries.note_extremes(system.domain, system.exchanges, settings.steady)
    _resize(control, record)
    if settings.steady:
        clock.steps_to_try = max(clock.steps_to_try - 1, 0)
        if not clock.storing or (not settings.anchored and _has_stopped(system)):
            clock.status = Status.STEADY
        elif clock.time > LONGEST_PSEUDO_TIME:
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
    laborious = record.iterations > FEW_ITERATIONS and (settings.steady or record.error > 1e-2)
    if record.clipped and growth > 4 or not clock.storing:
        return
    if record.error > 0.9 and clock.size >= 2 * settings.minimum_step:
        record.outcome, clock.size = Outcome.HALVED_FOR_ERROR, clock.size / 2
    elif laborious and record.iterations > MANY_ITERATIONS and clock.size >= 2 * settings.minimum_step:
        record.outcome, clock.size = Outcome.HALVED_FOR_ITERATIONS, clock.size / 2
    elif (
        doubled_error < 1
        and (not laborious or settings.steady)
        and record.head_change * growth < 0.9 * settings.maximum_head_change
        and 2 * clock.size <= settings.maximum_step * (1 + 1e-12)
    ):
        record.outcome, clock.size = Outcome.DOUBLED, 2 * clock.size


@kernel
def _shorten(control: Control, record: Records) -> None:
    clock, settings = control.clock[0], control.settings[0]
    if not clock.storing:
        clock.steps_to_try = STEPS_BETWEEN_STEADY_TRIES
        return
    wanted = 0.99 * record.size
    if record.outcome == Outcome.REJECTED_FOR_ERROR:
        wanted /= min(record.error ** (1 / (record.order + 1)), 16.0)
    elif record.outcome != Outcome.REJECTED_FOR_HEAD_CHANGE:
        # The history may be what has no solution.
        clock.restarts = max(clock.restarts, 1)
        clock.failures += 1
        clock.setbacks += 1
        clock.tactic = (clock.tactic + 1) % TACTICS
    while clock.size > wanted and (
        clock.size >= record.size * 0.99 or clock.size >= 2 * settings.minimum_step
    ):
        clock.size /= 2
    if clock.size < settings.minimum_step * (1 - 1e-12) or clock.setbacks > MOST_SETBACKS:
        clock.status = Status.FAILED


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
    for field in range(len(system.domain.unknowns)):
        for past in system.balances.history[field]:
            if abs(past.accepted - past.previous) > 1e-5 * (1 + abs(past.accepted)):
                return False
    return system.control.clock[0].last_size > 1e9


@kernel
def _restore(system: System, heat: Heat | None) -> None:
    """Evaluates the accepted state. The first call also turns heads into unknowns and opens the books."""
    domain, balances, clock = system.domain, system.balances, system.control.clock[0]
    for node in range(len(domain.nodes)):
        past = balances.history[WATER, node]
        if clock.status == Status.NEW:
            past.accepted = unknown_at(domain.curves[domain.nodes[node].curve], domain.rows, past.accepted)
        for field in range(len(domain.unknowns)):
            domain.unknowns[field, node].value = balances.history[field, node].accepted
    assembly.evaluate_all(system, heat)
    if clock.status != Status.NEW:
        return
    clock.status = Status.RUNNING
    if heat is not None:
        thermal.settle(domain, heat)
        thermal.note_extremes(domain, heat, True)
        for part in heat.parts:
            part.offset = 0.0
        assembly.evaluate_all(system, heat)
        if balances.ledgers[OXYGEN].solved:
            oxygen.evaluate(system, heat)
            oxygen.start(system, heat)
            oxygen_step.accept(system, heat)
    for node in range(len(domain.nodes)):
        domain.nodes[node].accepted_head = domain.nodes[node].head.value
        for field in range(len(balances.accounts)):
            if field < len(domain.unknowns):
                balances.accounts[field, node].amount = domain.unknowns[field, node].stored.value
            balances.history[field, node].initial_amount = balances.accounts[field, node].amount
