// The tokens that a regular expression cannot describe: comments that nest, line breaks that matter, and the `end` of
// a closer, which is otherwise a name.

#include <string.h>

#include "tree_sitter/parser.h"

enum TokenType { BLOCK_COMMENT, LINE_BREAK, END, PASTED_FI, GUARD_START, ERROR_SENTINEL };

enum { MAX_WORD = sizeof "implement" + 1 };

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

// The dollars around a formula in LaTeX count as blanks.
static bool is_blank(int32_t character) {
  return character == ' ' || character == '$' || (character >= '\t' && character <= '\r') || character == 0xa0 ||
         (character >= 0x2000 && character <= 0x200d) || character == 0x202f || character == 0x205f ||
         character == 0x2060 || character == 0x3000 || character == 0xfeff;
}

// A comment that is never closed runs to the end of the text, as it does while it is being typed.
static void scan_braces(TSLexer *lexer) {
  bool dashed = eat(lexer, '-');
  for (unsigned depth = 1; depth > 0 && !lexer->eof(lexer);) {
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
  static const char *const WORDS[] = {"if", "elif", "else", "otherwise", "do", "fi", "od", "end", "endif"};
  for (unsigned i = 0; i < sizeof WORDS / sizeof *WORDS; i++) {
    if (is(word, WORDS[i])) return true;
  }
  return false;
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

static bool scan_closed_word(TSLexer *lexer) {
  static const char *const CLOSED[] = {"fun",   "proc", "if",        "for",  "while",
                                       "tuple", "enum", "enumerate", "spec", "implement"};
  while (is_blank(lexer->lookahead) && !is_line_end(lexer->lookahead)) advance(lexer);
  char word[MAX_WORD];
  scan_word(lexer, word);
  for (unsigned i = 0; i < sizeof CLOSED / sizeof *CLOSED; i++) {
    if (is(word, CLOSED[i])) return true;
  }
  return false;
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
  bool is_ambiguous = first == '(' || first == '[' || first == '*' || first == 0x2217 || is(word, "min") ||
                      is(word, "max") || is(word, "6");
  lexer->result_symbol = LINE_BREAK;
  return valid[LINE_BREAK] && (is_ambiguous || (is_negation && marks.has_spaced_arrow));
}

bool tree_sitter_ddlang_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  (void)payload;
  bool on_new_line = false;
  while (is_blank(lexer->lookahead)) {
    on_new_line |= is_line_end(lexer->lookahead);
    lexer->advance(lexer, true);
  }
  lexer->result_symbol = BLOCK_COMMENT;
  if (eat(lexer, '{')) {
    scan_braces(lexer);
    return true;
  }
  if (eat(lexer, '/')) {
    if (!eat(lexer, '*')) return false;
    scan_slashes(lexer);
    return true;
  }
  // A PDF made with TeX pastes the ligature of `fi` as this byte, which may also start a name.
  if (eat(lexer, 0x1c)) {
    lexer->result_symbol = PASTED_FI;
    return valid[PASTED_FI] && !is_word_character(lexer->lookahead);
  }
  lexer->mark_end(lexer);
  char word[MAX_WORD];
  scan_word(lexer, word);
  if (is(word, "end") && is_blank(lexer->lookahead)) {
    lexer->mark_end(lexer);
    lexer->result_symbol = END;
    return valid[END] && scan_closed_word(lexer);
  }
  return on_new_line && !valid[ERROR_SENTINEL] && scan_line_start(lexer, word, valid);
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
