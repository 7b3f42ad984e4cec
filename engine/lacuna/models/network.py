"""Runs the ONNX files that come with the engine."""

from pathlib import Path

import cv2
import numpy as np


class Network:
    """Any number of threads may run it at once."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._idle: list[cv2.dnn.Net] = []  # one of OpenCV's keeps its input, and so serves one thread at a time

    def run(self, inputs: dict[str, np.ndarray], outputs: list[str]) -> list[np.ndarray]:
        try:
            net = self._idle.pop()
        except IndexError:  # from memory, because OpenCV cannot open every path on Windows
            net = cv2.dnn.readNetFromONNX(np.fromfile(self.path, np.uint8))
        for name, values in inputs.items():
            net.setInput(np.ascontiguousarray(values), name)
        answers = list(net.forward(outputs))
        self._idle.append(net)
        return answers

    def of_pixels(self, clues: np.ndarray) -> np.ndarray:
        """H×W×answers, from a network that takes H×W×clues and answers for each cell of 2×2 pixels."""
        (cells,) = self.run({"clues": clues.transpose(2, 0, 1)[None]}, ["cells"])[0]
        return np.einsum("cvuyx->yvxuc", cells.reshape(-1, 2, 2, *cells.shape[1:])).reshape(*clues.shape[:2], -1)
