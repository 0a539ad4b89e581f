"""Named arrays in an .npz file, with no pickle and no time stamp."""

import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from flashpy.errors import Origin, refusal


def write_arrays(path: Path, arrays: Mapping[str, np.ndarray]) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for name, array in arrays.items():
            entry = zipfile.ZipInfo(f"{name}.npy")
            entry.create_system = 3  # the same bytes on Windows
            with archive.open(entry, "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)


def read_arrays(path: Path, origin: Origin | None = None) -> dict[str, np.ndarray]:
    try:
        with zipfile.ZipFile(path) as archive:
            arrays = {}
            for name in archive.namelist():
                with archive.open(name) as member:
                    arrays[name.removesuffix(".npy")] = np.lib.format.read_array(member, allow_pickle=False)
            return arrays
    except OSError as error:
        raise refusal(f"Cannot read {path}: {error.strerror or error}.", origin) from None
    except (zipfile.BadZipFile, zlib.error, ValueError, EOFError, RuntimeError):
        raise refusal(f"{path} is damaged. Run its deck again from the start.", origin) from None
