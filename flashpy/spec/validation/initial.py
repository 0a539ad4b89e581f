"""The initial state against the physics being solved."""

from collections.abc import Iterator

from flashpy.errors import Fault
from flashpy.spec.conditions import INITIAL_WATER, Initial
from flashpy.spec.declaration import settings_of
from flashpy.spec.fields import CARRIED, COUPLED
from flashpy.spec.material import Soil
from flashpy.spec.run import RunSpec
from flashpy.spec.validation.geometry import has_axis
from flashpy.spec.values import Profile
from flashpy.spec.words import listed


def initial_faults(spec: RunSpec) -> Iterator[Fault]:
    initial, settings = spec.initial, settings_of(Initial)
    given = {name: settings[name].keyword for name in settings if getattr(initial, name) is not None}
    water = [keyword for name, keyword in given.items() if name in INITIAL_WATER]
    if len(water) > 1:
        problem = f"{listed(water, 'and')} each set the water at the start"
        yield Fault(f"{problem}; keep one", initial.origin_of(water[-1]))
    for name, keyword in given.items():
        if message := _value_fault(name, keyword, spec):
            yield Fault(message, initial.origin_of(keyword))
    warm = all(each.initial_temperature is not None for each in spec.materials)
    for field in (*COUPLED, *CARRIED) if spec.duration is not None else ():
        started = initial.gives(field.quantity) or (field.name == "heat" and warm)
        stored = initial.stored is not None and field.quantity in initial.stored.fields
        if field.name in spec.physics and not started and not stored:
            example = f"INITIAL {field.quantity.upper()} {field.usual_start}"
            message = f"a run through time needs a start for {field.name}; add a line like: {example}"
            yield Fault(message, spec.origin_of("SOLVE"))


def _value_fault(name: str, keyword: str, spec: RunSpec) -> str | None:
    value = getattr(spec.initial, name)
    if isinstance(value, Profile) and (value.period is not None or not has_axis(spec, value.axis)):
        return f"{keyword} can vary only BY {listed(spec.axes)}, and cannot be REPEATING"
    if name not in INITIAL_WATER:
        users = ("heat", "vapour") if name == "temperature" else (name,)
        if set(users).isdisjoint(spec.physics):
            return f"{keyword} has no use without {users[0]}; add {users[0]} to SOLVE or take this out"
    elif name == "water_table" and not has_axis(spec, "z") and not spec.is_aquifer:
        return f"{keyword} needs gravity; give the model a z or depth axis, or write INITIAL TOTAL HEAD"
    elif name == "water_content" and spec.is_aquifer:
        return f"an aquifer has no {keyword}; write INITIAL TOTAL HEAD"
    elif name == "water_content" and "water" in spec.physics:
        if all(each.hydraulics and not isinstance(each.hydraulics, Soil) for each in spec.materials):
            return f"{keyword} does not tell the head in MODEL saturated; write INITIAL TOTAL HEAD"
    elif "water" not in spec.physics and (name != "water_content" or isinstance(value, Profile)):
        models = [each.hydraulics or {"MODEL", "TEXTURE"} & each.origins.keys() for each in spec.materials]
        if not any(models):
            return f"{keyword} has no use, since water is not solved and no material has a MODEL; take it out"
    return None
