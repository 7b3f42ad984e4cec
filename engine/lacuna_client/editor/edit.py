"""One piece of work: reading what its plan names from the document, and putting the engine's answer back."""

from __future__ import annotations

from typing import Any, Dict, Sequence, Tuple

from lacuna_client.errors import Code, LacunaError
from lacuna_client.language import _
from lacuna_client.pixels import Pixels, Rect
from lacuna_client.tasks import FIND, LIFT, MEND, MOVE, Scope
from lacuna_client.wire import Message

from . import tools
from .plan import Plan
from .route import COPY, IN_PLACE
from .strokes import Stroke

# The settings that name a painted layer, and the engine's word for each.
MARKS = {"copy_from": "source", "never_copy": "avoid", "guides": "guides", "sketch": "sketch"}
STALE = _("the picture changed during the fill, so the result was dropped and your change kept: fill again")

Reads = Dict[Tuple[Any, ...], Dict[str, Pixels]]
Revision = Tuple[Dict[str, Pixels], Sequence[Stroke]]  # an earlier reply's pictures, and the strokes since


class Edit:
    """`reads` keeps the last picture and marks that were read, for a dialog that asks again and again."""

    def __init__(self, plan: Plan, reads: Reads | None = None) -> None:
        self._plan, self._document, self._sampler = plan, plan.document, plan.route.sampler
        self.route, self.is_in_place = plan.route, plan.is_in_place
        reads = {} if reads is None else reads
        key = self._sampler, self._plan.crop, self._has_target and self._plan.changed
        steering_key = (*key, self._selection(), *self._plan.helpers.items())
        seen = reads.get(key) or self._read_picture()
        self._fingerprint, self._space = hash(tuple(seen.values())), seen["sample"].layout.space
        steering = reads.get(steering_key) or self._read_steering()
        reads.clear()
        reads.update({key: seen, steering_key: steering})
        self._steering_fingerprint = self._fingerprint_of(steering)
        self._seen = {**seen, **steering}

    @property
    def can_be_revised(self) -> bool:
        """Whether its result is all one fill, of which a part can be made anew."""
        return self._plan.task not in (LIFT, MOVE, MEND, FIND) and "patch_from" not in self._plan.settings

    def request(self, number: int, preview: bool, is_later: bool = False, revision: Revision | None = None) -> Message:
        """What to ask the engine. The pixels go with it, so that an edit kept for later stays small."""
        pictures, self._seen, scope = self._seen, {}, self._plan.task.scope
        box = self._plan.frame_of(self._plan.crop)
        pictures.update(tools.pictures(self._plan.strokes, box))
        if scope is Scope.NEW_PICTURE:  # these are painted on the sample
            pictures.pop(tools.SOURCE, None)
            marks = [each for each in self._plan.strokes if each.tool in ("never", "only", "erase")]
            pictures.update(tools.pictures(marks, self._plan.crop.relative_to(self._plan.crop)))
        if revision:
            pictures.update(tools.revision(*revision, box))
        if self._plan.settings.get("selection_marks") == "like" and "selection" in pictures:
            pictures["like"] = pictures.pop("selection")
        fields = {
            "options": {} if self._plan.task is FIND else self._plan.fill_options(),
            "own": self._plan.own,
            "paths": self._paths(),
            "changed": self._plan.changed,
            "in_place": self.is_in_place,
            "keep_alpha": self.route.output == IN_PLACE and self._document.layer().alpha_locked,
            "preview": preview,
            "turn": len(self._plan.strokes),
            "flat": is_later,
        }
        return Message(self._plan.task.name, number, fields, pictures)

    def is_steered_alike(self) -> bool:
        """Whether the selection, and the layers and paths that steer, are as they were."""
        try:
            self._plan.check_helpers(self._document.layer())
            return self._fingerprint_of(self._read_steering()) == self._steering_fingerprint
        except LacunaError:
            return False

    def sees_the_same(self) -> bool:
        return (
            self._document.canvas() == self._plan.canvas
            and hash(tuple(self._read_picture().values())) == self._fingerprint
        )

    def apply(self, result: Pixels) -> None:
        if self._plan.task.scope is Scope.NEW_PICTURE:
            self._document.open_picture(result, _("Texture"))
            return
        self._document.canvas()  # raises if it was closed
        self._plan.check_layer(self._document.layer())
        if not self.sees_the_same():
            raise LacunaError(STALE, Code.STALE)
        self.write(result)

    def write(self, result: Pixels) -> None:
        self._plan.check_layer(self._document.layer())
        if self._plan.task is FIND:
            self._document.select(result)
        elif self.is_in_place:
            self._document.write_layer(result, self._plan.frame, on_copy=self.route.output == COPY)
        else:
            self._document.add_layer(
                result, self._plan.frame, self._plan.entry.title, on_top=self._sampler.layers == "all"
            )

    def _paths(self) -> list[list[list[float]]]:
        if not self._plan.settings.get("guide_paths"):
            return []
        paths = self._document.paths()
        if not paths:
            raise LacunaError(_("no path is visible: click the eye beside each guide in the Paths tab"))
        return paths

    @property
    def _has_target(self) -> bool:
        """Whether the layer to change is not the sample."""
        return self.is_in_place and self._sampler.layers != "layer"

    def _read_picture(self) -> dict[str, Pixels]:
        """What the result is made from: if this changes, the result is stale."""
        if not self._has_target:
            return {"sample": self._sampler.read(self._document, self._plan.crop)}
        target = self._document.read_layer(self._plan.changed)
        return {"target": target, "sample": self._sampler.read(self._document, self._plan.crop, target.layout.space)}

    def _read_steering(self) -> dict[str, Pixels]:
        document, helpers = self._document, self._plan.helpers
        pictures = {
            MARKS[role]: document.read_marks(helpers[role], self._plan.crop) for role in MARKS if role in helpers
        }
        if "reference" in helpers:
            pictures["reference"] = document.read_reference(helpers["reference"], self._space)
        if self._selection():
            pictures["selection"] = document.read_selection(self._plan.crop)
        return pictures

    def _selection(self) -> Rect | None:
        return None if self._plan.task.scope is Scope.MARGINS or self._plan.lead else self._document.selection()

    def _fingerprint_of(self, steering: dict[str, Pixels]) -> int:
        return hash((self._selection(), str(self._paths()), *steering.values()))
