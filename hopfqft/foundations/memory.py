"""How much more memory this process may take, as far as the system tells."""

import re
from collections.abc import Iterator
from math import inf
from pathlib import Path

#: A control group's folder, the files with its limit and its use, and the part of that use which is only a cache.
_GROUPS = [
    ("/sys/fs/cgroup", "memory.max", "memory.current", "file"),
    ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_cache"),
]


def free_memory() -> float:
    """In bytes: the least of what the machine, ``ulimit`` and a container or batch job leave. Only Linux tells."""
    return min(_allowances())


def used_memory() -> float:
    """In bytes: the private data of this process."""
    return 1024 * _number("/proc/self/status", "VmData:", 0)


def _allowances() -> Iterator[float]:
    yield 1024 * _number("/proc/meminfo", "MemAvailable:", inf)
    for limit, use in ("Max address space", "VmSize:"), ("Max data size", "VmData:"):
        yield _number("/proc/self/limits", limit, inf) - 1024 * _number("/proc/self/status", use, 0)
    own = re.search(r"(?m)^(?:\d+:memory|0:):/(.*)$", _text("/proc/self/cgroup"))
    group = Path(own[1] if own else "")
    for root, limit, use, cache in _GROUPS:
        for folder in (root / each for each in (group, *group.parents)):
            used = _number(folder / use, "", 0) - _number(folder / "memory.stat", f"{cache} ", 0)
            yield _number(folder / limit, "", inf) - used


def _number(path: str | Path, label: str, default: float) -> float:
    match = re.search(rf"(?m)^{label}[ \t]*(\d+)", _text(path))
    return int(match[1]) if match else default


def _text(path: str | Path) -> str:
    try:
        return Path(path).read_text("utf-8", "replace")
    except OSError:
        return ""
