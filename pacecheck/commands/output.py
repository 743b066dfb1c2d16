"""What every command's output has in common."""

import json
from typing import Annotated

import typer

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]


def print_json(data: object) -> None:
    print(json.dumps(data, indent=1))
