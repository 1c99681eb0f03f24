"""Checks a table against its schema, and says what is wrong in the user's terms."""

import difflib
import reprlib
import typing
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from coupler.errors import InputError

Model = TypeVar("Model", bound=BaseModel)

_MOST_PROBLEMS = 8


def validate(
    model: type[Model], data: Mapping[str, Any], where: str, folder: Path | None = None
) -> Model:
    """Build `model` from `data`. `where` starts the message; paths count from `folder`."""
    try:
        return model.model_validate(dict(data), context={"folder": folder})
    except ValidationError as error:
        # A mistyped key also leaves the right one missing; the suggestion is the useful part.
        found = sorted(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        problems = list(dict.fromkeys(_explain(model, problem) for problem in found))
        separator = "\n  " if len(problems) > 1 else " "
        raise InputError(separator.join([f"{where}:", *problems[:_MOST_PROBLEMS]])) from None


def unknown_key(key: str, known: Iterable[str], table: str = "") -> str:
    """The sentence for a key that is not among `known`, with the nearest one."""
    known = sorted(known)
    nearest = difflib.get_close_matches(key.strip().lower(), known, n=1, cutoff=0.55)
    cure = f"Did you mean `{nearest[0]}`?" if nearest else f"The keys are: {', '.join(known)}."
    return f"unknown key `{table + '.' if table else ''}{key}`. {cure}"


def tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The models that a field of this type may hold."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from tables_in(argument)


def _explain(model: type[BaseModel], problem: Mapping[str, Any]) -> str:
    kind, location = problem["type"], problem["loc"]
    if kind == "extra_forbidden":
        table, models = _follow(model, location[:-1])
        return unknown_key(str(location[-1]), {k for m in models for k in m.model_fields}, table)
    key, _ = _follow(model, location)
    if kind == "missing":
        return f"`{key}` is missing. Add it."
    if kind == "value_error":
        reason = str(problem["ctx"]["error"])
        return f"`{key}`: {reason}" if key else reason
    rule = problem["msg"].replace("Input should", "it should")
    if kind in ("model_type", "dict_type"):
        rule = "it should be a table, such as { key = value }"
    elif kind in ("tuple_type", "list_type"):
        rule = "it should be a list in square brackets"
    elif kind == "float_type" and isinstance(problem["input"], str):
        rule = "it should be a number, with a decimal point and without quotes or a unit"
    return f"`{key}` is {reprlib.repr(problem['input'])}, but {rule[0].lower()}{rule[1:]}."


def _follow(model: type[BaseModel], location: tuple[Any, ...]) -> tuple[str, list[type[BaseModel]]]:
    """The key at pydantic's `location`, and the models that it may hold."""
    key, models = "", [model]
    for part in location:
        if isinstance(part, int):
            key += f"[{part + 1}]"
            continue
        fields = [m.model_fields[part] for m in models if part in m.model_fields]
        # Any other part labels a member of a union, which the user never typed.
        if fields:
            key += f".{part}" if key else part
            models = [table for field in fields for table in tables_in(field.annotation)]
    return key, models
