"""Bytes to text, for every reader of text files."""

import codecs
import re

from lithoflow.errors import InputError, Note
from lithoflow.formats.source import Source

# The UTF-32 mark begins with the UTF-16 one, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_PAGES = ("cp1252", "cp850", "mac_roman")
_CYRILLIC_PAGES = ("cp1251", "koi8_r", "cp866")
_OTHER_PAGES = [*_CYRILLIC_PAGES, "cp1253", "cp1256", "gb18030", "cp932"]
_WESTERN_LETTERS = "áàâãäåæçéèêëíîïñóôõöøúüû"
# Russian letters, about in the order of how common they are.
_RUSSIAN = "оеаинтсрвлкмдпуяыьгзбчйхжёшюцщэфъ"
_MOST_RUSSIAN_RANK = 11.5  # the mean is about 8 in Russian, and 16 in letters taken at random
_WESTERN = frozenset(_WESTERN_LETTERS + _WESTERN_LETTERS.upper() + "ß°ºªµ²³±\N{EN DASH}")
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_VALID_ACCENT = re.compile(r"[\xa0-\u017f]")
_COMMON_PAIRS = re.compile(rb"(?:[\xa1-\xd7][\xa1-\xfe])+")
_JAPANESE_SIGNS = re.compile(rb"(?:\x81[\x8b\x8e])+")  # degrees, and degrees Celsius
_UNIT_SIGNS = "°℃²³·\N{GREEK SMALL LETTER MU}\N{GREEK CAPITAL LETTER OMEGA}\N{OHM SIGN}"
_USUAL_FINALS = (0, 1, 4, 8, 16, 17, 21)  # of a Hangul syllable: none, k, n, l, m, p and ng
_SAMPLE_BYTES = 65536


def decode(source: Source, encoding: str | None = None) -> tuple[str, list[Note]]:
    """The text of a file with ``\\n`` line ends, and a note if its encoding had to be guessed.

    A byte-order mark outranks ``encoding``, since the file then states its own.
    """
    data = source.data
    known = _marked(data) or encoding or _unmarked_utf16(data)
    text, notes = (_decode_as(source, known), []) if known else _decode_unknown(source)
    text = text.lstrip("\ufeff")
    if "\r" in text:
        # Text that was converted to Windows line ends twice has two returns before a line feed.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    end = len(text.rstrip("\x1a\0\n "))
    text = text[:end] + re.split("[\x1a\0]", text[end:], maxsplit=1)[0]
    if "\0" in text:
        raise InputError(
            "this is not a text file, or it is damaged: it holds zero bytes. Export it again.",
            source.name,
            text.count("\n", 0, text.index("\0")) + 1,
        )
    return text, notes


def check_encoding(encoding: str) -> str:
    """``encoding``, if text can be in it. Raises ValueError."""
    try:
        b"text".decode(encoding, "replace")
    except (LookupError, ValueError):
        raise ValueError(
            f"'{encoding}' is not a known encoding. Set 'encoding' to utf-8, utf-16 or a code "
            "page such as cp1252."
        ) from None
    return encoding


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and Latin letters in UTF-16 leave every other byte zero."""
    sample = data[:4096]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 5 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_as(source: Source, encoding: str) -> str:
    data = source.data
    try:
        # DOS tools append Ctrl-Z as one byte, whatever the encoding.
        return (data.removesuffix(b"\x1a") if len(data) % 2 else data).decode(
            check_encoding(encoding)
        )
    except UnicodeDecodeError as error:
        raise InputError(
            f"this line is not {encoding} text. Save the file as UTF-8, or correct 'encoding'.",
            source.name,
            data[: error.start].decode(encoding, "replace").count("\n") + 1,
        ) from error
    except ValueError as error:
        raise InputError(str(error), source.name) from error


def _decode_unknown(source: Source) -> tuple[str, list[Note]]:
    try:
        return source.data.decode("utf-8"), []
    except UnicodeDecodeError:
        text = source.data.decode("utf-8", "surrogateescape")
    # UTF-8 that was edited in a Windows program keeps its accents, beside a few stray bytes.
    if len(_VALID_ACCENT.findall(text)) >= len(_STRAY_BYTE.findall(text)):
        page = "UTF-8 with some cp1252"
        text = _STRAY_BYTE.sub(_as_cp1252, text)
    else:
        page = _guess_code_page(source.data)
        text = source.data.decode(page, "replace")
    doubt = f"not plain UTF-8, so read as {page}. If names look wrong, set 'encoding'."
    return text, [Note("assumed", f"{source.name}: {doubt}")]


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _guess_code_page(data: bytes) -> str:
    """Western text has lone accents among plain letters; other scripts have whole words of them.

    Statistical detection is kept for the latter: on a few accents it picks a page at random.
    """
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    accents = b"".join(runs)
    in_words = 2 * sum(len(run) for run in runs if len(run) > 3) > len(accents)
    cyrillic = min(_CYRILLIC_PAGES, key=lambda page: _rank_as_russian(runs, page))
    if in_words and _rank_as_russian(runs, cyrillic) < _MOST_RUSSIAN_RANK:
        return cyrillic
    if all(_JAPANESE_SIGNS.fullmatch(run) for run in runs) or _is_japanese(sample):
        return "cp932"
    paired = b"".join(filter(_COMMON_PAIRS.fullmatch, runs))
    # Accented and Cyrillic capitals can pair up too, but have no byte below 0xC0.
    if 4 * len(paired) > 3 * len(accents) and min(paired) < 0xC0:
        return _chinese_or_korean(paired)
    if in_words:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_OTHER_PAGES).best():
            return cyrillic if best.encoding in _CYRILLIC_PAGES else best.encoding
    return max(_WESTERN_PAGES, key=lambda page: _score_as_western(sample.decode(page, "replace")))


def _is_japanese(sample: bytes) -> bool:
    """Whether it reads as cp932 with words in kana, which no other page gives by chance."""
    text = sample.decode("cp932", "replace")
    return "\ufffd" not in text and re.search("[\u3041-\u30fc]{3}", text) is not None


def _score_as_western(text: str) -> int:
    """A wrong page gives rare letters, and capitals in the middle of words."""
    pairs = re.findall(r"(?=([a-z][^\x00-\x7f]|[A-Za-z][^\x00-\x7f][a-z]))", text)
    return sum(letter in _WESTERN for letter in text) - sum(pair[1].isupper() for pair in pairs)


def _rank_as_russian(runs: list[bytes], page: str) -> float:
    """How rare the letters are, on average. Signs and words in mixed case count as rarest."""
    ranks = []
    for word in (run.decode(page, "replace").strip("№°«»") for run in runs):
        is_word = word.islower() or word.isupper() or word.istitle()
        found = [_RUSSIAN.find(letter) if is_word else -1 for letter in word.lower()]
        ranks += [rank if rank >= 0 else 2 * len(_RUSSIAN) for rank in found]
    return sum(ranks) / len(ranks) if ranks else len(_RUSSIAN)


def _chinese_or_korean(pairs: bytes) -> str:
    """Their pages share byte pairs, but Chinese read as Korean gives rare syllables, or none."""
    korean, chinese = (pairs.decode(page, "replace") for page in ("cp949", "gb18030"))
    in_korean = sum(sign in korean for sign in _UNIT_SIGNS)
    in_chinese = sum(sign in chinese for sign in _UNIT_SIGNS)
    if in_korean != in_chinese:
        return "cp949" if in_korean > in_chinese else "gb18030"
    if "井" in chinese:  # well
        return "gb18030"
    letters = set(korean)
    usual = sum("가" <= c <= "힣" and (ord(c) - ord("가")) % 28 in _USUAL_FINALS for c in letters)
    return "cp949" if usual > max(1, 0.8 * len(letters)) else "gb18030"
