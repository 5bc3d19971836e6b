import pytest

import boarding_sym


@pytest.fixture
def check_text(tmp_path):
    def check(text, name="paper.md", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return boarding_sym.check(tmp_path / name, **options)

    return check
