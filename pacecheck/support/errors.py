"""The error for input that a user can mend."""


class BadInput(ValueError):
    """Its message names the cause and the place. Commands print it and exit with status 2."""


class OutOfResources(BadInput):
    """The disk or the memory ran out. A user can mend that too, but the status is 70."""
