"""The error of a study that cannot go on. A row that fails is no error: it has a status."""


class StudyError(Exception):
    """The message is for the user, and says what to change."""


def install_hint(extra: str) -> str:
    return f"install it with `pip install '.[{extra}]'` in stagewise's source folder"


def check_version(what: str, found: object, known: int) -> None:
    if found != known:
        raise StudyError(f"{what} has format {found}; this release reads format {known}")
