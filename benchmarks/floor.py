"""The I/O floor: read the input once, and copy the finished output.

python benchmarks/floor.py INPUT RESULT_FOLDER COPY
"""

import shutil
import sys
from pathlib import Path

if __name__ == "__main__":
    buffer = bytearray(1 << 20)
    with Path(sys.argv[1]).open("rb", buffering=0) as file:
        while file.readinto(buffer):
            pass
    shutil.copytree(sys.argv[2], sys.argv[3])
