"""What the store remembers of each well between runs. Losing it costs no recomputation."""

from typing import Any, TypedDict

from lithoflow.storage import format_1
from lithoflow.storage.digests import digest_of
from lithoflow.storage.packs import shelf_of
from lithoflow.storage.store import PUBLISH, Store, shelf

LAST_ROUND = "last"
"""The name of the round that publishes. Others are named by their levels."""


class Round(TypedDict):
    """How a round of a run ended for a well, if nothing was left to do."""

    fingerprint: str
    """Stands for everything that went into it."""
    skipped: dict[str, str]
    tables: list[list[Any]]
    """Those that others read, each a Product."""


class State(TypedDict):
    """A well, or the field, as the last run left it."""

    last: dict[str, str]
    """Each stage's most recent key."""
    publication: str | None
    curves: list[Any]
    """What the published curves file was written from, then its entry of a DigestCache."""
    rounds: dict[str, Round]


class States:
    """The states of all wells, kept in one record.

    Their rounds hold only while the store has the very packs that it had when they were saved. So
    after any damage, or a run that was killed, every well is looked at in full.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        record = store.record("wells")
        self._in_format_1 = record is None and store.folder.exists("field.json")
        # Without the record, a well that now fails must still keep what it shows.
        listing = [] if record else (store.record("results") or {}).get("listing", [])
        self._shown = {well: publication for well, publication, _ in listing}
        self._saved: dict[str | None, State] = dict(record["states"]) if record else {}
        self._packs: str | None = record["packs"] if record else None
        self._trusted = self.are_current()
        self._packs_at_first = self._packs_now()

    def are_current(self) -> bool:
        """Whether the store's packs are those that it had when the states were last saved."""
        return self._packs == digest_of(sorted(self._packs_now()))

    def __getitem__(self, well: str | None) -> State:
        if state := self._saved.get(well):
            return state if self._trusted else {**state, "rounds": {}}
        state = State(last={}, publication=self._shown.get(well), curves=[], rounds={})
        if self._in_format_1 and (old := format_1.state(self.store.folder, well)):
            state["last"], state["publication"] = old["last"], old["publication"]
        return state

    def show(self, publications: dict[str | None, str | None]) -> None:
        """Record that wells now show publications which no run has just made."""
        self.save(
            {
                well: State(last=self[well]["last"], publication=name, curves=[], rounds={})
                for well, name in publications.items()
            }
        )

    def save(self, states: dict[str | None, State]) -> None:
        """Replace the record, and write the index of the packs to which it refers."""
        self.store.packs.save_index()
        now = self._packs_now()
        packs = digest_of(sorted(now)) if self._packs_at_first <= now else None
        if (packs, states) != (self._packs, self._saved):
            self.store.put_record("wells", {"packs": packs, "states": list(states.items())})
        self._packs, self._saved = packs, states

    def _packs_now(self) -> set[str]:
        """Without the field's joined tables, on which no well depends."""
        joined = shelf(PUBLISH)
        return {pack for pack in self.store.packs.index.entries if shelf_of(pack) != joined}
