"""Runs in GIMP's batch interpreter, with its windows up. Uses nothing of Lacuna but its procedures."""

import link
from gi.repository import Babl, Gegl, Gimp

DEPTHS = {"uint8": "U8", "uint16": "U16", "uint32": "U32", "float16": "HALF", "float32": "FLOAT"}
shown = []  # images with their displays; the last is the one under test


def image():
    return shown[-1][0]


def item(name):
    if name == "Mask":
        return image().get_layer_by_name("Photo").get_mask()
    return image().get_layer_by_name(name) or image().get_channel_by_name(name)


def new(width, height, model, dtype, linear):
    precision = getattr(Gimp.Precision, f"{DEPTHS[dtype]}_{'LINEAR' if linear else 'NON_LINEAR'}")
    made = Gimp.Image.new_with_precision(width, height, getattr(Gimp.ImageBaseType, model.upper()), precision)
    shown.append((made, Gimp.Display.new(made)))


def close_all():
    while shown:
        made, display = shown.pop()
        if display is not None and display.is_valid():
            display.delete()
    for made in Gimp.get_images():
        made.delete()


def _set(drawable, data, box):
    buffer = drawable.get_buffer()
    buffer.set(Gegl.Rectangle.new(*box), Babl.get_name(drawable.get_format()), data)
    buffer.flush()
    drawable.update(*box)


def add_layer(name, data, box, has_alpha, parent):
    kind = Gimp.ImageType(2 * image().get_base_type() + has_alpha)
    layer = Gimp.Layer.new(image(), name, *box[2:], kind, 100, Gimp.LayerMode.NORMAL)
    layer.set_offsets(*box[:2])
    image().insert_layer(layer, parent and item(parent), 0)
    _set(layer, data, (0, 0, *box[2:]))


def add_special(kind, name, data=None):
    whole = (0, 0, image().get_width(), image().get_height())
    if kind == "group":
        image().insert_layer(Gimp.GroupLayer.new(image(), name), None, 0)
    elif kind == "text":
        text = Gimp.TextLayer.new(image(), "Lacuna " * 3, Gimp.context_get_font(), 90, Gimp.Unit.pixel())
        image().insert_layer(text, None, 0)
        text.set_name(name)
    elif kind == "vector":
        shape = Gimp.VectorLayer.new(image(), image().get_paths()[0])
        image().insert_layer(shape, None, 0)
        shape.set_name(name)
    elif kind == "mask":
        item("Photo").add_mask(item("Photo").create_mask(Gimp.AddMaskType.WHITE))
        _set(item(name), data, whole)
    elif kind == "channel":
        image().insert_channel(Gimp.Channel.new(image(), name, *whole[2:], 50, Gegl.Color.new("black")), None, 0)
        item(name).set_visible(False)
        _set(item(name), data, whole)


def add_path(points):
    path = Gimp.Path.new(image(), "Guide")
    stroke = path.bezier_stroke_new_moveto(*points[0])
    for point in points[1:]:
        path.bezier_stroke_lineto(stroke, *point)
    image().insert_path(path, None, 0)
    path.set_visible(True)


def make_indexed():
    image().convert_indexed(Gimp.ConvertDitherType.NONE, Gimp.ConvertPaletteType.GENERATE, 32, False, False, "")


def assign_profile(words):
    assert words == "Clay"  # Krita's name for what is like Adobe RGB
    assign_wide_profile()


def assign_wide_profile():
    image().set_color_profile(Gimp.ColorProfile.new_rgb_adobe())


def switch_off_red():
    image().set_component_active(Gimp.ChannelType.RED, False)


def paint(box):
    _set(item("Photo"), b"\xff" * (4 * box[2] * box[3]), box)


def set_flag(name, flag, value):
    getattr(item(name), {"visible": "set_visible", "locked": "set_lock_content", "alpha": "set_lock_alpha"}[flag])(
        value
    )


def blend(name, mode="normal", opacity=100):
    item(name).set_mode(getattr(Gimp.LayerMode, mode.upper()))
    item(name).set_opacity(opacity)


def add_filter(name, operation):
    item(name).append_filter(Gimp.DrawableFilter.new(item(name), operation, "Filter"))


def close():
    shown.pop()[1].delete()


def activate(*names):
    if item(names[0]).is_layer_mask():
        activate("Photo")
        item("Photo").set_edit_mask(True)
    elif item(names[0]).is_channel():
        image().set_selected_channels([item(name) for name in names])
    else:
        image().set_selected_layers([item(name) for name in names])
        if item(names[0]).get_mask() is not None:
            item(names[0]).set_edit_mask(False)


def active():
    return [drawable.get_name() for drawable in image().get_selected_drawables()]


def select(data, box):
    layers = image().get_selected_layers()
    channel = Gimp.Channel.new(image(), "Hole", image().get_width(), image().get_height(), 50, Gegl.Color.new("black"))
    image().insert_channel(channel, None, 0)
    buffer = channel.get_buffer()
    buffer.set(Gegl.Rectangle.new(*box), Babl.format_get_encoding(channel.get_format()).split()[0] + " u8", data)
    buffer.flush()
    channel.update(*box)
    image().select_item(Gimp.ChannelOps.REPLACE, channel)
    image().remove_channel(channel)
    image().set_selected_layers(layers)


def settle():
    image().clean_all()
    Gimp.displays_flush()


def is_modified():
    return image().is_dirty()


def size():
    return image().get_width(), image().get_height()


def layers():
    def walk(items):
        for layer in reversed(items):
            yield layer.get_name()
            yield from walk(layer.get_children() if layer.is_group() else [])

    return list(walk(image().get_layers()))


def _get(drawable, box, form):
    _, x, y = drawable.get_offsets()
    box = box or (0, 0, *size())
    rectangle = Gegl.Rectangle.new(box[0] - x, box[1] - y, *box[2:])
    return drawable.get_buffer().get(rectangle, 1.0, form, Gegl.AbyssPolicy.NONE)


def read(name, box=None):
    return _get(item(name), box, "R'G'B' u8" if item(name).is_indexed() else None)


def read_top():
    return read(layers()[-1])


def read_selection():
    return _get(image().get_selection(), None, None)


def read_merged():
    merged = Gimp.Layer.new_from_visible(image(), image(), "Merged")
    try:
        return _get(merged, None, None)
    finally:
        merged.delete()


def run(task, settings, mode="NONINTERACTIVE"):
    """The procedure's error message, or None."""
    procedure = Gimp.get_pdb().lookup_procedure(f"python-fu-lacuna-{task}")
    config = procedure.create_config()
    config.set_property("run-mode", getattr(Gimp.RunMode, mode))
    config.set_property("image", image())
    config.set_core_object_array("drawables", image().get_selected_drawables())
    for name, value in settings.items():
        config.set_property(name.replace("_", "-"), value)
    Gimp.get_plug_in().set_pdb_error_handler(Gimp.PDBErrorHandler.PLUGIN)
    result = procedure.run(config)
    if result.index(0) != Gimp.PDBStatusType.SUCCESS:
        return result.index(1) if result.length() > 1 else result.index(0).value_nick
    if task == "texture":
        shown.append((result.index(1), None))
    return None


def serve():
    Gegl.init(None)
    tests = link.connect()
    while True:
        link.answer(tests, globals())
