from stagewise import transform
from stagewise.compiler import built_in, pipeline
from stagewise.experiment import ablations, orders
from stagewise.tools.driver.recipe import Recipe
from stagewise.tools.experiment.reporting.plugin import as_plugin
from tests.tools.checking.arithmetic import NoSub, remove_sub


def names(passes):
    return tuple(each.name.partition("#")[0] for each in passes)


def idle(name, **traits):
    return transform(NoSub, NoSub, name=name, **traits)(lambda tree: tree)


def test_orders_are_all_the_legal_ones_and_no_more():
    free, late = idle("free", optional=True), idle("late", optional=True, after=["first"])
    passes = remove_sub >> idle("first") >> late >> free >> idle("second")
    found = [names(each)[1:] for each in orders(passes, 50).values()]
    assert len(found) == len(set(found)) == 7  # 2 places for `late`, times 4 for `free`, less one
    assert all(o.index("first") < min(o.index("late"), o.index("second")) for o in found)


def test_orders_depend_on_the_seed_alone_and_keep_each_pass_at_its_stage():
    def placed(passes):
        return sorted(zip(names(passes), (each.source.name for each in passes), strict=True))

    passes = pipeline("vm")
    first, again, other = ([*map(names, orders(passes, 2, seed).values())] for seed in (1, 1, 2))
    assert first == again != other
    assert placed(orders(passes, 1)["order 1"]) == placed(passes)


def test_an_ablation_leaves_out_every_copy_of_an_optional_pass():
    twice = idle("twice", optional=True)
    found = ablations(remove_sub >> twice >> idle("kept") >> twice)
    assert {name: names(each) for name, each in found.items()} == {
        "without twice": ("remove-sub", "kept")
    }


def test_a_searched_plugin_keeps_a_long_name_whole():
    name = "long-" * 30 + "name"
    assert repr(name) in as_plugin([idle(name, optional=True)], Recipe(built_in))
