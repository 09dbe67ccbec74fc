"""The Java virtual machine: class files and Jasmin."""

from stagewise.compiler.targets import Target
from stagewise.languages.targets.jvm import jasmin, naming
from stagewise.vm.jvm import run

TARGET = Target(
    run=run,
    save=naming.save,
    listing=lambda program, _, name: jasmin.listing(program, naming.class_name(name)),
)
