"""Time ONNX Runtime embedding each question, with its default settings.

Takes the folder with model.onnx and tokenizer.json as its argument. Reads
{"questions": [{"text": ...}]} on stdin. Writes {"queries": [seconds for each]}.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import onnxruntime  # type: ignore[import-untyped]
from tokenizers import Tokenizer

WARM_UP = 20


class Embedder:
    """Tokenizes, runs the model, and pools to a unit vector."""

    def __init__(self, folder: Path) -> None:
        """Load the model. Padding is off, as it would only slow a single query."""
        tokenizer = Tokenizer.from_file(folder / "tokenizer.json")
        tokenizer.padding = None
        self.tokenizer = tokenizer.compile()
        self.session = onnxruntime.InferenceSession(folder / "model.onnx")

    def time(self, text: str) -> float:
        """Return the seconds that embedding the text takes."""
        start = time.perf_counter()
        ids = np.array([self.tokenizer.encode(text).ids], dtype=np.int64)
        inputs = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        vector = self.session.run(None, inputs)[0][0].mean(axis=0)
        vector /= np.linalg.norm(vector)
        return time.perf_counter() - start


def main() -> None:
    """Run the job on stdin."""
    embedder = Embedder(Path(sys.argv[1]))
    texts = [question["text"] for question in json.load(sys.stdin)["questions"]]
    for text in texts[:WARM_UP]:
        embedder.time(text)
    json.dump({"queries": [embedder.time(text) for text in texts]}, sys.stdout)


if __name__ == "__main__":
    main()
