"""The keys in force: a screen's own bindings, moved by the layout and the player's keymap."""

import dataclasses
import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any, TypeAlias

from textual.binding import Binding
from textual.keys import format_key
from textual.screen import Screen

from tui2048.ui.keyboard.layouts import on_layout
from tui2048.ui.keyboard.names import character_of, key_of, parse_key
from tui2048.ui.keyboard.textual_internals import (
    CAN_REBIND,
    current_bindings,
    declared_bindings,
    open_screens,
)

ScreenType: TypeAlias = type[Screen[Any]]

_RESERVED = ("escape", "ctrl+c", "ctrl+q", "ctrl+l")
"""Never remapped, so that there is always a way out, also from a text field."""
_USUAL_KEYS = {"undo": "ctrl+z", "redo": "ctrl+y"}
"""A binding with one of these names also gets this key, on any screen."""
_ARROWS = {"←": "left", "→": "right", "↑": "up", "↓": "down"}
_GROUP_SEPARATOR = "/"


@dataclass(frozen=True)
class Keymap:
    layout: str
    chosen: Mapping[str, str]
    """Keys with commas between them, by binding id or by a pattern such as `*.quit`."""

    def bindings(self, screen_type: ScreenType) -> list[Binding]:
        defaults = default_bindings(screen_type)
        keys = self._keys(defaults)
        bindings = []
        for binding_id, default in defaults.items():
            display = _display(default, defaults, keys)
            for key in keys[binding_id]:
                bindings.append(dataclasses.replace(default, key=key, key_display=display))
                display = None
        return bindings + [b for b in declared_bindings(screen_type) if _is_textuals(b)]

    def has_chosen(self, key: str) -> bool:
        """Whether the player gave a key to any binding."""
        return any(key in _parse_keys(text)[0] for text in self.chosen.values())

    def problems(self, screen_types: Iterable[ScreenType]) -> list[str]:
        """What is wrong with the chosen keys, given all the screens."""
        if not CAN_REBIND:
            return ["keys cannot be moved with this version of Textual, so the defaults apply"]
        screens = [default_bindings(screen_type) for screen_type in screen_types]
        ids = [binding_id for defaults in screens for binding_id in defaults]
        problems = []
        for pattern, text in self.chosen.items():
            if not any(fnmatchcase(binding_id, pattern) for binding_id in ids):
                similar = difflib.get_close_matches(pattern, ids, n=1)
                guess = f" (did you mean {similar[0]!r}?)" if similar else ""
                problems.append(f"no binding has the id {pattern!r}{guess}")
            problems += [f"{pattern}: {problem}" for problem in _parse_keys(text)[1]]
        for defaults in screens:
            problems += self._clashes(defaults)
        return problems

    def _clashes(self, defaults: dict[str, Binding]) -> list[str]:
        keys = self._keys(defaults)
        owners = {key: binding_id for binding_id in keys for key in keys[binding_id]}
        clashes = []
        for binding_id, default in defaults.items():
            chosen = self._chosen_keys(binding_id)
            if chosen is not None:
                lost = [key for key in chosen if owners[key] != binding_id]
                clashes += [f"{key!r} is given to {owners[key]} and {binding_id}" for key in lost]
            elif not keys[binding_id]:
                key = self._default_keys(default)[0]
                clashes.append(f"{binding_id} has no key left: {key!r} is given to {owners[key]}")
        return clashes

    def _keys(self, defaults: dict[str, Binding]) -> dict[str, list[str]]:
        """A key that the player chose is taken from any other binding."""
        taken: set[str] = set()
        keys = {}
        for binding_id, default in defaults.items():
            if (chosen := self._chosen_keys(binding_id)) is not None:
                reserved = [key for key in self._default_keys(default) if key in _RESERVED]
                keys[binding_id] = [key for key in chosen if key not in taken] + reserved
                taken.update(chosen)
        for binding_id, default in defaults.items():
            keys.setdefault(binding_id, [k for k in self._default_keys(default) if k not in taken])
        return keys

    def _default_keys(self, default: Binding) -> list[str]:
        keys = []
        for key in default.key.split(","):
            character = character_of(key)
            keys.append(key_of(on_layout(character, self.layout)) if character else key)
        return keys

    def _chosen_keys(self, binding_id: str) -> list[str] | None:
        """An id counts before a pattern, and an entry with a wrong key does not count."""
        for pattern in (binding_id, *self.chosen):
            if pattern in self.chosen and fnmatchcase(binding_id, pattern):
                keys, problems = _parse_keys(self.chosen[pattern])
                if not problems:
                    return keys
        return None


def bind(
    name: str, keys: str, action: str, label: str = "", tooltip: str = "", shown_as: str = ""
) -> Binding:
    """A screen's binding, whose id is the screen's KEY_SCOPE, a dot and `name`.

    Players' keymaps store ids, so a name never changes. With a `label` the binding is in the
    footer while its action applies, and with a `tooltip` it is in the help.
    """
    return Binding(
        keys, action, label, bool(label), key_display=shown_as or None, tooltip=tooltip, id=name
    )


def default_bindings(screen_type: ScreenType) -> dict[str, Binding]:
    """A screen's bindings by id. Those declared with one name become one, with all their keys."""
    by_name: dict[str, list[Binding]] = {}
    for binding in declared_bindings(screen_type):
        if not _is_textuals(binding):
            assert binding.id, f"{screen_type.__name__} must declare {binding.action} with `bind`"
            by_name.setdefault(binding.id, []).append(binding)
    defaults = {}
    for name, bindings in by_name.items():
        main = next((binding for binding in bindings if binding.show), bindings[0])
        keys = [main.key, *(binding.key for binding in bindings)]
        if name in _USUAL_KEYS:
            keys.append(_USUAL_KEYS[name])
        binding_id = f"{vars(screen_type)['KEY_SCOPE']}.{name}"  # A scope is never inherited.
        tooltip = next((binding.tooltip for binding in bindings if binding.tooltip), "")
        defaults[binding_id] = dataclasses.replace(
            main, key=",".join(dict.fromkeys(keys)), tooltip=tooltip, id=binding_id
        )
    return defaults


def key_in_force(action: str, default: str) -> str:
    """How to show the key for an action of the topmost screen that has it. Empty if it has none."""
    for screen in open_screens():
        if any(binding.action == action for binding in declared_bindings(type(screen))):
            keys = [b.key for b in current_bindings(screen) if b.action == action]
            if parse_key(default) in keys:
                return default
            return key_label(keys[0]) if keys else ""
    return default


def key_prompt(action: str, default: str, purpose: str) -> str:
    """A sentence such as "Press p to resume it.", or nothing if the action has no key."""
    key = key_in_force(action, default)
    return f"Press {key} to {purpose}." if key else ""


def key_label(key: str) -> str:
    """Spelled as in a keymap, but with signs and arrows in place of their names."""
    return key if key == "enter" or "+" in key else format_key(key)


def stands_for_several(binding: Binding) -> bool:
    """Whether a binding is shown with the keys of its siblings, such as all four arrows."""
    display = binding.key_display or ""
    return len(display) > 1 and (set(display) <= _ARROWS.keys() or _GROUP_SEPARATOR in display)


def _display(
    default: Binding, defaults: dict[str, Binding], keys: dict[str, list[str]]
) -> str | None:
    """The declared `key_display`, as far as it is still true."""
    if not default.key_display or not stands_for_several(default):
        is_unchanged = keys[default.id or ""][:1] == default.key.split(",")[:1]
        return default.key_display if is_unchanged else None
    owners = {key: name for name, binding in defaults.items() for key in binding.key.split(",")}
    labels = []
    for sign in default.key_display:
        arrow = _ARROWS.get(sign, sign)
        if arrow not in owners or arrow in keys[owners[arrow]]:
            labels.append(sign)
        else:
            labels += map(key_label, keys[owners[arrow]][:1])
    return (
        default.key_display if labels == [*default.key_display] else _GROUP_SEPARATOR.join(labels)
    )


def _is_textuals(binding: Binding) -> bool:
    """Every screen inherits some, such as Tab's for the focus."""
    return binding.action.startswith(("app.", "screen."))


def _parse_keys(text: str) -> tuple[list[str], list[str]]:
    """The keys, and what is wrong with them."""
    keys, problems = [], []
    for name in text.split(",") if text.strip() else ():
        key = parse_key(name.strip())
        if key is None:
            advice = "" if name.strip() else " (a comma is written 'comma')"
            problems.append(f"there is no key {name.strip()!r}{advice}")
        elif key in _RESERVED:
            problems.append(f"{key!r} always keeps its meaning, so leave it out")
        elif key not in keys:
            keys.append(key)
    return keys, problems
