"""The SF4 machine."""

from stagewise.compiler.targets import Target
from stagewise.languages.targets.sf4.file_format import load, save
from stagewise.languages.targets.sf4.listing import listing
from stagewise.languages.targets.sf4.reader import read_listing
from stagewise.vm.sf4.simulator import run

TARGET = Target(
    run=run,
    save=lambda image, name: save(image),
    listing=lambda assembly, image, name: listing(assembly),
    load=load,
    read_listing=read_listing,
)
