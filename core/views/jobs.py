"""The list of jobs, and one job's progress."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from core import jobs
from core.models.accounts import SignedInRequest
from core.models.jobs import Job
from core.navigation import MenuItem, menu

menu.register(MenuItem("Jobs", "jobs", "Data", order=80))


def job_list(request: SignedInRequest) -> HttpResponse:
    visible = Job.objects.visible_to(request.user).select_related("user")
    page = Paginator(visible, 50).get_page(request.GET.get("page"))
    return render(request, "core/jobs.html", {"page": page, "busy": any(job.is_active for job in page)})


def job_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job.objects.visible_to(request.user), pk=pk)
    if not request.headers.get("HX-Request"):
        return render(request, "core/job.html", {"job": job})
    if job.status == Job.Status.DONE and job.result_url:
        return HttpResponseClientRedirect(job.result_url)
    return render(request, "core/job_progress.html", {"job": job})


@require_POST
def job_cancel(request: SignedInRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job.objects.visible_to(request.user), pk=pk)
    jobs.cancel(job, request.user)
    return redirect(job)


urlpatterns = [
    path("jobs/", job_list, name="jobs"),
    path("jobs/<int:pk>/", job_detail, name="job"),
    path("jobs/<int:pk>/cancel/", job_cancel, name="job-cancel"),
]
