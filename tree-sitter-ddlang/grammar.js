/**
 * @file ΔΔLang, for colours, indentation and folding. It accepts every program that the checker's parser does, and
 * some that it does not.
 * @license MIT
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

const PREC = {
  fold: -1, implies: 1, or: 2, and: 3, not: 4, compare: 5, range: 6, extreme: 7, add: 8, multiply: 9, negate: 10, power: 11,
  postfix: 12,
};

/** Words that begin something where a statement may also begin, and are names everywhere else. */
const SOFT_KEYWORDS = [
  'type', 'const', 'enum', 'syn', 'tuple', 'spec', 'implement', 'constructors', 'destroy', 'operations', 'alloc', 'free', 'where',
];

/** Words that are never names in lower case, so that they keep their colour, and guide recovery, in a broken program. */
const RESERVED = ['fun', 'proc', 'var', 'if', 'then', 'elif', 'else', 'fi', 'while', 'for', 'do', 'od'];

const separated = (separator, rule) => seq(rule, repeat(seq(separator, rule)));
const commas = (rule) => separated(',', rule);

const eitherCase = (word) => [...word].map((letter) => `[${letter}${letter.toUpperCase()}]`).join('');
const anyCase = (word) => new RegExp(eitherCase(word));
const capitalised = (word) => new RegExp(word[0].toUpperCase() + eitherCase(word.slice(1)));
/** Any of `words`, in any letter case. With a capital, even a reserved word is a name where no keyword can stand. */
const keyword = (...words) => choice(...words.flatMap(spellings));
const spellings = (word) => (RESERVED.includes(word) ? [word, alias(capitalised(word), word)] : [alias(anyCase(word), word)]);
const closer = ($, ...words) =>
  choice(...words.flatMap((word) => [seq(alias($._end, 'end'), keyword(word)), keyword(`end${word}`)]));

/** Text pasted from slides has blanks inside its symbols. */
const splittable = (symbol) => alias(new RegExp([...symbol].join('[ \\t\\u00a0]*')), symbol);
/** An operator's word in quotes, as in Haskell, or after a backslash, as in LaTeX. */
const marked = (word) => new RegExp(`['\`‘’´"“”]${word}['\`‘’´"“”]|\\\\b?${word}`);
const operator = (word) => choice(keyword(word), alias(marked(word), word));

const LABEL = keyword('constructors', 'destroy', 'operations');
const ASSIGN = choice(splittable(':='), alias(/≔|\\coloneqq/, '≔'));
const ARROWS = [splittable('->'), alias(/[−–]?→|⟶|\\(to|(long)?rightarrow|Rightarrow)/, '→'), '-->'];
const MINUS = ['-', alias(/[−–]/, '−')];
const STAR = alias(/⋆|\\(star|ast)/, '⋆');
const ELLIPSIS = choice('...', alias(/…|\\[lc]?dots/, '…'));
const MEMBER = alias(/∈|\\in/, '∈');
const LATEX_SPACING = /\\(q?quad|left|right|[,; \[\]])/;
const TIGHT_ARROW = alias(token.immediate(/->|→/), '->');

const DOTS = choice('..', ELLIPSIS);

// A PDF pastes ligatures as control bytes, and accents before their letters.
const NAME = /([\p{L}_\x1c\x1d]|´[aeiıou])([\p{L}\p{M}\p{N}_\x1c\x1d₊₋]|´[aeiıou]|˜n|¨u)*/;
const FOLD_SYMBOL = /[∀∃∑∏⋀⋁]|\\(forall|exists|sum|prod|Sigma|Pi|bigwedge|bigvee)/;
const FOLD_WORD = /\\?(m[ií]n|m[aá]x)|M[ií]n|M[aá]x|sum|product|count|forall|exists|[ΣΠ]/;

module.exports = grammar({
  name: 'ddlang',

  word: ($) => $.identifier,

  externals: ($) => [
    $.block_comment, $._line_break, $._end, $._pasted_fi, $._guard_start,
    $._heading_start, $._formula_start, $._definition_end, $._open_brace,
    $._fold_word, $._member_word, $._open_angle, $._close_angle,
    $._error_sentinel,
  ],

  // The dollars around a formula in LaTeX mean no more than blanks.
  extras: ($) => [/[$\s\u00a0\u2000-\u200d\u202f\u205f\u2060\u3000\ufeff]/, LATEX_SPACING, $.line_comment, $.block_comment],

  reserved: {
    global: () => RESERVED,
    field: () => [],
  },

  supertypes: ($) => [$._declaration, $._statement, $._expression, $._type],

  inline: ($) => [$._type_name, $._field_name, $._name],

  conflicts: ($) => [
    // Whether `else if` continues a chain shows only in the number of `fi`s.
    [$.elif_clause, $.if_statement],
    // An arrow may end a guard or select a field.
    [$._expression, $.field_expression],
    [$.dereference, $.field_expression],
    // In a guarded `if`, a guard starts as a statement does.
    [$._expression, $.assignment],
    [$._primary, $.call_statement],
    [$._primary, $.guarded_loop],
    // Only a body tells a routine from a header in a `spec`.
    [$.specification, $.routine],
    // The chapter's tuples may have a closer or not.
    [$.type_declaration],
    // A body may start by assigning a variable named `where`.
    [$.header],
    [$._next_guard, $.otherwise],
    // Words in quotes are a statement, unless a guard starts with them.
    [$.unfinished, $._primary],
    // `[]` may start the next branch, or be an empty array.
    [$._branch],
    [$._body],
    [$.block],
    [$.elif_clause],
  ],

  rules: {
    source_file: ($) => repeat(choice($._declaration, $.label, $.implementation_end, $._item)),

    // Declarations

    _declaration: ($) =>
      choice($.constant_declaration, $.type_declaration, $.routine, $.definition, $.specification, $.implementation_header),

    constant_declaration: ($) =>
      seq(
        keyword('const'),
        field('name', $.identifier),
        optional($._annotation),
        choice('=', ASSIGN),
        field('value', $._expression),
      ),

    type_declaration: ($) =>
      choice(
        seq(keyword('type', 'syn'), $._type_head, '=', field('definition', choice($._type, $.tuple, $.enumeration))),
        seq(keyword('enum'), $._type_head, '=', commas(alias($.identifier, $.enumerator))),
        seq(keyword('tuple'), $._type_head, '=', commas($.field_declaration)),
        seq(keyword('tuple'), $._type_head, '=', repeat(choice($.field_declaration, ',', ';')), closer($, 'tuple')),
      ),

    _type_head: ($) => seq(field('name', $._type_name), optional(seq(keyword('of'), commas(field('parameters', $._type))))),

    tuple: ($) => seq(keyword('tuple'), repeat(choice($.field_declaration, ',', ';')), closer($, 'tuple')),

    field_declaration: ($) => seq(commas(field('name', $._field_name)), $._annotation),

    enumeration: ($) =>
      seq(
        keyword('enumerate', 'enum'),
        repeat(choice(alias($.identifier, $.enumerator), ',', ';')),
        closer($, 'enumerate', 'enum'),
      ),

    routine: ($) => seq($.header, optional(field('body', $.block)), closer($, 'fun', 'proc')),

    header: ($) =>
      seq(
        keyword('fun', 'proc'),
        field('name', $.identifier),
        field('parameters', $.parameters),
        optional(seq(keyword('ret'), field('result', $.parameter))),
        optional($.constraints),
      ),

    parameters: ($) => seq('(', repeat(choice($.parameter, ',', ';')), ')'),

    parameter: ($) => seq(optional($.mode), field('name', $.identifier), optional($._annotation)),

    mode: () =>
      prec.right(choice(keyword('in'), keyword('out'), keyword('inout'), seq(keyword('in'), '/', keyword('out')))),

    constraints: ($) =>
      seq(keyword('where'), commas(choice($.constraint, seq('(', commas(choice($.constraint, $._type_name)), ')')))),

    constraint: ($) => seq($._type_name, ':', $._type_name),

    specification: ($) =>
      prec.right(
        seq(
          keyword('spec'),
          $._type_head,
          keyword('where'),
          optional(':'),
          repeat(choice($.label, $.header, $.routine)),
          optional(closer($, 'spec')),
        ),
      ),

    // An implementation needs no closer, so its declarations are siblings of its header.
    implementation_header: ($) => seq(keyword('implement'), $._type_head, keyword('where'), optional(':')),

    implementation_end: ($) => closer($, 'implement'),

    label: () => choice(prec(-1, LABEL), prec(1, seq(LABEL, ':'))),

    // Definitions by cases

    // Cases are written in too many ways to give them a shape here, so they are a run of words and marks.
    definition: ($) =>
      seq(choice(seq($._heading_start, $.heading), $._formula_start), optional($.formula), $._definition_end),

    heading: ($) => seq(field('name', $.identifier), field('parameters', $.parameters), '='),

    formula: ($) => repeat1(choice($._formula_part, alias($._open_brace, '{'), '}', alias(/--[ \t][^\r\n]*/, $.line_comment))),

    _formula_part: ($) =>
      choice(
        $.application,
        $.identifier,
        $.number,
        $.character,
        $.string,
        $.boolean,
        $.null,
        $.infinity,
        $.guard_word,
        $.latex_command,
        $.symbol,
        alias(choice(FOLD_SYMBOL, /(m[ií]n|m[aá]x|sum|[ΣΠ])_/, 'forall', 'exists'), $.quantifier),
        ...['and', 'or', 'not', 'div', 'mod'].flatMap(spellings),
        '(', ')', '[', ']', ',',
      ),

    application: ($) => seq(field('routine', $.identifier), alias(token.immediate('('), '(')),

    guard_word: () =>
      choice(
        ...['if', 'then', 'elif', 'else', 'fi', 'for', 'otherwise'].flatMap(spellings),
        'si', 'Si', 'cuando', 'entonces', 'sino', 'when',
        /[Ee]n (otros? casos?|caso contrario)|[Ss]i no[ \t]*[\r\n]|c\.c\.?/,
      ),

    latex_command: () => /\\(begin|end)\{[a-z*]+\}(\{[lcr| ]+\})?|\\[a-zA-Z]+|\\[^a-zA-Z,; \[\]]/,

    /** Any other mark: an operator, an arrow, a bar. */
    symbol: () => token(prec(-1, /[^\s$]/)),

    // Types

    _annotation: ($) => seq(':', field('type', $._type)),

    _type: ($) => choice($.named_type, $.pointer_type, $.array_type, $.type_list),

    named_type: ($) => seq(field('name', $._type_name), optional(seq(keyword('of'), field('arguments', $._type)))),

    pointer_type: ($) => seq(keyword('pointer'), optional(keyword('to', 'of')), field('target', $._type)),

    array_type: ($) =>
      prec.right(
        seq(
          optional(keyword('array')),
          repeat1(seq('[', commas($.bounds), ']')),
          optional(seq(keyword('of'), field('element', $._type))),
        ),
      ),

    bounds: ($) => seq($._expression, optional(seq(choice('..', ELLIPSIS, $._listed_dots), optional(','), $._expression))),

    /** The first two marks of `1, ..., n`. */
    _listed_dots: () => alias(/,[ \t]*(\.\.\.?|…|\\[lc]?dots)/, '...'),

    type_list: ($) => seq('(', commas($._type), ')'),

    // Statements

    block: ($) => repeat1($._item),

    _item: ($) => choice($._statement, ';', $._line_break),

    _statement: ($) =>
      choice(
        $.variable_declaration,
        $.assignment,
        $.call_statement,
        $.memory_statement,
        $.if_statement,
        $.guarded_if,
        $.while_loop,
        $.guarded_loop,
        $.for_loop,
        $.skip,
        $.unfinished,
      ),

    variable_declaration: ($) =>
      seq(
        choice(seq(keyword('var'), $.variable), seq(repeat(seq($._name, ',')), alias($._typed_variable, $.variable))),
        repeat(seq(',', $.variable)),
      ),

    variable: ($) => seq(field('name', $.identifier), optional($._annotation), optional($._initializer)),

    _typed_variable: ($) => seq(field('name', $._name), $._annotation, optional($._initializer)),

    _initializer: ($) => seq(ASSIGN, field('value', $._expression)),

    // `=` is a slip, but so common that it should not cost the colours.
    assignment: ($) =>
      seq(field('target', choice($._primary, $.dereference)), choice(ASSIGN, '='), field('value', $._expression)),

    call_statement: ($) => $.call,

    memory_statement: ($) => prec(-1, seq(keyword('alloc', 'free'), field('pointer', choice($._primary, $.dereference)))),

    if_statement: ($) =>
      seq(keyword('if'), $._branch, repeat($.elif_clause), optional($.else_clause), $._end_if),

    elif_clause: ($) =>
      choice(
        seq(choice(keyword('elif'), seq(keyword('else'), keyword('if')), $._guard_start, $.box), $._branch),
        seq(choice($._guard_start, $.box), $.guard, optional(field('body', $.block))),
      ),

    else_clause: ($) =>
      seq(
        choice(keyword('else'), $.box, seq(optional($.box), keyword('otherwise'), optional(keyword('then')))),
        optional($._body),
      ),

    _branch: ($) => seq(field('condition', $._expression), keyword('then'), optional($._body)),

    _body: ($) => choice(seq(optional($._body_mark), field('body', $.block)), $._body_mark),

    /** The marks that may follow `then`, `else` or `do`, and that add nothing. */
    _body_mark: () => choice(':', seq(optional(':'), choice(...ARROWS, TIGHT_ARROW))),

    _end_if: ($) => choice(keyword('fi'), 'ﬁ', alias($._pasted_fi, 'ﬁ'), closer($, 'if')),

    // Like a `case` label, a guard is a sibling of the statements that it guards.
    guarded_if: ($) =>
      seq(
        keyword('if'),
        optional($.box),
        $.guard,
        repeat(choice($.guard, $.box, $._next_guard, $.otherwise, $._item)),
        $._end_if,
      ),

    // Where both readings parse, a spaced arrow ends the guard and a tight one selects a field.
    guard: ($) =>
      choice(
        prec.dynamic(1, seq(field('condition', $._expression), choice(...ARROWS))),
        prec.dynamic(-1, seq(field('condition', $._expression), TIGHT_ARROW)),
      ),

    _next_guard: ($) =>
      choice(
        seq(choice(keyword('elif'), seq(keyword('else'), keyword('if'))), $.guard),
        seq($._expression, keyword('then'), optional($._body_mark)),
      ),

    box: () => prec(1, choice('[]', alias(/[□▯◻☐]|\\(Box|square)/, '□'))),

    otherwise: ($) =>
      seq(choice(seq(keyword('otherwise'), optional(keyword('then'))), keyword('else')), optional($._body_mark)),

    while_loop: ($) =>
      seq(keyword('while'), field('condition', $._expression), keyword('do'), optional($._body), $._end_loop),

    guarded_loop: ($) =>
      seq(
        keyword('do'),
        optional($.box),
        choice(seq(choice($.guard, field('condition', $.parenthesized)), optional(field('body', $.block))), $._branch),
        $._end_loop,
      ),

    for_loop: ($) =>
      seq(
        keyword('for'),
        field('variable', $.identifier),
        choice(
          seq(
            choice(ASSIGN, '=', keyword('from')),
            field('from', $._expression),
            keyword('to', 'downto'),
            field('to', $._expression),
          ),
          seq(choice(keyword('in'), MEMBER), field('collection', $._expression)),
        ),
        keyword('do'),
        optional($._body),
        $._end_loop,
      ),

    _end_loop: ($) => choice(keyword('od'), closer($, 'for', 'while')),

    skip: () => anyCase('skip'),

    unfinished: ($) => choice(ELLIPSIS, $.string),

    // Expressions

    _expression: ($) => choice($._primary, $.number, $.dereference, $.unary_expression, $.binary_expression, $.membership, $.power, $.fold),

    _primary: ($) =>
      choice(
        $._name,
        $.boolean,
        $.null,
        $.infinity,
        $.empty_set,
        $.character,
        $.string,
        $.call,
        $.index_expression,
        $.field_expression,
        $.parenthesized,
        $.array_literal,
        $.subscript,
        $.angled_fold,
      ),

    unary_expression: ($) =>
      choice(
        prec(
          PREC.not,
          seq(
            field('operator', choice('!', alias(/¬|\\(neg|lnot)/, '¬'), keyword('not'))),
            field('operand', $._expression),
          ),
        ),
        prec(PREC.negate, seq(field('operator', choice('+', ...MINUS)), field('operand', $._expression))),
      ),

    binary_expression: ($) => {
      const level = (associate, precedence, ...operators) =>
        associate(
          precedence,
          seq(field('left', $._expression), field('operator', choice(...operators)), field('right', $._expression)),
        );
      const unequal = [splittable('!='), '<>', alias(/≠|=\u0338|(\u0338|6|\\not) ?=|\\neq?/, '≠')];
      const ordering = [
        alias(/<|\\lt/, '<'),
        alias(/>|\\gt/, '>'),
        alias(/[≤⩽]|\\le(q|qslant)?/, '≤'),
        alias(/[≥⩾]|\\ge(q|qslant)?/, '≥'),
        ...['<=', '>='].map(splittable),
      ];
      const times = ['*', '∗', STAR, alias(/×|\\times/, '×'), alias(/[·⋅]|\\cdot/, '·')];
      return choice(
        level(prec.right, PREC.implies, alias(/==?>|[⇒⟹]|\\(implies|Longrightarrow)/, '⇒')),
        level(prec.left, PREC.or, '||', alias(/∨|\\\/|\\(lor|vee)/, '∨'), keyword('or')),
        level(prec.left, PREC.and, '&&', alias(/∧|\/\\|\\(land|wedge)/, '∧'), keyword('and')),
        level(prec.left, PREC.compare, '=', splittable('=='), ...unequal, ...ordering),
        level(prec.left, PREC.extreme, operator('min'), operator('max')),
        level(prec.left, PREC.add, '+', ...MINUS),
        level(prec.left, PREC.multiply, ...times, '/', '÷', alias(/\\?%/, '%'), operator('div'), operator('mod')),
        level(prec.right, PREC.power, alias(/[\^ˆ]/, '^'), '**'),
      );
    },

    membership: ($) =>
      prec.left(
        PREC.compare,
        seq(
          field('left', $._expression),
          field('operator', choice(MEMBER, alias($._member_word, 'in'), alias(/∉|[6\/\u0338] ?∈|∈ ?[\/\u0338]|\\notin/, '∉'))),
          field('right', choice($._expression, $.range, $.set)),
        ),
      ),

    range: ($) =>
      choice(
        prec.left(PREC.range, seq($._expression, DOTS, $._expression)),
        seq('[', $._expression, DOTS, $._expression, choice(']', ')')),
      ),

    set: ($) => seq(alias($._open_brace, '{'), optional($._group), '}'),

    /** What braces or angle brackets hold. Each place for an expression costs the parser hundreds of states. */
    _group: ($) => repeat1(choice($._formula_part, $.set, $.angled_fold)),

    // A variable with its source is a `membership`, as a filter may be.
    fold: ($) =>
      prec.right(
        PREC.fold,
        seq(
          choice(
            seq(field('operator', $._quantifier), commas(choice($._expression, ELLIPSIS)), ':'),
            seq(field('operator', alias($._subscripted_quantifier, $.quantifier)), $._group, '}', optional($._limit), optional(':')),
          ),
          field('term', $._expression),
        ),
      ),

    _quantifier: ($) => alias(choice($._fold_word, FOLD_SYMBOL), $.quantifier),

    _subscripted_quantifier: () => token(prec(1, seq(choice(FOLD_WORD, FOLD_SYMBOL), /(\\limits)?_\{/))),

    _limit: ($) => choice(seq(alias('^{', '^'), $._group, '}'), seq(alias(/[\^ˆ]/, '^'), choice($.identifier, $.number))),

    angled_fold: ($) =>
      seq(
        choice(alias(/[⟨〈\u2329]|\\langle/, '⟨'), alias($._open_angle, '⟨')),
        field('operator', choice($._quantifier, alias(choice($.identifier, '#', marked('min'), marked('max')), $.quantifier))),
        $._group,
        choice(alias(/[⟩〉\u232a]|\\rangle/, '⟩'), alias($._close_angle, '⟩')),
      ),

    subscript: ($) => seq(field('array', alias(token(seq(NAME, '_{')), $.identifier)), $._group, '}'),

    /** A power whose exponent is a superscript, or is in LaTeX's braces. */
    power: ($) =>
      prec(
        PREC.postfix,
        seq(field('base', $._expression), choice($.superscript, seq(alias('^{', '^'), $._expression, '}'))),
      ),

    dereference: ($) => seq(choice('*', '**', STAR, '∗', '#', '?'), field('pointer', choice($._primary, $.dereference))),

    call: ($) => prec(PREC.postfix, seq(field('routine', $._name), '(', optional(commas($._expression)), ')')),

    index_expression: ($) => prec(PREC.postfix, seq(field('array', $._primary), '[', commas($._expression), ']')),

    field_expression: ($) =>
      seq(field('value', $._primary), choice('.', ...ARROWS, TIGHT_ARROW), field('field', $._field_name)),

    /** With a comma, a tuple. */
    parenthesized: ($) => seq('(', commas($._expression), ')'),

    array_literal: ($) => choice('[]', seq('[', optional(commas($._expression)), ']')),

    // Tokens

    _name: ($) =>
      choice($.identifier, alias(choice(...SOFT_KEYWORDS.map(anyCase), marked('min'), marked('max')), $.identifier)),

    _type_name: ($) => alias($.identifier, $.type_identifier),

    _field_name: ($) => alias(reserved('field', $.identifier), $.field_identifier),

    boolean: () => choice('true', 'false', 'True', 'False'),

    null: () => choice('null', 'NULL'),

    infinity: () => choice('inf', alias(/∞|\\infty/, '∞'), 'infinito', 'infinity'),

    empty_set: () => /∅|\\(emptyset|varnothing)/,

    superscript: () => token.immediate(prec(1, /[⁰¹²³⁴-⁻ⁱʲᵏᵐⁿ]+/)),

    identifier: () => token(seq(NAME, /['’]*/)),

    number: () => /[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?/,

    character: () => /['‘’]([^'‘’\\\n]|\\.)*['‘’]/,

    string: () => /["“”\x10]([^"“”\x11\\\n]|\\.)*["“”\x11]|[“\x10][^"“”\x11]*[”\x11]/,

    line_comment: () => /(\/\/|#[ \t])[^\r\n]*/,
  },
});
