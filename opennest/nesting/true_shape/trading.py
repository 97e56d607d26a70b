"""Puts more value on a full sheet by trades in the true-shape search. `kernel/c/trade.h` describes a trade."""

import math
from collections.abc import Generator, Mapping
from dataclasses import replace

from opennest.kernel.shared_constants import SHEET_VALUE
from opennest.model.job import Job
from opennest.model.layout import Layout, Sheet
from opennest.nesting.engine import Budget, Pause
from opennest.nesting.true_shape import tuning
from opennest.nesting.true_shape.estimates import CopiesByPart, counts_on
from opennest.nesting.true_shape.pack import PackRequest, run_search, without_layouts
from opennest.nesting.true_shape.parallel import ParallelSearch
from opennest.nesting.true_shape.problem import ProblemBuilder, ProblemDetail


def is_worth_trading(part_count: int, work: float) -> bool:
    """Returns whether so much work pays for the rings and the fields of so many different parts."""
    return part_count <= tuning.MAX_PARTS and work > tuning.TRADE_WORK_PER_PART * part_count


class Trader:
    """Trades on the sheets of a plan. All those of one stock share a problem, so that workers keep their fields."""

    def __init__(self, job: Job, plan: Layout, values: Mapping[int, float], workers: ParallelSearch) -> None:
        self._job, self._plan, self._values, self._workers = job, plan, values, workers
        self._builders: dict[int, ProblemBuilder] = {}

    def trade(self, sheet: Sheet, spare: CopiesByPart, work: float) -> Generator[Pause, None, Sheet]:
        """Returns a sheet without pins after trades with the spare parts."""
        empty, container = Sheet(sheet.stock), self._job.stock[sheet.stock].usable_box
        if sheet.stock not in self._builders:
            items = list(counts_on(replace(each, repeat=1) for each in self._plan).elements())
            detail = ProblemDetail(tuning.TRADE_CORNERS)
            self._builders[sheet.stock] = ProblemBuilder(self._job, items, (empty,), [container], self._plan, detail)
            yield from self._builders[sheet.stock].prepare()
        items = [placement.part for placement in sheet.placements]
        whole_value = sum(self._values[part] for part in items)
        items += self._items_to_offer(spare, whole_value)
        values = {part: math.ceil(SHEET_VALUE * self._values[part] / whole_value) for part in items}
        request = PackRequest(items, (empty,), (sheet,), shortens=False, values=values, trusts_start=True)
        search = run_search(self._builders[sheet.stock], [container], self._workers, request, Budget.of_work(work))
        (traded,) = yield from without_layouts(search)
        return replace(traded, repeat=sheet.repeat)

    def _items_to_offer(self, spare: CopiesByPart, whole_value: float) -> list[int]:
        """Returns a sample of the spare parts, from small to large, with as many copies as a sheet might gain."""
        parts = sorted((part for part in spare if self._values[part] < whole_value), key=self._values.__getitem__)
        items = []
        for part in parts[:: max(1, math.ceil(len(parts) / tuning.MAX_TRADED_PARTS))]:
            might_fit = math.ceil(tuning.TRADED_VALUE_SHARE * whole_value / self._values[part])
            items += [part] * min(spare[part], might_fit, tuning.MAX_TRADED_COPIES)
        return items
