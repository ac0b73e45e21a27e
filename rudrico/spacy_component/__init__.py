"""A spaCy pipeline component, `rudrico`, which applies rules to a Doc and retokenises it.

spaCy checks a configuration against the factory's annotations, and before 3.8.13 it cannot read postponed
ones. So this module does not import `annotations` from `__future__`.
"""

from spacy.language import Language

from rudrico.spacy_component.component import Component


@Language.factory(
    "rudrico",
    default_config={"rules": None, "model": None, "analyser": None},
    assigns=["token.lemma", "token.pos", "token.tag", "token.morph", "token._.readings"],
    retokenizes=True,
)
def make_component(
    nlp: Language, name: str, rules: str | list[str] | None, model: str | None, analyser: str | None
) -> Component:
    return Component([rules] if isinstance(rules, str) else rules, model, analyser)
