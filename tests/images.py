"""Small images, written byte by byte."""

import struct
import zlib


def png(width=120, height=40, rows=None):
    """A navy rectangle. With ``rows``, only that many are stored, whatever the header says."""

    def chunk(kind, content):
        return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))

    header = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)
    pixels = zlib.compress((b"\0" + b"\x1f\x3a\x5f" * width) * (rows or height))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", pixels) + chunk(b"IEND", b"")


def jpeg(width=32, height=16):
    """A grey rectangle. Each block of 8 × 8 is two zero bits: no change of level, and the end of the block."""

    def segment(marker, content):
        return struct.pack(">BBH", 0xFF, marker, len(content) + 2) + content

    one_code = b"\x01" + bytes(15) + b"\0"
    segments = [
        segment(0xDB, b"\0" + b"\x01" * 64),
        segment(0xC0, struct.pack(">BHHB", 8, height, width, 1) + b"\x01\x11\0"),
        segment(0xC4, b"\x00" + one_code + b"\x10" + one_code),
        segment(0xDA, b"\x01\x01\0\0\x3f\0"),
    ]
    return b"\xff\xd8" + b"".join(segments) + bytes(width * height // 256) + b"\xff\xd9"
