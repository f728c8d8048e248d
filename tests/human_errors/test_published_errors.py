"""The rows of `betaspan verify` that have a tolerance. The beam's rows are comparisons."""

import pytest

from betaspan.verification import construction_errors as paper


@pytest.mark.parametrize("rows", [paper.rate_rows, paper.closed_case_rows, paper.equation_9_rows])
def test_published_values_hold(rows):
    tested = [row for row in rows() if row.tolerance]
    assert tested and [row for row in tested if not row.passed] == []
