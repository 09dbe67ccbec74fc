"""Random functions that are well typed, which few trees from the grammar alone would be."""

from random import Random


def function(random: Random, size: int) -> str:
    return f"fun (x: float, n: int) => {number(random, size, ['x', 'n'])}"


def arguments(random: Random) -> str:
    return f"{random.uniform(-9, 9)} {random.randint(-9, 9)}"


def number(random: Random, size: int, names: list[str]) -> str:
    if size <= 1:
        return random.choice([*names, "0", "3", "0.1", "10.0"])
    a, b = (number(random, size // 2, names) for _ in range(2))
    match random.choice(["+", "-", "*", "/", "if", "let", "field"]):
        case "if":
            return f"(if {a} < {b} then {a} + 0.5 else {b} * 2.0)"
        case "let":
            return f"(let y = {a} in {number(random, size // 2, [*names, 'y'])})"
        case "field":
            return f"{{p = {a}, q = {b}}}.{random.choice('pq')}"
        case operator:
            return f"({a} {operator} {b})"
