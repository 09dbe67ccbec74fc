"""A simulated machine trusts the invariants of its stage, so it checks them first."""

from stagewise import Language, Node, SchemaError
from stagewise.languages.outcome import InvalidCode


def require_valid(stage: Language, code: Node) -> None:
    try:
        stage.validate(code)
    except SchemaError as error:
        raise InvalidCode(f"the code is malformed: {error}") from None
