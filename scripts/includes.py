"""Follows the #include lines of the project's C++ files."""
import re
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INSTALLED = {f"pagelab/{path.name}": path for path in ROOT.glob("*/include/pagelab/*.h")}


@cache
def includes_of(path: Path) -> list[str]:
    return re.findall(r'^#include [<"](.+?)[>"]', path.read_text(), re.MULTILINE)


def own_file(include: str) -> Path | None:
    return INSTALLED.get(include) or (ROOT / include if (ROOT / include).is_file() else None)


def libraries_of(path: Path) -> set[str]:
    """The headers of other projects that a file includes, itself or through the project's own headers."""
    libraries: set[str] = set()
    seen, unread = {path}, [path]
    while unread:
        for include in includes_of(unread.pop()):
            target = own_file(include)
            if target is None:
                libraries.add(include)
            elif target not in seen:
                seen.add(target)
                unread.append(target)
    return libraries
