"""A schedule: a plan with its times, its figures and the rules that it breaks."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from xlsched.model.plan import Plan
from xlsched.model.problem import Job, Machine, Problem

# Ending this little after the due date is rounding, not lateness.
ON_TIME = 1e-9

Rule = Literal[
    "eligibility", "crew", "max-load", "balance", "deadline", "changeover", "pin", "running", "no-pause"
]


def same_value(first: float, second: float) -> bool:
    """Whether two figures differ by rounding alone."""
    return math.isclose(first, second, rel_tol=1e-10, abs_tol=1e-9)


class Score(NamedTuple):
    """What plans are ranked by, in order of importance."""

    violation: float
    value: float
    tie_break: float

    def beats(self, other: Score) -> bool:
        return next((a < b for a, b in zip(self, other, strict=True) if not same_value(a, b)), False)


@dataclass(frozen=True, slots=True)
class Violation:
    rule: Rule
    message: str
    amount: float  # in units of time, so that a search can tell nearly feasible from far off
    job: str | None = None
    machine: str | None = None


@dataclass(frozen=True, slots=True)
class ScheduledJob:
    job: Job
    machine: Machine
    setup: float  # working time, as is `duration`; pauses come on top
    duration: float
    setup_start: float
    setup_end: float
    start: float
    end: float
    moved: bool  # against the published plan

    @property
    def late_by(self) -> float:
        lateness = 0.0 if self.job.due is None else self.end - self.job.due
        return lateness if lateness > ON_TIME else 0.0


@dataclass(frozen=True, slots=True)
class ScheduledMachine:
    machine: Machine
    jobs: tuple[ScheduledJob, ...]
    workers: int | None
    crew: tuple[str, ...]  # by name, if the workers have names
    load: float
    setup: float
    finish: float


@dataclass(frozen=True)
class Schedule:
    problem: Problem
    plan: Plan
    machines: tuple[ScheduledMachine, ...]
    metrics: Mapping[str, float]  # every objective that is defined for this problem
    violations: tuple[Violation, ...]

    @property
    def jobs(self) -> Iterator[ScheduledJob]:
        """Each machine's jobs, in running order."""
        return (job for machine in self.machines for job in machine.jobs)

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def value(self) -> float:
        return self.problem.goal.value(self.metrics)

    @property
    def score(self) -> Score:
        violation = sum(each.amount for each in self.violations)
        return Score(violation, self.value, self.problem.tie_break.value(self.metrics))


def count_late(jobs: Iterable[ScheduledJob]) -> int:
    return sum(timed.late_by > 0 for timed in jobs)
