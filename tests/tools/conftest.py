from tests.cli.conftest import file as file
