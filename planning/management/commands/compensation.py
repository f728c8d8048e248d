"""`betaspan compensation`: one case, from a model file or from the database."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from rich.table import Table

from assets.models.bridges import visible
from core.commands import BetaSpanCommand
from core.errors import InputError
from core.models.accounts import User
from core.roles import Role
from core.terminal import rendered
from core.upgrade import ensure_migrated
from planning.compensation_report import Report, standalone_html, workbook
from planning.economics.compensation import assess_compensation
from planning.economics.compensation_file import read_case
from planning.models.compensation import CompensationCase
from planning.services.compensation import report_of, review_case, staleness
from reliability.engine.schema import at


class Command(BetaSpanCommand):
    help = "Life-cycle costs and the compensation factor for a pier with under-strength concrete."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("model", nargs="?", help="a TOML or JSON model file")
        parser.add_argument("--case", type=int, metavar="N", help="a stored case, in place of a model file")
        parser.add_argument("--approve-as", metavar="PLANNER", help="approve and freeze the stored case")
        parser.add_argument("--json", action="store_true", help="print the result as JSON")
        parser.add_argument("--report", type=Path, metavar="FILE", help="write the print-ready report (HTML)")
        parser.add_argument("--workbook", type=Path, metavar="FILE", help="write the workbook (xlsx)")

    def handle(self, *args: Any, **options: Any) -> None:
        if (options["model"] is None) == (options["case"] is None):
            raise InputError("Give either a model file or --case with the number of a stored case.")
        if options["model"] is None:
            report = self._stored(options["case"], options["approve_as"])
        elif options["approve_as"]:
            raise InputError("Only a stored case can be approved.")
        else:
            case = read_case(options["model"])
            with at(options["model"]):
                report = Report(case, assess_compensation(case), settings.VERSION)

        for path, write in ((options["report"], standalone_html), (options["workbook"], workbook)):
            if path:
                path.write_bytes(write(report))
        if options["json"]:
            self.write_json(report.result.model_dump())
        else:
            self._print(report)
        for warning in report.result.warnings:
            self.note(f"Warning: {warning}")

    def _stored(self, number: int, approver: str | None) -> Report:
        ensure_migrated()
        case = CompensationCase.objects.filter(pk=number).first()
        if case is None:
            raise InputError(f"There is no compensation case {number}.")
        if approver:
            user = User.objects.filter(username=approver, is_active=True).first()
            if not user or Role.PLANNER not in user.can or not _sees(user, case):
                raise InputError(f"'{approver}' is not a planner for this bridge.")
            review_case(case, user, approve=True)
        if reason := staleness(case):
            self.note(f"Warning: {reason}")
        return report_of(case)

    def _print(self, report: Report) -> None:
        table = Table("", box=None, pad_edge=False)
        for name in report.outcomes:
            table.add_column(name, justify="right")
        for label, cells in report.comparison:
            table.add_row(label, *cells)
        finding = f"{report.verdict} {report.interval}"
        self.stdout.write(rendered(report.title, report.standing, "", finding, "", table))


def _sees(user: User, case: CompensationCase) -> bool:
    return visible(CompensationCase.objects.filter(pk=case.pk), user).exists()
