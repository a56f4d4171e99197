import pytest

from llrp_bench import build_report
from made_up import save


@pytest.fixture
def report_of(tmp_path):
    """Saves the records and reports on them."""
    return lambda records, **options: build_report(save(tmp_path / "results", records), **options)
