"""Free variables, renaming and checks of scope, derived from marks on a production's fields."""

from stagewise.binding.free import free_variables
from stagewise.binding.invariants import bound_by_two_nodes, bound_twice_by_one_node, unbound_uses
from stagewise.binding.marks import Binder, Closed, Collects, Exported, Scoped, Use
from stagewise.binding.renaming import rename_apart, substitute
from stagewise.binding.scopes import binders

__all__ = [
    "Binder", "Closed", "Collects", "Exported", "Scoped", "Use", "binders", "bound_by_two_nodes",
    "bound_twice_by_one_node", "free_variables", "rename_apart", "substitute", "unbound_uses",
]  # fmt: skip
