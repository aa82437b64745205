"""The office's logo for the cover."""

from __future__ import annotations

from pathlib import Path

from PIL import Image, ImageOps

from solver.errors import CadplugError

# Over 500 dots an inch at the size that it is printed.
_MOST_PIXELS = (1400, 700)


def check_logo(path: Path | str) -> None:
    """Raise CadplugError unless the file is a picture that the report can show."""
    read_logo(path)


def read_logo(path: Path | str) -> Image.Image:
    """The picture, upright and on white."""
    if not Path(path).is_file():
        cure = "Give its path from the project file's folder"
        raise CadplugError(f"there is no logo at {path}", cure, place="report.logo")
    try:
        with Image.open(path, formats=("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")) as opened:
            picture = (ImageOps.exif_transpose(opened) or opened).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        problem = f"the logo {path} cannot be read as a picture"
        raise CadplugError(problem, "Save it as PNG or JPEG", place="report.logo") from error
    picture.thumbnail(_MOST_PIXELS)
    return Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB")
