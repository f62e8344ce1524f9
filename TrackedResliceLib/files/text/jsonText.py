"""JSON with errors that give the line."""

import json
from pathlib import Path
from typing import Any

from .reporting import fault


def parseJsonObject(path: Path, text: str) -> dict[str, Any]:
    try:
        document = json.loads(text, strict=False, parse_int=float)
    except json.JSONDecodeError as error:
        raise fault(
            path, f"the JSON is damaged or cut short ({error.msg.removesuffix(' at')})", error.lineno
        ) from error
    except RecursionError:
        raise fault(path, "the JSON is nested too deeply") from None
    if not isinstance(document, dict):
        raise fault(path, "the JSON is not an object in curly brackets", 1)
    return document
