"""The chart of a report page, as inline SVG."""

import math
from dataclasses import dataclass
from itertools import pairwise

from tui2048.review.reports import wording
from tui2048.review.review import Review
from tui2048.text.values import SOURCE_MARKS, format_regret

_WIDTH, _HEIGHT = 900, 370
_LEFT, _RIGHT = 70, 884
_TOP, _BOTTOM = 14, 244
_REGRET_TOP, _REGRET_BOTTOM = 272, 342
# A shape for each grade, so that colour is not the only cue.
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

    def ticks(self, min_step: float) -> list[float]:
        """At most eight round numbers."""
        rough = max((self.high - self.low) / 7, min_step)
        unit = 10 ** math.floor(math.log10(rough))
        step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough)
        return [n * step for n in range(math.ceil(self.low / step), int(self.high / step) + 1)]


def svg_chart(review: Review) -> str:
    """The expected outcome after each move, with mistakes marked; below, the regret so far.

    The review must have a judged move.
    """
    points = {
        index: moment.expected
        for index, moment in enumerate(review.moments)
        if moment.expected is not None
    }
    low, high = min(points.values()), max(points.values())
    min_step = 1 if review.goal is None else 0.001
    padding = max(0.06 * (high - low), min_step)
    x_axis = _Axis(0, len(review.steps), _LEFT, _RIGHT)
    y_axis = _Axis(max(0, low - padding), high + padding, _BOTTOM, _TOP)

    mark_source = wording.chart_source(review)
    parts = [_regret_strip(review, x_axis, min_step)]
    for tick in y_axis.ticks(min_step):
        label = f"{tick:,.0f}" if review.goal is None else f"{100 * tick:.4g}%"
        parts.append(
            f'<path class="grid" d="M{_LEFT} {y_axis.pixel(tick)}H{_RIGHT}"/>'
            f'<text x="{_LEFT - 8}" y="{y_axis.pixel(tick) + 4}" text-anchor="end">'
            f"{SOURCE_MARKS[mark_source]}{label}</text>"
        )
    parts += (
        f'<text x="{x_axis.pixel(tick)}" y="{_HEIGHT - 8}" text-anchor="middle">{tick:,.0f}</text>'
        for tick in x_axis.ticks(1)
    )
    curve = "".join(
        f"{'L' if index - 1 in points else 'M'}{x_axis.pixel(index)} {y_axis.pixel(value)}"
        for index, value in points.items()
    )
    parts.append(f'<path class="curve" d="{curve}"/>')
    for move in (move for move in review.moves if move.is_mistake):
        before = move.number - 1
        title = f"Move {move.number}: {wording.grade_and_regret(move, review.goal)}"
        parts.append(
            f'<path class="{move.grade}" d="{MARKERS[move.grade]}" data-moment="{before}" '
            f'transform="translate({x_axis.pixel(before)} {y_axis.pixel(points[before])})">'
            f"<title>{title}</title></path>"
        )
    return (
        f'<svg id="chart" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" '
        f'aria-label="{wording.chart_title(review.goal)}, move by move" '
        f'data-left="{_LEFT}" data-right="{_RIGHT}">'
        f'<path id="cursor" d="M0 {_TOP}V{_REGRET_BOTTOM}"/>{"".join(parts)}</svg>'
    )


def _regret_strip(review: Review, x_axis: _Axis, min_step: float) -> str:
    """Regret has its own scale, because luck is usually far larger."""
    regrets = [moment.totals.regret.number for moment in review.moments]
    y_axis = _Axis(0, max(regrets[-1], min_step), _REGRET_BOTTOM, _REGRET_TOP)
    steps = "".join(
        f"H{x_axis.pixel(index)}V{y_axis.pixel(after)}"
        for index, (before, after) in enumerate(pairwise(regrets))
        if after > before
    )
    total = format_regret(review.totals.regret, review.goal)
    return (
        f'<path class="regret" d="M{_LEFT} {_REGRET_BOTTOM}{steps}H{_RIGHT}V{_REGRET_BOTTOM}Z"/>'
        f'<text x="{_LEFT + 8}" y="{_REGRET_TOP + 4}">Regret so far</text>'
        f'<text x="{_RIGHT}" y="{_REGRET_TOP - 6}" text-anchor="end">{total}</text>'
    )
