"""The program that `decoding.py` runs. It reads a picture, and writes a line of mode and size, then the pixels."""

import io
import sys
import warnings
from contextlib import suppress

import pillow_heif
from PIL import Image, ImageCms, ImageOps, JpegImagePlugin

from boats.pictures import EXIT_DAMAGED, EXIT_TOO_MANY_PIXELS, MOST_PIXELS

_ROOM = 1.3


def _opened(content: bytes, longest_side: int) -> Image.Image:
    if not content.startswith(b"\xff\xd8"):
        with warnings.catch_warnings(action="ignore"):
            return Image.open(io.BytesIO(content), formats=["PNG", "HEIF", "WEBP"])
    # A plain JPEG is decoded at a fraction of its size, but `Image.open` would refuse it by its full size.
    image = JpegImagePlugin.JpegImageFile(io.BytesIO(content))
    if image.width * image.height > MOST_PIXELS * (_ROOM if image.info.get("progressive") else 4 * _ROOM):
        raise Image.DecompressionBombError
    scale = min(1, longest_side / max(image.size))
    image.draft(None, (max(1, int(image.width * scale)), max(1, int(image.height * scale))))
    return image


def _in_srgb(image: Image.Image, mode: str) -> Image.Image:
    if (profile := image.info.get("icc_profile")) and image.mode in ("RGB", "RGBA", "CMYK"):
        with suppress(ImageCms.PyCMSError):
            image = (
                ImageCms.profileToProfile(image, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode=mode)
                or image
            )
    return image.convert(mode)


def _pixels(content: bytes, longest_side: int) -> Image.Image:
    image = _opened(content, longest_side)
    if image.width * image.height > MOST_PIXELS * (1 if image.format == "PNG" else _ROOM):
        raise Image.DecompressionBombError
    mode = "RGBA" if image.format == "PNG" or image.has_transparency_data else "RGB"
    if image.mode.startswith("I"):
        # Sixteen bits a pixel, which `convert` would clip to white.
        image = image.point(lambda value: value / 257).convert("L")
    elif image.mode in ("P", "1"):
        image = image.convert(mode)
    image.thumbnail((longest_side, longest_side))
    return _in_srgb(ImageOps.exif_transpose(image), mode)


def _write_pixels(longest_side: int) -> None:
    pillow_heif.register_heif_opener(thumbnails=False, depth_images=False, aux_images=False)
    try:
        pixels = _pixels(sys.stdin.buffer.read(), longest_side)
    except Image.DecompressionBombError:
        sys.exit(EXIT_TOO_MANY_PIXELS)
    except Exception as error:
        # libheif reports a lack of memory in words alone.
        if isinstance(error, MemoryError) or "memory" in str(error).lower():
            raise
        sys.exit(EXIT_DAMAGED)
    sys.stdout.buffer.write(f"{pixels.mode} {pixels.width} {pixels.height}\n".encode())
    sys.stdout.buffer.write(pixels.tobytes())


if __name__ == "__main__":
    _write_pixels(int(sys.argv[1]))
