// The tokens that a regular expression cannot describe: comments that nest, line breaks that matter, and the `end` of
// a closer, which is otherwise a name.

#include <string.h>

#include "tree_sitter/parser.h"

enum TokenType { BLOCK_COMMENT, LINE_BREAK, END, ERROR_SENTINEL };

static void advance(TSLexer *lexer) { lexer->advance(lexer, false); }

static bool eat(TSLexer *lexer, int32_t character) {
  if (lexer->lookahead != character) return false;
  advance(lexer);
  return true;
}

static bool is_blank(int32_t character) {
  return character == ' ' || (character >= '\t' && character <= '\r') || character == 0xa0 ||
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

static bool has_spaced_arrow(TSLexer *lexer) {
  while (!lexer->eof(lexer) && lexer->lookahead != '\n') {
    if (!eat(lexer, ' ')) {
      advance(lexer);
    } else if (eat(lexer, 0x2192) || (eat(lexer, '-') && (eat(lexer, '>') || (eat(lexer, '-') && eat(lexer, '>'))))) {
      return true;
    }
  }
  return false;
}

// Whether the line ahead starts with something that would otherwise continue the expression above it.
static bool starts_statement(TSLexer *lexer) {
  if (eat(lexer, '(') || eat(lexer, '[') || eat(lexer, '*') || eat(lexer, 0x2217)) return true;
  if (eat(lexer, 'm')) return eat(lexer, 'i') ? eat(lexer, 'n') : eat(lexer, 'a') && eat(lexer, 'x');
  // A guard that starts with a negation.
  return (eat(lexer, '-') || eat(lexer, 0x2212)) && lexer->lookahead != '>' && lexer->lookahead != '-' &&
         has_spaced_arrow(lexer);
}

static bool scan_end(TSLexer *lexer) {
  static const char *const CLOSED[] = {"fun",   "proc", "if",        "for",  "while",
                                       "tuple", "enum", "enumerate", "spec", "implement"};
  if (!(eat(lexer, 'e') && eat(lexer, 'n') && eat(lexer, 'd') && is_blank(lexer->lookahead))) return false;
  lexer->mark_end(lexer);
  while (is_blank(lexer->lookahead) && lexer->lookahead != '\n') advance(lexer);
  char word[sizeof "implement" + 1] = {0};
  for (unsigned length = 0; length + 1 < sizeof word && lexer->lookahead >= 'a' && lexer->lookahead <= 'z'; length++) {
    word[length] = (char)lexer->lookahead;
    advance(lexer);
  }
  for (unsigned i = 0; i < sizeof CLOSED / sizeof *CLOSED; i++) {
    if (strncmp(word, CLOSED[i], sizeof word) == 0) return true;
  }
  return false;
}

bool tree_sitter_ddlang_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  (void)payload;
  bool on_new_line = false;
  while (is_blank(lexer->lookahead)) {
    on_new_line |= lexer->lookahead == '\n';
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
  if (lexer->lookahead == 'e') {
    lexer->result_symbol = END;
    return valid[END] && scan_end(lexer);
  }
  lexer->result_symbol = LINE_BREAK;
  lexer->mark_end(lexer);
  return on_new_line && valid[LINE_BREAK] && !valid[ERROR_SENTINEL] && starts_statement(lexer);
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
