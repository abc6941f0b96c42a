"""A model's notices, sorted into warnings that a reader must see and notes for whoever wants them."""

from collections.abc import Sequence

from irandsge.report.scenario import ModelResults, Scenario, about, marks_of

# Every other code is a warning, so that a new one is never hidden.
NOTES = frozenset({"repeats_prior"})


def _messages(scenarios: Sequence[Scenario], notes: bool) -> list[str]:
    """Each once, naming the scenarios that it is about unless it is about them all."""
    owners: dict[str, list[Scenario]] = {}
    for scenario in scenarios:
        texts = (scenario.language.notice(x) for x in scenario.notices() if (x["code"] in NOTES) == notes)
        for text in dict.fromkeys(texts):
            owners.setdefault(text, []).append(scenario)
    return [text if len(owned) == len(scenarios) else about(owned, text) for text, owned in owners.items()]


def model_warnings(model: ModelResults) -> list[str]:
    scenarios = list(model.scenarios.values())
    welfare = map(model.language.notice, model.files.notices("welfare.json"))
    guessed = [name for name, each in model.description.get("parameters", {}).items() if each["guess"]]
    guesses = [model.language.say("guesses", count=len(guessed))] if guessed else []
    return [*marks_of(scenarios), *_messages(scenarios, notes=False), *welfare, *guesses]


def model_notes(model: ModelResults) -> list[str]:
    return _messages(list(model.scenarios.values()), notes=True)
