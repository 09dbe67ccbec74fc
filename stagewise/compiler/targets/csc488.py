"""The CSC488 machine."""

from stagewise.compiler.targets import Target
from stagewise.languages.targets.csc488.file_format import load, save
from stagewise.languages.targets.csc488.instructions import Assembly
from stagewise.languages.targets.csc488.listing import listing
from stagewise.languages.targets.csc488.reader import read_listing
from stagewise.vm.csc488.simulator import run


def _read_listing(text: str) -> Assembly:
    """Text that was written by hand may have macros."""
    from stagewise.passes.csc488.expand_macros import expand_macros  # an image needs no pass

    expanded: Assembly = expand_macros(read_listing(text))
    return expanded


TARGET = Target(
    run=run,
    save=lambda image, name: save(image),
    listing=lambda assembly, image, name: listing(assembly),
    load=load,
    read_listing=_read_listing,
)
