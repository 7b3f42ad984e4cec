"""A masked autoencoder (He et al. 2022): a transformer that sees some cells of a picture, and guesses the others."""

import json
import threading
from pathlib import Path

import numpy as np

from lacuna.compute import threads

CELL, CELLS = 16, 14
SIDE = CELL * CELLS
_MEAN, _DEVIATION = np.array([[123.675, 116.28, 103.53], [58.395, 57.12, 57.375]], np.float32)  # ImageNet's
_IN_USE = threading.Lock()  # the limit on BLAS holds for the whole process


def guesses(path: Path, questions: list[tuple[np.ndarray, np.ndarray]]) -> list[np.ndarray]:
    """For each SIDE×SIDE×3 picture, and CELLS×CELLS marks of the cells that are shown, a guess of the picture."""
    from threadpoolctl import threadpool_limits

    network = _Network(path)
    with _IN_USE, threadpool_limits(1, "blas"):  # its own threads would change the order of the sums
        return threads.each(lambda question: network.guess(*question), questions)


def _mapped(path: Path) -> dict[str, np.ndarray]:
    """The arrays of a safetensors file. Its library would copy them all into each process's own memory."""
    with path.open("rb") as file:
        index = json.loads(file.read(int.from_bytes(file.read(8), "little")))
        numbers = np.asarray(np.memmap(file, np.uint8, "r", file.tell()))
    index.pop("__metadata__", None)
    return {
        name: numbers[slice(*entry["data_offsets"])].view("<f4").reshape(entry["shape"])
        for name, entry in index.items()
    }


class _Network:
    def __init__(self, path: Path) -> None:
        self._weights = _mapped(path)

    def guess(self, rgb: np.ndarray, shown: np.ndarray) -> np.ndarray:
        weights, seen = self._weights, np.flatnonzero(np.append(True, shown))
        cells = ((rgb - _MEAN) / _DEVIATION).reshape(CELLS, CELL, CELLS, CELL, 3).transpose(0, 2, 4, 1, 3)[shown]
        tokens = self._linear("vit.embeddings.patch_embeddings.projection", cells.reshape(len(cells), -1))
        tokens = np.vstack([weights["vit.embeddings.cls_token"][0], tokens])
        tokens += weights["vit.embeddings.position_embeddings"][0, seen]
        for layer in range(12):
            self._advance(f"vit.encoder.layer.{layer}", tokens, heads=12)
        every = np.tile(weights["decoder.mask_token"][0], (CELLS**2 + 1, 1))
        every[seen] = self._linear("decoder.decoder_embed", self._normalized("vit.layernorm", tokens))
        every += weights["decoder.decoder_pos_embed"][0]
        for layer in range(8):
            self._advance(f"decoder.decoder_layers.{layer}", every, heads=16)
        cells = self._linear("decoder.decoder_pred", self._normalized("decoder.decoder_norm", every[1:]))
        return cells.reshape(CELLS, CELLS, CELL, -1).swapaxes(1, 2).reshape(SIDE, SIDE, 3) * _DEVIATION + _MEAN

    def _advance(self, layer: str, tokens: np.ndarray, heads: int) -> None:
        """One layer, in place."""
        before = self._normalized(f"{layer}.layernorm_before", tokens)
        queries, keys, values = (
            self._linear(f"{layer}.attention.attention.{part}", before).reshape(len(tokens), heads, -1).swapaxes(0, 1)
            for part in ("query", "key", "value")
        )
        scores = (queries * keys.shape[2] ** -0.5) @ keys.swapaxes(1, 2)
        scores -= scores.max(axis=2, keepdims=True)
        np.exp(scores, out=scores)
        attended = (scores @ values / scores.sum(axis=2, keepdims=True)).swapaxes(0, 1).reshape(tokens.shape)
        tokens += self._linear(f"{layer}.attention.output.dense", attended)
        wide = self._linear(f"{layer}.intermediate.dense", self._normalized(f"{layer}.layernorm_after", tokens))
        wide *= 0.5 + 0.5 * np.tanh(wide * (0.7978846 + 0.0356774 * wide * wide))  # GELU
        tokens += self._linear(f"{layer}.output.dense", wide)

    def _linear(self, name: str, tokens: np.ndarray) -> np.ndarray:
        matrix = self._weights[f"{name}.weight"]
        return tokens @ matrix.reshape(len(matrix), -1).T + self._weights[f"{name}.bias"]

    def _normalized(self, name: str, tokens: np.ndarray) -> np.ndarray:
        centred = tokens - tokens.mean(axis=1, keepdims=True)
        centred /= np.sqrt(np.square(centred).mean(axis=1, keepdims=True) + 1e-12)
        return centred * self._weights[f"{name}.weight"] + self._weights[f"{name}.bias"]
