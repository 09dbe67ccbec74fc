from tests.cli.command import stagewise


def test_passes_shows_each_rule_and_option():
    assert "p && q" in stagewise("passes", "desugar-and-or").out
    listed = stagewise("passes", "lower-case", "--set", "lower-case.strategy=table").out
    assert "option strategy = table" in listed


def test_the_named_passes_come_in_the_promised_order():
    named = ["desugar-and-or", "assign-slots", "generate-labels", "b-scheme", "thread-jumps"]
    named += ["assemble"]
    lines = stagewise("passes", "--brief", "--target", "vm").out.splitlines()
    assert [line.split()[0] for line in lines if line.split()[0] in named] == named


def test_skipping_a_pass_skips_its_repeats_unless_one_is_named():
    def folds(*skip):
        lines = stagewise("passes", "--brief", "-O1", *skip).out.splitlines()
        return sum(line.split()[0].partition("#")[0] == "fold" for line in lines)

    assert (folds("--skip", "fold"), folds("--skip", "fold#1")) == (0, folds() - 1)


def test_languages_shows_each_stage_as_a_change_or_in_full():
    assert "\n  - And\n  - Or\n" in stagewise("languages").out
    linear = stagewise("languages", "Linear").out
    assert "Branch(" in linear
    assert "While(" not in linear
    assert "did you mean 'Linear'?" in stagewise("languages", "Linaer").err
