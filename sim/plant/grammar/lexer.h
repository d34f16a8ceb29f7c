// Splits a grammar's text into tokens.
#pragma once

#include "base/memory.h"

typedef enum TokenKind { TOKEN_END, TOKEN_NAME, TOKEN_NUMBER, TOKEN_STRING, TOKEN_SIGN } TokenKind;

typedef struct Token {
    TokenKind kind;
    int line;
    const char *text; // a string's has its quotes
    double number;
    bool follows_blank;
} Token;

// The list ends in several TOKEN_END, so that a parser may look three ahead. free() it.
// With `counts_lines` false every token is on line 0, and errors are at `source` itself.
Token *lexer_split(const char *text, size_t length, Place source, bool counts_lines, Arena *arena,
                   Report *report);
