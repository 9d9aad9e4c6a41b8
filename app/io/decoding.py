"""Text from bytes, in whatever encoding it was saved."""

import codecs
import re

# Each byte order mark, with its encoding. UTF-32's come first, because one begins as UTF-16's does.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Code pages, in order of preference. UTF-8 is here for a serial log with a few garbled bytes.
_PAGES = ("cp1252", "cp1251", "utf-8", "cp866", "koi8-u", "cp850", "mac-roman")
# Code pages with two bytes to a character: the first bytes of their common characters, and the
# score that one such character earns.
_WIDE_PAGES = {
    "cp932": (range(0x82, 0x99), 2.5),
    "cp949": (range(0xB0, 0xC9), 1.3),
    "gbk": (range(0xB0, 0xD8), 1.2),
}
# KOI8's small letters are cp1251's capitals, so letters alone cannot tell the two apart. These
# stems of the words for time, revolutions, speed and angle can.
_LOG_WORDS = ("час", "врем", "обер", "обор", "швид", "скор", "кут", "угол")
_NON_ASCII_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]*")


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16, UTF-32, or a Western, Cyrillic or East Asian code page.

    Without a byte order mark, UTF-8 is tried first. If that fails, the code page that makes the
    text look most like words and units is taken.
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    head = data[:4096]
    # In UTF-16 without its mark, every other byte of plain text is zero.
    even_zeros = head[::2].count(0)
    odd_zeros = head[1::2].count(0)
    if abs(even_zeros - odd_zeros) > len(head) // 4:
        return data.decode("utf-16-le" if odd_zeros > even_zeros else "utf-16-be", errors="replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        lines = [line for line in data[:100_000].splitlines() if not line.isascii()]
        sample = b"\n".join(lines)[:10_000]
        words = b" ".join(_NON_ASCII_WORD.findall(sample))
        scores = {page: _likeness(words.decode(page, errors="replace")) for page in _PAGES}
        scores |= {page: _wide_likeness(sample, page) for page in _WIDE_PAGES}
        return data.decode(max(scores, key=scores.__getitem__), errors="replace")


def _wide_likeness(sample: bytes, page: str) -> float:
    """Score how much `sample` looks like text in a code page with two bytes to a character.

    A lone character scores nothing: its bytes may be an accented letter and the one after it.
    """
    common, points = _WIDE_PAGES[page]
    score = 0.0
    for word in re.findall(r"[^\0-\x7f]+", sample.decode(page, errors="replace")):
        for character in word:
            if character in "±×°²·、。，：（）ー\u3000":
                score += 1.5
            elif (
                character != "\ufffd"
                and character.encode(page)[0] in common
                and character.isalpha()
            ):
                if len(word) > 1:
                    score += points
            else:
                score -= 2 * points
    return score


def _likeness(text: str) -> float:
    """Score how much `text` looks like words and units.

    A log has a few words among its numbers: too few for a detector that was made for prose.
    """
    score = 0.0
    for word in text.split():
        beyond_ascii = [character for character in word if not character.isascii()]
        if re.fullmatch(r"[а-яіїєґё]+", word.lower()):
            if not word.isupper() and word[1:] != word[1:].lower():
                continue  # A real word has no capitals in its middle.
            # These are the letters that are most frequent in Ukrainian and Russian.
            common = sum(character in "оаниітвесркчдбхзпумл" for character in word.lower())
            score += (len(word) + common) * (0.3 if word.isupper() else 0.6)
            if word.lower().startswith(_LOG_WORDS):
                score += 5
        else:
            score += sum(character in "äöüßéèàçñáóíÄÖÜ°µ²³±·×–ωΩ" for character in beyond_ascii)
    return score
