"""The workflow's JSON Schema, for editors."""

from types import GenericAlias
from typing import Any

from pydantic import Field, create_model

from pitchline.pipeline.reading.spec import Spec

from .registry import Registry
from .schema import DesignSpec, SettingsSpec
from .stage_schema import PlanetarySpec


def workflow_schema(registry: Registry) -> dict[str, Any]:
    options: dict[str, Any] = {key: (registry[key].options | bool | None, None) for key in registry}
    analyses = create_model("Analyses", __base__=Spec, **options)
    own: dict[str, Any] = {"analyses": (analyses | list[str] | None, None)}
    own["planetary"] = (PlanetarySpec | None, None)
    design = create_model("Variant", __base__=DesignSpec, **own)
    sweep = Field(None, description="For each dotted key, a list of values or {from, to, count}.")
    top: dict[str, Any] = {
        "variants": (GenericAlias(dict, (str, design | None)), None),
        "sweep": (dict[str, list[Any] | dict[str, float | str] | float | str] | None, sweep),
    }
    workflow = create_model("Workflow", __base__=(design, SettingsSpec), __doc__="A Pitchline workflow.", **top)
    schema = workflow.model_json_schema()
    # A variant gives only what it changes, and the base may leave a key to its variants.
    for definition in schema["$defs"].values():
        definition.pop("required", None)
    schema.pop("required", None)
    shorthands = {
        "MaterialSpec": ["string", "integer"],
        "FrictionSpec": ["number", "string"],
        "RackSpec": ["string"],
        "LubricantSpec": ["string", "integer"],
    }
    for name, short in (shorthands | {"DoubleHelicalSpec": ["boolean"], "FilterSpec": ["boolean"]}).items():
        schema["$defs"][name]["type"] = ["object", *short]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema
