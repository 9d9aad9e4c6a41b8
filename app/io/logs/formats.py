"""What kind of file a log is, by its content. One that we cannot read is named in its refusal."""

import re
from typing import Literal

from ....inertia.errors import InputError
from ..decoding import decode
from .archive import is_archive

Format = Literal["text", "archive", "workbook", "matlab", "wav", "media"]

# How recordings and videos begin: MP3, AAC, the MP4 family (M4A, MOV, 3GP), Ogg and Opus, FLAC,
# AMR, AIFF, CAF, WebM and Matroska, and AVI.
_MEDIA = re.compile(
    rb"ID3[\x02-\x04]|\xff[\xfb\xfa\xf3\xf2\xe3\xe2]|\xff[\xf0\xf1\xf8\xf9]"
    rb"|\0...(ftyp(?!heic|avif)|moov|mdat|wide)|OggS|fLaC|#!AMR|FORM....AIF|caff\0"
    rb"|\x1aE\xdf\xa3|RIFF....AVI ",
    re.DOTALL,
)
_EXPORT = "export it as CSV"
_UNPACK = "unpack it, and give the log in it"
_NO_LOG = "give the numbers themselves, as CSV"
# The formats that are refused: how the file begins, what it is, and what the user can do.
_OTHERS = (
    (rb"MATLAB 7\.3", "a MATLAB 7.3 file", "save it again with save(..., '-v7')"),
    (rb"Octave-1-[LB]", "an Octave binary file", "save it again with save -v7"),
    (rb"\x89HDF\r\n", "an HDF5 file", _EXPORT),
    (rb"TDS[mh]", "a LabVIEW TDMS file", _EXPORT),
    (rb"MDF {5}|UnFinMF ", "an ASAM MDF file", _EXPORT),
    (rb"LOGG.\0\0\0", "a Vector BLF file", _EXPORT),
    (rb"ULog\x01", "a PX4 ULog file", _EXPORT),
    (rb"#ROSBAG|\x89MCAP", "a ROS bag", _EXPORT),
    (rb"<SALEAE>", "a Saleae capture", _EXPORT),
    (rb"PAR1\x15", "a Parquet file", _EXPORT),
    (rb"ARROW1", "an Arrow file", _EXPORT),
    (rb"CDF[\x01\x02\x05]", "a netCDF file", _EXPORT),
    (rb"\x93NUMPY", "a NumPy array", "write it as CSV with numpy.savetxt"),
    (rb"\x80[\x04\x05]\x95|\x80[\x02\x03][c}\](]", "a Python pickle", _EXPORT),
    (rb"SQLite format 3", "an SQLite database", _EXPORT),
    (rb"\0...ftyp(heic|avif)", "a HEIF picture", _NO_LOG),
    (rb"\x1f\x8b", "a gzip archive", _UNPACK),
    (rb"BZh.1AY", "a bzip2 archive", _UNPACK),
    (rb"\xfd7zXZ", "an xz archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard archive", _UNPACK),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb".{257}ustar", "a tar archive", _UNPACK),
    (rb"%PDF-", "a PDF document", _NO_LOG),
    (rb"\x89PNG", "a PNG picture", _NO_LOG),
    (rb"\xff\xd8\xff", "a JPEG picture", _NO_LOG),
    (rb"GIF8[79]a", "a GIF picture", _NO_LOG),
)

_CONTROLS = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1e]")
# A file with a greater share of control characters is binary. Random bytes have about a tenth.
_MOST_CONTROLS = 0.03


def format_of(data: bytes, suffix: str) -> Format:
    """Name the format of a file by its content, or refuse one that cannot be read."""
    if re.match(rb"(?s)(RIFF|RIFX|RF64|BW64)....WAVE", data):
        return "wav"
    if _MEDIA.match(data):
        return "media"
    if data.startswith(b"MATLAB 5"):
        return "matlab"
    if data.startswith(b"PK\x03\x04") and is_archive(data):
        return "archive"
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "workbook"
    for start, name, remedy in _OTHERS:
        if re.match(b"(?s)" + start, data):
            raise InputError(f"is {name}, which cannot be read as a log; {remedy}")
    if suffix == ".mat" and b"\0" in data[:4]:  # version 4 has no mark of its own
        return "matlab"
    # The sample is from both ends, since a serial log may begin with a burst of rubbish. Its second
    # half starts at a multiple of four bytes, so that no character of UTF-16 or UTF-32 is split.
    if len(data) >= 20_000:
        data = data[:10_000] + data[len(data) // 4 * 4 - 10_000 :]
    sample = decode(data)
    if len(_CONTROLS.findall(sample)) > 5 + _MOST_CONTROLS * len(sample.replace("\0", "")):
        kind = f"a binary {suffix} file" if suffix else "a binary file"
        raise InputError(f"is {kind} of a format that is not known; {_EXPORT}")
    return "text"
