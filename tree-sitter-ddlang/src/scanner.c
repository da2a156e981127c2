// The tokens that a regular expression cannot describe: comments that nest, line breaks that matter, the `end` of a
// closer, the first and last lines of a definition, and the words of folds. All those words are otherwise names.

#include <string.h>

#include "tree_sitter/parser.h"

enum TokenType {
  BLOCK_COMMENT,
  LINE_BREAK,
  END,
  PASTED_FI,
  GUARD_START,
  HEADING_START,
  FORMULA_START,
  DEFINITION_END,
  OPEN_BRACE,
  FOLD_WORD,
  MEMBER_WORD,
  OPEN_ANGLE,
  CLOSE_ANGLE,
  ERROR_SENTINEL,
};

enum { MAX_WORD = sizeof "implement" + 1, MAX_LINE = 400 };

static void advance(TSLexer *lexer) { lexer->advance(lexer, false); }

static bool eat(TSLexer *lexer, int32_t character) {
  if (lexer->lookahead != character) return false;
  advance(lexer);
  return true;
}

static bool is_line_end(int32_t character) { return character == '\n' || character == '\r'; }

static bool is_word_character(int32_t character) {
  int32_t lower = character | 0x20;
  return (lower >= 'a' && lower <= 'z') || (character >= '0' && character <= '9') || character == '_';
}

// Reads a word into `word`, in lower case. A word longer than any keyword is cut.
static void scan_word(TSLexer *lexer, char word[MAX_WORD]) {
  unsigned length = 0;
  for (; is_word_character(lexer->lookahead); advance(lexer)) {
    if (length + 1 < MAX_WORD) word[length++] = (char)(lexer->lookahead | 0x20);
  }
  word[length] = '\0';
}

static bool is(const char *word, const char *keyword) { return strncmp(word, keyword, MAX_WORD) == 0; }

// Whether `word` is in `list`, which has a blank before and after each of its words.
static bool is_among(const char *word, const char *list) {
  size_t length = strlen(word);
  for (const char *found = list; length > 0 && (found = strstr(found + 1, word)); ) {
    if (found[-1] == ' ' && found[length] == ' ') return true;
  }
  return false;
}

// The dollars around a formula in LaTeX count as blanks.
static bool is_blank(int32_t character) {
  return character == ' ' || character == '$' || (character >= '\t' && character <= '\r') || character == 0xa0 ||
         (character >= 0x2000 && character <= 0x200d) || character == 0x202f || character == 0x205f ||
         character == 0x2060 || character == 0x3000 || character == 0xfeff;
}

// A comment that is never closed runs to the end of the text, as it does while it is being typed.
static void scan_braces(TSLexer *lexer, bool dashed, unsigned depth) {
  while (depth > 0 && !lexer->eof(lexer)) {
    if (eat(lexer, '{')) {
      if (!dashed || eat(lexer, '-')) depth++;
    } else if (eat(lexer, dashed ? '-' : '}')) {
      if (!dashed || eat(lexer, '}')) depth--;
    } else {
      advance(lexer);
    }
  }
}

static void scan_slashes(TSLexer *lexer) {
  while (!lexer->eof(lexer)) {
    if (!eat(lexer, '*')) {
      advance(lexer);
    } else if (eat(lexer, '/')) {
      return;
    }
  }
}

// The marks on a line that tell what it starts, up to its first assignment, comment or `if`.
typedef struct {
  bool has_comparison;
  bool has_spaced_arrow;
  bool has_then;
} LineMarks;

static bool eat_arrow(TSLexer *lexer) {
  return eat(lexer, 0x2192) || (eat(lexer, '-') && (eat(lexer, '>') || (eat(lexer, '-') && eat(lexer, '>'))));
}

static bool is_comparison(int32_t character) {
  return character == '<' || character == '=' || character == '>' || character == 0x2260 || character == 0x2264 ||
         character == 0x2265;
}

static bool starts_other_construct(const char *word) {
  return is_among(word, " if elif else otherwise do fi od end endif ");
}

static LineMarks scan_line(TSLexer *lexer) {
  LineMarks marks = {false, false, false};
  while (!lexer->eof(lexer) && !is_line_end(lexer->lookahead) && !marks.has_then) {
    if (is_word_character(lexer->lookahead)) {
      char word[MAX_WORD];
      scan_word(lexer, word);
      if (starts_other_construct(word)) break;
      marks.has_then = is(word, "then");
    } else if (eat(lexer, ' ')) {
      marks.has_spaced_arrow |= eat_arrow(lexer);
    } else if (eat(lexer, '-')) {
      eat(lexer, '>');
    } else if (is_comparison(lexer->lookahead)) {
      marks.has_comparison |= !marks.has_spaced_arrow;
      advance(lexer);
    } else if (eat(lexer, '/')) {
      if (eat(lexer, '/') || eat(lexer, '*')) break;
    } else if (eat(lexer, '"')) {
      while (!lexer->eof(lexer) && !is_line_end(lexer->lookahead) && !eat(lexer, '"')) advance(lexer);
    } else if (eat(lexer, '#')) {
      if (lexer->lookahead == ' ') break;
    } else if (eat(lexer, ':') || eat(lexer, '{')) {
      break;
    } else {
      advance(lexer);
    }
  }
  return marks;
}

static void skip_inline_blanks(TSLexer *lexer) {
  while (is_blank(lexer->lookahead) && !is_line_end(lexer->lookahead)) advance(lexer);
}

static bool scan_closed_word(TSLexer *lexer) {
  skip_inline_blanks(lexer);
  char word[MAX_WORD];
  scan_word(lexer, word);
  return is_among(word, " fun proc if for while tuple enum enumerate spec implement ");
}

// Scans the empty token before a line that would otherwise continue the expression above it, or that is a guard
// in an `if` with `then`. The line's first `word`, which may be empty, has been read.
static bool scan_line_start(TSLexer *lexer, const char *word, const bool *valid) {
  int32_t first = *word == '\0' ? lexer->lookahead : 0;
  bool is_minus = first == '-' || first == 0x2212;
  if (is_minus) advance(lexer);
  bool is_negation = is_minus && lexer->lookahead != '>' && lexer->lookahead != '-';
  bool is_box = first == '[' || first == 0x25a1 || first == 0x25af || first == 0x25fb || first == 0x2610;
  bool may_be_guard = valid[GUARD_START] && !is_box && !starts_other_construct(word);
  LineMarks marks = {false, false, false};
  if (may_be_guard || is_negation) marks = scan_line(lexer);
  if (may_be_guard && (marks.has_then || (marks.has_comparison && marks.has_spaced_arrow))) {
    lexer->result_symbol = GUARD_START;
    return true;
  }
  bool is_dots = first == 0x2026 || (first == '.' && eat(lexer, '.') && eat(lexer, '.'));
  bool is_ambiguous = is_dots || first == '(' || first == '[' || first == '*' || first == 0x2217 ||
                      is_among(word, " min max 6 ");
  lexer->result_symbol = LINE_BREAK;
  return valid[LINE_BREAK] && (is_ambiguous || (is_negation && marks.has_spaced_arrow));
}

// Definitions and folds

static const char FOLD_WORDS[] = " forall exists sum product count min max ";

static bool is_letter(int32_t character) {
  bool is_accented = character >= 0xc0 && character < 0x2000 && character != 0xd7 && character != 0xf7;
  bool is_subscript = (character >= 0x2080 && character <= 0x209c) || character == 0x2c7c;
  return is_word_character(character) || character == '\'' || is_accented || is_subscript;
}

// The pieces of a tall brace or bar.
static bool is_tall_mark(int32_t character) {
  return (character >= 0x239b && character <= 0x23b1) || (character >= 0x2500 && character <= 0x257f);
}

// One byte for a character: `x` for a letter outside ASCII, and the plain sign for any other that matters here.
static char simplified(int32_t character) {
  if (is_blank(character)) return ' ';
  if (character > 0 && character < 0x80) return (char)character;
  if (character == 0x2260 || character == 0x2264 || character == 0x2265) return '<';
  if (character == 0x2250 || character == 0x2254 || character == 0x225c || character == 0x2261) return '=';
  if (is_tall_mark(character) || character == 0x25a1) return '|';
  return is_letter(character) ? 'x' : '?';
}

// Reads the rest of the line into `line`, simplified.
static void scan_rest_of_line(TSLexer *lexer, char line[MAX_LINE]) {
  unsigned length = 0;
  for (; !lexer->eof(lexer) && !is_line_end(lexer->lookahead) && length + 1 < MAX_LINE; advance(lexer)) {
    line[length++] = simplified(lexer->lookahead);
  }
  line[length] = '\0';
}

static const char *after_blanks(const char *text) { return text + strspn(text, " "); }

static const char *after_name(const char *text) {
  while (is_letter(*text)) text++;
  return text;
}

static bool has_guard(const char *line) {
  return strpbrk(line, "<=>") && (strstr(line, " si ") || strstr(line, " if ") || strstr(line, "  "));
}

// The sign of the heading that `line` starts with, once its first word is read, or NULL.
static const char *heading_sign(const char *line) {
  while (is_letter(*line) || (*line && strchr("\\{}", *line))) line++;
  line = after_blanks(line);
  const char *close = *line == '(' ? strchr(line, ')') : NULL;
  if (!close) return NULL;
  const char *sign = close + 1 + strspn(close + 1, " &");
  bool is_defining = sign[0] == '=' && sign[1] != '=';
  bool is_lone_assignment = sign[0] == ':' && sign[1] == '=' && (!*after_blanks(sign + 2) || strchr(sign, '\\'));
  return is_defining || is_lone_assignment || strncmp(sign, "\\equiv", 6) == 0 ? sign : NULL;
}

static bool may_name_definition(const char *word) {
  return !is_among(word, " if while do and or not div mod in to then else elif ");
}

// Scans the empty token before a definition, whose first `word` has been read.
static bool scan_definition_start(TSLexer *lexer, const char *word) {
  char line[MAX_LINE];
  scan_rest_of_line(lexer, line);
  const char *sign = heading_sign(line);
  bool is_above_heading = *word == '\0' && line[0] == '|' && line[1] != '|' && has_guard(line);
  bool is_plain = sign && *sign == '=' && line + strcspn(line, "\\{&:") > sign;
  lexer->result_symbol = is_plain ? HEADING_START : FORMULA_START;
  while (is_blank(lexer->lookahead)) advance(lexer);
  bool is_sign_below = *word != '\0' && strchr(line, ')') && !strchr(line, '=') && lexer->lookahead == '=';
  return is_above_heading || is_sign_below || (sign && (*word != '\0' || is_letter(line[0]) || line[0] == '\\'));
}

// The blanks before a token.
typedef struct {
  unsigned line_breaks;
  unsigned indent;
} Gap;

// Whether the line after `gap` is no part of the definition above it.
static bool ends_definition(TSLexer *lexer, Gap gap) {
  char word[MAX_WORD];
  char line[MAX_LINE];
  scan_word(lexer, word);
  scan_rest_of_line(lexer, line);
  line[strcspn(line, "/#")] = '\0';
  if (is_among(word, " fun proc var while do skip end type const spec implement print assert ")) return true;
  if (strstr(line, ":=") || (is(word, "if") && gap.indent == 0 && strstr(line, " then"))) return true;
  const char *sign = may_name_definition(word) ? heading_sign(line) : NULL;
  bool is_beside_cases = sign && strpbrk(sign, "|{<") == after_blanks(sign + 1) && gap.line_breaks == 1;
  if (sign && !is_beside_cases && !strstr(sign, "->")) return gap.indent == 0 || gap.line_breaks > 1;
  bool has_mark = *word == '\0' && line[0] && strchr("|[)}\\&", line[0]);
  return gap.line_breaks > 1 && gap.indent == 0 && !has_mark;
}

// Scans what a `{` opens: a comment, unless it is a brace of mathematics. That is one that touches the token before
// it, that a line does not close, or that holds a formula.
static bool scan_after_brace(TSLexer *lexer, const bool *valid, bool is_tight, bool may_start_definition) {
  lexer->mark_end(lexer);
  bool dashed = eat(lexer, '-');
  bool is_remark = dashed && is_blank(lexer->lookahead);
  if (!is_remark && (valid[OPEN_BRACE] || may_start_definition)) {
    char line[MAX_LINE];
    unsigned length = 0;
    unsigned depth = 1;
    for (; depth > 0 && !lexer->eof(lexer) && !is_line_end(lexer->lookahead); advance(lexer)) {
      depth += (lexer->lookahead == '{') - (lexer->lookahead == '}');
      if (length + 1 < MAX_LINE) line[length++] = simplified(lexer->lookahead);
    }
    line[length] = '\0';
    bool is_labelled = *after_name(after_blanks(line)) == ':';
    bool is_formula = depth > 0 || is_tight || strpbrk(line, "<=>+*(,\\") || strstr(line, "..");
    lexer->result_symbol = valid[OPEN_BRACE] ? OPEN_BRACE : FORMULA_START;
    if (!is_labelled && (valid[OPEN_BRACE] ? is_formula : depth > 0 && has_guard(line) && !dashed)) return true;
    scan_braces(lexer, false, depth);
  } else {
    scan_braces(lexer, dashed, 1);
  }
  lexer->mark_end(lexer);
  lexer->result_symbol = BLOCK_COMMENT;
  return true;
}

// Reads a name, and tells whether there was one.
static bool scan_name(TSLexer *lexer) {
  skip_inline_blanks(lexer);
  bool is_name = is_letter(lexer->lookahead);
  while (is_letter(lexer->lookahead)) advance(lexer);
  return is_name;
}

// Whether a variable and `in`, or a comma, follow the word of a fold.
static bool scan_binder(TSLexer *lexer) {
  if (!is_blank(lexer->lookahead) || !scan_name(lexer)) return false;
  skip_inline_blanks(lexer);
  if (eat(lexer, ',') || eat(lexer, 0x2208)) return true;
  char word[MAX_WORD];
  eat(lexer, '\\');
  scan_word(lexer, word);
  return is(word, "in");
}

// Whether an operator and a variable follow the `<` of `<∀ i : … : …>`.
static bool scan_angled_head(TSLexer *lexer) {
  skip_inline_blanks(lexer);
  char word[MAX_WORD];
  scan_word(lexer, word);
  bool is_symbol = *word == '\0' && (lexer->lookahead >= 0x3a0 || lexer->lookahead == '#');
  if (is_symbol) advance(lexer);
  if (!(is_symbol || is_among(word, FOLD_WORDS) || is(word, "n")) || !scan_name(lexer)) return false;
  skip_inline_blanks(lexer);
  return lexer->lookahead == ':' || lexer->lookahead == ',';
}

// Whether no value follows a `>` on its line.
static bool scan_no_operand(TSLexer *lexer) {
  if (lexer->lookahead == '=') return false;
  skip_inline_blanks(lexer);
  int32_t first = lexer->lookahead;
  char word[MAX_WORD];
  scan_word(lexer, word);
  bool is_operand = is_letter(first) || first == '(' || first == '-' || first == 0x221e;
  return !is_operand || is_among(word, " and or then do fi od end ");
}

// Scans a token that starts with a word, or the empty one before a line.
static bool scan_at_word(TSLexer *lexer, const bool *valid, bool on_new_line) {
  bool follows_value = valid[MEMBER_WORD] && !on_new_line;
  char word[MAX_WORD];
  scan_word(lexer, word);
  if (is(word, "end") && is_blank(lexer->lookahead)) {
    lexer->mark_end(lexer);
    lexer->result_symbol = END;
    return valid[END] && scan_closed_word(lexer);
  }
  if (valid[ERROR_SENTINEL]) return false;
  if (follows_value) {
    lexer->mark_end(lexer);
    lexer->result_symbol = MEMBER_WORD;
    return is(word, "in") && !is_letter(lexer->lookahead);
  }
  bool is_greek = *word == '\0' && valid[FOLD_WORD] && (eat(lexer, 0x3a3) || eat(lexer, 0x3a0));
  bool is_line_break = valid[LINE_BREAK] && on_new_line && is_among(word, " min max ");
  bool is_fold_word = is_greek || (valid[FOLD_WORD] && is_among(word, FOLD_WORDS));
  if (is_fold_word && !is_line_break && !(valid[GUARD_START] && on_new_line)) {
    lexer->mark_end(lexer);
    lexer->result_symbol = FOLD_WORD;
    return scan_binder(lexer);
  }
  bool may_start = *word != '\0' ? may_name_definition(word) : strchr("x|\\", simplified(lexer->lookahead)) != NULL;
  if (valid[HEADING_START] && may_start && !is(word, "6")) {
    if (scan_definition_start(lexer, word)) return true;
    lexer->result_symbol = LINE_BREAK;
    return is_line_break;
  }
  return on_new_line && scan_line_start(lexer, word, valid);
}

bool tree_sitter_ddlang_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  (void)payload;
  // While it recovers from an error, the parser takes any token for valid.
  static const bool COMMENT_ONLY[ERROR_SENTINEL + 1] = {[BLOCK_COMMENT] = true};
  const bool *certain = valid[ERROR_SENTINEL] ? COMMENT_ONLY : valid;
  bool is_tight = !is_blank(lexer->lookahead);
  Gap gap = {0, 0};
  lexer->mark_end(lexer);
  for (int32_t last = 0; is_blank(lexer->lookahead); lexer->advance(lexer, true)) {
    gap.line_breaks += is_line_end(lexer->lookahead) && !(last == '\r' && lexer->lookahead == '\n');
    gap.indent = is_line_end(lexer->lookahead) ? 0 : gap.indent + (lexer->lookahead != '$');
    last = lexer->lookahead;
  }
  bool on_new_line = gap.line_breaks > 0;
  bool may_be_comment = lexer->lookahead == '{' || lexer->lookahead == '/';
  if (certain[DEFINITION_END] && (on_new_line || lexer->eof(lexer))) {
    lexer->result_symbol = DEFINITION_END;
    if (lexer->eof(lexer)) return true;
    if (!may_be_comment) return ends_definition(lexer, gap);
    if (gap.line_breaks > 1 && gap.indent == 0) return true;
  }
  if (eat(lexer, '{')) return scan_after_brace(lexer, certain, is_tight, certain[FORMULA_START] && gap.indent > 3);
  if (eat(lexer, '/')) {
    lexer->mark_end(lexer);
    if (lexer->lookahead == ' ' && certain[FORMULA_START] && gap.indent > 3) {
      char line[MAX_LINE];
      scan_rest_of_line(lexer, line);
      lexer->result_symbol = FORMULA_START;
      return has_guard(line);
    }
    if (!eat(lexer, '*')) return false;
    scan_slashes(lexer);
    lexer->mark_end(lexer);
    lexer->result_symbol = BLOCK_COMMENT;
    return true;
  }
  // A PDF made with TeX pastes the ligature of `fi` as this byte, which may also start a name.
  if (eat(lexer, 0x1c)) {
    lexer->mark_end(lexer);
    lexer->result_symbol = PASTED_FI;
    return valid[PASTED_FI] && !is_word_character(lexer->lookahead);
  }
  bool opens_angle = certain[OPEN_ANGLE] && !certain[MEMBER_WORD] && eat(lexer, '<');
  if (opens_angle || (certain[CLOSE_ANGLE] && eat(lexer, '>'))) {
    lexer->mark_end(lexer);
    lexer->result_symbol = opens_angle ? OPEN_ANGLE : CLOSE_ANGLE;
    return opens_angle ? scan_angled_head(lexer) : scan_no_operand(lexer);
  }
  lexer->mark_end(lexer);
  return scan_at_word(lexer, valid, on_new_line);
}

// The scanner keeps no state.

void *tree_sitter_ddlang_external_scanner_create(void) { return NULL; }

void tree_sitter_ddlang_external_scanner_destroy(void *payload) { (void)payload; }

unsigned tree_sitter_ddlang_external_scanner_serialize(void *payload, char *buffer) {
  (void)payload, (void)buffer;
  return 0;
}

void tree_sitter_ddlang_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {
  (void)payload, (void)buffer, (void)length;
}
