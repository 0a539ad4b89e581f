"""Text as people save it: any usual encoding and line end, with characters pasted from papers."""

import codecs
import re
import stat
from pathlib import Path

from flashpy.errors import InputError, Origin, refusal

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
ZIP_MARK = b"PK\x03\x04"
_NOT_TEXT = {
    ZIP_MARK: "a workbook, a word-processor document or a zip archive; save it as CSV or plain text",
    b"\xd0\xcf\x11\xe0": "an old or locked Excel or Word document; save it as CSV or plain text",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF-": "a PDF document; save its contents as plain text",
    b"{\\rtf": "rich text; save it as plain text",
}
_LINE_END = re.compile("\r\r\n|\r\n?|[\x85\u2028\u2029]")
_SPACE = re.compile("[\f\v\xa0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\xad\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_QUOTED = re.compile('"([^"\n]*)"|["“”„]([^"“”\n]*)["“”]')
_PUNCTUATION = str.maketrans(
    dict.fromkeys("‐‑‒–—﹣－", "-") | dict.fromkeys("‘’‚", "'") | dict.fromkeys("“”„", '"')
)


def read_text(path: Path | str, most_bytes: int, origin: Origin | None = None) -> str:
    """The file's text with "\\n" line ends. `origin` is the line that named the file."""
    return decode(read_bytes(path, most_bytes, origin), path, origin)


def read_bytes(path: Path | str, most_bytes: int, origin: Origin | None = None) -> bytes:
    try:
        status = Path(path).stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise _unreadable(path, f"it is {kind}; name a file", origin)
        if status.st_size > most_bytes:
            sizes = f"it has {status.st_size:,} bytes and the limit is {most_bytes:,}"
            raise _unreadable(path, f"{sizes}; cut it to what the run needs", origin)
        return Path(path).read_bytes()
    except FileNotFoundError:
        cure = "; check the name (paths are relative to the deck)" if origin else ""
        if near := _near_name(Path(path)):
            cure = f"; did you mean {near}?"
        raise _unreadable(path, f"there is no such file{cure}", origin) from None
    except OSError as error:
        raise _unreadable(path, (error.strerror or "the system refused").lower(), origin) from None
    except ValueError:
        raise _unreadable(path, "the name holds a character that no file name can have", origin) from None


def _near_name(path: Path) -> str | None:
    """A file beside `path` whose name differs only in its case, or by an ending that was left off."""
    wanted = path.name.casefold()
    try:
        files = sorted(each for each in path.parent.iterdir() if wanted in _names_of(each) and each.is_file())
    except OSError:
        return None
    return next((each.name for each in files if each.suffix == ".inp"), files[0].name if files else None)


def _names_of(path: Path) -> tuple[str, str]:
    return path.name.casefold(), path.stem.casefold()


def decode(content: bytes, path: Path | str, origin: Origin | None = None) -> str:
    for signature, kind in _NOT_TEXT.items():
        if content.startswith(signature):
            raise _unreadable(path, f"it is {kind}", origin)
    if encoding := _wide_encoding(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            raise _unreadable(path, f"it is damaged {encoding.upper()}; save it as UTF-8", origin) from None
    else:
        text = _decode_narrow(content.removeprefix(codecs.BOM_UTF8))
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS
    if "\0" in text:
        raise _unreadable(path, "it holds binary data; save it as plain text (UTF-8)", origin)
    return _normalise(text)


def plain_punctuation(text: str) -> str:
    """Typographic dashes and quotes as the keyboard's."""
    return text if text.isascii() else text.translate(_PUNCTUATION)


def _unreadable(path: Path | str, reason: str, origin: Origin | None) -> InputError:
    if origin is None:
        return refusal(f"cannot read this file: {reason}", Origin(str(path)))
    return refusal(f'cannot read "{path}": {reason}', origin)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows itself by the zero in every other byte of Latin text.
    even, odd = content[0:4000:2], content[1:4000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def _decode_narrow(content: bytes) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Line by line, because a file that two editors have touched can hold both encodings.
        return "".join(_decode_line(line) for line in content.splitlines(keepends=True))


def _decode_line(line: bytes) -> str:
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def _normalise(text: str) -> str:
    if text.isascii() and not any(letter in text for letter in "\r\f\v"):
        return text
    text = _SPACE.sub(" ", _LINE_END.sub("\n", text))
    if text.isascii():
        return text
    text = _INVISIBLE.sub("", text).replace("\u2212", "-")
    # Dashes and apostrophes inside quotes stay, because they may be part of a file's name.
    pieces, done = [], 0
    for match in _QUOTED.finditer(text):
        pieces += [plain_punctuation(text[done : match.start()]), '"', match[1] or match[2] or "", '"']
        done = match.end()
    return "".join([*pieces, plain_punctuation(text[done:])])
