"""Examples of passes, written in the notations of their stages."""

import re
from difflib import ndiff
from textwrap import dedent, indent

from stagewise import Pipeline
from stagewise.languages.syntax import Program


def parsed(stage, text, within=None):
    """`text` stands for the `{}` of `within`. By default, bare statements are the main program.

    Code with no nesting may share a line, as in `L: print 1; goto L`.
    """
    if within is None:
        is_bare = stage.entry is Program and not re.search(r"(?m)^ *program:", text)
        within = "program:\n{}" if is_bare else "{}"
    text = dedent(text).replace("; ", "\n")
    text = re.sub(r"(?m)^([\w.]+: )+", lambda labels: labels[0].replace(" ", "\n"), text)
    return stage.parse(within.replace("{}", indent(text, "    ")))


def assert_rewrites(by, example, within=None):
    """The pass or pipeline turns the first of the `sides` of `example` into the second."""
    passes, (before, after) = Pipeline(by), sides(example)
    source, target = passes[0].source, passes[-1].target
    got, want = by(parsed(source, before, within)), parsed(target, after, within)
    assert got == want, "\n".join(ndiff(*(target.show(tree).split("\n") for tree in (want, got))))


def assert_keeps(by, text, within=None):
    """The pass gives back the very same tree."""
    tree = parsed(Pipeline(by)[0].source, text, within)
    assert by(tree) is tree


def sides(example):
    """The texts of `before => after`: two columns, or one above the other if `=>` stands alone."""
    lines = example.split("\n")
    [arrow] = [line for line in lines if "=>" in line]
    if arrow.strip() == "=>":
        return example.split("=>")
    left, right = arrow.index("=>"), arrow.index("=>") + 2
    assert all(line[left:right].strip() in ("", "=>") for line in lines), "the columns overlap"
    return "\n".join(line[:left] for line in lines), "\n".join(line[right:] for line in lines)
