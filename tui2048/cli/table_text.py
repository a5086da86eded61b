"""A finished table, described for people and for scripts."""

from typing import Any

from tui2048.db.support.sizes import format_size
from tui2048.solver.advice.value import Value
from tui2048.solver.tables.catalog import TableInfo
from tui2048.text.values import format_value


def table_fields(table: TableInfo) -> dict[str, Any]:
    spec = table.spec
    return {
        "name": spec.name,
        **spec.to_json(),
        "start": spec.start and str(spec.start),
        "source": spec.source,
        "states": table.states,
        "afterstates": table.afterstates,
        "value": table.value,
        "bytes": table.size,
        "move_table_bytes": table.move_table_size,
        "path": str(table.folder),
    }


def table_value(table: TableInfo) -> str:
    return format_value(Value(table.value, table.spec.source), table.spec.goal)


def table_summary(table: TableInfo) -> str:
    start = "its start" if table.spec.start else "a new game"
    holds, size = f"the best {table.afterstates:,} afterstates", format_size(table.size)
    if table.move_table_size:
        move_bits = 8 * table.move_table_size / table.states
        holds = f"{table.states:,} states, {table.afterstates:,} afterstates"
        size += f", of which the move table is {format_size(table.move_table_size)}"
        size += f" ({move_bits:.2f} bits per state)"
    return (
        f"  value  {table_value(table)} for {start} ({table.spec.source})\n"
        f"  holds  {holds}\n"
        f"  size   {size}"
    )
