"""The words of C inside the subset and outside it, and how a construct is refused."""

from stagewise import SourceError, Span

_KEYWORDS = (
    "break case continue default do else extern for goto if int return static switch void while"
)
KEYWORDS = frozenset(_KEYWORDS.split())

_TYPES = "char short long signed unsigned float double _Bool _Complex _Imaginary __int128"
_FOREIGN = """auto const enum inline register restrict sizeof struct typedef union volatile
    _Alignas _Alignof _Atomic _Generic _Noreturn _Static_assert _Thread_local
    __asm__ __attribute__ __extension__ __inline __inline__ __typeof__
    __func__ __DATE__ __FILE__ __TIME__"""

FOREIGN_TOKENS = {
    **{word: f"the type '{word}'" for word in _TYPES.split()},
    **{word: f"'{word}'" for word in _FOREIGN.split()},
    ".": "member access with '.'",
    "->": "member access through a pointer with '->'",
    "...": "a variadic function ('...')",
}

_STDIO = """BUFSIZ FILE FILENAME_MAX FOPEN_MAX L_tmpnam NULL SEEK_CUR SEEK_END SEEK_SET TMP_MAX
    _IOFBF _IOLBF _IONBF clearerr fclose feof ferror fflush fgetc fgetpos fgets fopen fpos_t fprintf
    fputc fputs fread freopen fscanf fseek fsetpos ftell fwrite getc gets perror putc remove rename
    rewind scanf setbuf setvbuf size_t snprintf sprintf sscanf stderr stdin stdout tmpfile tmpnam
    ungetc vfprintf vfscanf vprintf vscanf vsnprintf vsprintf vsscanf"""

# These are not reserved: they are refused only where the program has not declared them.
FOREIGN_NAMES = {
    **{name: f"'{name}' of <stdio.h>" for name in _STDIO.split()},
    **{name: f"'{name}'" for name in ("asm", "bool", "false", "nullptr", "true", "typeof")},
}


def unsupported(construct: str, at: Span, advice: str = "") -> SourceError:
    return SourceError(f"{construct} is not supported{advice and '; '}{advice}", at)
