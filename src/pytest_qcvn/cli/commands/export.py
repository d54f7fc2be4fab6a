"""Write a run's observations as CSV files and a data sheet."""

from __future__ import annotations

import argparse
from pathlib import Path

from pytest_qcvn.cli.output import simulated_mark, tell
from pytest_qcvn.cli.saving import save_new
from pytest_qcvn.rf.text import say


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run_folder", type=Path, metavar="RUN", help="the run's folder")
    parser.add_argument("folder", type=Path, metavar="DIR", help="where to write")


def run(arguments: argparse.Namespace) -> int:
    from pytest_qcvn.files.errors import InputError
    from pytest_qcvn.files.text import read_bytes
    from pytest_qcvn.record.folder import RunFolder
    from pytest_qcvn.sources.datasheet.export import SHEET, Export, observations_of

    source, folder, export = RunFolder(arguments.run_folder), arguments.folder, Export()
    record = source.run()
    if folder.resolve().is_relative_to(source.path.resolve()):
        raise InputError(
            say(
                "is inside the run's folder, which must stay as it is",
                "nằm trong thư mục của lần đo, mà thư mục đó phải được giữ nguyên",
                remedy=("name another", "hãy chọn nơi khác"),
            ),
            folder,
        )
    for observation in observations_of(source):
        export.add(observation)
    files = export.files(f"Exported from the run of {record.started}, {record.edition}.")
    files["eut.yaml"] = read_bytes(source.inside(record.inputs["eut"]))
    # The declaration's own files keep their names, unless those lead out of the folder.
    named = {key[4:].replace("\\", "/"): copy for key, copy in record.inputs.items() if key.startswith("eut:")}
    for name, copy in named.items():
        if (folder / name).resolve().is_relative_to(folder.resolve()):
            files[name] = read_bytes(source.inside(copy))
    save_new(folder, files)
    tell(
        say(
            "Wrote {count} files to {folder}{mark}. Judge them with:",
            "Đã ghi {count} tệp vào {folder}{mark}. Đánh giá chúng bằng lệnh:",
            count=len(files),
            folder=folder,
            mark=simulated_mark(record.simulated),
        ),
        arguments.lang,
    )
    print(f'  qcvn run {record.regulation} --qcvn-eut="{folder / "eut.yaml"}" --qcvn-data="{folder / SHEET}"')
    return 0
