"""The files of the two simulated machines."""

import contextlib
import random
from pathlib import Path

import pytest

from stagewise.compiler import LimitError, SourceError, execute, pipeline
from stagewise.languages.targets.envelope import Envelope
from tests.languages.targets.vm.sample import EXPECTED, INPUT, SAMPLE, told
from tests.targets import FORMATS, SUFFIXES

HEADER = 12
FIRST_PASS = {"vm": "stack-code", "sf4": "sethi-ullman"}


@pytest.fixture(params=FIRST_PASS)
def name(request):
    return request.param


@pytest.fixture
def target(name):
    return FORMATS[name]["artifact"]


@pytest.fixture
def artifact(name):
    return pipeline(name, level=1).since(FIRST_PASS[name])(SAMPLE)


def test_a_saved_artifact_loads_as_it_was_with_its_lines(target, artifact):
    loaded = target.read(target.write(artifact))
    assert loaded == artifact
    assert told(execute(loaded, INPUT)) == EXPECTED


def test_a_file_of_version_1_always_opens(name, target):
    data = (Path(__file__).parent / name / f"version1{SUFFIXES[name][0]}").read_bytes()
    assert told(execute(target.read(data), INPUT)) == EXPECTED


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: b"", "this is not"),
        (lambda data: data[:6], "ends inside its header"),
        (lambda data: data[:4] + b"\x09" + data[5:], "of version 9"),
        (lambda data: data[:-1], "checksum"),
    ],
)
def test_a_damaged_file_says_what_is_wrong(target, artifact, damage, message):
    with pytest.raises(SourceError, match=message):
        target.read(damage(target.write(artifact)))


def test_damage_under_a_right_checksum_is_refused_or_runs_safely(target, artifact):
    data, chance, opened = target.write(artifact), random.Random(1), 0
    for _ in range(500):
        body = bytearray(data[HEADER:])
        at = chance.randrange(len(body))
        body[at] = chance.choice(
            [0, 255, body[at] ^ 1, chance.randrange(32), chance.randrange(256)]
        )
        with contextlib.suppress(SourceError, LimitError):
            loaded = target.read(Envelope("", data[:4], 1).seal(bytes(body)))
            opened += 1
            execute(loaded, INPUT, steps=2000)
    assert 0 < opened < 500
