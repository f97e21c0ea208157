import pytest

from uq.metocean import read_records


@pytest.fixture
def read(tmp_path):
    """Read texts, data frames and datasets as the files of one site."""

    def read(*contents, **options):
        paths = [tmp_path / f"file{number}" for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            if isinstance(content, str):
                path.write_text(content, encoding="utf-8")
            elif hasattr(content, "to_netcdf"):
                content.to_netcdf(path)
            else:
                content.to_csv(path, index=False)
        return read_records(paths, **options)

    return read
