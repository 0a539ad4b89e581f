"""How keywords are declared. The soil laws use it too, so it is defined with them."""

from flashpy.materials.declaration import (
    Declaration,
    Located,
    Setting,
    compared_fields,
    declarations_of,
    setting,
    settings_of,
)

__all__ = [
    "Declaration",
    "Located",
    "Setting",
    "compared_fields",
    "declarations_of",
    "setting",
    "settings_of",
]
