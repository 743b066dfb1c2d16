"""`--set KEY=VALUE`."""

from typing import Any

from pacecheck.mechanisms.markets.files import parse_json
from pacecheck.support.errors import BadInput


def read_setting(text: str) -> tuple[str, Any]:
    """A number, numbers with commas between them, or a JSON list."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals):
        raise BadInput(f"--set {text}: expected KEY=VALUE, such as qualities=1,1/2")
    if not value.startswith("["):
        is_list = "," in value or key.lower() == "qualities"  # even one slot is a list
        return key.lower(), value.split(",") if is_list else value
    try:
        return key.lower(), parse_json(value)
    except BadInput as fault:
        raise BadInput(f"--set {key}: {fault}") from None
