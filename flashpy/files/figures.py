"""Numbers in messages about data."""


def figure(value: float) -> str:
    """To about three digits, and with no exponent where a reader would not expect one."""
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else f"{value:.3g}"
