"""A board as a picture, for videos of an agent's play."""

import functools
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from tui2048.solver.rules.board import Position
from tui2048.text.tile_looks import DARK_EMPTY, DARK_FRAME, FONT, TILE_COLOURS

Frame: TypeAlias = NDArray[np.uint8]
"""Pixels by row and column, each as red, green and blue."""

_TILE, _GAP = 64, 8  # Pixels. Video encoders need a frame's sides to be even.
_WIDEST_NUMBER, _LARGEST_DOT = 52, 6


def draw_frame(position: Position) -> Frame:
    pitch = _TILE + _GAP
    frame = np.empty((position.height * pitch + _GAP, position.width * pitch + _GAP, 3), np.uint8)
    frame[:] = _rgb(DARK_FRAME)
    for cell, tile in enumerate(position.tiles):
        top, left = (_GAP + pitch * place for place in divmod(cell, position.width))
        frame[top : top + _TILE, left : left + _TILE] = _draw_tile(tile)
    return frame


@functools.cache
def _draw_tile(tile: int) -> Frame:
    if not tile:
        return np.full((_TILE, _TILE, 3), _rgb(DARK_EMPTY), np.uint8)
    background, foreground = map(_rgb, TILE_COLOURS[tile.bit_length() - 2].split())
    rows = [".".join(row.split()[int(digit)] for digit in str(tile)) for row in FONT]
    dot = min(_WIDEST_NUMBER // len(rows[0]), _LARGEST_DOT)
    is_inked = np.array([[mark == "#" for mark in row] for row in rows])
    is_inked = is_inked.repeat(dot, axis=0).repeat(dot, axis=1)
    pixels = np.full((_TILE, _TILE, 3), background, np.uint8)
    centre = tuple(slice((_TILE - side) // 2, (_TILE + side) // 2) for side in is_inked.shape)
    pixels[centre][is_inked] = foreground
    return pixels


def _rgb(colour: str) -> tuple[int, ...]:
    return tuple(bytes.fromhex(colour.removeprefix("#")))
