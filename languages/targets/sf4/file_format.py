"""The `.sfo` file: a header, and then the listing of the image."""

from stagewise import SourceError
from stagewise.languages.targets.envelope import Envelope, damaged
from stagewise.languages.targets.sf4 import instructions as i
from stagewise.languages.targets.sf4.listing import listing
from stagewise.languages.targets.sf4.reader import read_listing

ENVELOPE = Envelope("an SF4 image", b"\0sf4", version=1)


def save(image: i.Image) -> bytes:
    return ENVELOPE.seal(listing(image.program).encode("ascii"))


def load(data: bytes) -> i.Image:
    """A well-formed image, or `SourceError`."""
    text = ENVELOPE.open(data).decode("latin-1")
    try:
        program = read_listing(text)
    except SourceError as error:
        raise damaged(error.message) from None
    if program.contains(i.Label):
        raise damaged("it has a label")
    return i.Image(program)
