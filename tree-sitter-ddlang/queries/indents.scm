; Each pattern has two captures: Neovim's, which start with `indent.`, and Helix's.

[
  (routine)
  (definition)
  (tuple)
  (enumeration)
  (if_statement)
  (guarded_if)
  (while_loop)
  (guarded_loop)
  (for_loop)
  (parameters)
  (call)
  (parenthesized)
  (array_literal)
] @indent.begin @indent

[
  "fi" "ﬁ" "od" "end" "endif" "endfor" "endwhile" "endfun" "endproc" "endtuple" "endenum" "endenumerate"
  ")" "]"
] @indent.branch @indent.end @outdent

["elif" "else" (box)] @indent.branch @outdent

(block_comment) @indent.auto
