import gc
import os

from hypothesis import HealthCheck, settings

# Hundreds of tests start a Python. Without cached byte code, each would compile the package anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
gc.set_threshold(100_000)  # as the command does: trees have no cycles to collect

settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")
