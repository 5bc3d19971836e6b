"""Proposals from a language model, and the judge that takes none of them on trust.

A source of proposals needs only these:

- ``prompts.prompts_for(documents)``: a ``Prompt``, with its ``text``, for each stretch.
- ``stored.read_reply(text, origin)``: the proposals in a reply. It raises InputError if the reply
  is unusable. An empty list is usable.
- ``record.Proposer``: a function ``(documents, judge) -> Replies``, which ``run.check_documents``
  takes as ``proposer``. ``judge(proposals)`` returns a ``Judged`` for each proposal, and may be
  called more than once; nothing is decided twice. The report is made of the ``Replies`` returned,
  which also name the stretches that got no usable reply.
- ``prompts.follow_up(judged)``: the one further message about the undecided ones, or "".
  ``record.revised(first, second)`` puts the proposals of its reply in place of the earlier ones.
"""
