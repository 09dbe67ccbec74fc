import codecs

import pytest

from stagewise.compiler import read
from stagewise.text import decode
from tests.languages.sources.samples import SAMPLES

TEXT = "// caf\u00e9 \u20ac\nwrite 1\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_usual_way_to_save_a_file_gives_the_same_text(encoding, ending):
    assert decode(TEXT.replace("\n", ending).encode(encoding)) == TEXT


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"", ""),
        (b"\x81\xe9", "\x81\xe9"),
        (codecs.BOM_UTF8 + b"caf\xe9", "caf\xe9"),
        (codecs.BOM_UTF16_BE + b"\0a\0", "a\ufffd"),
        (b"write 1\0; write 2", "write 1\0; write 2"),
    ],
)
def test_any_bytes_have_a_text(data, text):
    assert decode(data) == text


@pytest.mark.parametrize("language", SAMPLES)
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_read_takes_a_byte_order_mark_and_any_line_ending(language, ending):
    text = SAMPLES[language][0]
    assert read("\ufeff" + text.replace("\n", ending), language) == read(text, language)
