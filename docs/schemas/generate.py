"""`python docs/schemas/generate.py` rewrites the two JSON Schemas from the types that the program reads."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import msgspec
from msgspec import inspect as types

from cadplug.project.schema import Project
from cadplug.results_file import Results

Schema = dict[str, Any]
_DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}


def schemas() -> dict[str, Schema]:
    """By file name. msgspec describes values once read, so the project file as typed is described here."""
    tables: dict[str, Schema] = {}
    project = _as_typed(types.type_info(Project), tables)
    return {
        "project.schema.json": {**_DIALECT, "title": "cadplug project file", **project, "$defs": tables},
        "results.schema.json": {**_DIALECT, "title": "cadplug results file", **msgspec.json.schema(Results)},
    }


def _as_typed(declared: types.Type, tables: dict[str, Schema]) -> Schema:
    match declared:
        case types.Metadata():
            return _marked(declared.extra or {}) or _as_typed(declared.type, tables)
        case types.UnionType():
            members = [_as_typed(each, tables) for each in declared.types if each != types.NoneType()]
            return members[0] if len(members) == 1 else {"anyOf": members}
        case types.StructType():
            name = declared.cls.__name__
            tables[name] = tables.get(name) or _table(declared, tables)
            return {"$ref": f"#/$defs/{name}"}
        case types.DictType():
            keys, values = (_as_typed(each, tables) for each in (declared.key_type, declared.value_type))
            return {"type": "object", "propertyNames": keys, "additionalProperties": values}
        case types.TupleType():
            items = [_as_typed(each, tables) for each in declared.item_types]
            return {"type": "array", "prefixItems": items, "minItems": len(items), "maxItems": len(items)}
        case types.VarTupleType():
            item = _as_typed(declared.item_type, tables)
            bounds = _given(minItems=declared.min_length, maxItems=declared.max_length)
            many = {"type": "array", "items": item, **bounds}
            return {"anyOf": [many, item]} if isinstance(declared.item_type, types.StrType) else many
        case types.LiteralType():
            return {"enum": list(declared.values)}
        case types.IntType() | types.FloatType():
            kind = "integer" if isinstance(declared, types.IntType) else "number"
            return {"type": kind, **_given(minimum=declared.ge, maximum=declared.le)}
        case types.BoolType():
            return {"type": "boolean"}
        case types.StrType():
            return {"type": ["string", "number"]}
    raise TypeError(declared)


def _marked(extra: dict[str, Any]) -> Schema | None:
    if "size" in extra:
        return {"type": ["string", "number"], "examples": ["DN65"]}
    if "measure" not in extra:
        return None
    example = f"2.5 {extra['measure'].metric.symbol}".strip()
    return {"type": "string" if extra["bare_unit"] is None else ["string", "number"], "examples": [example]}


def _table(declared: types.StructType, tables: dict[str, Schema]) -> Schema:
    tag = {declared.tag_field: {"const": declared.tag}} if declared.tag_field else {}
    return {
        "type": "object",
        "properties": tag | {each.encode_name: _as_typed(each.type, tables) for each in declared.fields},
        "required": [*tag, *(each.encode_name for each in declared.fields if each.required)],
        "additionalProperties": False,
    }


def _given(**values: float | None) -> Schema:
    return {name: value for name, value in values.items() if value is not None}


if __name__ == "__main__":
    for file_name, schema in schemas().items():
        text = json.dumps(schema, indent=1, ensure_ascii=False) + "\n"
        Path(__file__).with_name(file_name).write_text(text, encoding="utf-8")
