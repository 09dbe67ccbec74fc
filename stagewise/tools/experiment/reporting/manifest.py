"""`manifest.json`: what was measured, and with what."""

import hashlib
import json
import platform

from stagewise.framework import Pass
from stagewise.tools.experiment.measuring.results import plain
from stagewise.tools.experiment.planning.study import MANIFEST_VERSION
from stagewise.tools.experiment.reporting.findings import Findings


def digests_of(program: bytes, stdin: str) -> dict[str, str]:
    return {
        "sha256": hashlib.sha256(program).hexdigest(),
        "input_sha256": hashlib.sha256(stdin.encode("utf-8", "surrogateescape")).hexdigest(),
    }


def manifest_json(findings: Findings) -> bytes:
    found = findings.found
    manifest = {
        "version": MANIFEST_VERSION,
        "versions": {**findings.versions, "platform": platform.platform()},
        "study": findings.study.recorded(),
        "baseline": findings.plan.baseline,
        "metric": findings.plan.metric,
        "programs": findings.digests,
        "pipelines": {
            name: [_described(each) for each in passes]
            for name, passes in findings.plan.pipelines.items()
        },
        "search": found
        and {
            "searched": found.searched,
            "held_out": found.held_out,
            "gains": findings.search_gains,
        },
    }
    return json.dumps(manifest, indent=1).encode() + b"\n"


def _described(placed: Pass) -> str:
    options = [f"{name}={plain(value)}" for name, value in placed.options.items()]
    return " ".join([placed.name, *options])
