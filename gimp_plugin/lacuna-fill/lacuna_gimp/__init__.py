"""The GIMP side of Lacuna: read, ask the engine, write back."""

import gi

for _library, _version in (
    ("Gimp", "3.0"),
    ("GimpUi", "3.0"),
    ("Gegl", "0.4"),
    ("Babl", "0.1"),
    ("Gtk", "3.0"),
    ("Gdk", "3.0"),
):
    gi.require_version(_library, _version)
