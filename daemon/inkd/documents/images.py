"""PNG, JPEG and TIFF files."""

import io
import math
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from PIL import ExifTags, Image, ImageOps, ImageSequence, UnidentifiedImageError
from PIL.JpegImagePlugin import JpegImageFile

from inkd.documents import MAX_PAGES, MAX_PIXELS, DocumentError, Sheet

_MM_AN_INCH = 25.4
_A4_HEIGHT_MM = 297
# Cameras and screenshots claim 72 or 96, which says nothing about the paper.
_LEAST_TRUE_DPI = 97
_PAPER_MM = (40, 1200)
_QUARTER_TURNS = (5, 6, 7, 8)
_PREVIEW = 1


def sheets(path: Path) -> list[Sheet]:
    """Each is decoded, so that a damaged file is refused now."""
    found: list[Sheet] = []
    with _opened(path) as image:
        # The further frames of a PNG or JPEG are animation, depth maps and the like.
        for number, frame in enumerate(ImageSequence.Iterator(image) if image.format == "TIFF" else [image]):
            if number and frame.getexif().get(ExifTags.Base.NewSubfileType, 0) & _PREVIEW:
                continue
            if len(found) == MAX_PAGES:
                raise DocumentError(f"the TIFF has more than {MAX_PAGES:,} pages, which is the limit")
            found.append(_measured(number, frame))
    return found


def picture(path: Path, number: int, size: tuple[int, int]) -> Image.Image:
    with _opened(path) as image:
        image.seek(number)
        _check_size(image)
        across, down = (max(1, side - 1) for side in size)  # It may have been rounded up.
        image.draft(None, (down, across) if _is_sideways(image) else (across, down))
        ImageOps.exif_transpose(image, in_place=True)
        small = _smooth(image).resize(size, Image.Resampling.LANCZOS, reducing_gap=2)
        if small.mode in ("LA", "RGBA"):
            paper = Image.new(small.mode[:-1], size, "white")
            paper.paste(small, mask=small)
            small = paper
        return _in_srgb(small, image.info.get("icc_profile"))


def is_bare_jpeg(path: Path) -> bool:
    """Without an orientation or a profile to apply, or a camera's notes to keep from an export."""
    with _opened(path) as image:
        return (
            isinstance(image, JpegImageFile)
            and image.mode in ("L", "RGB")
            and [marker for marker, _ in image.applist] == ["APP0"]
        )


@contextmanager
def _opened(path: Path) -> Iterator[Image.Image]:
    Image.MAX_IMAGE_PIXELS = None  # Ours is lower, and holds for every frame.
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            # Pillow only warns of a TIFF that ends between its pages.
            warnings.filterwarnings("error", "Corrupt EXIF|Truncated File" if path.suffix == ".tif" else "$^")
            with path.open("rb") as file, Image.open(file, formats=["PNG", "JPEG", "TIFF"]) as image:
                yield image
    except UnidentifiedImageError:
        raise DocumentError("the image's header is damaged, or of a kind that cannot be decoded") from None
    except (OSError, ValueError, SyntaxError, EOFError, TypeError, KeyError, struct.error, Warning) as error:
        raise DocumentError(f"the image is damaged or cut short: {error}") from None


def _measured(number: int, frame: Image.Image) -> Sheet:
    _check_size(frame)
    pixels, sideways = frame.size, _is_sideways(frame)
    dpi = [float(value) for value in frame.info.get("dpi", (0, 0))][:: -1 if sideways else 1]
    frame.draft(None, (1, 1))
    frame.load()
    if frame.format == "TIFF":  # Pillow turns these as it loads them.
        pixels = frame.size
    elif sideways:
        pixels = pixels[::-1]
    return Sheet(number, _paper_size(pixels, dpi), pixels)


def _paper_size(pixels: tuple[int, int], dpi: list[float]) -> tuple[float, float]:
    if all(math.isfinite(each) and each > 0 for each in dpi) and max(dpi) >= _LEAST_TRUE_DPI:
        width, height = (count * _MM_AN_INCH / each for count, each in zip(pixels, dpi, strict=True))
        if _PAPER_MM[0] <= max(width, height) <= _PAPER_MM[1]:
            return width, height
    scale = _A4_HEIGHT_MM / max(pixels)
    return pixels[0] * scale, pixels[1] * scale


def _check_size(image: Image.Image) -> None:
    if image.width * image.height > MAX_PIXELS:
        raise DocumentError(
            f"the image has {image.width:,} × {image.height:,} pixels; the limit is {MAX_PIXELS:,} in all"
        )


def _is_sideways(image: Image.Image) -> bool:
    return image.getexif().get(ExifTags.Base.Orientation) in _QUARTER_TURNS


def _smooth(image: Image.Image) -> Image.Image:
    """In a mode with eight bits a channel, which can be resampled."""
    if image.mode.startswith(("I", "F")):
        wide = image if image.mode == "F" else image.convert("I")
        brightest = wide.getextrema()[1]
        assert not isinstance(brightest, tuple)
        white = next((white for white in (1, 255, 4095, 65535) if brightest <= white), brightest)
        return wide.point(lambda value: value * (255 / white)).convert("L")
    mode = "RGBA" if image.has_transparency_data else {"1": "L", "P": "RGB"}.get(image.mode, image.mode)
    return image if mode == image.mode else image.convert(mode)


def _in_srgb(image: Image.Image, profile: bytes | None) -> Image.Image:
    if profile and image.mode != "L":
        from PIL import ImageCms

        with suppress(ImageCms.PyCMSError):
            srgb = ImageCms.createProfile("sRGB")
            image = ImageCms.profileToProfile(image, io.BytesIO(profile), srgb, outputMode="RGB") or image
    return image if image.mode in ("L", "RGB") else image.convert("RGB")
