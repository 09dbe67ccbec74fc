"""The headers, all of which are built in."""

from collections.abc import Mapping
from typing import NamedTuple

from stagewise.languages.sources.c.types import INT, Function


class Header(NamedTuple):
    macros: Mapping[str, str]
    functions: Mapping[str, Function]
    lacks: str = ""  # the names that the real header declares, but that are not supported


HEADERS = {
    "stdio.h": Header(
        {"EOF": "(-1)"},
        {
            "putchar": Function((INT,)),
            "getchar": Function(()),
            **dict.fromkeys(["puts", "printf", "scanf"], Function(None)),
        },
        """BUFSIZ FILE FILENAME_MAX FOPEN_MAX L_tmpnam NULL SEEK_CUR SEEK_END SEEK_SET TMP_MAX
        _IOFBF _IOLBF _IONBF clearerr fclose feof ferror fflush fgetc fgetpos fgets fopen fpos_t
        fprintf fputc fputs fread freopen fscanf fseek fsetpos ftell fwrite getc gets perror putc
        remove rename rewind setbuf setvbuf size_t snprintf sprintf sscanf stderr stdin stdout
        tmpfile tmpnam ungetc vfprintf vfscanf vprintf vscanf vsnprintf vsprintf vsscanf""",
    ),
    "stdlib.h": Header(
        {"EXIT_SUCCESS": "0", "EXIT_FAILURE": "1"},
        {"abs": Function((INT,))},
        """RAND_MAX _Exit abort atexit atof atoi atol atoll bsearch calloc div exit free getenv labs
        llabs malloc qsort rand realloc srand strtod strtol strtoul system""",
    ),
    "stdbool.h": Header(
        {"bool": "_Bool", "true": "1", "false": "0", "__bool_true_false_are_defined": "1"}, {}
    ),
    "limits.h": Header(
        {
            "INT_MIN": "(-2147483647 - 1)", "INT_MAX": "2147483647", "CHAR_BIT": "8",
            "SHRT_MIN": "(-32768)", "SHRT_MAX": "32767", "USHRT_MAX": "65535",
            "SCHAR_MIN": "(-128)", "SCHAR_MAX": "127", "UCHAR_MAX": "255",
            "CHAR_MIN": "(-128)", "CHAR_MAX": "127",
        },
        {},
        "UINT_MAX LONG_MIN LONG_MAX ULONG_MAX LLONG_MIN LLONG_MAX ULLONG_MAX MB_LEN_MAX",
    ),
}  # fmt: skip

LIBRARY = {name: each for header in HEADERS.values() for name, each in header.functions.items()}
HOMES = {name: file for file, each in HEADERS.items() for name in (*each.macros, *each.functions)}
