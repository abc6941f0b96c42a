"""A model's notices, sorted by how soon a reader must see them."""

from collections.abc import Callable, Sequence

from irandsge.report.model.scenario import ModelResults, ScenarioResults, about, marks_of

# Every other code is a warning too, so that a new one is never hidden.
CHIEF = frozenset(
    {
        "observables_left_out",
        "ratio_fell_back",
        "ratios_without_data",
        "guard_broken",
        "loses_to_ar",
        "loses_to_bvar",
        "negative_level",
    }
)
NOTES = frozenset({"repeats_prior"})


def _messages(scenarios: Sequence[ScenarioResults], wanted: Callable[[str], bool]) -> list[str]:
    """Each once, naming the scenarios that it is about unless it is about them all."""
    owners: dict[str, list[ScenarioResults]] = {}
    for scenario in scenarios:
        texts = (scenario.language.notice(each) for each in scenario.notices() if wanted(each["code"]))
        for text in dict.fromkeys(texts):
            owners.setdefault(text, []).append(scenario)
    return [text if len(owned) == len(scenarios) else about(owned, text) for text, owned in owners.items()]


def _in_order(model: ModelResults) -> list[ScenarioResults]:
    return sorted(model.scenarios.values(), key=lambda each: each is not model.lead)


def chief_warnings(model: ModelResults) -> list[str]:
    """Doubtful estimates, missing data and guessed digits."""
    scenarios = _in_order(model)
    # The notices say by how much a model loses, so its mark would only repeat them.
    marks = [
        each
        for each in marks_of(scenarios, side_by_side=False)
        if model.language.say("mark_loses") not in each
    ]
    guessed = sum(each["guess"] for each in model.description.get("parameters", {}).values())
    guesses = [model.language.say("guesses", count=guessed)] if guessed else []
    return [*marks, *_messages(scenarios, lambda code: code in CHIEF), *guesses]


def other_warnings(model: ModelResults) -> list[str]:
    welfare = map(model.language.notice, model.files.notices("welfare.json"))
    return [*_messages(_in_order(model), lambda code: code not in CHIEF | NOTES), *welfare]


def model_notes(model: ModelResults) -> list[str]:
    return _messages(list(model.scenarios.values()), lambda code: code in NOTES)
