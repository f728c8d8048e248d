"""A compensation case for people to read: the same figures on the page, on paper and in a workbook."""

from planning.compensation_report.exports import download_report, standalone_html, workbook
from planning.compensation_report.report import Report

__all__ = ["Report", "download_report", "standalone_html", "workbook"]
