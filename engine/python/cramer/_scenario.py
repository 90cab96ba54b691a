"""A dict as the TOML of a scenario. The engine does all the validation, and the result keeps this text."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

import numpy as np

from cramer._engine import InputError
from cramer._frames import Columns, columns_of, is_frame

_DEEPEST = 32


class Writer:
    """Spells values, and sets their frames aside under the names of their places."""

    def __init__(self) -> None:
        self.frames: dict[str, Columns] = {}

    def scenario(self, keys: Mapping[str, object]) -> str:
        """A line for each key."""
        return "".join(f"{entry}\n" for entry in self._entries(keys, ()))

    def override(self, key: str, value: object) -> str:
        """As for --set."""
        return f"{key}={self._value(value, tuple(key.split('.')))}"

    def sweep(self, key: str, values: Iterable[object]) -> str:
        """As for --sweep."""
        if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
            raise InputError(f"sweep: {key} has a single value.\nGive a list of two or more, or use overrides.")
        return f"{key}={','.join(self._value(value, tuple(key.split('.'))) for value in values)}"

    def _entries(self, keys: Mapping[str, object], path: tuple[str, ...]) -> list[str]:
        """A value of None is a key that is not given."""
        return [
            f"{key if str(key).isidentifier() and str(key).isascii() else _quoted(str(key))} = {self._value(value, (*path, str(key)))}"
            for key, value in keys.items()
            if value is not None
        ]

    def _value(self, value: object, path: tuple[str, ...]) -> str:
        place = ".".join(path)
        if len(path) > _DEEPEST:
            raise InputError(f"{path[0]}: values are nested more than {_DEEPEST} deep.\nSee that none holds itself.")
        if path[-1] == "frame":
            name = ".".join(path[:-1])
            if name in self.frames:
                name += f" {len(self.frames) + 1}"
            self.frames[name] = columns_of(value, place)
            return _quoted(name)
        if is_frame(value):
            raise InputError(
                f"{place}: a frame stands here by itself.\nGive it under the key frame, as in {{'frame': claims}}."
            )
        if isinstance(value, Mapping):
            return f"{{ {', '.join(self._entries(value, path))} }}"
        if hasattr(value, "__array__"):
            value = np.asarray(value).tolist()
        if isinstance(value, Sequence) and not isinstance(value, str | bytes):
            return f"[{', '.join(self._value(item, (*path, str(i + 1))) for i, item in enumerate(value))}]"
        return _single(value, place)


def _single(value: object, place: str) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral) and abs(int(value)) < 2**63:
        return str(int(value))
    if isinstance(value, numbers.Real | Decimal):
        return repr(float(value))
    if isinstance(value, str | os.PathLike):
        return _quoted(os.fsdecode(value))
    raise InputError(
        f"{place}: a scenario cannot hold a {type(value).__name__}.\nGive a number, a text, a list or a dict."
    )


def _quoted(text: str) -> str:
    """JSON's escapes are also TOML's."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
