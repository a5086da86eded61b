"""The chart of a report page, as inline SVG."""

import math
from dataclasses import dataclass
from itertools import pairwise

from tui2048.review import wording
from tui2048.review.review import Review
from tui2048.text import SOURCE_MARKS

_WIDTH, _HEIGHT = 900, 370
_LEFT, _RIGHT = 70, 884
_TOP, _BOTTOM = 14, 244
_REGRET_TOP, _REGRET_BOTTOM = 272, 342
# A shape for each grade, so that nothing rests on colour alone.
MARKERS = {
    "inaccuracy": "M-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
    "mistake": "M0-6.5 6.5 0 0 6.5-6.5 0Z",
    "blunder": "M0-8 7.5 6-7.5 6Z",
}


@dataclass(frozen=True, slots=True)
class _Axis:
    low: float
    high: float
    first_pixel: int
    last_pixel: int

    def pixel(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return round(self.first_pixel + share * (self.last_pixel - self.first_pixel), 1)

    def ticks(self, least_step: float) -> list[float]:
        """At most eight round numbers."""
        rough = max((self.high - self.low) / 7, least_step)
        unit = 10 ** math.floor(math.log10(rough))
        step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough)
        return [n * step for n in range(math.ceil(self.low / step), int(self.high / step) + 1)]


def svg_chart(review: Review) -> str:
    """The expected outcome after each move, with mistakes marked; below, the regret so far.

    Needs a judged move.
    """
    known = [(n, at.expected) for n, at in enumerate(review.moments) if at.expected is not None]
    low, high = min(value for _, value in known), max(value for _, value in known)
    least_step = 1 if review.goal is None else 0.001
    room = max(0.06 * (high - low), least_step)
    across = _Axis(0, len(review.record.turns), _LEFT, _RIGHT)
    up = _Axis(max(0, low - room), high + room, _BOTTOM, _TOP)

    parts = [_regret_strip(review, across, least_step)]
    for tick in up.ticks(least_step):
        label = f"{tick:,.0f}" if review.goal is None else f"{100 * tick:.4g}%"
        parts.append(
            f'<path class="grid" d="M{_LEFT} {up.pixel(tick)}H{_RIGHT}"/>'
            f'<text x="{_LEFT - 8}" y="{up.pixel(tick) + 4}" text-anchor="end">'
            f"{SOURCE_MARKS[review.source]}{label}</text>"
        )
    parts += (
        f'<text x="{across.pixel(tick)}" y="{_HEIGHT - 8}" text-anchor="middle">{tick:,.0f}</text>'
        for tick in across.ticks(1)
    )
    valued = dict(known)
    curve = "".join(
        f"{'L' if n - 1 in valued else 'M'}{across.pixel(n)} {up.pixel(value)}"
        for n, value in known
    )
    parts.append(f'<path class="curve" d="{curve}"/>')
    for move in (move for move in review.moves if move.is_mistake):
        before = move.number - 1
        parts.append(
            f'<path class="{move.grade}" d="{MARKERS[move.grade]}" data-moment="{before}" '
            f'transform="translate({across.pixel(before)} {up.pixel(valued[before])})">'
            f"<title>Move {move.number}: {wording.verdict_line(move, review.goal)}</title></path>"
        )
    return (
        f'<svg id="chart" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" '
        f'aria-label="{wording.chart_title(review.goal)}, move by move" '
        f'data-left="{_LEFT}" data-right="{_RIGHT}">'
        f'<path id="cursor" d="M0 {_TOP}V{_REGRET_BOTTOM}"/>{"".join(parts)}</svg>'
    )


def _regret_strip(review: Review, across: _Axis, least_step: float) -> str:
    """On a scale of its own, because luck would dwarf it."""
    totals = review.regret_so_far()
    up = _Axis(0, max(totals[-1], least_step), _REGRET_BOTTOM, _REGRET_TOP)
    steps = "".join(
        f"H{across.pixel(index)}V{up.pixel(after)}"
        for index, (before, after) in enumerate(pairwise(totals))
        if after > before
    )
    total = wording.format_regret(totals[-1], review.goal, review.source)
    return (
        f'<path class="regret" d="M{_LEFT} {_REGRET_BOTTOM}{steps}H{_RIGHT}V{_REGRET_BOTTOM}Z"/>'
        f'<text x="{_LEFT + 8}" y="{_REGRET_TOP + 4}">Regret so far</text>'
        f'<text x="{_RIGHT}" y="{_REGRET_TOP - 6}" text-anchor="end">{total}</text>'
    )
