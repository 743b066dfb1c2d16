"""Wording that the commands and the report share."""


def plural(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
