"""Takes screenshots of a running app: its cells as HTML, drawn by headless Chromium."""

import contextlib
import html
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import textual.constants
from rich.color import ColorSystem
from rich.style import Style
from rich.terminal_theme import TerminalTheme
from textual.app import App

from harness.terminal import scratch_home

CELL_WIDTH, CELL_HEIGHT, MARGIN = 10, 20, 10

_XTERM = (
    "000000 cd0000 00cd00 cdcd00 0000ee cd00cd 00cdcd e5e5e5 "
    "7f7f7f ff0000 00ff00 ffff00 5c5cff ff00ff 00ffff ffffff"
)
_RGB = [tuple(bytes.fromhex(code)) for code in _XTERM.split()]
XTERM_DARK = TerminalTheme(_RGB[0], _RGB[7], _RGB[:8], _RGB[8:])
XTERM_LIGHT = TerminalTheme(_RGB[15], _RGB[0], _RGB[:8], _RGB[8:])

# Terminals draw these to fill the cell exactly; a browser's font would leave seams.
_EIGHTHS = " ▁▂▃▄▅▆▇█"
_QUARTERS = " ▗▖▄▝▐▞▟▘▚▌▙▀▜▛█"

_STYLE = f"""
body {{ margin: 0; font: 16.6px/{CELL_HEIGHT}px "DejaVu Sans Mono", Menlo, monospace }}
section {{ float: left; padding: {MARGIN}px }}
div {{ display: flex; height: {CELL_HEIGHT}px }}
span {{ width: {CELL_WIDTH}px; white-space: pre; overflow: hidden; flex: none }}
"""


@contextlib.contextmanager
def studio() -> Iterator[None]:
    """Runs the app in full colour, with a scratch home for games and settings."""
    os.environ.pop("NO_COLOR", None)
    textual.constants.COLOR_SYSTEM = "truecolor"
    with scratch_home() as home:
        os.environ["TUI2048_HOME"] = home
        yield


def screen_html(app: App, color_system: ColorSystem = ColorSystem.TRUECOLOR) -> str:
    terminal = XTERM_DARK if app.current_theme.dark else XTERM_LIGHT
    picture = app.screen._compositor.render_update(
        full=True, screen_stack=app._background_screens, simplify=False
    )
    rows = [
        "".join(
            _cell(character, segment.style or Style(), color_system, terminal)
            for strip in line
            for segment in strip
            for character in segment.text
        )
        for line in picture.strips
    ]
    _, background = _cell_colours(app.screen.rich_style, color_system, terminal)
    lines = "".join(f"<div>{row}</div>" for row in rows)
    return f'<section style="background:{background}">{lines}</section>'


def _cell_colours(
    style: Style, color_system: ColorSystem, terminal: TerminalTheme
) -> tuple[str, str]:
    foreground, background = terminal.foreground_color, terminal.background_color
    if style.color:
        foreground = style.color.downgrade(color_system).get_truecolor(terminal)
    if style.bgcolor:
        background = style.bgcolor.downgrade(color_system).get_truecolor(terminal, foreground=False)
    return (background.hex, foreground.hex) if style.reverse else (foreground.hex, background.hex)


def _cell(character: str, style: Style, color_system: ColorSystem, terminal: TerminalTheme) -> str:
    foreground, background = _cell_colours(style, color_system, terminal)
    if character in _EIGHTHS[1:]:
        share = 12.5 * _EIGHTHS.index(character)
        background, character = f"linear-gradient(to top,{foreground} {share}%,{background} 0)", " "
    elif character in _QUARTERS[1:]:
        clockwise = (
            foreground if _QUARTERS.index(character) & bit else background for bit in (4, 1, 2, 8)
        )
        stops = ",".join(f"{colour} 0 {25 * n}%" for n, colour in enumerate(clockwise, 1))
        background, character = f"conic-gradient({stops})", " "
    weight = "bold" if style.bold and not "─" <= character <= "╿" else "normal"
    css = f"color:{foreground};background:{background};font-weight:{weight}"
    return f'<span style="{css}">{html.escape(character)}</span>'


def write_png(body: str, columns: int, lines: int, path: Path, scale: int = 2) -> None:
    width = columns * CELL_WIDTH + 2 * MARGIN
    height = lines * CELL_HEIGHT + 2 * MARGIN
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if browser is None:
        raise SystemExit("screenshots need Chromium or Google Chrome")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # Root cannot use the sandbox.
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "screen.html")
        page.write_text(f'<meta charset="utf-8"><style>{_STYLE}</style>{body}', encoding="utf-8")
        options = [
            "--headless",
            *(["--no-sandbox"] if is_root else []),
            "--disable-background-networking",
            "--hide-scrollbars",
            f"--user-data-dir={folder}/profile",
            f"--force-device-scale-factor={scale}",
            f"--window-size={width},{height}",
            f"--screenshot={path.absolute()}",
        ]
        subprocess.run([browser, *options, page.as_uri()], check=True, capture_output=True)
