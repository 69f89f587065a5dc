import pytest

from tests.outside import OutsideDatabase


@pytest.fixture(scope="session")
def outside(tmp_path_factory):
    database = OutsideDatabase(tmp_path_factory.mktemp("outside"))
    with database.running():
        yield database


@pytest.fixture
def backup_folder(settings, tmp_path):
    settings.BACKUP_FOLDER = tmp_path / "backups"
    return settings.BACKUP_FOLDER
