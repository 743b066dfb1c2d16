"""The one error for input that a user can mend."""


class BadInput(ValueError):
    """Its message names the cause and the place. Commands print it and exit with status 2."""
