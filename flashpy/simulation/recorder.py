"""Turns a simulation's events into the files of a result folder."""

from contextlib import ExitStack
from typing import Any, BinaryIO, Self

from flashpy.deck.echo import describe
from flashpy.errors import refusal
from flashpy.model.build import Model
from flashpy.results import history, names, vtk
from flashpy.results.archive import write_arrays
from flashpy.results.checkpoint import Checkpoint, write_checkpoint
from flashpy.results.folder import OwnedFolder
from flashpy.results.nodal_tables import nodal_format, profile_format
from flashpy.results.reports import Report, Steps
from flashpy.results.stored_mesh import write_mesh
from flashpy.results.summary import COMPLETED, Summary, summary_bytes
from flashpy.results.time_series import MAY_BE_EMPTY, YEARLY, SeriesFormat
from flashpy.simulation.driver import Simulation
from flashpy.simulation.summarising import add_output, add_warnings, first_summary, update_totals

_BUFFER = 2**17  # bytes; a short run's log goes out in one write


class Recorder:
    """The log and the time series grow row by row; every other file appears whole.

    Given the `writer` record of a checkpoint, it cuts the folder back to that moment and goes on.
    """

    def __init__(
        self, folder: OwnedFolder, model: Model, simulation: Simulation, resumed: dict[str, Any] | None
    ) -> None:
        self._folder, self._model, self._simulation, self._resumed = folder, model, simulation, resumed
        self.summary: Summary = resumed["summary"] if resumed else first_summary(model, simulation.columns)
        self._next_step: int = resumed["next_step"] if resumed else 1
        self._tables = nodal_format(model.spec, model.mesh)
        self._profiles = {
            line.name: profile_format(model.spec, line.positions, line.gaps)
            for line in model.lookouts.profiles
        }
        self._series = {
            stem: SeriesFormat(columns, stem in MAY_BE_EMPTY)
            for stem, columns in self.summary["series"].items()
        }
        self._streams: dict[str, BinaryIO] = {}

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            if self._resumed:
                self._cut_back(stack, self._resumed["lengths"])
            else:
                self._start(stack)
            self._open_files = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._open_files.close()

    def _start(self, stack: ExitStack) -> None:
        self._folder.keep_only(())
        self._write_summary()
        with self._folder.replacing(names.MESH) as path:
            write_mesh(path, self._model.mesh)
        openings = {names.series_name(stem): series.header for stem, series in self._series.items()}
        openings[names.HISTORY] = history.opening(describe(self._model.spec), self._model.notes, self.summary)
        for name, text in openings.items():
            self._streams[name] = stack.enter_context(self._folder.claim(name).open("wb", _BUFFER))
            self._append(name, text)
        self.flush()

    def _cut_back(self, stack: ExitStack, lengths: dict[str, int]) -> None:
        for name in self.summary["files"]:
            path = self._folder.path / name
            if not path.is_file() or path.stat().st_size < lengths.get(name, 1):
                cure = "Run again without --resume."
                raise refusal(f"Cannot resume: {path} is missing or was cut short. {cure}")
        self._folder.keep_only(self.summary["files"])
        self._write_summary()
        for name, length in lengths.items():
            self._streams[name] = stack.enter_context(self._folder.claim(name).open("ab", _BUFFER))
            self._streams[name].truncate(length)
            self._streams[name].seek(length)

    def add_steps(self, steps: Steps) -> list[str]:
        """Returns the new warnings."""
        text, self._next_step = history.step_lines(steps, self._next_step, self.summary)
        self._append(names.HISTORY, text)
        if steps.year and YEARLY in self._series:  # a run that an earlier version began has no such file
            self.add_report(steps.year)
        return add_warnings(self.summary, steps)

    def add_report(self, report: Report) -> None:
        for stem, row in report.rows.items():
            self._append(names.series_name(stem), self._series[stem].row(report.time, row))
        if report.fields:
            self._write_output(report, last=False)

    def flush(self) -> None:
        for stream in self._streams.values():
            stream.flush()

    def save_progress(self) -> None:
        """Write a checkpoint that a killed or stopped run can go on from."""
        self.flush()
        update_totals(self.summary, self._simulation, self._simulation.report())
        self._write_index()
        self._folder.claim(names.CHECKPOINT)
        self._write_summary()
        lengths = {name: stream.tell() for name, stream in self._streams.items()}
        self._write_checkpoint({"summary": self.summary, "next_step": self._next_step, "lengths": lengths})

    def finish(self, status: str, message: str | None = None) -> None:
        report = self._simulation.report()
        if status == COMPLETED:
            self._write_checkpoint({})
            self._write_index()
        else:
            self.save_progress()
            self._write_output(report, last=True)
        update_totals(self.summary, self._simulation, report)
        self.summary |= {"status": status, "message": message}
        self._append(names.HISTORY, history.closing(self.summary))
        self.flush()
        self._folder.keep_only(self._folder.names)
        self._write_summary()

    def _append(self, name: str, text: str) -> None:
        self._streams[name].write(text.encode())

    def _write_output(self, report: Report, *, last: bool) -> None:
        entry = add_output(self.summary, report, self._model, last=last)
        label, fields = entry["label"], self.summary["fields"]
        for field in fields:
            tables = [(names.table_name(field["name"], label), self._tables, report.fields)]
            for profile, form in self._profiles.items():
                tables.append(
                    (names.profile_name(profile, field["name"], label), form, report.profiles[profile])
                )
            for name, form, held in tables:
                self._folder.write(name, form.pieces(field, held[field["name"]], entry["time"]))
                entry["files"].append(name)
        scales = {field["name"]: field["scale"] for field in fields}
        contacts = dict(report.contacts)
        contacts |= {name: contacts[name] / scale for name, scale in scales.items() if name in contacts}
        if contacts:
            with self._folder.replacing(names.contacts_name(label)) as path:
                write_arrays(path, contacts)
        if self._model.spec.output.vtk:
            values = {name: report.fields[name] / scale for name, scale in scales.items()}
            with self._folder.replacing(names.vtk_name(label)) as path:
                vtk.write_vtk(path, self._model.mesh, self._model.spec.units.metres, values, contacts)
            entry["files"].append(names.vtk_name(label))
        self._append(names.HISTORY, history.output_lines(label, report, self.summary))

    def _write_index(self) -> None:
        if self._model.spec.output.vtk:
            self._folder.write(names.VTK_INDEX, [vtk.time_index(self.summary["outputs"])])

    def _write_summary(self) -> None:
        self.summary["files"] = sorted(self._folder.names | {names.SUMMARY})
        self._folder.write(names.SUMMARY, [summary_bytes(self.summary)])

    def _write_checkpoint(self, writer: dict[str, Any]) -> None:
        checkpoint = Checkpoint(
            completed=not writer,
            fingerprint=self.summary["fingerprint"],
            points=self._model.mesh.points,
            fields=self._simulation.stored_fields(),
            solver=self._simulation.checkpoint() if writer else {},
            writer=writer,
        )
        with self._folder.replacing(names.CHECKPOINT) as path:
            write_checkpoint(path, checkpoint)
