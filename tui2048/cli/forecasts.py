"""A forecast of a build or a sweep, described for people and for scripts."""

from typing import TYPE_CHECKING, Any

from tui2048.db.support.sizes import format_size
from tui2048.text.phrases import format_count, format_duration

if TYPE_CHECKING:
    from tui2048.solver.build.forecast import Forecast


def forecast_fields(cost: "Forecast", threads: int, obstacle: str | None) -> dict[str, Any]:
    return {
        "dry_run": True,
        "threads": threads,
        "expected_seconds": round(cost.seconds),
        "expected_ram_bytes": cost.ram_bytes,
        "expected_disk_bytes": cost.disk_bytes,
        "expected_afterstates": cost.afterstates,
        "fits": obstacle is None,
    }


def forecast_text(title: str, cost: "Forecast", threads: int, obstacle: str | None) -> str:
    lines = [
        f"{title}, as forecast",
        f"  time  about {format_duration(cost.seconds)} on {format_count(threads, 'thread')}",
        f"  RAM   about {format_size(cost.ram_bytes)}",
        f"  disk  about {format_size(cost.disk_bytes)}",
    ]
    return "\n".join([*lines, obstacle] if obstacle else lines)
