import pytest

from stagewise.compiler import built_in
from stagewise.tools.experiment.planning.plan import plan_of
from stagewise.tools.experiment.planning.study_file import read_study
from tests.cli.command import stagewise
from tests.tools.experiment.studies import PROGRAMS, counts, study

STUDY = """\
# caf\xe9
programs = ["../programs/sum.toy"]
level = 1
[set]
rotate-loops.largest_test = [0, 50]
[configurations."r, bare"]
scheme = "r"
skip = "thread-jumps"
"""


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("latin-1", "\r")]
)
def test_a_study_is_read_as_people_save_it(folder, no_plots, encoding, newline):
    (folder / "mes études").mkdir()
    path = folder / "mes études" / "STUDY.TOML"
    path.write_bytes(STUDY.replace("\n", newline).rstrip().encode(encoding))
    rows, _ = study(path)
    assert [(row["configuration"], row["rotate-loops.largest_test"]) for row in rows] == [
        ("O1", 100),
        ("rotate-loops.largest_test=0", 0),
        ("rotate-loops.largest_test=50", 50),
        ("r, bare", 100),
    ]
    assert rows[-1]["fired.thread-jumps"] is None


def test_a_manifest_repeats_its_study_and_flags_override_it(folder, no_plots):
    rows, _ = study("programs/sum.toy", "-O1", "--orders", "2", "--seed", "7")
    again, _ = study("out/manifest.json", "--orders", "1", out="again")
    assert counts(again) == counts(rows)[:-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# ablat = 1\nablat = true", "2:1: there is no key 'ablat'; did you mean 'ablate'?"),
        ('level = 1\n  orders = "5"', "2:3: orders: expected a whole number, not '5'"),
        ("jobs = 0", "1:1: jobs: expected at least 1, not 0"),
        ("level = true", "1:1: level: expected a whole number, not True"),
        ('target = "wsam"', "1:1: target: there is no target 'wsam'; did you mean 'wasm'?"),
        ("level = 1\n[configurations.a]\nlevel = 7", "3:1: level: there is no level 7"),
        ("[set]\nfold.x = []", "2:6: fold.x has no value"),
        ("version = 2", "1:1: version: this study has format 2; this release reads format 1"),
        ("target = \u201cvm\u201d", "1:10: unexpected character U+201C LEFT DOUBLE QUOTATION MARK"),
        ('programs = "a\\u0000"', "1:1: programs: 'a\\x00' has a null character"),
        ('programs = ["a"', "1:16: unclosed array"),
    ],
)
def test_a_mistake_in_a_study_is_located(folder, text, message):
    (folder / "s.toml").write_text(text, encoding="utf-8")
    code, _, err = stagewise("experiment", "s.toml", "--out", "out")
    assert code == 1 and err.startswith(f"s.toml:{message}") and err.endswith("^\n")
    assert not (folder / "out").exists()


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("", ["O0", "O1", "O2"]),
        ("level = 1", ["O0", "O1"]),
        ("schemes = true", ["naive", "r", "b-labels", "b"]),
        ("skip = 'fold'\nlevels = true", ["O0", "O1", "O2", "O2 -fold"]),
        ("scheme = 'r'\norders = 2", ["O2 r", "order 1", "order 2"]),
    ],
)
def test_a_study_names_its_configurations_and_the_first_is_the_baseline(text, names):
    plan = plan_of(read_study(built_in, text, "s.toml"))
    assert (list(plan.pipelines), plan.baseline) == (names, names[0])


def test_passes_names_the_only_optional_passes_of_a_study_or_a_configuration(file):
    file("sum.toy", PROGRAMS["sum.toy"])
    text = """programs = "sum.toy"
    [configurations]
    none = {passes = []}
    folded = {passes = ["fold"]}
    lowered = {level = 0, scheme = "b"}
    """
    rows, _ = study(file("s.toml", text))
    counted = {row["configuration"]: row["instructions"] for row in rows}
    assert counted["folded"] < counted["none"] == counted["lowered"]
    assert counts(study("out/manifest.json", out="again")[0]) == counts(rows)
    rows, _ = study("sum.toy", "--passes", "fold", out="flag")
    assert (rows[-1]["configuration"], rows[-1]["instructions"]) == ("O2 [fold]", counted["folded"])


def test_a_manifest_with_a_huge_number_is_refused(folder):
    (folder / "m.json").write_text(f'{{"study": {{"seed": {"1" * 5000}}}}}')
    err = stagewise("experiment", "m.json", "--out", "out").err
    assert err == "m.json: a number here has too many digits\n"
