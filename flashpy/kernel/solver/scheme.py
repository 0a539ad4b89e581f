"""The time scheme. Backward Euler, BDF2 and the weighted scheme all have the form

    change = carried + weight × rate at the end of the step,

where `carried` comes from the last step. Nodes and budget terms share it, so the flows that are booked
are the flows that moved the water.
"""

import math
from typing import NamedTuple

from flashpy.kernel.decorators import inlined, kernel
from flashpy.kernel.heat_records import Heat
from flashpy.kernel.physics.carried import share
from flashpy.kernel.records import HEAT, WATER, Exchanges, Ground, Records, System, Use
from flashpy.kernel.tuning import TUNING


class Step(NamedTuple):
    size: float
    uses_history: bool
    ratio: float  # to the last step
    weight: float
    change_share: float  # carried = change_share × last change + rate_share × last rate
    rate_share: float


@inlined
def first_order(size: float) -> Step:
    return Step(size, False, 0.0, size, 0.0, 0.0)


@inlined
def continuing(size: float, last_size: float, settings: Records) -> Step:
    ratio, implicitness = size / last_size, settings.implicitness
    if settings.weighted:
        return Step(size, True, ratio, implicitness * size, 0.0, (1 - implicitness) * size)
    return Step(size, True, ratio, size * (1 + ratio) / (1 + 2 * ratio), ratio * ratio / (1 + 2 * ratio), 0.0)


@inlined
def carry(account: Records, step: Step) -> None:
    history = step.change_share * account.change + step.rate_share * account.rate
    account.carried = history if step.uses_history else 0.0


@kernel
def begin(system: System, step: Step) -> bool:
    """Sets up a step. False if its history would overshoot: in temperature, in water or in a demand."""
    domain, accounts = system.domain, system.balances.accounts
    system.control.clock[0].weight = step.weight
    for field in range(len(accounts)):
        for term in system.exchanges.terms[field]:
            carry(term, step)
        for node in range(len(domain.nodes)):
            account = accounts[field, node]
            carry(account, step)
            base = account.amount + account.carried
            if field == WATER and base < 0 <= account.amount and _can_empty(domain, node):
                if base < -TUNING.faintest_overdraft * domain.nodes[node].volume:
                    return False
                account.carried, base = 0.0, account.amount
            if field < system.matrix.unknowns:
                domain.unknowns[field, node].base = base
    time = system.control.clock[0].time
    return _stays_in_range(system, step) and _read_drives(system.exchanges, time, step)


@inlined
def forget_history(system: System, field: int) -> None:
    """Makes the step one of first order for this field."""
    for account in system.balances.accounts[field]:
        account.carried = 0.0
    for term in system.exchanges.terms[field]:
        term.carried = 0.0


@inlined
def _stays_in_range(system: System, step: Step) -> bool:
    settings = system.control.settings[0]
    if step.change_share > 0 and settings.warmest < math.inf:
        for past in system.balances.history[HEAT]:
            foretold = past.accepted + step.change_share * (past.accepted - past.previous)
            if not settings.coldest <= foretold <= settings.warmest:
                return False
    return True


@inlined
def _can_empty(domain: Records, node: int) -> bool:
    return domain.curves[domain.nodes[node].curve].ground != Ground.SATURATED


@kernel
def _read_drives(exchanges: Exchanges, time: float, step: Step) -> bool:
    samples = exchanges.samples
    for index in range(len(exchanges.drives)):
        drive, account = exchanges.drives[index], exchanges.drive_accounts[index]
        while drive.row + 1 < drive.end and samples[drive.row + 1].time <= time:
            drive.row += 1
        account.trial_change = account.trial_rate = 0.0
        if drive.stepwise:
            drive.value = samples[drive.row].value
            continue
        mean, drive.value = _mean_and_last(samples, drive, time, step.size)
        if drive.use == Use.MEAN:
            drive.value = mean
        elif drive.use != Use.LEVEL:
            carry(account, step)
            account.trial_change = mean * step.size
            account.trial_rate = drive.value = (account.trial_change - account.carried) / step.weight
            if drive.use == Use.POSITIVE_RATE and drive.value < 0:
                if step.uses_history and drive.value < -TUNING.faintest_reversal * abs(mean):
                    return False
                drive.value = 0.0
    return True


@inlined
def _mean_and_last(samples: Records, drive: Records, time: float, size: float) -> tuple[float, float]:
    """Of a series that is straight between its samples. Its last sample lies past the end of the run."""
    row, done, integral = int(drive.row), 0.0, 0.0
    while True:
        before, after = samples[row], samples[row + 1]
        slope = (after.value - before.value) / (after.time - before.time)
        reach = size if row + 2 == drive.end else min(size, after.time - time)
        first = before.value + slope * (time - before.time + done)
        last = first + slope * (reach - done)
        integral += 0.5 * (first + last) * (reach - done)
        if reach == size:
            return integral / size, last
        row, done = row + 1, reach


@kernel
def close(system: System, step: Step) -> None:
    """The changes of a converged step. A node's comes from its flows, so that no residual is carried on."""
    domain = system.domain
    for field in range(system.matrix.unknowns):
        for node in range(len(domain.nodes)):
            unknown, account = domain.unknowns[field, node], system.balances.accounts[field, node]
            inflow = unknown.stored.value - unknown.base - unknown.residual
            account.trial_rate = inflow * (1 / step.weight)
            account.trial_change = account.carried + inflow
        close_terms(system, field, step.weight)


@kernel
def close_transfers(system: System, heat: Heat | None, step: Step) -> None:
    """Hands on the liquid that crossed each edge in a converged step, and the water at each contact."""
    transfers = system.balances.transfers
    liquid = system.domain.flows[WATER] if heat is None else heat.liquid_flows
    for index in range(len(transfers.edges)):
        close_account(transfers.edges[index], liquid[index], step)
    for index in range(len(transfers.contacts)):
        close_account(transfers.contacts[index], system.exchanges.contacts[index].passed[WATER], step)


@inlined
def close_account(account: Records, rate: float, step: Step) -> None:
    carry(account, step)
    account.trial_rate, account.trial_change = rate, account.carried + step.weight * rate


@kernel
def close_terms(system: System, field: int, weight: float) -> None:
    terms = system.exchanges.terms[field]
    first_section = system.balances.ledgers[field].budget_terms
    for cut in system.balances.cuts.edges:
        passed = system.domain.flows[field, cut.index]
        terms[first_section + cut.section].trial_rate += share(system, cut, field) * passed
    if field < system.matrix.unknowns:
        for cut in system.balances.cuts.contacts:
            passed = system.exchanges.contacts[cut.index].passed[field]
            terms[first_section + cut.section].trial_rate += share(system, cut, field) * passed
    for term in terms:
        term.trial_change = term.carried + weight * term.trial_rate


@inlined
def keep(account: Records) -> None:
    account.change, account.rate = account.trial_change, account.trial_rate
    account.amount += account.change


@kernel
def accept(system: System) -> None:
    """Makes the trial state the accepted one. Storage comes from the state, so that the budget can fail."""
    domain, balances = system.domain, system.balances
    for field in range(len(balances.accounts)):
        ledger = balances.ledgers[field]
        ledger.imbalance += ledger.leftover
        ledger.reach = ledger.trial_reach
        for index in range(system.exchanges.terms.shape[1]):
            term = system.exchanges.terms[field, index]
            keep(term)
            ledger.crossed += abs(term.change) if index < ledger.budget_terms else 0.0
        for node in range(len(domain.nodes)):
            account, past = balances.accounts[field, node], balances.history[field, node]
            keep(account)
            if field < system.matrix.unknowns:
                account.amount = domain.unknowns[field, node].stored.value
                past.previous, past.accepted = past.accepted, domain.unknowns[field, node].value
    for node in domain.nodes:
        node.accepted_head = node.head.value
    for accounts in system.exchanges.drive_accounts, balances.transfers.edges, balances.transfers.contacts:
        for account in accounts:
            keep(account)
