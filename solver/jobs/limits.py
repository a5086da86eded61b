"""How much of the machine this process may use. In a container that is less than it sees."""

import functools
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_ROOT = Path("/")


def usable_cores() -> float:
    """How many cores this process may use.

    It can be fractional under a CPU quota, such as `docker run --cpus 1.5`.
    """
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    quotas = []
    for group in _control_groups(_ROOT, "cpu"):
        match _limits(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"):
            case [quota, period]:
                quotas.append(quota / period)
    return min([cores, *quotas])


def usable_ram() -> int:
    """The bytes of RAM that this process may use, whether or not they are free now."""
    import psutil  # Slow to import, and only forecasts need it.

    limits = [psutil.virtual_memory().total]
    for group in _control_groups(_ROOT, "memory"):
        limits += _limits(group, "memory.max", "memory.high", "memory.limit_in_bytes")
    return min(limits)


def _limits(group: Path, *names: str) -> list[int]:
    """The numbers in those files that exist. "No limit" is `max` in cgroup v2, and -1 in v1."""
    words = [word for name in names for word in _read(group / name).split()]
    return [int(word) for word in words if word.isdecimal() and int(word)]


@functools.cache
def _control_groups(root: Path, controller: str) -> list[Path]:
    """The folders of this process's cgroup and of those above it, whose limits also hold."""
    folders = []
    for line in _read(root / "proc/self/cgroup").splitlines():
        _, controllers, group = line.split(":", 2)
        if controllers and controller not in controllers.split(","):
            continue
        for top, mount_point in _mounts(root, controller if controllers else None):
            # A container may have its own group mounted as the top, under the host's name for it.
            own = PurePosixPath(group)
            inner = own.relative_to(top) if own.is_relative_to(top) else PurePosixPath()
            folders += [mount_point / path for path in (inner, *inner.parents)]
    return folders


def _mounts(root: Path, controller: str | None) -> Iterator[tuple[str, Path]]:
    """Yield the group at the top of each cgroup mount, and the mount's folder.

    The mounts are those of a v1 `controller`, or with None those of v2.
    """
    for line in _read(root / "proc/self/mountinfo").splitlines():
        mount, _, file_system = line.partition(" - ")
        kind, options = file_system.partition(" ")[0], file_system.rpartition(" ")[2].split(",")
        if (kind == "cgroup" and controller in options) or (kind == "cgroup2" and not controller):
            top, mount_point = mount.split(" ")[3:5]
            yield top, root / mount_point.lstrip("/")


def _read(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""
