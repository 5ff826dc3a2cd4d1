import pytest

from symrisk.cli.main import main


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """Run `symrisk check` in a folder with these files. Gives the status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def run(files, *arguments):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        status = main(["check", *arguments])
        return (status, *capsys.readouterr())

    return run
