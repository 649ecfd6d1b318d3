"""Checking options from files and flags against the signature that receives them.

An option is thereby declared once: as an annotated parameter or a dataclass field.
"""

from __future__ import annotations

import collections.abc
import dataclasses
import difflib
import inspect
import math
import types
import typing
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeVar

from emg_ros.support.errors import EmgError

T = TypeVar("T")
# Marks a field that is not written while it has its default, so that stored digests still match.
OPTIONAL = {"optional": True}
_PLAIN = {bool: "true or false", int: "a whole number", float: "a finite number", str: "text"}


def unknown_name(what: str, name: object, known: Iterable[str]) -> EmgError:
    """Make the error for a name that does not exist, with the likely one and the choices."""
    choices = sorted(known)
    close = difflib.get_close_matches(str(name).lower(), choices, n=1)
    hint = f" (did you mean '{close[0]}'?)" if close else ""
    return EmgError(f"unknown {what} '{name}'{hint}; known: {', '.join(choices) or 'none'}")


def within(name: str, value: float, lowest: float, highest: float) -> None:
    """Refuse an option that is out of its range."""
    if not lowest <= value <= highest:
        raise EmgError(f"{name} must be from {lowest:g} to {highest:g}, not {value:g}")


def build(factory: Callable[..., T], options: object, where: str) -> T:
    """Call `factory` with checked options. Errors begin with `where`."""
    checked = check_options(factory, options, where)
    try:
        return factory(**checked)
    except EmgError as error:
        raise EmgError(f"{where}: {error}") from error


def check_options(
    receiver: Callable[..., Any], options: object, where: str, skip: int = 0
) -> dict[str, Any]:
    """Match options, in any letter case, to the parameters after the first `skip`."""
    if not isinstance(options, Mapping):
        raise EmgError(f"{where} must hold keys and values, not {options!r}")
    parameters = {
        parameter.name: parameter
        for parameter in list(inspect.signature(receiver).parameters.values())[skip:]
        if parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
    }
    spelled = {name.lower(): name for name in parameters}
    hints = _type_hints(receiver)
    checked = {}
    for key, value in options.items():
        name = spelled.get(str(key).strip().lower())
        if name is None:
            raise EmgError(f"{where}: {unknown_name('key', key, parameters)}")
        if name in checked:
            raise EmgError(f"{where}: the key '{name}' is given twice")
        checked[name] = convert(value, hints.get(name, Any), f"{where}: {name}")
    for name, parameter in parameters.items():
        if parameter.default is parameter.empty and name not in checked:
            raise EmgError(f"{where}: the key '{name}' is missing")
    return checked


def convert(value: Any, hint: Any, where: str) -> Any:
    """Return `value` as the annotated type, or say what was expected."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, types.UnionType):
        return _convert_union(value, arguments, where)
    if origin is Literal:
        for choice in arguments:
            if str(value).lower() == str(choice).lower():
                return choice
        raise EmgError(f"{where} must be one of {', '.join(map(str, arguments))}, not {value!r}")
    if origin in (tuple, list, collections.abc.Sequence):
        return _convert_sequence(value, origin, arguments, where)
    if origin in (dict, collections.abc.Mapping):
        if not isinstance(value, Mapping):
            raise EmgError(f"{where} must hold keys and values, not {value!r}")
        return {
            convert(key, arguments[0], where): convert(item, arguments[1], f"{where}: {key}")
            for key, item in value.items()
        }
    if isinstance(hint, type) and dataclasses.is_dataclass(hint) and not isinstance(value, hint):
        # A class with a short spelling of its own, such as a bare name, says so with `parse`.
        return hint.parse(value, where) if hasattr(hint, "parse") else build(hint, value, where)
    return _convert_plain(value, hint, where) if hint in _PLAIN else value


def _convert_plain(value: Any, kind: type, where: str) -> Any:
    if kind is bool and str(value).lower() in ("true", "false"):
        return str(value).lower() == "true"
    if not isinstance(value, bool) and isinstance(value, (str, int, float)):
        if kind is str:
            return str(value)
        try:
            number = float(value)  # YAML reads 1e-3 as text, and flags are always text.
        except (ValueError, OverflowError):
            number = math.nan
        if math.isfinite(number) and (kind is float or (kind is int and number.is_integer())):
            return kind(number)
    raise EmgError(f"{where} must be {_PLAIN[kind]}, not {value!r}")


def _convert_union(value: Any, choices: tuple[Any, ...], where: str) -> Any:
    if type(value) in choices and not isinstance(value, float):
        return value
    errors = []
    for choice in choices:
        try:
            if choice is not type(None):
                return convert(value, choice, where)
        except EmgError as error:
            errors.append(error)
    raise errors[0]


def _convert_sequence(value: Any, origin: Any, items: tuple[Any, ...], where: str) -> Any:
    if not isinstance(value, (list, tuple)):
        raise EmgError(f"{where} must be a list, not {value!r}")
    if origin is not tuple or items[-1] is Ellipsis:
        items = items[:1] * len(value)
    if len(items) != len(value):
        raise EmgError(f"{where} must have {len(items)} values, not {len(value)}")
    converted = [convert(item, hint, where) for item, hint in zip(value, items, strict=True)]
    return converted if origin is list else tuple(converted)


def _type_hints(receiver: Callable[..., Any]) -> dict[str, Any]:
    plain_class = isinstance(receiver, type) and not dataclasses.is_dataclass(receiver)
    try:
        return typing.get_type_hints(
            inspect.getattr_static(receiver, "__init__") if plain_class else receiver
        )
    except (NameError, TypeError):
        return {}  # Annotations that exist only for the type checker: the names are still checked.


def parse_options(pairs: Iterable[str]) -> dict[str, str]:
    """Turn `KEY=VALUE` texts into a mapping."""
    options: dict[str, str] = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        key = key.strip().replace("-", "_")
        if not key or not equals:
            raise EmgError(f"an option is written KEY=VALUE, not '{pair}'")
        if key in options:
            raise EmgError(f"the option {key} is given twice")
        options[key] = value
    return options
