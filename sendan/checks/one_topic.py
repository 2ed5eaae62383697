"""A code cut down to the checks of one topic."""

from dataclasses import replace

from sendan.rules.code import Code, Topic


def only(topic: Topic, code: Code) -> Code:
    """The code with that topic's checks, and with the requirements and warnings that come from its packs."""
    if code.topics == (topic,):
        return code
    return replace(
        code,
        checks=tuple(check for check in code.checks if check.topic == topic),
        remarks=tuple(remark for remark in code.remarks if remark.citation.topic == topic),
        base=code.base and only(topic, code.base),
    )
