"""Replacing what a mask selects."""

from lacuna.pipeline import completion, covering, sampling
from lacuna.pipeline.request import Request
from lacuna_client.options import TaskOptions

from . import Result


def run(request: Request, own: TaskOptions) -> Result:
    request = covering.covered(request) if request.options.cover_fringe else request
    return Result(completion.run(request), request.amount, lambda: sampling.area(request))
