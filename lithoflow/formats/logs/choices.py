"""The user's options for a log file, by its own mnemonics and checked against it."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches
from functools import cached_property

from lithoflow.formats.logs.arrays import array_of
from lithoflow.formats.logs.channels import Channel, LogOptions, RawLogs
from lithoflow.formats.logs.mnemonics import STANDARD_NAMES
from lithoflow.formats.tables.headers import header_key


class Choices:
    """An option may name a channel that only one of the well's ``others`` runs has."""

    def __init__(
        self,
        raw: RawLogs,
        options: LogOptions,
        channels: Mapping[str, Channel],
        others: Collection[RawLogs],
    ) -> None:
        self.options = options
        self._raw, self._channels, self._others = raw, channels, others
        self.aliases = {
            tidy(name): [_meant(alias, channels) for alias in given]
            for name, given in options.mnemonics.items()
        }
        """For a standard curve, more mnemonics to try first."""
        self._units = {_meant(given, channels): unit for given, unit in options.units.items()}
        named = {
            n.upper(): n for n in options.columns if raw.is_table and n.upper() in STANDARD_NAMES
        }
        self.curves = {
            tidy(name): self._here(name, [given] if isinstance(given, str) else [*given])
            for name, given in {**named, **options.curves}.items()
        }
        """For a standard curve, the only channels to use. None may be in this file."""
        self._check_units()

    def unit(self, channel: Channel) -> str | None:
        """The unit that the user gives a channel."""
        own = self._units.get(channel.mnemonic)
        return own or self._units.get(self.array(channel) or "")

    def array(self, channel: Channel) -> str | None:
        """The array that a channel is an element of, if that is wanted."""
        return array_of(channel.mnemonic, self.options.arrays) if self.options.arrays else None

    def claimed(self, name: str) -> set[str]:
        """Mnemonics that the user has given to other standard curves."""
        given = (*self.aliases.items(), *self.curves.items())
        return {mnemonic for other, mnemonics in given if other != name for mnemonic in mnemonics}

    @cached_property
    def _theirs(self) -> dict[str, Channel]:
        return {tidy(c.mnemonic): c for other in self._others for c in other.channels}

    def _is_known(self, given: str) -> bool:
        in_file = _meant(given, self._channels) in self._channels
        return in_file or _meant(given, self._theirs) in self._theirs

    def _here(self, name: str, given: list[str]) -> list[str]:
        mnemonics = [_meant(one, self._channels) for one in given]
        if given and not any(map(self._is_known, given)):
            close = get_close_matches(mnemonics[0], {**self._channels, **self._theirs}, 12, 0)
            raise self._raw.error(
                f"ingest takes {name} from {' or '.join(mnemonics)}, which this file does not "
                f"have. The nearest names are {', '.join(close)}. To use a name only in the wells "
                "that have it, put it under `mnemonics` instead of `curves`."
            )
        for one in given:
            if not self._is_known(one):
                self._raw.note("warning", f"ingest takes {name} from {one}, which is not here.")
        return [mnemonic for mnemonic in mnemonics if mnemonic in self._channels]

    def _check_units(self) -> None:
        for mnemonic in self._units:
            if not (self._is_known(mnemonic) or array_of(f"{mnemonic}[1]", self.options.arrays)):
                self._raw.note(
                    "warning" if mnemonic in STANDARD_NAMES else "info",
                    f"ingest gives a unit for {mnemonic}, which is not in this file. "
                    "Units go by the file's own mnemonics.",
                )


def tidy(mnemonic: str) -> str:
    """A mnemonic in upper case and without spaces."""
    return "_".join(mnemonic.upper().split())


def _meant(given: str, channels: Mapping[str, Channel]) -> str:
    """The mnemonic that a user means, who may have written a table's header as it stands."""
    if tidy(given) in channels:
        return tidy(given)
    titled = (name for name, c in channels.items() if header_key(given) in c.titles)
    return next(titled, tidy(given))
