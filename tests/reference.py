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


def gap_holds(gap, gaps, at):
    """`gaps` has the text before each segment."""
    return gap is None or (
        0 < at < len(gaps)
        and any(match_value("gap", value, gaps[at], {}) is not None for value in gap.values)
    )


def counts(repeat):
    named = {"": "1,1", "?": "0,1", "*": "0,"}.get(repeat, repeat.strip("{}"))
    fewest, most = named.split(",") if "," in named else (named, named)
    return int(fewest), int(most or 10**6)


def items_ways(items, segments, gaps, at, env, taken=0):
    if not items:
        yield at, env
        return
    item = items[0]
    fewest, most = counts(item.repeat)
    if not taken and not gap_holds(item.gap_before, gaps, at):
        return
    if taken >= fewest and gap_holds(item.gap_after, gaps, at):
        yield from items_ways(items[1:], segments, gaps, at, env)
    if taken < most and at < len(segments):
        for after in distinct(
            e for tests in item.alternatives for e in alternative_ways(tests, segments[at], env)
        ):
            yield from items_ways(items, segments, gaps, at + 1, after, taken + 1)


def is_forbidden(rule, segments, gaps, at, env):
    return any(
        end == at
        for negative in rule.not_left
        for start in range(1 if negative.to_edge else at + 1)
        for end, _ in items_ways(negative.items, segments, gaps, start, env)
    ) or any(
        end == len(segments) or not negative.to_edge
        for negative in rule.not_right
        for end, _ in items_ways(negative.items, segments, gaps, at + len(rule.body), env)
    )


class Body(list):
    """The matched segments. `text` is what `@@` spells."""

    def __init__(self, rule, segments, gaps):
        super().__init__(segments)
        self.named = [place for place in range(1, len(segments)) if rule.body[place].gap_before]
        spaces = ["", *(gaps[place] if place in self.named else " " for place in range(1, len(segments)))]
        self.text = "".join(space + segment.surface for space, segment in zip(spaces, segments, strict=True))


def built(condition, body, env):
    def part(value):
        if isinstance(value, tree.Text):
            return value.value
        if isinstance(value, tree.Variable):
            return env[value.name]
        return body[value.number - 1].surface if value.number else body.text

    return "".join(map(part, condition.values))


def offsets(rule, place, body):
    first, last = (body[place],) * 2 if len(body) == len(rule.consequent) else (body[0], body[-1])
    return {
        name: donor.annotations[0].get(name)
        for name, donor in (("LOW", first), ("HIG", last))
        if donor.annotations and donor.annotations[0].get(name) is not None
    }


def new_annotations(rule, place, body, env, surface):
    annotations = []
    for test in rule.consequent[place].item.alternatives[0]:
        lemma = next((built(c, body, env) for c in test.conditions if c.name == "lemma"), surface)
        properties = [
            (c.name, built(c, body, env)) for c in test.conditions if c.name not in ("surface", "lemma")
        ]
        inherited = [pair for pair in offsets(rule, place, body).items() if pair[0] not in dict(properties)]
        annotations.append(Annotation(lemma, properties + inherited))
    return annotations


def reading(annotation):
    return nfc(annotation.lemma), tuple(
        sorted((nfc(name), nfc(value)) for name, value in annotation.properties)
    )


def changed(annotation, changes, body, env):
    lemma, pairs = annotation.lemma, list(annotation.properties)
    for change in changes:
        name, value = change.condition.name, built(change.condition, body, env)
        own = [at for at, pair in enumerate(pairs) if pair[0] == name]
        same = [at for at in own if nfc(pairs[at][1]) == nfc(value)]
        if name in ("lemma", "surface"):
            lemma = value if name == "lemma" else lemma
        elif change.action == "-":
            pairs = [p for at, p in enumerate(pairs) if at not in (same if change.condition.values else own)]
        elif change.action == "=" and own:
            pairs[own[0]] = pairs[own[0]] if own[0] in same else (name, value)
            pairs = [pair for at, pair in enumerate(pairs) if at not in own[1:]]
        elif not same:
            pairs.insert(sum(pair[0] not in ("LOW", "HIG") for pair in pairs), (name, value))
    return Annotation(lemma, pairs)


def amended(segment, ways, changes, body, only=False, new_offsets=None):
    """`ways` has the bindings under which each annotation is changed, or None."""
    first = next((env for env in ways if env is not None), None)
    named = [
        built(c.condition, body, first)
        for c in changes
        if c.condition.name == "surface" and first is not None
    ]
    surface = named[-1] if named and nfc(named[-1]) != nfc(segment.surface) else segment.surface
    kept = []
    for old, env in zip(segment.annotations, ways, strict=False):
        if env is None and only:
            continue
        new = old if env is None else changed(old, changes, body, env)
        new = Annotation(new.lemma, [(n, (new_offsets or {}).get(n, v)) for n, v in new.properties])
        is_changed = reading(new) != reading(old)
        if not any(reading(other) == reading(new) and (is_changed or was) for other, was in kept):
            kept.append((new if is_changed else old, is_changed))
    return Segment(surface, [annotation for annotation, _ in kept])


def new_segment(rule, place, body, env):
    tests = rule.consequent[place].item.alternatives[0]
    given = [c for test in tests for c in test.conditions if c.name == "surface"]
    surface = built(given[0], body, env) if given else body.text
    annotations = new_annotations(rule, place, body, env, surface)
    single_string = given and len(given[0].values) == 1 and isinstance(given[0].values[0], tree.Text)
    if place == 0 and single_string and body[0].surface[:1].isupper():
        surface = surface[:1].upper() + surface[1:]
    return Segment(surface, annotations)


def copy(rule, place, body, env):
    result = rule.consequent[place]
    if isinstance(result.source, tree.BodySurface):
        segment = body[result.source.number - 1]
    else:
        segment = next(s for s, i in zip(body, rule.body, strict=True) if result.source in i.variables())
    renamed = any(change.condition.name == "surface" for change in result.changes)
    joins = renamed and len(rule.consequent) != len(body)
    ways = [env] * max(1, len(segment.annotations))
    return amended(segment, ways, result.changes, body, new_offsets=joins and offsets(rule, place, body))


def in_place(rule, place, body, envs):
    """None if the segment would lose all its annotations."""
    result, segment = rule.consequent[place], body[place]
    if isinstance(result, tree.Addition):
        kept = list(segment.annotations)
        for new in new_annotations(rule, place, body, envs[0], segment.surface):
            kept += [new] * (reading(new) not in map(reading, kept))
        return Segment(segment.surface, kept)
    ways = [
        next((env for env in envs if any(meets(t, segment, each, env) for t in result.item.tests)), None)
        for each in segment.annotations
    ]
    if isinstance(result, tree.Filter):
        kept = [
            a for a, env in zip(segment.annotations, ways, strict=True) if result.keep == (env is not None)
        ]
        after = Segment(segment.surface, kept)
    else:
        takes_all = any(not test.conditions for test in result.item.tests)
        after = amended(segment, ways or envs[:takes_all], result.changes, body, result.only)
    return None if segment.annotations and not after.annotations else after


def consequent(rule, body, envs):
    segments = [
        new_segment(rule, place, body, envs[0])
        if isinstance(result, tree.New)
        else copy(rule, place, body, envs[0])
        if isinstance(result, tree.Copy)
        else in_place(rule, place, body, envs)
        for place, result in enumerate(rule.consequent)
    ]
    return None if any(segment is None for segment in segments) else segments


def gaps_after(rule, body, gaps):
    """None if the rule may not cross one of them."""
    if len(rule.consequent) != len(body):
        crosses = any(gaps[place].strip() and place not in body.named for place in range(1, len(body)))
        return None if crosses else [gaps[0]] + [" "] * (len(rule.consequent) - 1)
    is_new = [isinstance(result, tree.New) for result in rule.consequent]
    return [" " if at in body.named and is_new[at - 1] and is_new[at] else gap for at, gap in enumerate(gaps)]


def content(segments, gaps):
    words = [(nfc(segment.surface), tuple(map(reading, segment.annotations))) for segment in segments]
    return tuple(words), tuple(gaps)


def next_state(rules, segments, gaps):
    for start, rule in itertools.product(range(len(segments)), rules):
        if rule.at_start and start:
            continue
        lefts = list(items_ways(rule.left, segments, gaps, start, {}))
        for at in sorted({at for at, _ in lefts}):
            envs = [
                env
                for left_end, left_env in lefts
                if left_end == at
                for end, env in items_ways(rule.body + rule.right, segments, gaps, at, left_env)
                if (end == len(segments) or not rule.at_end)
                and not is_forbidden(rule, segments, gaps, at, env)
            ]
            if not envs:
                continue
            stop = at + len(rule.body)
            body = Body(rule, segments[at:stop], gaps[at:stop])
            new, new_gaps = consequent(rule, body, envs), gaps_after(rule, body, gaps[at:stop])
            if new and new_gaps and content(new, new_gaps) != content(body, gaps[at:stop]):
                return segments[:at] + new + segments[stop:], gaps[:at] + new_gaps + gaps[stop:]
    return None


class Undecided(Exception):
    """The sentence grew too large for this interpreter to tell whether the layer ends."""


def run_layer(rules, segments, gaps, patience):
    """The result, or None for a loop."""
    seen = set()
    while (state := content(segments, gaps)) not in seen:
        seen.add(state)
        if len(seen) > patience or len(segments) > patience or len(repr(state)) > 400 * patience:
            raise Undecided
        following = next_state(rules, segments, gaps)
        if following is None:
            return segments, gaps
        segments, gaps = following
    return None


def interpret(rule_set, segments, patience=60, growth_is_loop=False, gaps=None):
    """The segments after all layers, and how many layers looped."""
    segments, gaps, loops = list(segments), gaps or [" "] * len(segments), 0
    for _, layer in itertools.groupby(rule_set.rules, key=lambda checked: checked.layer):
        try:
            result = run_layer([checked.rule for checked in layer], segments, gaps, patience)
        except Undecided:
            if not growth_is_loop:
                raise
            result = None
        loops += result is None
        segments, gaps = result or (segments, gaps)
    return segments, loops
