"""Whether a rule is right: proofs by z3, and trials by the interpreter."""
