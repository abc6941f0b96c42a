from typing import Any

from irandsge.analyses.best_rule import compute


def osr(model: Any) -> Any:
    rule: Any = compute.osr(model)
    rule.parameters = compute.best_values(rule)
    return rule
