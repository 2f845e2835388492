"""Places as people write them in posts, tables and code.

The text is normalised (`notation`, `tables`), cut into `tokens`, and gathered into `statements`, each a label with a
value. Every token that touches either must be in the `vocabulary`, or the text is refused. The statements then give
the `formula`, the `centre` and the `scale`, which `place` puts together.
"""
