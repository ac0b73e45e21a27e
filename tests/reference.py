"""A slow, literal interpreter of docs/language.md, for the engine to be compared with.

It shares the syntax tree and the model with the product, and nothing else.
"""

import itertools
import re
import unicodedata

from rudrico.language import tree
from rudrico.model import Annotation, Segment


def nfc(text):
    return unicodedata.normalize("NFC", text)


def equal(name, one, other):
    if name == "surface":
        return nfc(nfc(one).casefold()) == nfc(nfc(other).casefold())
    return nfc(one) == nfc(other)


def match_value(name, wanted, actual, env):
    if isinstance(wanted, tree.Text):
        return env if equal(name, wanted.value, actual) else None
    if isinstance(wanted, tree.Variable):
        if wanted.name not in env:
            return {**env, wanted.name: actual}
        return env if equal(name, env[wanted.name], actual) else None
    found = re.fullmatch(wanted.pattern, nfc(actual), re.I if wanted.ignore_case else 0)
    if not found:
        return None
    for group, text in found.groupdict("").items():
        if group[0].isupper():
            env = {group: text, **env}
            if nfc(env[group]) != text:
                return None
    return env


def conditions_ways(conditions, segment, annotation, env):
    if not conditions:
        yield env
        return
    condition, name = conditions[0], conditions[0].name
    if name == "surface":
        actuals = [segment.surface]
    elif name == "lemma":
        actuals = [annotation.lemma]
    else:
        actuals = [value for own, value in annotation.properties if nfc(own) == name]
    for actual in actuals:
        hits = [e for wanted in condition.values if (e := match_value(name, wanted, actual, env)) is not None]
        for after in ([] if hits else [env]) if condition.negated else hits:
            yield from conditions_ways(conditions[1:], segment, annotation, after)


def meets(test, segment, annotation, env):
    return any(True for _ in conditions_ways(test.conditions, segment, annotation, env))


def bracket_ways(test, segment, env):
    if test.every:
        holds = segment.annotations and all(meets(test, segment, a, env) for a in segment.annotations)
        ways = [env] if holds else []
    elif all(condition.name == "surface" for condition in test.conditions):
        ways = list(conditions_ways(test.conditions, segment, None, env))
    else:
        ways = [e for a in segment.annotations for e in conditions_ways(test.conditions, segment, a, env)]
    return ([] if ways else [env]) if test.negated else ways


def alternative_ways(tests, segment, env):
    if not tests:
        yield env
        return
    for after in bracket_ways(tests[0], segment, env):
        yield from alternative_ways(tests[1:], segment, after)


def distinct(envs):
    return list({tuple(sorted(env.items())): env for env in envs}.values())


def items_ways(items, segments, at, env):
    if not items:
        yield at, env
        return
    item = items[0]
    if item.repeat:
        yield from items_ways(items[1:], segments, at, env)
    if at < len(segments):
        for after in distinct(
            e for tests in item.alternatives for e in alternative_ways(tests, segments[at], env)
        ):
            yield from items_ways(items if item.repeat == "*" else items[1:], segments, at + 1, after)


def built(condition, body, env):
    def part(value):
        if isinstance(value, tree.Text):
            return value.value
        if isinstance(value, tree.Variable):
            return env[value.name]
        return body[value.number - 1].surface if value.number else " ".join(s.surface for s in body)

    return "".join(map(part, condition.values))


def new_segment(rule, place, body, env):
    tests = rule.consequent[place].item.alternatives[0]
    given = [c for test in tests for c in test.conditions if c.name == "surface"]
    surface = built(given[0], body, env) if given else " ".join(s.surface for s in body)
    first, last = (body[place],) * 2 if len(body) == len(rule.consequent) else (body[0], body[-1])
    annotations = []
    for test in tests:
        lemma = next((built(c, body, env) for c in test.conditions if c.name == "lemma"), surface)
        properties = [
            (c.name, built(c, body, env)) for c in test.conditions if c.name not in ("surface", "lemma")
        ]
        for name, donor in (("LOW", first), ("HIG", last)):
            if (
                name not in dict(properties)
                and donor.annotations
                and donor.annotations[0].get(name) is not None
            ):
                properties.append((name, donor.annotations[0].get(name)))
        annotations.append(Annotation(lemma, properties))
    single_string = given and len(given[0].values) == 1 and isinstance(given[0].values[0], tree.Text)
    if place == 0 and single_string and body[0].surface[:1].isupper():
        surface = surface[:1].upper() + surface[1:]
    return Segment(surface, annotations)


def consequent(rule, body, envs):
    segments = []
    for place, result in enumerate(rule.consequent):
        if isinstance(result, tree.New):
            segments.append(new_segment(rule, place, body, envs[0]))
        elif isinstance(result, tree.Copy):
            segments.append(
                next(s for s, i in zip(body, rule.body, strict=True) if result.variable in i.variables())
            )
        else:
            segment = body[place]
            kept = [
                annotation
                for annotation in segment.annotations
                if result.keep
                == any(meets(t, segment, annotation, env) for t in result.item.tests for env in envs)
            ]
            if segment.annotations and not kept:
                return None
            segments.append(Segment(segment.surface, kept))
    return segments


def content(segments):
    return tuple(
        (
            nfc(segment.surface),
            tuple(
                (nfc(a.lemma), tuple(sorted((nfc(name), nfc(value)) for name, value in a.properties)))
                for a in segment.annotations
            ),
        )
        for segment in segments
    )


def next_state(rules, segments):
    for start, rule in itertools.product(range(len(segments)), rules):
        if rule.at_start and start:
            continue
        lefts = list(items_ways(rule.left, segments, start, {}))
        for at in sorted({at for at, _ in lefts}):
            envs = [
                env
                for left_end, left_env in lefts
                if left_end == at
                for end, env in items_ways(rule.body + rule.right, segments, at, left_env)
                if end == len(segments) or not rule.at_end
            ]
            body = segments[at : at + len(rule.body)]
            replacement = consequent(rule, body, envs) if envs else None
            if replacement is not None and content(replacement) != content(body):
                return segments[:at] + replacement + segments[at + len(body) :]
    return None


class Undecided(Exception):
    """The sentence grew too large for this interpreter to tell whether the layer ends."""


def run_layer(rules, segments, patience):
    """The result, or None for a loop."""
    seen = set()
    while (state := content(segments)) not in seen:
        seen.add(state)
        if len(seen) > patience or len(segments) > patience or len(repr(state)) > 400 * patience:
            raise Undecided
        following = next_state(rules, segments)
        if following is None:
            return segments
        segments = following
    return None


def interpret(rule_set, segments, patience=60, growth_is_loop=False):
    """The segments after all layers, and how many layers looped."""
    segments, loops = list(segments), 0
    for _, layer in itertools.groupby(rule_set.rules, key=lambda checked: checked.layer):
        try:
            result = run_layer([checked.rule for checked in layer], segments, patience)
        except Undecided:
            if not growth_is_loop:
                raise
            result = None
        loops += result is None
        segments = segments if result is None else result
    return segments, loops
