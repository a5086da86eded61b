"""Caps Lock, other layouts, and the player's own keymap."""

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.conftest import ROOT
from tests.ui.driver import playing, running
from tui2048.formats.positions import parse_position
from tui2048.game.record import Record
from tui2048.storage.settings import CHOICES, load_settings, settings_path, store_setting
from tui2048.ui.app import screen_types
from tui2048.ui.base.screen import BaseScreen
from tui2048.ui.keyboard.decoder import InputDecoder
from tui2048.ui.keyboard.keymap import Keymap, bind, default_bindings
from tui2048.ui.keyboard.names import parse_key
from tui2048.ui.keyboard.reader import KeyReader
from tui2048.ui.navigation import OpenReplay
from tui2048.ui.screens.play.screen import PlayScreen
from tui2048.ui.services.preferences import Preferences

START = "0,0,0/0,4,0"


def moves(player):
    return [turn.move.value for turn in player.game.record.turns]


def actions(typed, layout="qwerty", chosen=None):
    """What the play screen does for these keys."""
    keymap = Keymap(layout, chosen or {})
    bound = {b.key: b.action for b in keymap.bindings(PlayScreen)}
    reader = KeyReader(bound.get, pytest.fail)
    return [bound.get(reader.read(parse_key(key), keymap)) for key in typed]


@pytest.mark.parametrize(
    ("typed", "layout"),
    [
        ("WASDUBNQ", "qwerty"),
        ("цфывгитй", "qwerty"),
        ("ЦФЫВГИТЙ", "qwerty"),
        ("ςασδθβν;", "qwerty"),
        ("zqsdubna", "azerty"),
        ("ZQSDUBNA", "azerty"),
        ("цфывгитй", "azerty"),
        (",aoegxb'", "dvorak"),
        ("warslbkq", "colemak"),
    ],
)
def test_the_same_physical_keys_do_the_same(typed, layout):
    assert actions(typed, layout) == actions("wasdubnq")
    assert None not in actions(typed, layout)


def test_capitals_keep_their_own_meaning_without_caps_lock():
    assert actions("UB") == actions("ГИ") == ["redo", "build"]
    assert actions("WaUB")[2:] == ["redo", "build"]


def test_a_capital_that_means_nothing_is_no_sign_of_caps_lock():
    assert actions("XB", chosen={"play.details": ""}) == [None, "build"]


def test_punctuation_is_a_letter_only_in_its_alphabet():
    assert actions(";/'") == [None] * 3
    assert actions("αa;")[2] is None


def test_a_letter_that_the_player_bound_is_not_translated():
    assert actions("фФ", chosen={"play.undo": "ф"}) == ["undo", "undo"]


@pytest.mark.parametrize("layout", CHOICES["layout"])
def test_no_layout_loses_or_doubles_a_key(layout):
    for screen in screen_types():
        keys = [binding.key for binding in Keymap(layout, {}).bindings(screen)]
        assert len(set(keys)) == len(Keymap("qwerty", {}).bindings(screen))


def test_every_released_id_is_still_on_its_keys():
    """Players' keymaps store these ids. Add new ones to the file, and change none."""
    released = json.loads((ROOT / "tests" / "fixtures" / "binding-ids.json").read_bytes())
    bindings = [one for screen in screen_types() for one in default_bindings(screen).values()]
    keys = {binding.id: binding.key for binding in bindings}
    assert len(keys) == len(bindings)
    assert {name: keys.get(name) for name in released} == released


def test_an_id_outlives_the_names_of_its_screen_and_its_action():
    class Renamed(BaseScreen, inherit_bindings=False):
        KEY_SCOPE = "play"
        BINDINGS = (bind("hint", "i", "give_a_clue"),)

    (binding,) = Keymap("qwerty", {"play.hint": "f2"}).bindings(Renamed)
    assert (binding.key, binding.action) == ("f2", "give_a_clue")


def test_every_documented_id_exists():
    page = (ROOT / "docs" / "keys.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+)\.` \| (.*) \|$", page, re.MULTILINE)
    documented = {f"{scope}.{name}" for scope, row in rows for name in re.findall("`(.*?)`", row)}
    assert documented == {name for screen in screen_types() for name in default_bindings(screen)}


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("+", "plus"),
        ("ctrl++", "ctrl+plus"),
        ("add", "plus"),
        ("Shift+b", "B"),
        ("shift+Ctrl+Up", "ctrl+shift+up"),
        ("Ctrl+Z", "ctrl+z"),
        ("comma", "comma"),
        ("space", "space"),
        ("F5", "f5"),
        ("pgup", "pageup"),
        *((wrong, None) for wrong in ("", "ctrl+", "cntrl+z", "uu", "\x1b")),
    ],
)
def test_key_names(text, key):
    assert parse_key(text) == key


@pytest.mark.parametrize(
    ("chosen", "problem"),
    [
        ({"play.unod": "x"}, "no binding has the id 'play.unod' (did you mean 'play.undo'?)"),
        ({"play.undo": "x,bakspace"}, "play.undo: there is no key 'bakspace'"),
        ({"play.undo": "ctrl+c"}, "play.undo: 'ctrl+c' always keeps its meaning, so leave it out"),
        ({"play.undo": "i"}, "play.hint has no key left: 'i' is given to play.undo"),
        ({"play.undo": "x", "play.redo": "x"}, "'x' is given to play.undo and play.redo"),
    ],
)
def test_a_fault_in_the_keymap_is_named(chosen, problem):
    assert Keymap("qwerty", chosen).problems(screen_types()) == [problem]


def test_an_id_counts_before_a_pattern_and_no_key_unbinds():
    chosen = {"*.quit": "f10", "play.quit": "x", "play.build": ""}
    assert Keymap("qwerty", chosen).problems(screen_types()) == []
    assert actions(["x", "f10", "q", "B"], chosen=chosen) == ["quit", None, None, "best_move"]


async def test_caps_lock_and_russian_play_and_text_fields_take_letters_as_typed():
    async with playing(START) as player:
        await player.press("A", "в", "U", "ctrl+y", "ctrl+z")
        assert moves(player) == ["left"]
        await player.press("у")
        await player.type("T", "ctrl+u", "Q", "й", "é", "add")
        assert player.app.focused.value == "Qйé+"


async def test_a_layout_applies_at_once_and_is_kept():
    async with playing(START) as player:
        await player.press("o", "up", "enter", "escape", "z", "q", "w")
        assert moves(player) == ["up"]
        await player.see("a quit")
    assert load_settings().layout == "azerty"


async def test_help_opens_on_a_screens_own_keys_each_beside_its_meaning():
    async with running(OpenReplay(Record(parse_position("2,0/0,2"), ()))) as player:
        await player.press("question_mark")
        await player.see("One move on")
        first = player.text.splitlines()[1]
        assert 0 < first.find("One move on") < 20
        await player.see("shift+← → ↑ ↓ Try that move")


async def test_the_footer_help_and_buttons_show_the_keys_in_force():
    keymap = {"play.move.up": "8", "play.best_move": "f2", "*.help": "f3", "*.back": "x", "no": "y"}
    store_setting("keymap", keymap)
    store_setting("assistant", "off")
    async with playing(START, size=(120, 60)) as player:
        await player.until(lambda: "no binding has the id 'no'" in player.warnings)
        await player.press("up", "w", "k", "8")
        assert moves(player) == ["up"]
        for text in ("←/8/↓/→ move", "f3 help", "f2 play the best move"):
            await player.see(text)
        await player.press("f3")
        for text in ("8 Move up", "← a h Move left", "u z ctrl+z Undo", "x back"):
            await player.see(text)
        await player.press("escape")
        assert player.app.screen is player.screen


async def test_sentences_name_the_key_in_force_or_none():
    store_setting("keymap", {"replay.play_on": "f2", "editor.hint": ""})
    async with playing("3x2", size=(160, 40)) as player:
        await player.press(player.game.legal_moves[0], "r", "end")
        await player.see("Press f2 to")
        await player.press("f2", "e")
        await player.see("This is your game")
        assert "Press" not in player.text


def test_no_tooltip_names_a_key():
    """Help lists the keys in force beside it."""
    tooltips = [b.tooltip for screen in screen_types() for b in default_bindings(screen).values()]
    assert not [text for text in tooltips if re.search(r"[←→↑↓]|\b([Pp]ress|also|ctrl)\b", text)]


@given(st.text().filter(lambda text: "\x1b" not in text), st.integers(0, 20))
def test_utf_8_is_read_wherever_it_is_cut(text, cut):
    decoder, data = InputDecoder("ascii"), text.encode()
    assert decoder.decode(data[:cut]) + decoder.decode(data[cut:]) == text


def test_a_lone_accented_byte_is_latin_1():
    decoder = InputDecoder("utf-8")
    assert decoder.decode(b"\xe9") + decoder.flush() + decoder.decode(b"\xe8a") == "éèa"


def test_old_mouse_reports_become_new_ones():
    decoder = InputDecoder("utf-8")
    text = decoder.decode(b"\x1b[M \xc3") + decoder.decode(b"\xa9\x1b[M#!!w")
    assert text == "\x1b[<0;163;137M\x1b[<0;1;1mw"


async def test_a_pasted_replay_opens_though_it_is_not_utf_8():
    decoder = InputDecoder("utf-8")
    data = (ROOT / "tests" / "fixtures" / "replays" / "3x3.vrs").read_bytes()
    async with playing(START, advisor=lambda *_: None) as player:
        await player.paste(decoder.decode(data) + decoder.flush())
        assert type(player.app.screen).__name__ == "ReplayScreen"


def test_the_manuals_keymap_has_no_problem():
    page = (ROOT / "docs" / "keys.md").read_text(encoding="utf-8")
    settings_path().parent.mkdir(parents=True, exist_ok=True)
    settings_path().write_text(page.split("```json")[1].split("```")[0])
    keymap = Preferences(pytest.fail, lambda: None, True).keymap
    assert keymap.chosen and not keymap.problems(screen_types())


def test_a_wrong_layout_is_answered_with_the_right_ones():
    store_setting("layout", "bepo")
    problems = []
    assert load_settings(problems.append).layout == "qwerty"
    assert 'layout is "bepo", not "qwerty" or "azerty"' in problems[0]
