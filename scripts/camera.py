"""Photographs a running app: its cells as HTML, drawn by headless Chromium."""

import html
import shutil
import subprocess
import tempfile
from pathlib import Path

from rich.color import ColorSystem
from rich.style import Style
from rich.terminal_theme import TerminalTheme
from textual.app import App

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


def screen_html(app: App, colours: ColorSystem = ColorSystem.TRUECOLOR) -> str:
    terminal = XTERM_DARK if app.settings.theme == "dark" else XTERM_LIGHT
    picture = app.screen._compositor.render_update(
        full=True, screen_stack=app._background_screens, simplify=False
    )
    rows = [
        "".join(
            _cell(letter, segment.style or Style(), colours, terminal)
            for strip in line
            for segment in strip
            for letter in segment.text
        )
        for line in picture.strips
    ]
    _, paper = _inks(app.screen.rich_style, colours, terminal)
    lines = "".join(f"<div>{row}</div>" for row in rows)
    return f'<section style="background:{paper}">{lines}</section>'


def _inks(style: Style, colours: ColorSystem, terminal: TerminalTheme) -> tuple[str, str]:
    ink, paper = terminal.foreground_color, terminal.background_color
    if style.color:
        ink = style.color.downgrade(colours).get_truecolor(terminal)
    if style.bgcolor:
        paper = style.bgcolor.downgrade(colours).get_truecolor(terminal, foreground=False)
    return (paper.hex, ink.hex) if style.reverse else (ink.hex, paper.hex)


def _cell(letter: str, style: Style, colours: ColorSystem, terminal: TerminalTheme) -> str:
    ink, paper = _inks(style, colours, terminal)
    if letter in _EIGHTHS[1:]:
        share = 12.5 * _EIGHTHS.index(letter)
        paper, letter = f"linear-gradient(to top,{ink} {share}%,{paper} 0)", " "
    elif letter in _QUARTERS[1:]:
        clockwise = (ink if _QUARTERS.index(letter) & bit else paper for bit in (4, 1, 2, 8))
        stops = ",".join(f"{colour} 0 {25 * n}%" for n, colour in enumerate(clockwise, 1))
        paper, letter = f"conic-gradient({stops})", " "
    weight = "bold" if style.bold and not "─" <= letter <= "╿" else "normal"
    look = f"color:{ink};background:{paper};font-weight:{weight}"
    return f'<span style="{look}">{html.escape(letter)}</span>'


def write_png(body: str, width: int, height: int, path: Path, scale: int = 2) -> None:
    """`width` and `height` are in CSS pixels."""
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if browser is None:
        raise SystemExit("screenshots need Chromium or Google Chrome")
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "screen.html")
        page.write_text(f'<meta charset="utf-8"><style>{_STYLE}</style>{body}', encoding="utf-8")
        options = [
            "--headless",
            "--no-sandbox",
            "--hide-scrollbars",
            f"--user-data-dir={folder}/profile",
            f"--force-device-scale-factor={scale}",
            f"--window-size={width},{height}",
            f"--screenshot={path.absolute()}",
        ]
        subprocess.run([browser, *options, page.as_uri()], check=True, capture_output=True)
