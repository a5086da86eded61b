"""Plays a replay by itself, at a speed that the player chooses."""

from collections.abc import Callable

from textual.screen import Screen
from textual.timer import Timer

_SPEEDS = (1, 2, 4, 8, 15, 30, 60)
_FASTEST_ANIMATED = 4


class Playback:
    def __init__(self, screen: Screen[None], advance: Callable[[], None]) -> None:
        self.speed = 4
        """Moves per second."""
        self._screen, self._advance = screen, advance
        self._timer: Timer | None = None

    @property
    def is_playing(self) -> bool:
        return self._timer is not None

    @property
    def is_animated(self) -> bool:
        return self.speed <= _FASTEST_ANIMATED

    def play(self) -> None:
        self.pause()
        self._timer = self._screen.set_interval(1 / self.speed, self._advance)

    def pause(self) -> None:
        if self._timer:
            self._timer.stop()
            self._timer = None

    def change_speed(self, levels: int) -> None:
        level = _SPEEDS.index(self.speed) + levels
        self.speed = _SPEEDS[min(max(level, 0), len(_SPEEDS) - 1)]
