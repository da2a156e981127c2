; Where patterns overlap, the later one wins.

(identifier) @variable
(type_identifier) @type
(field_identifier) @variable.member @variable.other.member
(enumerator) @constant
(constant_declaration name: (identifier) @constant)
(parameter name: (identifier) @variable.parameter)
(header name: (identifier) @function)
(heading name: (identifier) @function)
(call routine: (identifier) @function.call)
(application routine: (identifier) @function.call)

[(boolean) (null) (infinity) (empty_set)] @constant.builtin
[(number) (superscript)] @number @constant.numeric
(character) @character @constant.character
(string) @string
[(line_comment) (block_comment)] @comment

["(" ")" "[" "]" "[]" "{" "}" "⟨" "⟩"] @punctuation.bracket
["," ";" ":" "."] @punctuation.delimiter

[
  ":=" "≔" "=" "==" "!=" "≠" "<>" "<" ">" "<=" "≤" ">=" "≥"
  "∈" "∉" "&&" "∧" "||" "∨" "!" "¬" "⇒" (symbol)
  "+" "-" "−" "*" "×" "·" "/" "÷" "%" "^" "**"
  "->" "→" "-->" "⋆" "∗" "#" "?" ".." "..." "…"
] @operator

["and" "or" "not" "div" "mod" "min" "max" (quantifier)] @keyword.operator
["fun" "proc" "ret" "endfun" "endproc"] @keyword.function
["if" "then" "elif" "else" "otherwise" "fi" "ﬁ" "endif" (guard_word)] @keyword.conditional
["while" "for" "from" "to" "downto" "do" "od" "endfor" "endwhile"] @keyword.repeat

[
  "var" "const" "type" "syn" "enum" "enumerate" "tuple" "array" "pointer" "of"
  "spec" "implement" "where" "constructors" "destroy" "operations"
  "in" "out" "inout" "alloc" "free"
  "end" "endtuple" "endenum" "endenumerate" "endspec" "endimplement"
  (skip) (latex_command)
] @keyword

(mode "/" @keyword)
(box ["[]" "□"] @keyword.conditional)
