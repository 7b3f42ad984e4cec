"""Pixels in and out of drawables, in their own formats, so that nothing is converted or lost."""

from __future__ import annotations

from gi.repository import Babl, Gegl, Gimp, GLib

from lacuna_client.pixels import RGBA, PixelFormat, Pixels, Rect

DTYPES = {"u8": "uint8", "u16": "uint16", "u32": "uint32", "half": "float16", "float": "float32", "double": "float64"}
_SCREEN = "R'G'B'A u8"


def box_of(drawable: Gimp.Drawable) -> Rect:
    _, x, y = drawable.get_offsets()
    return Rect(x, y, drawable.get_width(), drawable.get_height())


def layout_of(drawable: Gimp.Drawable, alpha: bool) -> PixelFormat:
    native = drawable.get_format()
    if drawable.is_indexed():  # its own bytes are palette numbers; GIMP snaps what is written to the palette
        native = Babl.format_with_space("R'G'B' u8", Babl.format_get_space(native))
    components, sample = Babl.format_get_encoding(native).split()
    model, linear = "gray" if components[0] == "Y" else "rgb", components[1:2] not in ("'", "~")
    return PixelFormat(DTYPES[sample], model, alpha, linear, Babl.get_name(native))


def read(drawable: Gimp.Drawable, box: Rect, layout: PixelFormat) -> Pixels:
    data = drawable.get_buffer().get(rectangle(drawable, box), 1.0, babl_name(layout), Gegl.AbyssPolicy.NONE)
    return Pixels(box, layout, data)


def read_reduced(drawable: Gimp.Drawable, box: Rect, scale: float) -> Pixels:
    """For the screen."""
    small = Rect(*(round(each * scale) for each in box.relative_to(box_of(drawable))))
    small = small._replace(width=max(small.width, 1), height=max(small.height, 1))
    return Pixels(
        small, RGBA, drawable.get_buffer().get(Gegl.Rectangle.new(*small), scale, _SCREEN, Gegl.AbyssPolicy.NONE)
    )


def of_thumbnail(thumbnail: tuple[GLib.Bytes, int, int, int]) -> Pixels:
    """For the screen, of a picture in sRGB."""
    data, width, height, channels = thumbnail
    space = ("Y'", "Y'A", "R'G'B'", "R'G'B'A")[channels - 1] + " u8"
    layout = PixelFormat("uint8", "gray" if channels < 3 else "rgb", channels % 2 == 0, False, space)
    return to_srgb(Pixels(Rect(0, 0, width, height), layout, data.get_data()))


def to_srgb(pixels: Pixels) -> Pixels:
    name, whole = babl_name(pixels.layout), Gegl.Rectangle.new(0, 0, *pixels.box[2:])
    if name == _SCREEN:
        return pixels._replace(layout=RGBA)
    buffer = Gegl.Buffer.new(name, 0, 0, *pixels.box[2:])
    buffer.set(whole, name, pixels.data)
    return Pixels(pixels.box, RGBA, buffer.get(whole, 1.0, _SCREEN, Gegl.AbyssPolicy.NONE))


def write(buffer: Gegl.Buffer, drawable: Gimp.Drawable, pixels: Pixels) -> None:
    buffer.set(rectangle(drawable, pixels.box), babl_name(pixels.layout), pixels.data)
    buffer.flush()


def rectangle(drawable: Gimp.Drawable, box: Rect) -> Gegl.Rectangle:
    return Gegl.Rectangle.new(*box.relative_to(box_of(drawable)))


def babl_name(layout: PixelFormat) -> str:
    """The format of `layout.space`, with or without alpha. Its colour profile is part of the name."""
    native = Babl.format(layout.space)
    components, sample = Babl.format_get_encoding(native).split()
    encoding = f"{components.rstrip('A')}{'A' * layout.alpha} {sample}"
    return Babl.get_name(Babl.format_with_space(encoding, Babl.format_get_space(native)))
