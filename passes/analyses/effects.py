"""What evaluating a node may do. It lies beside the stages, since they tell it to their rules."""

from stagewise.languages.effects import Effects, can_drop, commute, effects

__all__ = ["Effects", "can_drop", "commute", "effects"]
