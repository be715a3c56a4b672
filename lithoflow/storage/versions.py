"""The versions of lithoflow and its libraries that computed a result.

They are recorded when a stage computes, and are no part of its key. A result may therefore rest
on stages that different versions computed, and then has several versions of a package.
"""

from collections.abc import Iterable
from functools import cache
from itertools import chain

from lithoflow import __version__

LIBRARIES = ("numpy", "scipy", "statsmodels", "pandas", "pyarrow", "dlisio", "openpyxl")
"""Those that compute numbers, or read them from users' files."""

Versions = list[list[str]]
"""Pairs of a package and a version, as JSON has them."""

NOT_RECORDED: Versions = [["lithoflow", "(version not recorded)"]]
"""Stands for the versions of what release 1 stored."""


@cache
def installed() -> Versions:
    """The versions in this process. Finding them is slow, so a run with nothing to do must not."""
    from importlib.metadata import PackageNotFoundError, version

    found = [["lithoflow", __version__]]
    for library in LIBRARIES:
        try:
            found.append([library, version(library)])
        except PackageNotFoundError:
            continue
    return found


def merged(several: Iterable[Versions]) -> Versions:
    """Each package and version once, in order of entry."""
    pairs = dict.fromkeys(map(tuple, chain.from_iterable(several)))
    return [list(pair) for pair in pairs]


def in_words(versions: Iterable[Iterable[str]]) -> str:
    """As in ``lithoflow 0.2.0, numpy 2.3.1 and 2.4.0``. Empty if there are none."""
    by_package: dict[str, set[str]] = {}
    for package, version in versions:
        by_package.setdefault(package, set()).add(version)
    return ", ".join(
        f"{package} {' and '.join(sorted(found))}" for package, found in by_package.items()
    )
