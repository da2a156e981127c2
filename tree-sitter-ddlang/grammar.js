/**
 * @file ΔΔLang, for colours, indentation and folding. It accepts every program that the checker's parser does, and
 * some that it does not.
 * @license MIT
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

const PREC = { or: 1, and: 2, not: 3, compare: 4, extreme: 5, add: 6, multiply: 7, negate: 8, power: 9, postfix: 10 };

/** Words that begin something where a statement may also begin, and are names everywhere else. */
const SOFT_KEYWORDS = [
  'type', 'const', 'enum', 'syn', 'tuple', 'spec', 'implement', 'constructors', 'destroy', 'operations', 'alloc', 'free', 'where',
];

const separated = (separator, rule) => seq(rule, repeat(seq(separator, rule)));
const commas = (rule) => separated(',', rule);
const closer = ($, ...words) => choice(...words.flatMap((word) => [seq(alias($._end, 'end'), word), `end${word}`]));
/** Text pasted from slides has blanks inside its symbols. */
const splittable = (symbol) => alias(new RegExp([...symbol].join('[ \\t\\u00a0]*')), symbol);
const quoted = (word) => alias(new RegExp(`['\`‘’´"“”]${word}['\`‘’´"“”]`), word);

const LABEL = choice('constructors', 'destroy', 'operations');
const ASSIGN = choice(splittable(':='), '≔');
const ARROWS = [splittable('->'), alias(/[→⟶]/, '→'), '-->'];
const MINUS = ['-', alias(/[−–]/, '−')];
const TIGHT_ARROW = alias(token.immediate(/->|→/), '->');

module.exports = grammar({
  name: 'ddlang',

  word: ($) => $.identifier,

  externals: ($) => [$.block_comment, $._line_break, $._end, $._error_sentinel],

  extras: ($) => [/[\s\u00a0\u2000-\u200d\u202f\u205f\u2060\u3000\ufeff]/, $.line_comment, $.block_comment],

  // Reserved so that they keep their colour, and guide recovery, in a broken program.
  reserved: {
    global: () => ['fun', 'proc', 'var', 'if', 'then', 'elif', 'else', 'fi', 'while', 'for', 'do', 'od'],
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
  ],

  rules: {
    source_file: ($) => repeat(choice($._declaration, $.label, $.implementation_end, $._item)),

    // Declarations

    _declaration: ($) =>
      choice($.constant_declaration, $.type_declaration, $.routine, $.specification, $.implementation_header),

    constant_declaration: ($) =>
      seq('const', field('name', $.identifier), optional($._annotation), choice('=', ASSIGN), field('value', $._expression)),

    type_declaration: ($) =>
      choice(
        seq(choice('type', 'syn'), $._type_head, '=', field('definition', choice($._type, $.tuple, $.enumeration))),
        seq('enum', $._type_head, '=', commas(alias($.identifier, $.enumerator))),
        seq('tuple', $._type_head, '=', commas($.field_declaration)),
        seq('tuple', $._type_head, '=', repeat(choice($.field_declaration, ',', ';')), closer($, 'tuple')),
      ),

    _type_head: ($) => seq(field('name', $._type_name), optional(seq('of', commas(field('parameters', $._type))))),

    tuple: ($) => seq('tuple', repeat(choice($.field_declaration, ',', ';')), closer($, 'tuple')),

    field_declaration: ($) => seq(commas(field('name', $._field_name)), $._annotation),

    enumeration: ($) =>
      seq(choice('enumerate', 'enum'), repeat(choice(alias($.identifier, $.enumerator), ',', ';')), closer($, 'enumerate', 'enum')),

    routine: ($) => seq($.header, optional(field('body', $.block)), closer($, 'fun', 'proc')),

    header: ($) =>
      seq(
        choice('fun', 'proc'),
        field('name', $.identifier),
        field('parameters', $.parameters),
        optional(seq('ret', field('result', $.parameter))),
        optional($.constraints),
      ),

    parameters: ($) => seq('(', repeat(choice($.parameter, ',', ';')), ')'),

    parameter: ($) => seq(optional($.mode), field('name', $.identifier), optional($._annotation)),

    mode: () => prec.right(choice('in', 'out', 'inout', seq('in', '/', 'out'))),

    constraints: ($) => seq('where', commas(choice($.constraint, seq('(', commas(choice($.constraint, $._type_name)), ')')))),

    constraint: ($) => seq($._type_name, ':', $._type_name),

    specification: ($) =>
      prec.right(seq('spec', $._type_head, 'where', repeat(choice($.label, $.header, $.routine)), optional(closer($, 'spec')))),

    // An implementation needs no closer, so its declarations are siblings of its header.
    implementation_header: ($) => seq('implement', $._type_head, 'where'),

    implementation_end: ($) => closer($, 'implement'),

    label: () => choice(prec(-1, LABEL), prec(1, seq(LABEL, ':'))),

    // Types

    _annotation: ($) => seq(':', field('type', $._type)),

    _type: ($) => choice($.named_type, $.pointer_type, $.array_type, $.type_list),

    named_type: ($) => seq(field('name', $._type_name), optional(seq('of', field('arguments', $._type)))),

    pointer_type: ($) => seq(choice('pointer', alias('Pointer', 'pointer')), optional(choice('to', 'of')), field('target', $._type)),

    array_type: ($) =>
      seq(choice('array', alias('Array', 'array')), repeat1(seq('[', commas($.bounds), ']')), 'of', field('element', $._type)),

    bounds: ($) => seq($._expression, optional(seq(choice('..', '...', '…'), $._expression))),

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
        choice(seq('var', $.variable), seq(repeat(seq($._name, ',')), alias($._typed_variable, $.variable))),
        repeat(seq(',', $.variable)),
      ),

    variable: ($) => seq(field('name', $.identifier), optional($._annotation), optional($._initializer)),

    _typed_variable: ($) => seq(field('name', $._name), $._annotation, optional($._initializer)),

    _initializer: ($) => seq(ASSIGN, field('value', $._expression)),

    // `=` is a slip, but so common that it should not cost the colours.
    assignment: ($) =>
      seq(field('target', choice($._primary, $.dereference)), choice(ASSIGN, '='), field('value', $._expression)),

    call_statement: ($) => $.call,

    memory_statement: ($) => prec(-1, seq(choice('alloc', 'free'), field('pointer', choice($._primary, $.dereference)))),

    if_statement: ($) =>
      seq('if', $._branch, repeat($.elif_clause), optional($.else_clause), $._end_if),

    elif_clause: ($) => seq(choice('elif', seq('else', 'if')), $._branch),

    else_clause: ($) => seq('else', optional($._body)),

    _branch: ($) => seq(field('condition', $._expression), 'then', optional($._body)),

    _body: ($) => seq(optional(choice(...ARROWS, TIGHT_ARROW)), field('body', $.block)),

    _end_if: ($) => choice('fi', 'ﬁ', closer($, 'if')),

    // Like a `case` label, a guard is a sibling of the statements that it guards.
    guarded_if: ($) =>
      seq('if', optional($.box), $.guard, repeat(choice($.guard, $.box, $._next_guard, $.otherwise, $._item)), $._end_if),

    // Where both readings parse, a spaced arrow ends the guard and a tight one selects a field.
    guard: ($) =>
      choice(
        prec.dynamic(1, seq(field('condition', $._expression), choice(...ARROWS))),
        prec.dynamic(-1, seq(field('condition', $._expression), TIGHT_ARROW)),
      ),

    _next_guard: ($) => seq(choice('elif', seq('else', 'if')), $.guard),

    box: () => prec(1, choice('[]', alias(/[□▯◻☐]/, '□'))),

    otherwise: () => seq(choice('otherwise', 'else'), optional(choice(...ARROWS))),

    while_loop: ($) => seq('while', field('condition', $._expression), 'do', optional($._body), $._end_loop),

    guarded_loop: ($) =>
      seq('do', optional($.box), choice($.guard, field('condition', $.parenthesized)), optional(field('body', $.block)), $._end_loop),

    for_loop: ($) =>
      seq(
        'for',
        field('variable', $.identifier),
        choice(
          seq(choice(ASSIGN, '='), field('from', $._expression), choice('to', 'downto'), field('to', $._expression)),
          seq('in', field('collection', $._expression)),
        ),
        'do',
        optional($._body),
        $._end_loop,
      ),

    _end_loop: ($) => choice('od', closer($, 'for', 'while')),

    skip: () => 'skip',

    unfinished: () => choice('...', '…'),

    // Expressions

    _expression: ($) => choice($._primary, $.number, $.dereference, $.unary_expression, $.binary_expression),

    _primary: ($) =>
      choice(
        $._name,
        $.boolean,
        $.null,
        $.infinity,
        $.character,
        $.string,
        $.call,
        $.index_expression,
        $.field_expression,
        $.parenthesized,
        $.array_literal,
      ),

    unary_expression: ($) =>
      choice(
        prec(PREC.not, seq(field('operator', choice('!', '¬', 'not')), field('operand', $._expression))),
        prec(PREC.negate, seq(field('operator', choice('+', ...MINUS)), field('operand', $._expression))),
      ),

    binary_expression: ($) => {
      const level = (associate, precedence, ...operators) =>
        associate(
          precedence,
          seq(field('left', $._expression), field('operator', choice(...operators)), field('right', $._expression)),
        );
      const unequal = [splittable('!='), '<>', alias(/≠|=\u0338|\u0338 ?=/, '≠')];
      return choice(
        level(prec.left, PREC.or, '||', '∨', 'or'),
        level(prec.left, PREC.and, '&&', '∧', 'and'),
        level(prec.left, PREC.compare, '=', '<', '>', alias(/[≤⩽]/, '≤'), alias(/[≥⩾]/, '≥'), ...['==', '<=', '>='].map(splittable), ...unequal),
        level(prec.left, PREC.extreme, 'min', 'max', quoted('min'), quoted('max')),
        level(prec.left, PREC.add, '+', ...MINUS),
        level(prec.left, PREC.multiply, '*', '∗', '⋆', '×', alias(/[·⋅]/, '·'), '/', '÷', '%', 'div', 'mod', quoted('div'), quoted('mod')),
        level(prec.right, PREC.power, alias(/[\^ˆ]/, '^'), '**'),
      );
    },

    dereference: ($) => seq(choice('*', '**', '⋆', '∗', '#'), field('pointer', choice($._primary, $.dereference))),

    call: ($) => prec(PREC.postfix, seq(field('routine', $._name), '(', optional(commas($._expression)), ')')),

    index_expression: ($) => prec(PREC.postfix, seq(field('array', $._primary), '[', commas($._expression), ']')),

    field_expression: ($) =>
      seq(field('value', $._primary), choice('.', ...ARROWS, TIGHT_ARROW), field('field', $._field_name)),

    /** With a comma, a tuple. */
    parenthesized: ($) => seq('(', commas($._expression), ')'),

    array_literal: ($) => choice('[]', seq('[', optional(commas($._expression)), ']')),

    // Tokens

    _name: ($) => choice($.identifier, alias(choice(...SOFT_KEYWORDS), $.identifier)),

    _type_name: ($) => alias($.identifier, $.type_identifier),

    _field_name: ($) => alias(reserved('field', $.identifier), $.field_identifier),

    boolean: () => choice('true', 'false', 'True', 'False'),

    null: () => choice('null', 'NULL'),

    infinity: () => choice('inf', '∞', 'infinito', 'infinity'),

    identifier: () => /[\p{L}_][\p{L}\p{M}\p{N}_]*['’]*/,

    number: () => /[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?/,

    character: () => /['‘’]([^'‘’\\\n]|\\.)*['‘’]/,

    string: () => /["“”]([^"“”\\\n]|\\.)*["“”]/,

    line_comment: () => /(\/\/|#[ \t])[^\r\n]*/,
  },
});
