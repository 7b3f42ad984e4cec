"""Replacing what a mask selects."""

from lacuna.pipeline import completion, sampling
from lacuna.pipeline.request import Request
from lacuna_client.options import TaskOptions

from . import Result


def run(request: Request, own: TaskOptions) -> Result:
    return Result(completion.run(request), request.amount, lambda: sampling.area(request))
