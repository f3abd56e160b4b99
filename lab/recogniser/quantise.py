"""Makes the shipped model: 8-bit weights, which stay in the processor's cache at pen-up.

python -m lab.recogniser.quantise WORK/latin.onnx
"""

import argparse
import os
from pathlib import Path

from inkd.recognition.network import MODEL


def quantise(trained: Path, shipped: Path) -> None:
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    from onnxruntime.quantization import quantize_dynamic

    draft = shipped.with_suffix(".draft")
    # With the full range, sums saturate on x86 processors that lack VNNI.
    quantize_dynamic(trained, draft, per_channel=True, reduce_range=True)
    draft.replace(shipped)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trained", type=Path)
    quantise(parser.parse_args().trained, MODEL)
