"""Every bound key of every keyboard that the manual lists, from the text that a terminal sends."""

import functools
import re

import pytest
from textual._xterm_parser import XTermParser

from tests.conftest import ROOT
from tests.ui.driver import playing
from tui2048.storage.settings import CHOICES
from tui2048.ui.app import screen_types
from tui2048.ui.keyboard.keymap import Keymap
from tui2048.ui.keyboard.layouts import TELLTALES
from tui2048.ui.keyboard.ligatures import PAIR_SECONDS, LigatureJoiner
from tui2048.ui.keyboard.names import character_of, key_of
from tui2048.ui.keyboard.reader import KeyReader
from tui2048.ui.screens.play.screen import PlayScreen

# What each keyboard types for the keys of the first line. Russian, Ukrainian and Belarusian have
# `.` and `?` on keys of their own.
KEYS = "abcdefghijklmnopqrstuvwxyz" "1234567890-=[]." "BNU?+K"  # fmt: skip
TYPED = {
    "Russian": "фисвуапршолдьтщзйкыегмцчня" "1234567890-=хъю" "ИТГ?+Л",
    "Ukrainian": "фисвуапршолдьтщзйкіегмцчня" "1234567890-=хїю" "ИТГ?+Л",
    "Belarusian": "фісвуапршолдьтўзйкыегмцчня" "1234567890-=х'ю" "ІТГ?+Л",
    "Greek": "αβψδεφγηιξκλμνοπ;ρστθωςχυζ" "1234567890-=[]." "ΒΝΘ?+Κ",
    "Hebrew": "שנבגקכעיןחלךצמםפ/רדאוה'סטז" "1234567890-=][ץ" "BNU?+K",
    "Arabic": "شﻻؤيثبلاهتنمةىخحضقسفعرصءغئ" "1234567890-=جدز" "ﻵآ`؟+،",
    "Persian": "شذزیثبلاهتنمپدخحضقسفعرصطغظ" "۱۲۳۴۵۶۷۸۹۰-=جچ." "\u200c\u0654\u064e؟+»",
    "Thai": "ฟิแกำดเ้ร่าสทืนยๆพหะีอไปัผ" "ๅ/-ภถุึคตจขชบลใ" "\u0e3a\u0e4c\u0e4aฦ๙ษ",
}  # fmt: skip
KEYBOARDS = {name: dict(zip(KEYS, typed, strict=True)) for name, typed in TYPED.items()}
START = "0,0,0/0,4,0"


@functools.cache
def bindings(screen, layout="qwerty"):
    return {b.key: b.action for b in Keymap(layout, {}).bindings(screen)}


def parsed(text):
    parser = XTermParser()
    return [key for character in text for key in parser.feed(character)]


def press(*strokes, screen=PlayScreen, layout="qwerty"):
    """The last stroke's actions, and all warnings. A stroke is all that one key sends."""
    warnings, joiner, keymap = [], LigatureJoiner(), Keymap(layout, {})
    action_of = bindings(screen, layout).get
    reader = KeyReader(action_of, warnings.append)
    for stroke in strokes:
        keys = []
        for key in parsed(stroke):
            key.time = 0
            keys += joiner.feed(key)
        keys += joiner.release(key)
        names = [reader.read(reader.standard_name(key.key, keymap), keymap) for key in keys]
        actions = [action for action in map(action_of, names) if action]
    return actions, warnings


def bound_keys():
    """Each screen's bindings whose key types a character."""
    return [
        (screen, character, action)
        for screen in screen_types()
        for key, action in bindings(screen).items()
        if (character := character_of(key)) and character != " "
    ]


def meant(name, screen, key):
    """The keypad sends `-` too, so that keeps its meaning on Thai's 3."""
    actions = bindings(screen)
    return (KEYBOARDS[name][key] == "-" and actions.get("minus")) or actions[key_of(key)]


def test_these_are_the_manuals_keyboards_and_all_bound_keys():
    page = (ROOT / "docs" / "keys.md").read_text(encoding="utf-8")
    listed = re.search(r"The standard (.*) keyboards", page)[1]
    assert re.findall(r"[A-Z]\w+", listed) == [*KEYBOARDS]
    assert {key for _, key, _ in bound_keys()} <= set(KEYS)


@pytest.mark.parametrize("layout", CHOICES["layout"])
@pytest.mark.parametrize("name", KEYBOARDS)
def test_every_bound_key_works_once_the_keyboard_is_known(name, layout):
    keyboard = KEYBOARDS[name]
    earlier = TELLTALES.get(name, keyboard["s"])
    for screen, key, _ in bound_keys():
        # A full stop is a sign like any other, which Dvorak has on another key.
        if (keyboard[key], layout) != (".", "dvorak"):
            found = press(earlier, keyboard[key], screen=screen, layout=layout)
            assert found == ([meant(name, screen, key)], []), (screen, key)


@pytest.mark.parametrize("name", KEYBOARDS)
def test_no_key_does_what_another_would_whatever_came_before(name):
    keyboard = KEYBOARDS[name]
    for earlier in (keyboard[key] for key in KEYS if key.islower() and key not in "qw"):
        for key, typed in keyboard.items():
            if key_of(key) in bindings(PlayScreen):
                actions, warnings = press(earlier, typed)
                assert actions == [meant(name, PlayScreen, key)] or (warnings and not actions)


@pytest.mark.parametrize("name", KEYBOARDS)
def test_a_first_letter_works_or_asks_which_keyboard_it_is(name):
    asking = set()
    for screen, key, action in bound_keys():
        if not (typed := KEYBOARDS[name][key]).isascii():
            actions, warnings = press(typed, screen=screen)
            if warnings:
                assert not actions and f"{TELLTALES[name]} ({name})" in warnings[0]
                asking.add(key)
            else:
                assert actions == [action]
    shared = {"Ukrainian": "s", "Belarusian": "bB", "Arabic": "].N", "Persian": "xcbnU"}
    assert asking == set(shared.get(name, ""))


@pytest.mark.parametrize("name", ["Russian", "Ukrainian", "Belarusian", "Greek"])
def test_caps_lock_changes_no_letter(name):
    keyboard = KEYBOARDS[name]
    earlier = TELLTALES.get(name, keyboard["s"]).upper(), keyboard["a"].upper()
    for key, typed in keyboard.items():
        if typed.islower() and typed != "ς":  # Caps Lock leaves that one small.
            assert press(*earlier, typed.upper()) == press(key)


def test_no_screen_binds_a_letter_that_tells_the_keyboard():
    for letter in TELLTALES.values():
        for screen in screen_types():
            assert press(letter, screen=screen) == ([], [])


def test_the_latest_keyboard_counts():
    assert press("є", "і") == press("э", "є", "і") == press("s")
    assert press("ы", "і") == press("є", "ы", "і") == press("b")
    assert press("є", "a", "і")[0] == []


def test_a_slip_onto_shift_does_not_make_a_persian_keyboard_arabic():
    for slip in "ؤئيآةكء":
        assert press("گ", slip) == ([], [])
        assert press("گ", slip, "ذ") == press("b")


def test_an_arabic_slash_does_not_undo():
    assert press("ي", "ظ") == ([], [])


@pytest.mark.parametrize(("letter", "key"), [("ظ", "ctrl+z"), ("غ", "ctrl+y"), ("я", "ctrl+z")])
def test_ctrl_goes_with_the_key(letter, key):
    reader = KeyReader(bindings(PlayScreen).get, pytest.fail)
    assert reader.standard_name(f"ctrl+{letter}", Keymap("qwerty", {})) == key


def test_two_letters_from_one_key_are_that_key():
    assert press("لا") == press("\x1b[1604;1;1604:1575u") == press("b")
    assert press("لآ") == press("B")
    assert press("لش")[0] == press("g")[0] + press("a")[0]


def test_the_same_letters_from_two_keys_are_two_keys():
    joiner, (first, second) = LigatureJoiner(), parsed("لا")
    second.time = first.time + 2 * PAIR_SECONDS
    assert joiner.feed(first) + joiner.feed(second) == [first, second]


async def test_a_shared_letter_makes_no_move_until_the_keyboard_is_known():
    async with playing("0,4,0/0,0,0") as player:
        await player.press("і", "і")
        assert player.warnings.count("Press є (Ukrainian) or э (Belarusian) once") == 1
        assert not player.game.record.turns
        await player.press("є", "і")
        assert [turn.move.value for turn in player.game.record.turns] == ["down"]


async def test_arabic_b_plays_the_best_move_g_lists_games_and_a_text_field_takes_both():
    async with playing(START) as player:
        await player.advised()
        await player.press("ل", "ا")
        await player.until(lambda: player.game.record.turns)
        assert player.app.screen is player.screen
        await player.press("ث")
        await player.type("ف", "ctrl+u")
        await player.press("ل", "ا", "ل")
        await player.until(lambda: player.app.focused.value == "لال")
        await player.type("escape", "escape")
        await player.press("ل")
        await player.until(lambda: type(player.app.screen).__name__ == "BrowserScreen")
