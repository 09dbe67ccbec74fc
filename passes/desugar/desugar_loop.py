"""The loop with no test."""

from stagewise import ruleset
from stagewise.languages.desugaring import NoLoop, TestFirst

RULE = "(Loop [s ...])  =>  (Labelled loop [s ... (Redo loop)])  fresh loop"

desugar_loop = ruleset(TestFirst, NoLoop, RULE, name="desugar-loop")
