from planning.factory import Part
from planning.factory.guesses import guess_warnings, settled

GUESSED = Part(id="A", size=10, guessed={"size": "unknown", "identity": "no value"})


def test_a_warning_names_the_parts_and_what_was_guessed():
    (warning,) = guess_warnings([GUESSED, Part(id="B"), GUESSED])
    assert "identity and size" in warning
    assert warning.endswith(": A")


def test_a_mark_goes_when_its_field_is_changed_or_named():
    assert settled(GUESSED, GUESSED) == settled(GUESSED, None) == GUESSED
    assert list(settled(GUESSED.model_copy(update={"size": 3}), GUESSED).guessed) == ["identity"]
    assert list(settled(GUESSED, GUESSED, named=["value"]).guessed) == ["size"]
