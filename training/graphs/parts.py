"""What each graph computes, out of the layers that `transformers` builds. Pictures are 1×3×H×W, and normalised."""

import torch
from torch import Tensor, nn
from torch.nn.functional import interpolate

_CANVAS = 256  # cells; the selection model learnt its positions on so many


class Part(nn.Module):
    def __init__(self, model: nn.Module) -> None:
        super().__init__()
        self.model = model


class Analysis(Part):
    """The selection model's features, on three levels.

    A smaller picture stands in the corner of the canvas. With the positions squeezed instead, its masks are far worse.
    """

    def forward(self, picture: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        trunk, decoder = self.model.vision_encoder.backbone, self.model.mask_decoder
        cells, stages = trunk.patch_embed(picture), []
        places = interpolate(trunk.pos_embed, (_CANVAS, _CANVAS), mode="bicubic")
        places = places + trunk.pos_embed_window.repeat(1, 1, _CANVAS // 8, _CANVAS // 8)
        cells = cells + places.permute(0, 2, 3, 1)[:, : cells.shape[1], : cells.shape[2]]
        for number, block in enumerate(trunk.blocks):
            cells = block(cells)
            stages += [cells] * (number in trunk.stage_ends)
        top, coarse, middle, fine = self.model.vision_encoder.neck.convs
        coarse = coarse(stages[2].permute(0, 3, 1, 2)) + interpolate(top(stages[3].permute(0, 3, 1, 2)), None, 2.0)
        return (
            _through(stages[0], fine, decoder.conv_s0),
            _through(stages[1], middle, decoder.conv_s1),
            coarse + self.model.no_memory_embedding.reshape(1, -1, 1, 1),
        )


def _through(cells: Tensor, first: nn.Conv2d, second: nn.Conv2d) -> Tensor:
    """Two 1×1 convolutions as one product, which spares the wide map between them."""
    weight = second.weight.flatten(1)
    return (cells @ (weight @ first.weight.flatten(1)).T + (weight @ first.bias + second.bias)).permute(0, 3, 1, 2)


class Readings(Part):
    """Four masks' log odds, and the model's trust in each. `grid` and `points` run from 0 to 1."""

    def forward(
        self,
        fine: Tensor,
        middle: Tensor,
        coarse: Tensor,
        grid: Tensor,
        points: Tensor,
        labels: Tensor,
        hint: Tensor,
        has_hint: Tensor,
    ) -> tuple[Tensor, Tensor]:
        prompts, decoder = self.model.prompt_encoder, self.model.mask_decoder
        marks = prompts.shared_embedding(points) + prompts.point_embed(labels)
        kinds = decoder.obj_score_token, decoder.iou_token, decoder.mask_tokens
        tokens = torch.cat([*(each.weight for each in kinds), marks, prompts.not_a_point_embed.weight])
        dense = has_hint * prompts.mask_embed(hint) + (1 - has_hint) * prompts.no_mask_embed.weight.reshape(1, -1, 1, 1)
        places = self.model.shared_image_embedding(grid).permute(2, 0, 1)[None]
        tokens, cells = decoder.transformer(tokens[None, None], coarse + dense, places, None)
        cells = decoder.upscale_conv1(cells.transpose(2, 3).reshape(coarse.shape)) + middle
        cells = decoder.activation(decoder.upscale_conv2(decoder.activation(decoder.upscale_layer_norm(cells))) + fine)
        mixes = torch.cat([mix(tokens[0, :, 2 + n]) for n, mix in enumerate(decoder.output_hypernetworks_mlps)])
        odds = (mixes @ cells[0].flatten(1)).reshape(-1, fine.shape[2], fine.shape[3])
        return odds, decoder.iou_prediction_head(tokens[0, :, 1])[0]


class Detection(Part):
    """For each of a hundred boxes: the chance of each of COCO's classes, and its middle and size, from 0 to 1."""

    def forward(self, picture: Tensor) -> tuple[Tensor, Tensor]:
        found = self.model(picture)
        return found.logits[0].softmax(1), found.pred_boxes[0]


class Guess(Part):
    """The layout model's cells. `shown` holds the numbers of those that it sees; `ranks`, where each is among all."""

    def forward(self, picture: Tensor, shown: Tensor, ranks: Tensor) -> Tensor:
        embeddings = self.model.vit.embeddings
        tokens = torch.cat([embeddings.cls_token, embeddings.patch_embeddings(picture)], 1)
        tokens = tokens + embeddings.position_embeddings
        tokens = torch.cat([tokens[:, :1], tokens[:, 1:].index_select(1, shown)], 1)
        for layer in self.model.vit.layers:
            tokens = layer(tokens)
        return self.model.decoder(self.model.vit.layernorm(tokens), ranks[None]).logits[0]
