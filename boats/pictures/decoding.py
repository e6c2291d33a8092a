"""Pictures are decoded in a capped process, and only bare pixels come back from it."""

import io
import re
import threading
from typing import IO

from PIL import Image, UnidentifiedImageError

from boats.pictures import EXIT_DAMAGED, EXIT_TOO_MANY_PIXELS
from boats.pictures import MOST_PIXELS as MOST_PIXELS
from rules.files import capped

DECODER = "boats.pictures.decoder"
LIMITS = capped.Limits(memory_bytes=1500 * 2**20, output_bytes=300 * 2**20, seconds=30)
_one_at_a_time = threading.Lock()


class DecoderStopped(OSError):
    """It ran out of memory or time, or crashed."""


def _read_pixels(output: IO[bytes], longest_side: int) -> Image.Image:
    heading = re.fullmatch(rb"(RGBA?) (\d+) (\d+)\n", output.readline(40))
    if heading is None:
        raise DecoderStopped
    mode, width, height = heading[1].decode(), int(heading[2]), int(heading[3])
    pixels = output.read()
    if max(width, height) > longest_side or len(pixels) != width * height * len(mode):
        raise DecoderStopped
    return Image.frombytes(mode, (width, height), pixels)


def pixels_of(content: bytes, longest_side: int) -> Image.Image:
    """Upright, with no metadata. RGBA for a PNG or for anything with transparency, and otherwise RGB."""
    try:
        with _one_at_a_time, capped.output_of(DECODER, str(longest_side), content=content, limits=LIMITS) as output:
            return _read_pixels(output, longest_side)
    except capped.Stopped as stopped:
        if stopped.status == EXIT_TOO_MANY_PIXELS:
            raise Image.DecompressionBombError from stopped
        if stopped.status == EXIT_DAMAGED:
            raise UnidentifiedImageError from stopped
        raise DecoderStopped from stopped


def on_white(content: bytes, longest_side: int, kind: str) -> bytes:
    """For paper, which has no transparency."""
    pixels, flat = pixels_of(content, longest_side), io.BytesIO()
    paper = Image.new("RGB", pixels.size, "white")
    paper.paste(pixels, mask=pixels if pixels.mode == "RGBA" else None)
    paper.save(flat, kind, quality=70)
    return flat.getvalue()
