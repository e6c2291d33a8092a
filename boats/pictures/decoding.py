import io
import threading
import warnings
from contextlib import suppress

import pi_heif
from PIL import Image, ImageCms, ImageOps, JpegImagePlugin

from boats.pictures import MOST_PIXELS

_ROOM = 1.3
_one_at_a_time = threading.Lock()
pi_heif.register_heif_opener(thumbnails=False, depth_images=False, aux_images=False)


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


def pixels_of(content: bytes, longest_side: int) -> Image.Image:
    """Upright, with no metadata. RGBA for a PNG or for anything with transparency, and otherwise RGB."""
    with _one_at_a_time:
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
        pixels = _in_srgb(ImageOps.exif_transpose(image), mode)
    pixels.info.clear()
    return pixels


def on_white(content: bytes, longest_side: int, kind: str) -> bytes:
    """For paper, which has no transparency."""
    pixels, flat = pixels_of(content, longest_side), io.BytesIO()
    paper = Image.new("RGB", pixels.size, "white")
    paper.paste(pixels, mask=pixels if pixels.mode == "RGBA" else None)
    paper.save(flat, kind, quality=70)
    return flat.getvalue()
