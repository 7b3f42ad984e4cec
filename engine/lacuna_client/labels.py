"""What the bytes mean in the pictures of marks that pass between a dialog and the engine. 0 is no mark."""

YES, NO = 1, 2  # painted: add to or take from the hole; copy only or never; damage or to be left alone
PAINTED = ("painted_hole", "painted_source", "painted_guides", "painted_sketch", "painted_damage")
"""A guide has a number of its own. The sketch's numbers count from 1 along the picture "colors"."""

STEERED, REDONE, BORROWED, BARRED, ADDED, TAKEN = range(1, 7)  # "fresh": the strokes that an earlier fill has not seen

INSIDE, LIGHT_EDGE, DARK_EDGE, DAMAGE, SOURCE, HOLE, DAMAGE_EDGE = range(1, 8)  # shown
SMALL = "_small"  # ends the name of a view's reduced copy; the field of the view's name says what that covers
