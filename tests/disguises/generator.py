"""A seed becomes a disguised schedule, with the truth about its members."""

from collections.abc import Collection
from dataclasses import dataclass
from random import Random

from disguises import exports, forms, kinds, punching  # noqa: F401  Importing them registers the disguises.
from disguises.compose import lay_out, place_prose
from disguises.draft import DISGUISES, Disguise, Draft, Stage, Unfit
from disguises.plain import plain_draft, plain_punching_draft

# The chance that a disguise of weight 1 is tried, and the share of schedules that get only harmless ones.
HARMLESS_CHANCE, OTHER_CHANCE, ONLY_HARMLESS = 0.055, 0.035, 0.2
PUNCHING_SHARE = 0.08


@dataclass(frozen=True)
class Schedule:
    seed: int
    disguises: tuple[str, ...]
    draft: Draft

    @property
    def harmless(self) -> bool:
        return all(DISGUISES[name].harmless for name in self.disguises)

    @property
    def truth(self) -> dict[str, float]:
        """Each member's worst ratio."""
        return {member.id: member.ratio(self.draft.code) for member in self.draft.all_members}


def generate(seed: int, only: Collection[str] | None = None) -> Schedule:
    """The seed's schedule, under its own disguises or else under those of ``only`` that fit it.

    Each disguise has its own random numbers, so that adding or dropping one leaves the others as they were.
    """
    chosen = _chosen(seed) if only is None else [DISGUISES[name] for name in only]
    of_punching = Random(f"{seed} punching").random() < PUNCHING_SHARE
    chosen = [each for each in chosen if (punching.suits(each) if of_punching else not punching.owns(each))]
    chosen.sort(key=lambda each: (each.stage, Random(f"{seed} order {each.name}").random()))
    while True:
        draft = (plain_punching_draft if of_punching else plain_draft)(Random(seed))
        unfit = _apply(draft, chosen, seed)
        if unfit is None:
            return Schedule(seed, tuple(each.name for each in chosen), draft)
        chosen.remove(unfit)


def _chosen(seed: int) -> list[Disguise]:
    other_chance = 0 if Random(f"{seed} harmless").random() < ONLY_HARMLESS else OTHER_CHANCE

    def is_tried(each: Disguise) -> bool:
        chance = HARMLESS_CHANCE if each.harmless else other_chance
        return Random(f"{seed} try {each.name}").random() < each.weight * chance

    return list(filter(is_tried, DISGUISES.values()))


def _apply(draft: Draft, chosen: list[Disguise], seed: int) -> Disguise | None:
    """Gives the first disguise that does not fit, which leaves the draft spoilt."""
    for stage in Stage:
        if stage is Stage.COLUMNS:
            draft.fill()
        elif stage is Stage.SHEETS:
            lay_out(draft)
        elif stage is Stage.FILE:
            place_prose(draft, seed)
        for each in (each for each in chosen if each.stage is stage):
            try:
                each.apply(draft, Random(f"{seed} {each.name}"))
            except Unfit:
                return each
    return None
