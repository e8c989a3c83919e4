"""Each sentence is said once, however many ranges it holds for."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from .numbers import sentences


class Once:
    """``common`` has what holds for all ranges that say anything, and then what holds for several, after their names.
    ``own`` has what holds for each range alone. A ``general`` sentence needs no names."""

    def __init__(self, names: Sequence[str], lists: Sequence[list[str]], general: Collection[str]) -> None:
        holders: dict[str, list[int]] = defaultdict(list)
        for index, texts in enumerate(lists):
            for text in filter(None, dict.fromkeys(texts)):
                holders[text].append(index)
        every = [index for index, texts in enumerate(lists) if texts]
        by_ranges: dict[tuple[int, ...], list[str]] = defaultdict(list)
        for text, indices in holders.items():
            by_ranges[() if indices == every or text in general else tuple(indices)].append(text)
        of_several = [
            f"{', '.join(names[index] for index in indices)}: {sentences(*texts)}"
            for indices, texts in by_ranges.items()
            if len(indices) > 1
        ]
        self.common = "\n".join(filter(None, [sentences(*by_ranges[()]), *of_several]))
        self.own = [sentences(*by_ranges[(index,)]) for index in range(len(lists))]
