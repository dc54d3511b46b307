"""The workflow's JSON Schema, for editors."""

import ast
import inspect
import textwrap
from collections.abc import Iterator
from itertools import pairwise
from types import GenericAlias
from typing import Any

from pydantic import Field, create_model

from .analyses import ANALYSES, analysis
from .schema import DesignSpec, SettingsSpec
from .spec import Spec


def _sections(model: type[Spec]) -> Iterator[type[Spec]]:
    for section in model.__subclasses__():
        yield section
        yield from _sections(section)


def _descriptions(section: type[Spec]) -> Iterator[tuple[str, str]]:
    """Each field's docstring. pydantic can read them too, but would do so at every start of the command."""
    for owner in (base for base in section.__mro__ if issubclass(base, Spec)):
        try:
            (definition,) = ast.parse(textwrap.dedent(inspect.getsource(owner))).body
        except OSError:  # A section made by `create_model` has no source.
            continue
        for field, after in pairwise(getattr(definition, "body", [])):
            match field, after:
                case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                    yield name, inspect.cleandoc(text)


def workflow_schema() -> dict[str, Any]:
    options: dict[str, Any] = {key: (analysis(key).options | bool | None, None) for key in ANALYSES}
    analyses = create_model("Analyses", __base__=Spec, **options)
    own: dict[str, Any] = {"analyses": (analyses | list[str] | None, None)}
    design = create_model("Variant", __base__=DesignSpec, **own)
    sweep = Field(None, description="For each dotted key, a list of values or {from, to, count}.")
    top: dict[str, Any] = {
        "variants": (GenericAlias(dict, (str, design | None)), None),
        "sweep": (dict[str, list[Any] | dict[str, float | str] | float | str] | None, sweep),
    }
    workflow = create_model("Workflow", __base__=(design, SettingsSpec), __doc__="A Pitchline workflow.", **top)
    schema = workflow.model_json_schema()
    for section in _sections(Spec):
        definition = schema if section is workflow else schema["$defs"].get(section.__name__, {})
        for name, text in _descriptions(section) if definition else ():
            definition["properties"][section.model_fields[name].alias or name]["description"] = text
    # A variant gives only what it changes, and the base may leave a key to its variants.
    for definition in schema["$defs"].values():
        definition.pop("required", None)
    for name, short in (("MaterialSpec", ["string", "integer"]), ("FrictionSpec", ["number"])):
        schema["$defs"][name]["type"] = ["object", *short]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema
