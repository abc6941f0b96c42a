"""How many digits a number shows."""

import math

# Anything smaller is rounding error of the solver.
NEGLIGIBLE = 1e-11


def sensible_decimals(value: float) -> int:
    """Return three decimals for numbers of ordinary size; more for small ones and fewer for large ones."""
    if isinstance(value, int) or abs(value) < NEGLIGIBLE or not math.isfinite(value):
        return 0
    magnitude = math.floor(math.log10(abs(value)))
    if magnitude >= 0:
        return max(0, 3 - magnitude)
    return 2 - magnitude if magnitude > -6 else 1 - magnitude


def given_decimals(value: float) -> int:
    """Return the decimals of a typed number: no trailing zeros, and at most five significant digits."""
    if abs(value) < NEGLIGIBLE or not math.isfinite(value):
        return 0
    most = max(0, 4 - math.floor(math.log10(abs(value))))
    return len(f"{value:.{most}f}".partition(".")[2].rstrip("0"))


def format_number(value: float, decimals: int | None = None) -> str:
    """Write a number with a true minus sign, and never as minus zero."""
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    places = sensible_decimals(value) if decimals is None else decimals
    if places > 7 or abs(value) >= 1e15:
        text = f"{value:.1e}".replace("e-0", "e-").replace("e+", "e")
    else:
        text = f"{value:z{',' if abs(value) >= 1e4 else ''}.{places}f}"
    return text.replace("-", "−")
