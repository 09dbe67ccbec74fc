"""The stage Typed. `WITH_TYPES` adds its types to Flat, and to the Wasm stages after Flat."""

from typing import Any

from stagewise.languages import syntax as s
from stagewise.languages.flat import Flat
from stagewise.languages.typed import interpreter  # noqa: F401  (its rules)
from stagewise.languages.typed import syntax as t
from stagewise.languages.typed.checks import mistyped

PRODUCTIONS = [t.Long, t.Double, t.Operation, t.Stored, t.Service, t.Types]

WITH_TYPES: dict[str, Any] = {
    "add": [*PRODUCTIONS, s.AddressOf],
    "invariants": {"every operand has its type": mistyped},
    "notation": "stagewise.languages.targets.wasm.typed_notation:NOTATION",
    "semantics": None,  # Flat's semantics would treat every slot as a 32-bit word
}

Typed = Flat.extend("Typed", **WITH_TYPES)
