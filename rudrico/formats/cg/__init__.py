"""The VISL CG stream: a `"<surface>"` line, then an indented `"lemma" tag tag` line for each reading."""
