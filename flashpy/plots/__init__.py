"""Pictures of results and of decks. Each module yields named figures; this one gathers and saves them."""

import textwrap
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path

import matplotlib.style
from matplotlib.figure import Figure

from flashpy.plots.breakthrough import breakthrough_pictures
from flashpy.plots.contours import contour_pictures
from flashpy.plots.deck import mesh_pictures, soil_pictures
from flashpy.plots.fills import material_pictures
from flashpy.plots.flow_net import flow_net_pictures
from flashpy.plots.lines import line_pictures
from flashpy.plots.profiles import profile_pictures
from flashpy.plots.series import series_pictures, step_pictures
from flashpy.plots.style import STYLE, Picture, plain
from flashpy.plots.view import View
from flashpy.plots.yearly import frost_pictures, yearly_pictures
from flashpy.results.folder import OwnedFolder
from flashpy.results.stored import StoredResults
from flashpy.spec.run import RunSpec


def run_pictures(results: StoredResults, outputs: Sequence[Mapping], view: View) -> Iterator[Picture]:
    in_space = [profile_pictures] if len(results.mesh.axes) == 1 else [flow_net_pictures, contour_pictures]
    for draw in (*in_space, line_pictures):
        yield from draw(results, outputs, view)
    for make in (
        breakthrough_pictures,
        yearly_pictures,
        frost_pictures,
        series_pictures,
        material_pictures,
        step_pictures,
    ):
        yield from make(results, view)


def deck_pictures(spec: RunSpec, view: View) -> Iterator[Picture]:
    from flashpy.model.build import mesh_of  # pictures of results do without the model

    return chain(mesh_pictures(spec, mesh_of(spec), view), soil_pictures(spec))


@contextmanager
def drawing() -> Iterator[None]:
    """Figures are made and saved inside this."""
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def entitle(figure: Figure, title: str) -> None:
    if title:
        lines = textwrap.wrap(title, int(10 * figure.get_figwidth()), max_lines=2, placeholder=" …")
        figure.suptitle("\n".join(map(plain, lines)), fontsize=11)


def save_pictures(pictures: Iterable[Picture], title: str, out: Path, suffix: str) -> Iterator[Path]:
    with OwnedFolder(out) as folder, drawing():
        for name, figure in pictures:
            entitle(figure, title)
            with folder.replacing(f"{name}.{suffix}") as path:
                figure.savefig(path, format=suffix, metadata={"Date": None} if suffix == "svg" else None)
            yield out / f"{name}.{suffix}"
