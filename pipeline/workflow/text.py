"""A workflow as the text of a YAML file, for designs that a run or an import hands on."""

import io
import textwrap
from collections.abc import Mapping
from typing import Any

from ruamel.yaml import YAML


def workflow_text(data: Mapping[str, Any], *comments: str) -> str:
    """Keys keep their order and numbers all their digits. The `comments` go on top, each from a new line."""
    yaml = YAML(typ="safe", pure=True)
    text = io.StringIO()
    yaml.default_flow_style = None
    yaml.width = 120
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    yaml.dump(_plain(data), text)
    lines = []
    for comment in comments:
        printable = "".join(character if character.isprintable() else " " for character in comment)
        lines += textwrap.wrap(printable, 116, subsequent_indent="  " if len(comments) > 1 else "")
    return "".join(f"# {line}\n" for line in lines) + text.getvalue()


def _plain(value: Any) -> Any:
    """A copy in YAML's own types, which also keeps shared sections from becoming anchors."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value
