"""`repeat`."""

from stagewise import ruleset
from stagewise.languages.desugaring import NoRepeat, Uncounted

RULE = "(Repeat body until)  =>  (DoWhile body (Not until))"

desugar_repeat = ruleset(Uncounted, NoRepeat, RULE, name="desugar-repeat")
