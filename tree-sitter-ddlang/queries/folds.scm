[
  (routine)
  (definition)
  (specification)
  (tuple)
  (enumeration)
  (if_statement)
  (guarded_if)
  (while_loop)
  (guarded_loop)
  (for_loop)
  (block_comment)
] @fold
