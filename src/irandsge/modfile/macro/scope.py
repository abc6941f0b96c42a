"""Macro variables and functions, and the evaluation of expressions among them."""

from collections.abc import Iterator

from irandsge.errors import did_you_mean
from irandsge.modfile.macro import values
from irandsge.modfile.macro.syntax import MacroError, Node
from irandsge.modfile.macro.values import Value
from irandsge.modfile.parse import limits


class Scope:
    def __init__(self) -> None:
        self.variables: dict[str, Value] = {}
        # The variables outside each open call. A function sees the globals, never its caller's arguments.
        self._outer: list[dict[str, Value]] = []
        self.functions: dict[str, tuple[tuple[str, ...], Node]] = {}
        self.consulted: set[str] = set()
        self._steps = 0
        self._depth = 0

    def spend(self, steps: int = 1) -> None:
        self._steps += steps
        if self._steps > limits.MACRO_STEPS:
            raise MacroError(
                f"macro expansion takes more than {limits.MACRO_STEPS:,} steps, which is the limit",
                "Check the ranges of the loops.",
            )

    def is_defined(self, name: str) -> bool:
        self.consulted.add(name)
        return name in self.variables or name in self.functions

    def iterate(self, names: tuple[str, ...], source: Node, condition: Node) -> Iterator[None]:
        """Bind `names` to each element that meets the condition. As in Dynare, they outlive the loop."""
        items = self.evaluate(source)
        if not isinstance(items, list):
            raise MacroError(f"a loop runs over an array or a range, not a {values.kind(items)}")
        for item in items:
            if len(names) > 1 and not (isinstance(item, tuple) and len(item) == len(names)):
                raise MacroError(f"{values.render(item)} is not a tuple of {len(names)} elements")
            self.variables.update(zip(names, item if len(names) > 1 else [item], strict=True))
            if values.truth(self.evaluate(condition)):
                yield

    def evaluate(self, node: Node) -> Value:
        self._depth += 1
        if self._depth > limits.MACRO_DEPTH:
            raise MacroError(
                f"this macro is more than {limits.MACRO_DEPTH} operations deep, which is the limit",
                "Look for a function that calls itself.",
            )
        value = self._evaluate(node)
        self._depth -= 1
        self.spend()
        if isinstance(value, str | list | tuple) and node.kind != "name":
            self.spend(values.measure(value) // 4)
        return value

    def _evaluate(self, node: Node) -> Value:
        match node.kind, node.value, node.args:
            case "literal", value, _:
                return value
            case "name", name, _:
                return self._look_up(name)
            case "call", "defined", (Node("name", name),):
                return self.is_defined(name)
            case "binary", ("&&" | "||") as mark, (left, right):
                first = values.truth(self.evaluate(left))
                return first if first == (mark == "||") else values.truth(self.evaluate(right))
            case "comprehension", names, (result, source, condition):
                return [self.evaluate(result) for _ in self.iterate(names, source, condition)]
        args = [self.evaluate(arg) for arg in node.args]
        if node.kind != "index":
            self.spend(sum(values.measure(arg) for arg in args if isinstance(arg, list | tuple)) // 4)
        match node.kind, node.value:
            case "array", _:
                return args
            case "tuple", _:
                return tuple(args)
            case "range", _:
                return values.span(*args)
            case "index", _:
                return values.index(args[0], args[1:])
            case "cast", target:
                return values.cast(target, args[0])
            case "unary", "!":
                return not values.truth(args[0])
            case "unary", sign:
                return values.binary(sign, 0.0, args[0])
            case "binary", mark:
                return values.binary(mark, *args)
        return self._call(node.value, args)

    def _look_up(self, name: str) -> Value:
        self.consulted.add(name)
        if name not in self.variables:
            remedy = did_you_mean(name, self.variables) or f"Add @#define {name} = ..., or pass -D {name}=..."
            raise MacroError(f"the macro variable '{name}' is not defined", remedy)
        return self.variables[name]

    def _call(self, name: str, args: list[Value]) -> Value:
        if name not in self.functions:
            if name.lower() in values.BUILT_IN:
                return values.call(name.lower(), args)
            remedy = did_you_mean(name, {*self.functions, *values.BUILT_IN})
            raise MacroError(f"the macro function '{name}' is not defined", remedy)
        names, body = self.functions[name]
        if len(names) != len(args):
            raise MacroError(f"the macro function {name} takes {len(names)} argument(s), not {len(args)}")
        self._outer.append(self.variables)
        self.variables = self._outer[0] | dict(zip(names, args, strict=True))
        result = self.evaluate(body)
        self.variables = self._outer.pop()
        return result
