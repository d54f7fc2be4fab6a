"""Photographs at the size of a page. The run's folder keeps the originals."""

from __future__ import annotations

import io

from pytest_qcvn.report import extras

_LONGEST = 1400  # pixels: about 200 to the inch across a page
_SMALL = 300_000  # bytes


def scaled(data: bytes) -> bytes:
    """Upright, and without the camera's notes of place and time. Unchanged if it is small, or Pillow is missing."""
    if not extras.has("PIL"):
        return data
    from PIL import Image, ImageOps

    try:
        with Image.open(io.BytesIO(data)) as image:
            if max(image.size) <= _LONGEST and len(data) <= _SMALL and not image.getexif():
                return data
            image.draft("RGB", (_LONGEST, _LONGEST))
            upright = (ImageOps.exif_transpose(image) or image).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return data  # the formats say that it is damaged
    upright.thumbnail((_LONGEST, _LONGEST))
    paper, saved = Image.new("RGB", upright.size, "white"), io.BytesIO()
    paper.paste(upright, mask=upright)
    paper.save(saved, "JPEG", quality=85)
    return saved.getvalue()
